//! The fast path for small polynomials: one with a root in each SIMD lane, or a group with a
//! polynomial in each. What it cannot prove is left to the general path.

use super::stages::DOUBLE_BITS;
use super::{Basis, Coefficient, Method, Options};
use crate::error::Result;
use crate::qr::{Lockstep, Qr};
use crate::refine::last_bit_radius;
use crate::refine::small::{Bank, MAX_DEGREE, place_of};
use crate::runtime::Context;
use crate::scaling::{Depth, Polygon, balance, best_cut, modulus};
use crate::simd::float_mode::FloatMode;
use crate::simd::{Backend, Columns, Lanes, MAX_LANES, MAX_WIDTH, Twice, dispatch};
use num_complex::Complex64;

/// Six rough sweeps from the polygon are usual, and a lane that needs more holds up the others.
const SWEEPS_FROM_POLYGON: usize = 24;
/// Estimates from the QR that need more rough sweeps than this are not worth keeping.
const SWEEPS_FROM_QR: usize = 3;
/// The kernel squares p', so no root's level times the degree may be above this.
const HIGHEST_TERM: f64 = 400.0;

/// Whether the fast path takes this work.
#[inline]
pub fn serves(degree: usize, options: &Options) -> bool {
    options.refine && options.basis == Basis::Monomial && (1..=MAX_DEGREE).contains(&degree)
}

/// The arrays of a `Bank`, each of `length` doubles.
#[inline(always)]
fn bank<const ALONE: bool>(values: &mut [f64], length: usize, degree: usize) -> Bank<'_, ALONE> {
    let (re, values) = values.split_at_mut(length);
    let (im, values) = values.split_at_mut(length);
    let (points_re, values) = values.split_at_mut(length);
    let (points_im, marks) = values.split_at_mut(length);
    Bank { degree, coeffs: [re, im], points: [points_re, points_im], marks: &mut marks[..length] }
}

/// Where the arrays of a bank lie in their buffer, in multiples of their length.
const IMAGINARY: usize = 1;
const POINTS: usize = 2;
const MARKS: usize = 4;
const ARRAYS: usize = 5;

/// One polynomial's view of a bank's buffer, in which each array has `length` doubles and each row `lanes`.
#[derive(Clone, Copy)]
struct Place {
    length: usize,
    lanes: usize,
    lane: usize,
}

impl Place {
    #[inline(always)]
    fn index(self, array: usize, row: usize) -> usize {
        array * self.length + row * self.lanes + self.lane
    }

    #[inline(always)]
    fn load<T: Coefficient>(self, values: &mut [f64], coeffs: &[T], descending: bool) {
        for (index, &coefficient) in coeffs.iter().enumerate() {
            let (power, value) =
                (if descending { coeffs.len() - 1 - index } else { index }, coefficient.into());
            values[self.index(0, power)] = value.re;
            if !T::REAL {
                values[self.index(IMAGINARY, power)] = value.im;
            }
        }
    }

    fn set_point(self, values: &mut [f64], row: usize, point: Complex64) {
        (values[self.index(POINTS, row)], values[self.index(POINTS + 1, row)]) = (point.re, point.im);
    }

    #[inline(always)]
    fn is_proved(self, values: &[f64], degree: usize) -> bool {
        (0..degree).all(|row| place_of(values[self.index(MARKS, row)]).is_some())
    }

    #[inline(always)]
    fn store(self, values: &[f64], roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        for row in 0..roots.len() {
            let root = Complex64::new(values[self.index(POINTS, row)], values[self.index(POINTS + 1, row)]);
            roots[place_of(values[self.index(MARKS, row)]).unwrap_or(row)] = root;
        }
        // The caller's floating-point mode may be back in force.
        if let Some(radii) = radii {
            FloatMode::STANDARD.run(|| {
                radii
                    .iter_mut()
                    .zip(roots)
                    .for_each(|(radius, root)| *radius = last_bit_radius(modulus(*root)))
            });
        }
    }
}

/// Brings polynomials into the QR's scale.
#[derive(Default)]
struct Balancer {
    coeffs: Vec<Complex64>,
    polygon: Polygon,
    monic: Vec<Complex64>,
}

impl Balancer {
    /// Sets `monic` and returns the scale of its roots, if one QR can take the whole tame polynomial.
    /// One that is `alone` is also refused if the general path would peel it, which is then faster.
    fn balance<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        descending: bool,
        alone: bool,
    ) -> Result<Option<f64>> {
        super::coefficient::copy_ascending(coeffs, descending, &mut self.coeffs)?;
        self.polygon.build(&self.coeffs)?;
        let fits = self.polygon.level_bounds().1 * coeffs.len() as f64 <= HIGHEST_TERM;
        let whole =
            self.polygon.pieces(&self.coeffs).next().filter(|piece| piece.is_whole && piece.exponent == 0);
        let uncut = whole.filter(|piece| {
            fits && best_cut(piece, &(0..piece.edges())).is_none() && !(alone && Depth::ROUGH.peels(piece))
        });
        uncut.map(|piece| balance(&piece, &(0..piece.edges()), &mut self.monic)).transpose()
    }
}

/// One polynomial.
pub struct Single {
    values: Aligned,
    by_qr: Option<(Balancer, Qr)>,
}

#[repr(align(64))]
struct Aligned([f64; ARRAYS * Single::PLACE.length]);

impl Default for Single {
    #[inline]
    fn default() -> Self {
        Self { values: Aligned([0.0; _]), by_qr: None }
    }
}

impl Single {
    const PLACE: Place = Place { length: MAX_DEGREE + MAX_WIDTH, lanes: 1, lane: 0 };

    /// Tells whether the roots are proved, and wait for `store`.
    #[inline(always)]
    pub fn solve<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        options: &Options,
        context: &mut Context,
    ) -> Result<bool> {
        let degree = coeffs.len() - 1;
        Self::PLACE.load(&mut self.values.0, coeffs, options.descending);
        let tame = {
            let bank = bank::<true>(&mut self.values.0, Self::PLACE.length, degree);
            if T::REAL { bank.tame::<_, true>(0.0) } else { bank.tame::<_, false>(0.0) }
        };
        let by_qr = options.method.for_degree(degree) == Method::Qr;
        if tame == 0.0 || by_qr && !self.estimate_by_qr(coeffs, options.descending, context)? {
            return Ok(false);
        }
        let (backend, values) = (context.backend.narrowed(degree), &mut self.values.0);
        context.counts.evaluations += if T::REAL {
            real_alone(backend, values, degree, by_qr)
        } else {
            complex_alone(backend, values, degree, by_qr)
        } as u64;
        context.counts.bits = DOUBLE_BITS;
        Ok(Self::PLACE.is_proved(values, degree))
    }

    #[inline(never)]
    fn estimate_by_qr<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        descending: bool,
        context: &mut Context,
    ) -> Result<bool> {
        let (balancer, qr) = self.by_qr.get_or_insert_default();
        let Some(scale) = balancer.balance(coeffs, descending, true)? else { return Ok(false) };
        let eigenvalues = &mut [Complex64::ZERO; MAX_DEGREE][..coeffs.len() - 1];
        qr.eigenvalues(&balancer.monic, true, eigenvalues, context)?;
        for (row, eigenvalue) in eigenvalues.iter().enumerate() {
            Self::PLACE.set_point(&mut self.values.0, row, eigenvalue * scale);
        }
        Ok(true)
    }

    #[inline]
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        Self::PLACE.store(&self.values.0, roots, radii);
    }
}

/// Polynomials of one degree, as many as two vectors have lanes.
#[derive(Default)]
pub struct Group {
    values: Columns,
    length: usize,
    lanes: usize,
    balancer: Balancer,
    qr: Lockstep,
}

impl Group {
    pub fn capacity(backend: Backend) -> usize {
        2 * backend.width()
    }

    /// Must precede the work on each degree.
    pub fn prepare(&mut self, backend: Backend, degree: usize) -> Result<()> {
        self.lanes = Self::capacity(backend);
        self.length = (degree + 1) * self.lanes;
        Ok(self.values.reset(self.lanes, (ARRAYS * (degree + 1)).div_ceil(2))?)
    }

    fn place(&self, lane: usize) -> Place {
        Place { length: self.length, lanes: self.lanes, lane }
    }

    pub fn solve<T: Coefficient>(
        &mut self,
        degree: usize,
        coeffs: &[T],
        options: &Options,
        context: &mut Context,
    ) -> Result<()> {
        let (backend, mut wanted, members) =
            (context.backend, [0.0; MAX_LANES], coeffs.chunks_exact(degree + 1));
        for (lane, coeffs) in members.clone().enumerate() {
            self.place(lane).load(self.values.all(), coeffs, options.descending);
            wanted[lane] = 1.0;
        }
        let by_qr = options.method.for_degree(degree) == Method::Qr;
        if by_qr {
            self.qr.reset(self.lanes, degree)?;
            let mut scales = [0.0; MAX_LANES];
            for (lane, coeffs) in members.clone().enumerate() {
                let usable = |&term: &T| term.into().l1_norm().is_finite();
                let valid = coeffs.iter().all(usable)
                    && [0, degree].iter().all(|&end| coeffs[end].into() != Complex64::ZERO);
                match if valid { self.balancer.balance(coeffs, options.descending, false)? } else { None } {
                    Some(scale) => {
                        self.qr.load(lane, &self.balancer.monic);
                        scales[lane] = scale;
                    }
                    None => wanted[lane] = 0.0,
                }
            }
            context.counts.qr_steps += FloatMode::FLUSH_TO_ZERO.run(|| self.qr.iterate(backend));
            for (lane, row) in (0..members.len()).flat_map(|lane| (0..degree).map(move |row| (lane, row))) {
                self.place(lane).set_point(
                    self.values.all(),
                    row,
                    self.qr.eigenvalue(lane, row) * scales[lane],
                );
            }
        }
        let run = if T::REAL { real_group } else { complex_group };
        context.counts.evaluations +=
            (members.len() * run(backend, self.values.all(), degree, by_qr, &wanted)) as u64;
        context.counts.bits = context.counts.bits.max(DOUBLE_BITS);
        Ok(())
    }

    /// Writes the roots of `member`, if they are proved.
    #[inline]
    pub fn store(&mut self, member: usize, roots: &mut [Complex64], radii: Option<&mut [f64]>) -> bool {
        let (place, values) = (self.place(member), self.values.all());
        let proved = place.is_proved(values, roots.len());
        if proved {
            place.store(values, roots, radii);
        }
        proved
    }
}

/// Sets the points unless the QR has, and returns how many rough sweeps they may take. `row` is a
/// zero of the type of a row.
#[inline(always)]
fn start<V: Lanes, R: Lanes, const ALONE: bool, const REAL: bool>(
    bank: &mut Bank<ALONE>,
    zero: V,
    row: R,
    by_qr: bool,
) -> usize {
    if by_qr {
        SWEEPS_FROM_QR
    } else if bank.degree <= 2 {
        bank.start_exactly::<V, REAL>(zero);
        0
    } else {
        bank.start_roughly::<R, REAL>(row);
        SWEEPS_FROM_POLYGON
    }
}

/// The kernel's four forms. They are not generic, so that they are compiled once, and here.
macro_rules! kernels {
    ($alone:ident, $group:ident, $real:literal) => {
        fn $alone(
            backend: Backend,
            values: &mut [f64; ARRAYS * Single::PLACE.length],
            degree: usize,
            by_qr: bool,
        ) -> usize {
            dispatch!(backend, |zero| {
                let mut bank = bank::<true>(values, Single::PLACE.length, degree.min(MAX_DEGREE));
                let sweeps = start::<_, _, true, $real>(&mut bank, zero, 0.0, by_qr);
                bank.finish::<_, $real>(zero, zero.splat(1.0), sweeps)
            })
        }

        fn $group(
            backend: Backend,
            values: &mut [f64],
            degree: usize,
            by_qr: bool,
            wanted: &[f64; MAX_LANES],
        ) -> usize {
            dispatch!(backend, |zero| {
                let zero = Twice::of(zero);
                let mut bank = bank::<false>(values, (degree + 1) * Group::capacity(backend), degree);
                let wanted = zero.load(wanted) * bank.tame::<_, $real>(zero);
                let sweeps = start::<_, _, false, $real>(&mut bank, zero, zero, by_qr);
                bank.finish::<_, $real>(zero, wanted, sweeps)
            })
        }
    };
}
kernels!(real_alone, real_group, true);
kernels!(complex_alone, complex_group, false);
