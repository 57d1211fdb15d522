//! One small polynomial, with a root in each SIMD lane.

use super::Settings;
use super::layout::{FIRST_RANK, MARKS, Packed, Place, load, store};
use super::starts::has_formula;
use super::sweeps::{SWEEPS_FROM_GUESSES, SWEEPS_FROM_POLYGON, SWEEPS_FROM_QR};
use crate::error::Result;
use crate::number::{COMPENSATED_BITS, Coefficient, copy_ascending};
use crate::polygon::Polygon;
use crate::qr::QrEstimator;
use crate::runtime::Context;
use crate::simd::float_mode::FloatMode;
use crate::simd::{Backend, Lanes, dispatch};
use num_complex::Complex64;

/// The kernel squares p', so no term at a root may be above this level.
const HIGHEST_TERM: f64 = 500.0;

pub struct Single {
    values: Aligned,
    by_qr: Option<(Vec<Complex64>, Polygon, QrEstimator)>,
}

#[repr(align(64))]
struct Aligned([f64; Place::ALONE.buffer_length()]);

impl Default for Single {
    #[inline]
    fn default() -> Self {
        Self { values: Aligned([0.0; _]), by_qr: None }
    }
}

impl Single {
    /// Tells whether the roots are proved, and wait for `store`. From `guesses` they keep their slots.
    #[inline(always)]
    pub fn solve<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        Settings { descending, by_qr }: Settings,
        guesses: Option<&[Complex64]>,
        context: &mut Context,
    ) -> Result<bool> {
        let degree = coeffs.len() - 1;
        load(&mut self.values.0, Place::ALONE, coeffs, descending);
        let in_range = {
            let packed = Packed::<_, true>::new(&mut self.values.0, Place::ALONE, degree);
            if T::REAL { packed.is_in_range::<_, true>(0.0) } else { packed.is_in_range::<_, false>(0.0) }
        };
        if in_range == 0.0 || by_qr && !self.estimate_by_qr(coeffs, descending, context)? {
            return Ok(false);
        }
        let mut given = by_qr.then_some(SWEEPS_FROM_QR);
        // A formula is a better start than any guess.
        if let Some(guesses) = guesses.filter(|_| !has_formula::<false>(degree)) {
            self.set_roots(guesses.iter().copied());
            given = Some(SWEEPS_FROM_GUESSES);
        }
        let is_real = T::REAL || guesses.is_some() && coeffs.iter().all(|&term| term.into().im == 0.0);
        let solve = if is_real { solve_real } else { solve_complex };
        let (evaluations, proved) = solve(context.backend.for_brief_work(), &mut self.values, degree, given);
        match guesses {
            Some(&[first, second]) => self.match_pair([first, second]),
            Some(_) => self.keep_order(degree),
            None => {}
        }
        context.counts.evaluations += evaluations as u64;
        context.counts.bits = COMPENSATED_BITS;
        Ok(proved)
    }

    #[inline(never)]
    fn estimate_by_qr<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        descending: bool,
        context: &mut Context,
    ) -> Result<bool> {
        let (ascending, polygon, by_qr) = self.by_qr.get_or_insert_default();
        copy_ascending(coeffs, descending, ascending)?;
        polygon.build(ascending)?;
        let fits = polygon.largest_term(polygon.level_bounds().1) <= HIGHEST_TERM;
        let Some(piece) =
            polygon.pieces(ascending).next().filter(|piece| fits && piece.is_whole && piece.exponent == 0)
        else {
            return Ok(false);
        };
        let mut packed = Packed::<_, true>::new(&mut self.values.0, Place::ALONE, piece.degree());
        for (row, &estimate) in by_qr.estimates(&piece, true, 0.0, context)?.iter().enumerate() {
            packed.set_points::<f64>(row, estimate.into());
        }
        Ok(true)
    }

    /// Sets the points, for `store` to return in this order.
    pub fn set_roots(&mut self, points: impl ExactSizeIterator<Item = Complex64>) {
        let degree = points.len();
        let mut packed = Packed::<_, true>::new(&mut self.values.0, Place::ALONE, degree);
        points.enumerate().for_each(|(row, point)| packed.set_points::<f64>(row, point.into()));
        self.keep_order(degree);
    }

    /// Orders the two roots of a quadratic as their `guesses`. The better guess chooses first.
    #[inline]
    fn match_pair(&mut self, guesses: [Complex64; 2]) {
        let mut packed = Packed::<_, true>::new(&mut self.values.0, Place::ALONE, 2);
        let way = |row: usize, slot: usize| (packed.root(0.0, row) - guesses[slot].into()).norm_sqr();
        let crossed = f64::from(way(0, 1).min(way(1, 0)) < way(0, 0).min(way(1, 1)));
        packed.set(MARKS, 0, FIRST_RANK + crossed);
        packed.set(MARKS, 1, FIRST_RANK + 1.0 - crossed);
    }

    fn keep_order(&mut self, degree: usize) {
        (0..degree).for_each(|row| self.values.0[Place::ALONE.index(MARKS, row)] = FIRST_RANK + row as f64);
    }

    #[inline]
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        store(&self.values.0, Place::ALONE, roots, radii);
    }
}

/// Starts the points, unless they are `given` with a number of sweeps, and finishes them. Returns the evaluations, and whether all
/// roots are proved.
#[inline(always)]
fn solve<V: Lanes, const REAL: bool>(
    zero: V,
    values: &mut Aligned,
    degree: usize,
    given: Option<usize>,
) -> (usize, bool) {
    let (mut packed, mut vectors) = (Packed::<_, true>::new(&mut values.0, Place::ALONE, degree), 0);
    if given.is_some() || !has_formula::<REAL>(degree) {
        if given.is_none() {
            packed.start_on_polygon::<_, REAL>(0.0);
        }
        vectors = packed.approach::<V, REAL>(zero, given.unwrap_or(SWEEPS_FROM_POLYGON));
    } else {
        packed.start_by_formula::<V, REAL>(zero);
    }
    let one = zero.splat(1.0);
    // The second attempt places a close pair anew, and could trade the slots of its guesses.
    let retry = degree > 2 && given != Some(SWEEPS_FROM_GUESSES);
    let (polished, proved) = packed.finish::<V, REAL>(zero, one, retry);
    ((vectors + polished) * degree / degree.div_ceil(V::WIDTH), !proved.any_below(one))
}

/// The roots of a quadratic by the default options, if the kernel proves them. This needs no
/// solver, whose making would take a third of the time.
#[inline]
pub fn quadratic<T: Coefficient>(coeffs: &[T; 3]) -> Option<[Complex64; 2]> {
    let (backend, coeffs) = (Backend::choose(usize::MAX).for_brief_work(), coeffs.map(Into::into));
    FloatMode::STANDARD
        .run(|| if T::REAL { real_quadratic(backend, &coeffs) } else { complex_quadratic(backend, &coeffs) })
}

/// With the degree a constant, the points stay in registers.
#[inline(always)]
fn solve_quadratic<V: Lanes, const REAL: bool>(zero: V, coeffs: &[Complex64; 3]) -> Option<[Complex64; 2]> {
    let (mut values, mut roots) = (Aligned([0.0; _]), [Complex64::ZERO; 2]);
    load(&mut values.0, Place::ALONE, coeffs, false);
    let in_range = Packed::<_, true>::new(&mut values.0, Place::ALONE, 2).is_in_range::<_, REAL>(0.0);
    if in_range == 0.0 || !solve::<V, REAL>(zero, &mut values, 2, None).1 {
        return None;
    }
    store(&values.0, Place::ALONE, &mut roots, None);
    Some(roots)
}

/// Defines entry points that are not generic, so that other crates do not compile the kernel again.
macro_rules! kernels {
    ($any:ident, $quadratic:ident, $real:literal) => {
        fn $any(
            backend: Backend,
            values: &mut Aligned,
            degree: usize,
            given: Option<usize>,
        ) -> (usize, bool) {
            dispatch!(backend, |zero| solve::<_, $real>(zero, values, degree, given))
        }

        fn $quadratic(backend: Backend, coeffs: &[Complex64; 3]) -> Option<[Complex64; 2]> {
            dispatch!(backend, |zero| solve_quadratic::<_, $real>(zero, coeffs))
        }
    };
}
kernels!(solve_real, real_quadratic, true);
kernels!(solve_complex, complex_quadratic, false);
