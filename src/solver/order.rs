//! The order of the roots, and their grouping into distinct values.

use crate::error::{Error, Result};
use crate::number::{by_parts, modulus};
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use crate::simd::float_mode::FloatMode;
use num_complex::Complex64;

/// Sorts by real part. For a `real` polynomial each pair is adjacent, the upper root first.
pub fn sort(roots: &mut [Root], real: bool) {
    let mut kept = roots.len();
    if real {
        kept = 0;
        for index in 0..roots.len() {
            roots[kept] = roots[index];
            kept += usize::from(roots[index].point.im >= 0.0);
        }
    }
    roots[..kept].sort_unstable_by(|a, b| by_parts(a.point, b.point));
    let mut free = roots.len();
    while free > kept {
        kept -= 1;
        let root = roots[kept];
        if root.point.im > 0.0 {
            free -= 1;
            roots[free] = Root { point: root.point.conj(), ..root };
        }
        free -= 1;
        roots[free] = root;
    }
}

/// Puts each root in its guess's slot, except that infinite roots trade places with the last.
pub fn restore_slots(roots: &mut [Root], guesses: &[Complex64]) -> Result<()> {
    if roots.iter().any(|root| root.slot == Root::NO_SLOT) {
        match_guesses(roots, guesses)?;
    }
    roots.sort_unstable_by_key(|root| root.slot);
    let mut end = roots.len();
    for index in (0..end).rev() {
        if roots[index].point.is_infinite() {
            end -= 1;
            roots.swap(index, end);
        }
    }
    Ok(())
}

/// Gives each guess the nearest root that is still free. The best guesses choose first.
fn match_guesses(roots: &mut [Root], guesses: &[Complex64]) -> Result<()> {
    roots.sort_unstable_by(|a, b| by_parts(a.point, b.point));
    roots.iter_mut().for_each(|root| root.taken = false);
    let mut turns = Vec::new();
    turns.assign(
        (0..guesses.len() as u32).zip(guesses).map(|(slot, &guess)| (nearest_free(roots, guess).1, slot)),
    )?;
    turns.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    for (_, slot) in turns {
        let root = &mut roots[nearest_free(roots, guesses[slot as usize]).0];
        (root.slot, root.taken) = (slot, true);
    }
    Ok(())
}

/// The index and distance of the nearest of `roots` that is not taken. They are sorted by real part.
fn nearest_free(roots: &[Root], point: Complex64) -> (usize, f64) {
    let middle = roots.partition_point(|root| root.point.re < point.re);
    let mut best: Option<(usize, f64)> = None;
    for side in [&mut (0..middle).rev() as &mut dyn Iterator<Item = usize>, &mut (middle..roots.len())] {
        for index in side {
            let gap = roots[index].point - point;
            if best.is_some_and(|best| gap.re.abs() >= best.1) {
                break;
            }
            if !roots[index].taken && best.is_none_or(|best| modulus(gap) < best.1) {
                best = Some((index, modulus(gap)));
            }
        }
    }
    best.expect("a root is free")
}

/// The distinct values among `roots`, in order of first appearance, each with its multiplicity.
///
/// A solve gives all copies of a multiple root the same value. Distinct roots share one only if
/// they are too close for doubles to tell apart.
///
/// ```
/// let roots = cmvroots::roots(&[-27.0, 27.0, -9.0, 1.0])?;
/// assert_eq!(cmvroots::distinct_roots(&roots)?, [(3.0.into(), 3)]);
/// # Ok::<(), cmvroots::Error>(())
/// ```
pub fn distinct_roots(roots: &[Complex64]) -> Result<Vec<(Complex64, usize)>> {
    FloatMode::STANDARD.run(|| {
        if roots.iter().any(|root| root.is_nan()) {
            return Err(Error::NotFinite);
        }
        let (mut slots, mut distinct) = (Vec::new(), Vec::new());
        slots.assign(0..roots.len())?;
        slots.sort_unstable_by(|&a, &b| by_parts(roots[a], roots[b]).then(a.cmp(&b)));
        distinct.assign(roots.iter().map(|&root| (root, 0)))?;
        for copies in slots.chunk_by(|&a, &b| roots[a] == roots[b]) {
            distinct[copies[0]].1 = copies.len();
        }
        distinct.retain(|&(_, multiplicity)| multiplicity > 0);
        Ok(distinct)
    })
}
