//! Puts each root in the slot of its guess.

use crate::error::Result;
use crate::number::modulus;
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// Roots are searched in the order of their projections on this direction. Many roots may share a real or
/// an imaginary part, but hardly this.
const DIRECTION: Complex64 = Complex64::new(0.96, 0.28);
/// A search passes at most this many roots on each side. Only a guess that is near no free root runs out,
/// and without the limit a million such guesses would take hours.
const LONGEST_SEARCH: usize = 128;

/// Puts each root in its guess's slot, except that infinite roots trade places with the last.
pub fn restore_slots(roots: &mut [Root], guesses: &[Complex64]) -> Result<()> {
    if roots.iter().any(|root| root.slot == Root::NO_SLOT) {
        match_guesses(roots, guesses)?;
    } else {
        uncross(roots, guesses);
    }
    for index in 0..roots.len() {
        while roots[index].slot as usize != index {
            let slot = roots[index].slot as usize;
            assert_ne!(roots[slot].slot as usize, slot, "two roots have one slot");
            roots.swap(index, slot);
        }
    }
    let mut end = roots.len();
    for index in (0..end).rev() {
        if roots[index].point.is_infinite() {
            end -= 1;
            roots.swap(index, end);
        }
    }
    Ok(())
}

/// Rounding errors can carry the estimates of a close pair past each other. So neighbours in `roots`, which the proof
/// has left sorted by real part, trade slots where that brings both nearer to their guesses.
fn uncross(roots: &mut [Root], guesses: &[Complex64]) {
    /// Between the two of a pair there may be their conjugates, and a few other roots by chance.
    const NEIGHBOURS: usize = 6;
    let way = |root: &Root, slot: u32| (root.point - guesses[slot as usize]).l1_norm();
    for index in 0..roots.len() {
        let (root, later) = roots[index..].split_first_mut().expect("index is in range");
        for other in later.iter_mut().take(NEIGHBOURS) {
            if other.point.re - root.point.re > 2.0 * way(root, root.slot) {
                break;
            }
            if way(root, other.slot) < way(root, root.slot) && way(other, root.slot) < way(other, other.slot)
            {
                std::mem::swap(&mut root.slot, &mut other.slot);
            }
        }
    }
}

/// Gives each guess the nearest root that is still free. The best guesses choose first.
fn match_guesses(roots: &mut [Root], guesses: &[Complex64]) -> Result<()> {
    roots.sort_unstable_by(|a, b| projection(a.point).total_cmp(&projection(b.point)));
    roots.iter_mut().for_each(|root| root.slot = Root::NO_SLOT);
    let mut turns = Vec::new();
    let distance = |guess: Complex64| nearest_free(roots, guess).map_or(f64::INFINITY, |nearest| nearest.1);
    turns.assign((0..guesses.len() as u32).zip(guesses).map(|(slot, &guess)| (distance(guess), slot)))?;
    turns.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    turns.retain(|&(_, slot)| {
        nearest_free(roots, guesses[slot as usize]).map(|(index, _)| roots[index].slot = slot).is_none()
    });
    let left = roots.iter_mut().filter(|root| root.slot == Root::NO_SLOT);
    left.zip(turns).for_each(|(root, (_, slot))| root.slot = slot);
    Ok(())
}

fn projection(point: Complex64) -> f64 {
    point.re * DIRECTION.re + point.im * DIRECTION.im
}

/// The index and distance of the nearest of `roots` that has no slot. They are sorted by `projection`.
fn nearest_free(roots: &[Root], point: Complex64) -> Option<(usize, f64)> {
    let (place, mut best) = (projection(point), None::<(usize, f64)>);
    let middle = roots.partition_point(|root| projection(root.point) < place);
    // Both sides in turn, so that a good find on either ends the search early.
    let (mut offset, mut passed) = (0, 0);
    while passed < 2 * LONGEST_SEARCH {
        let mut goes_on = false;
        for index in [middle.wrapping_sub(offset + 1), middle + offset] {
            let Some(root) = roots.get(index) else { continue };
            goes_on |= best.is_none_or(|best| (projection(root.point) - place).abs() < best.1);
            // The copies of a multiple root count once, so that each of its guesses finds one.
            passed += usize::from(roots.get(index + 1).is_none_or(|next| next.point != root.point));
            if root.slot == Root::NO_SLOT && best.is_none_or(|best| modulus(root.point - point) < best.1) {
                best = Some((index, modulus(root.point - point)));
            }
        }
        if !goes_on {
            break;
        }
        offset += 1;
    }
    best
}
