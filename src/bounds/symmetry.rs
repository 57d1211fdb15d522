//! Makes the roots of a real polynomial exactly real or exactly conjugate.

use crate::root::{Root, round_up};
use crate::scaling::modulus;
use num_complex::Complex64;

/// Pairs each estimate with the nearest mirror image of another, if that is nearer than the
/// mirror images of either. The rest become real. Discs grow by what their centres move.
///
/// Tells whether the discs allowed every move. They do unless a mirror image is missing.
#[must_use]
pub fn symmetrise(roots: &mut [Root]) -> bool {
    let mut allowed = true;
    roots.sort_unstable_by(|a, b| a.point.re.total_cmp(&b.point.re));
    roots.iter_mut().for_each(|root| root.taken = false);
    for index in 0..roots.len() {
        let (root, later) = roots[index..].split_first_mut().expect("index is in range");
        if root.taken {
            continue;
        }
        let (mut nearest, mut partner) = (2.0 * root.point.im.abs(), None);
        for other in later {
            if other.point.re - root.point.re >= nearest {
                break;
            }
            let distance = modulus(other.point - root.point.conj());
            if !other.taken && distance < nearest.min(2.0 * other.point.im.abs()) {
                (nearest, partner) = (distance, Some(other));
            }
        }
        let Some(partner) = partner else {
            allowed &= root.point.im.abs() <= root.radius;
            root.move_to(Complex64::from(root.point.re));
            continue;
        };
        partner.taken = true;
        allowed &= nearest <= round_up(root.radius + partner.radius);
        let (upper, lower) = if root.point.im > 0.0 { (root, partner) } else { (partner, root) };
        lower.move_to(upper.point.conj());
        let radius = upper.radius.max(lower.radius);
        (upper.radius, lower.radius) = (radius, radius);
    }
    allowed
}
