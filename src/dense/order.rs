//! Eigenvalues in the order that LAPACK tends to give, or in the one that it gave.

use crate::error::Result;
use crate::number::{self, modulus};
use crate::proof::{Root, State};
use crate::runtime::memory::Buffer;
use crate::simd::float_mode::FloatMode;
use crate::solver::restore_slots;
use num_complex::Complex64;

/// LAPACK can split a root of multiplicity up to 5 by this fraction, and so take a pair for real roots.
const NEARLY_REAL: f64 = 1e-3;

/// Reorders the roots of a solve as LAPACK tends to give them: by falling modulus, infinite ones
/// still last. Those of a `real` polynomial keep their pairs adjacent, the upper root first.
pub fn order_as_lapack(roots: &mut [Complex64], real: bool) {
    FloatMode::STANDARD.run(|| {
        let finite = roots.iter().take_while(|root| root.is_finite()).count();
        let roots = &mut roots[..finite];
        let tie_break =
            |root: &Complex64| Complex64::new(root.re, if real { root.im.abs() } else { root.im });
        let by_parts = |a: &Complex64, b: &Complex64| number::by_parts(tie_break(b), tie_break(a));
        let has_squares = roots.iter().all(|root| root.norm_sqr().is_normal());
        if has_squares && order_few(roots, real) {
            return;
        }
        if has_squares {
            roots.sort_unstable_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()).then_with(|| by_parts(a, b)));
        } else {
            roots.sort_unstable_by(|a, b| modulus(*b).total_cmp(&modulus(*a)).then_with(|| by_parts(a, b)));
        }
        if real {
            let mut sign = -1.0;
            for root in roots.iter_mut().filter(|root| root.im != 0.0) {
                sign = -sign;
                root.im = root.im.copysign(sign);
            }
        }
    });
}

/// Puts each of the finite `roots` in the slot of the nearest of `theirs`, if those are finite too.
///
/// Those of a `real` polynomial keep their pairs adjacent, the upper root first. A pair may stand for two
/// real ones of `theirs` that are not adjacent. If it is nearly real, each of those slots then gets its real
/// part, which is nearer than what they held. Otherwise the roots between them move by one slot.
pub fn order_like(roots: &mut [Complex64], theirs: &[Complex64], real: bool) -> Result<()> {
    FloatMode::STANDARD.run(|| {
        if !theirs.iter().all(|value| value.is_finite()) {
            return Ok(());
        }
        let mut placed = Vec::new();
        placed.assign(roots.iter().map(|&root| Root::new(root, State::Settled)))?;
        restore_slots(&mut placed, theirs)?;
        let strays = |slot: usize, placed: &[Root]| {
            let root = placed[slot].point;
            let holds_conjugate =
                |slot: usize| placed.get(slot).is_some_and(|other| other.point == root.conj());
            root.im != 0.0
                && root.im.abs() <= NEARLY_REAL * root.re.abs()
                && theirs[slot].im == 0.0
                && !holds_conjugate(slot + 1)
                && !holds_conjugate(slot.wrapping_sub(1))
        };
        while let Some(slot) = (0..placed.len()).find(|&slot| real && strays(slot, &placed)) {
            let root = placed[slot].point;
            for copy in [root, root.conj()] {
                placed
                    .iter_mut()
                    .filter(|other| other.point == copy)
                    .take(1)
                    .for_each(|other| other.point.im = 0.0);
            }
        }
        let ordered =
            placed.iter().map(|root| root.point).filter(|root| !real || root.im >= 0.0).flat_map(|root| {
                [Some(root), (real && root.im > 0.0).then(|| root.conj())].into_iter().flatten()
            });
        roots.iter_mut().zip(ordered).for_each(|(slot, root)| *slot = root);
        Ok(())
    })
}

/// Orders a few roots by counting, which mispredicts no branch. Declines if there are more, or if
/// any have one modulus but for the pairs of a `real` polynomial, which keep their order.
fn order_few(roots: &mut [Complex64], real: bool) -> bool {
    /// As many as one vector compares at a time.
    const FEW: usize = 4;
    if roots.len() > FEW {
        return false;
    }
    let given: [Complex64; FEW] = std::array::from_fn(|index| roots.get(index).copied().unwrap_or_default());
    let (squares, mut ranks, mut ties) = (given.map(|root| root.norm_sqr()), [0; FEW], 0);
    for (later, earlier) in (0..FEW).flat_map(|later| (0..later).map(move |earlier| (later, earlier))) {
        let overtakes = usize::from(squares[later] > squares[earlier]);
        (ranks[earlier], ranks[later]) = (ranks[earlier] + overtakes, ranks[later] + 1 - overtakes);
        ties += usize::from((squares[later] == squares[earlier]) & (later < roots.len()));
    }
    if ties != given.iter().map(|root| usize::from(real & (root.im > 0.0))).sum() {
        return false;
    }
    (0..roots.len()).for_each(|index| roots[ranks[index]] = given[index]);
    true
}
