//! The order of the roots, and their grouping into distinct values.

use crate::error::{Error, Result};
use crate::number::by_parts;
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
