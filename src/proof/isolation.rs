//! Finds the discs that are certain to hold a root of their own.

use super::root::{Root, sort_by_real_part};

/// A disc is isolated if no other estimate comes within this many radii. Two isolated discs are
/// then disjoint, and each other estimate keeps two thirds of its distance from the root inside.
pub const CLEARANCE: f64 = 3.0;

/// Sorts `roots`, which share one exponent, by real part, and marks the isolated ones as proved.
pub fn mark_isolated(roots: &mut [Root]) {
    sort_by_real_part(roots);
    for index in 0..roots.len() {
        let Root { point, radius, .. } = roots[index];
        let reach = CLEARANCE * radius;
        let in_strip = |other: &&Root| (other.point.re - point.re).abs() <= reach;
        let before = roots[..index].iter().rev().take_while(in_strip);
        let after = roots[index + 1..].iter().take_while(in_strip);
        let crowded =
            !reach.is_finite() || before.chain(after).any(|other| (other.point.im - point.im).abs() <= reach);
        roots[index].proved = !crowded;
    }
}
