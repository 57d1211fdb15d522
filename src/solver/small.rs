//! The fast path for small polynomials, and its form for one: a root in each SIMD lane. What it
//! cannot prove is left to the general path.

use super::by_qr::ByQr;
use super::stages::DOUBLE_BITS;
use super::{Basis, Coefficient, Method, Options};
use crate::error::Result;
use crate::refine::bank::{Bank, COEFFS, MARKS, MAX_DEGREE, POINTS, Place, has_formula};
use crate::refine::last_bit_radius;
use crate::refine::small::place_of;
use crate::runtime::Context;
use crate::scaling::{Polygon, modulus};
use crate::simd::float_mode::FloatMode;
use crate::simd::{Backend, Lanes, dispatch};
use num_complex::Complex64;

/// Six rough sweeps from the polygon are usual, and a lane that needs more holds up the others.
pub const SWEEPS_FROM_POLYGON: usize = 24;
/// Estimates from the QR that need more rough sweeps than this are not worth keeping.
pub const SWEEPS_FROM_QR: usize = 3;
/// The kernel squares p', so no term at a root may be above this level.
const HIGHEST_TERM: f64 = 500.0;

/// Whether the fast path takes this work.
#[inline]
pub fn serves(degree: usize, options: &Options) -> bool {
    options.refine && options.basis == Basis::Monomial && (1..=MAX_DEGREE).contains(&degree)
}

#[inline(always)]
pub fn load<T: Coefficient>(values: &mut [f64], place: Place, coeffs: &[T], descending: bool) {
    for (index, &coefficient) in coeffs.iter().enumerate() {
        let (power, value) = (if descending { coeffs.len() - 1 - index } else { index }, coefficient.into());
        values[place.index(COEFFS, power)] = value.re;
        if !T::REAL {
            values[place.index(COEFFS + 1, power)] = value.im;
        }
    }
}

#[inline(always)]
pub fn store(values: &[f64], place: Place, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
    for row in 0..roots.len() {
        let root = Complex64::new(values[place.index(POINTS, row)], values[place.index(POINTS + 1, row)]);
        roots[place_of(values[place.index(MARKS, row)])] = root;
    }
    // The caller's floating-point mode may be back in force.
    if let Some(radii) = radii {
        FloatMode::STANDARD.run(|| {
            radii.iter_mut().zip(roots).for_each(|(radius, root)| *radius = last_bit_radius(modulus(*root)))
        });
    }
}

/// One polynomial.
pub struct Single {
    values: Aligned,
    by_qr: Option<(Vec<Complex64>, Polygon, ByQr)>,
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
    /// Tells whether the roots are proved, and wait for `store`.
    #[inline(always)]
    pub fn solve<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        options: &Options,
        context: &mut Context,
    ) -> Result<bool> {
        let degree = coeffs.len() - 1;
        load(&mut self.values.0, Place::ALONE, coeffs, options.descending);
        let tame = {
            let bank = Bank::<_, true>::new(&mut self.values.0, Place::ALONE, degree);
            if T::REAL { bank.tame::<_, true>(0.0) } else { bank.tame::<_, false>(0.0) }
        };
        let by_qr = options.method.for_degree(degree) == Method::Qr;
        if tame == 0.0 || by_qr && !self.estimate_by_qr(coeffs, options.descending, context)? {
            return Ok(false);
        }
        let solve = if T::REAL { solve_real } else { solve_complex };
        let (evaluations, proved) = solve(context.backend.for_brief_work(), &mut self.values, degree, by_qr);
        context.counts.evaluations += evaluations as u64;
        context.counts.bits = DOUBLE_BITS;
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
        super::coefficient::copy_ascending(coeffs, descending, ascending)?;
        polygon.build(ascending)?;
        let fits = polygon.largest_term(polygon.level_bounds().1) <= HIGHEST_TERM;
        let Some(piece) =
            polygon.pieces(ascending).next().filter(|piece| fits && piece.is_whole && piece.exponent == 0)
        else {
            return Ok(false);
        };
        let mut bank = Bank::<_, true>::new(&mut self.values.0, Place::ALONE, piece.degree());
        for (row, &estimate) in by_qr.estimates(&piece, true, 0.0, context)?.iter().enumerate() {
            bank.set_points::<f64>(row, estimate.into());
        }
        Ok(true)
    }

    #[inline]
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        store(&self.values.0, Place::ALONE, roots, radii);
    }
}

/// Starts the points unless the QR has, and finishes them. Returns the evaluations, and whether all
/// roots are proved.
#[inline(always)]
fn solve<V: Lanes, const REAL: bool>(
    zero: V,
    values: &mut Aligned,
    degree: usize,
    by_qr: bool,
) -> (usize, bool) {
    let (mut bank, mut vectors) = (Bank::<_, true>::new(&mut values.0, Place::ALONE, degree), 0);
    if by_qr || !has_formula::<REAL>(degree) {
        if !by_qr {
            bank.start_roughly::<_, REAL>(0.0);
        }
        vectors = bank.approach::<V, REAL>(zero, if by_qr { SWEEPS_FROM_QR } else { SWEEPS_FROM_POLYGON });
    } else {
        bank.start_by_formula::<V, REAL>(zero);
    }
    let one = zero.splat(1.0);
    let (polished, proved) = bank.finish::<V, REAL>(zero, one);
    ((vectors + polished) * degree / degree.div_ceil(V::WIDTH), !proved.any_below(one))
}

/// The roots of a quadratic by the default options, if the fast path proves them. This needs no
/// solver, whose making would take a third of the time.
#[inline]
pub fn quadratic<T: Coefficient>(coeffs: &[T; 3]) -> Option<[Complex64; 2]> {
    let (backend, coeffs) = (Options::default().backend().for_brief_work(), coeffs.map(Into::into));
    FloatMode::STANDARD
        .run(|| if T::REAL { real_quadratic(backend, &coeffs) } else { complex_quadratic(backend, &coeffs) })
}

/// With the degree a constant, the bank stays in registers.
#[inline(always)]
fn solve_quadratic<V: Lanes, const REAL: bool>(zero: V, coeffs: &[Complex64; 3]) -> Option<[Complex64; 2]> {
    let (mut values, mut roots) = (Aligned([0.0; _]), [Complex64::ZERO; 2]);
    load(&mut values.0, Place::ALONE, coeffs, false);
    let tame = Bank::<_, true>::new(&mut values.0, Place::ALONE, 2).tame::<_, REAL>(0.0);
    if tame == 0.0 || !solve::<V, REAL>(zero, &mut values, 2, false).1 {
        return None;
    }
    store(&values.0, Place::ALONE, &mut roots, None);
    Some(roots)
}

/// These are not generic, so that they are compiled once, and here.
macro_rules! kernels {
    ($any:ident, $quadratic:ident, $real:literal) => {
        fn $any(backend: Backend, values: &mut Aligned, degree: usize, by_qr: bool) -> (usize, bool) {
            dispatch!(backend, |zero| solve::<_, $real>(zero, values, degree, by_qr))
        }

        fn $quadratic(backend: Backend, coeffs: &[Complex64; 3]) -> Option<[Complex64; 2]> {
            dispatch!(backend, |zero| solve_quadratic::<_, $real>(zero, coeffs))
        }
    };
}
kernels!(solve_real, real_quadratic, true);
kernels!(solve_complex, complex_quadratic, false);
