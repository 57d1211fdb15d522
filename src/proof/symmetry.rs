//! Makes the roots of a real polynomial exactly real or exactly conjugate.

use super::root::{Root, sort_by_real_part};
use crate::number::modulus;
use num_complex::Complex64;

/// Pairs each estimate with the nearest mirror image of another, if that is nearer than the
/// mirror images of either. The rest become real.
///
/// Discs grow by what their centres move, so each keeps its root, and a missing mirror image shows
/// as a large radius.
pub fn symmetrise(roots: &mut [Root]) {
    sort_by_real_part(roots);
    roots.iter_mut().for_each(|root| root.taken = false);
    // Exact pairs go first. In a cluster, a root whose mirror image was rounded the other way would
    // take a neighbour's, and so on, until the last had to move across the whole cluster.
    pair_off(roots, f64::MIN_POSITIVE);
    pair_off(roots, f64::INFINITY);
    for root in roots.iter_mut().filter(|root| !root.taken) {
        root.move_to(Complex64::from(root.point.re));
    }
}

/// Takes the pairs that are within `reach` of being conjugate.
fn pair_off(roots: &mut [Root], reach: f64) {
    for index in 0..roots.len() {
        let (root, later) = roots[index..].split_first_mut().expect("index is in range");
        if root.taken {
            continue;
        }
        let (mut nearest, mut partner) = (reach.min(2.0 * root.point.im.abs()), None);
        for other in later {
            if other.point.re - root.point.re >= nearest {
                break;
            }
            let distance = modulus(other.point - root.point.conj());
            if !other.taken && distance < nearest.min(2.0 * other.point.im.abs()) {
                (nearest, partner) = (distance, Some(other));
            }
        }
        let Some(partner) = partner else { continue };
        let (upper, lower) = if root.point.im > 0.0 { (root, partner) } else { (partner, root) };
        lower.move_to(upper.point.conj());
        let radius = upper.radius.max(lower.radius);
        (upper.radius, lower.radius, upper.taken, lower.taken) = (radius, radius, true, true);
    }
}
