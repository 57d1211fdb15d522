//! Finds the discs that are certain to hold a root of their own.

use crate::root::Root;

/// A disc is isolated if no other estimate comes within this many radii. Two isolated discs are
/// then disjoint, and each other estimate keeps two thirds of its distance from the root inside.
pub const CLEARANCE: f64 = 3.0;

/// Sorts `roots` by real part, sets `crowded` on each, and tells whether any is. If none is,
/// each disc holds exactly one root, and those that were waiting for that shrink.
pub fn mark_crowded(roots: &mut [Root]) -> bool {
    roots.sort_unstable_by(|a, b| a.point.re.total_cmp(&b.point.re));
    let mut any = false;
    for index in 0..roots.len() {
        let Root { point, radius, .. } = roots[index];
        let reach = CLEARANCE * radius;
        let in_strip = |other: &&Root| (other.point.re - point.re).abs() <= reach;
        let before = roots[..index].iter().rev().take_while(in_strip);
        let after = roots[index + 1..].iter().take_while(in_strip);
        let crowded =
            !reach.is_finite() || before.chain(after).any(|other| (other.point.im - point.im).abs() <= reach);
        roots[index].crowded = crowded;
        any |= crowded;
    }
    if !any {
        roots.iter_mut().for_each(|root| root.radius = root.radius.min(root.radius_if_all_isolated));
    }
    any
}
