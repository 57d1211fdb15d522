//! The order of the roots, and their grouping into distinct values.

use crate::error::{Error, Result};
use crate::root::Root;
use crate::runtime::memory::Buffer;
use crate::simd::float_mode::FloatMode;
use num_complex::Complex64;
use std::cmp::Ordering;

/// By real part, then by imaginary part. The two zeros are equal.
pub fn by_parts(a: Complex64, b: Complex64) -> Ordering {
    (a.re, a.im).partial_cmp(&(b.re, b.im)).unwrap_or(Ordering::Equal)
}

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
pub fn restore_slots(roots: &mut [Root]) {
    roots.sort_unstable_by_key(|root| root.slot);
    let mut end = roots.len();
    for index in (0..end).rev() {
        if roots[index].point.is_infinite() {
            end -= 1;
            roots.swap(index, end);
        }
    }
}

/// The distinct values among `roots`, in order of first appearance, each with its multiplicity.
///
/// A solve gives all copies of a multiple root the same value. It does so when the polynomial
/// and its lower derivatives vanish there within the rounding error of twice the precision. That
/// does not prove the root multiple: only that m roots lie too close to tell apart, within the
/// radii.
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
