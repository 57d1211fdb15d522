//! The methods of [`Solver`] for more digits, real roots and sides.
//!
//! They always refine, and by default they run Aberth's method. Where the limit on the precision leaves an answer
//! open, the status is [`Status::NotConverged`].

use super::answers::{Curve, Interval, IntervalBatch, Side};
use super::input::Input;
use super::schedule::Statuses;
use super::{MAX_DEGREE, Solver, Status, check_lengths, with_texts};
use crate::error::{Error, Result};
use crate::number::Coefficient;
use crate::runtime::Callback;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;
use std::fmt::Write;
use std::ops::RangeInclusive;

/// The most bytes in a part of a root beyond its digits, with a NUL after it.
pub const DIGITS_SPARE: usize = 32;

impl From<RangeInclusive<f64>> for Interval {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self { lower: *range.start(), upper: *range.end() }
    }
}

impl Solver {
    /// As [`solve_exact`](Self::solve_exact), but returns the real and the imaginary part of each root as text, with at
    /// most `digits` significant digits.
    ///
    /// Each root is proved to lie within 10^(1 - `digits`) of its size. A real polynomial's root has the imaginary
    /// part `0` exactly if it is real. Zero leading terms give `inf`, `0`. [`Options::max_bits`](crate::Options::max_bits)
    /// counts the bits beyond those asked for.
    ///
    /// ```
    /// let (_, roots) = cmvroots::Solver::new().solve_digits(&["-2", "0", "1"], None, 30)?;
    /// assert_eq!(roots[1], ["1.41421356237309504880168872421", "0"]);
    /// # Ok::<(), cmvroots::Error>(())
    /// ```
    pub fn solve_digits<S: AsRef<str>>(
        &mut self,
        re: &[S],
        im: Option<&[S]>,
        digits: usize,
    ) -> Result<(Status, Vec<[String; 2]>)> {
        let callback = self.listener.as_mut().map(|listener| listener as Callback);
        let (status, found) =
            with_texts(re, im, |texts| self.workspace.solve_digits(&self.options, texts, digits, callback))?;
        let mut roots = Vec::<[String; 2]>::new();
        roots.set_length(re.len() - 1)?;
        for (text, part) in roots.iter_mut().flatten().zip(found.parts()) {
            text.try_reserve_exact(digits + DIGITS_SPARE)?;
            write!(text, "{part}").expect("a string takes any text");
        }
        Ok((status, roots))
    }

    /// Writes the real roots in the closed `interval`, ascending and a multiple root repeated, and returns their exact
    /// number. `roots` has one slot fewer than there are coefficients, and those left over get NaN.
    ///
    /// An end may be infinite. Zero leading terms only lower the degree.
    ///
    /// ```
    /// let mut roots = [0.0; 3];
    /// let (_, count) = cmvroots::Solver::new().solve_interval(&[-6.0, 11.0, -6.0, 1.0], 0.0..=2.0, &mut roots)?;
    /// assert_eq!(roots[..count], [1.0, 2.0]);
    /// # Ok::<(), cmvroots::Error>(())
    /// ```
    pub fn solve_interval(
        &mut self,
        coeffs: &[f64],
        interval: RangeInclusive<f64>,
        roots: &mut [f64],
    ) -> Result<(Status, usize)> {
        self.run_interval(coeffs, interval.into(), roots)
    }

    /// As [`solve_interval`](Self::solve_interval), for the coefficients of [`solve_exact`](Self::solve_exact).
    pub fn solve_interval_exact<S: AsRef<str>>(
        &mut self,
        re: &[S],
        interval: RangeInclusive<f64>,
        roots: &mut [f64],
    ) -> Result<(Status, usize)> {
        with_texts(re, None, |texts| self.run_interval(texts, interval.into(), roots))
    }

    /// As [`solve_interval`](Self::solve_interval), for polynomials that are stored and reported on as in
    /// [`solve_batch`](Self::solve_batch). `counts` gets the number of roots of each.
    pub fn solve_interval_batch(
        &mut self,
        degree: usize,
        coeffs: &[f64],
        interval: RangeInclusive<f64>,
        roots: &mut [f64],
        counts: &mut [usize],
        statuses: Option<&mut [Result<Status>]>,
    ) -> Result<Status> {
        if degree > MAX_DEGREE {
            return Err(Error::TooLarge);
        }
        let count = counts.len();
        if Some(coeffs.len()) != count.checked_mul(degree + 1)
            || roots.len() != count * degree
            || statuses.as_ref().is_some_and(|statuses| statuses.len() != count)
        {
            return Err(Error::WrongLength);
        }
        let batch = IntervalBatch {
            degree,
            coeffs,
            interval: interval.into(),
            roots,
            counts,
            statuses: Statuses { entries: statuses, encode: |outcome| outcome },
        };
        let callback = self.listener.as_mut().map(|listener| listener as Callback);
        self.workspace.solve_interval_batch(&self.options, batch, callback)
    }

    /// As [`solve`](Self::solve), and writes for each root the exact side of `curve` that the true root lies on.
    ///
    /// ```
    /// use cmvroots::{Complex64, Curve, Side, Solver};
    ///
    /// // An undamped oscillator.
    /// let (mut roots, mut sides) = ([Complex64::ZERO; 2], [Side::Unknown; 2]);
    /// _ = Solver::new().locate(&[1.0, -0.5, 1.0], Curve::UnitCircle, &mut roots, &mut sides)?;
    /// assert_eq!(sides, [Side::On; 2]);
    /// # Ok::<(), cmvroots::Error>(())
    /// ```
    pub fn locate<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        curve: Curve,
        roots: &mut [Complex64],
        sides: &mut [Side],
    ) -> Result<Status> {
        self.run_locate(coeffs, curve, roots, sides)
    }

    /// As [`locate`](Self::locate), for the coefficients of [`solve_exact`](Self::solve_exact).
    pub fn locate_exact<S: AsRef<str>>(
        &mut self,
        re: &[S],
        im: Option<&[S]>,
        curve: Curve,
        roots: &mut [Complex64],
        sides: &mut [Side],
    ) -> Result<Status> {
        with_texts(re, im, |texts| self.run_locate(texts, curve, roots, sides))
    }

    fn run_interval(
        &mut self,
        coeffs: &(impl Input + ?Sized),
        interval: Interval,
        roots: &mut [f64],
    ) -> Result<(Status, usize)> {
        check_lengths(coeffs, [roots.len()])?;
        let callback = self.listener.as_mut().map(|listener| listener as Callback);
        let found = self.workspace.solve_interval(&self.options, coeffs, interval, callback)?;
        roots.copy_from_slice(found.slots);
        Ok((found.status, found.count))
    }

    fn run_locate(
        &mut self,
        coeffs: &(impl Input + ?Sized),
        curve: Curve,
        roots: &mut [Complex64],
        sides: &mut [Side],
    ) -> Result<Status> {
        check_lengths(coeffs, [roots.len(), sides.len()])?;
        let callback = self.listener.as_mut().map(|listener| listener as Callback);
        let (status, found) = self.workspace.locate(&self.options, coeffs, curve, callback)?;
        roots.copy_from_slice(found.roots);
        sides.copy_from_slice(found.sides);
        Ok(status)
    }
}
