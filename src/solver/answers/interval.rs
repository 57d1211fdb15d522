//! The real roots of a real polynomial in a closed interval.

use super::discs::Answers;
use super::no_root::has_no_root;
use super::separate::{OpenFactor, exact_form, separate};
use crate::error::{Error, Result};
use crate::exact::Long;
use crate::long::{Effort, LongRoot, within_limit};
use crate::proof::last_bit_radius;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::simd::out_of_line;
use crate::small;
use crate::solver::input::Input;
use crate::solver::pipeline::Pipeline;
use crate::solver::{Options, Status};
use num_complex::Complex64;

/// A closed interval whose ends may be infinite. It is empty if they are in the wrong order.
#[derive(Clone, Copy)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

/// The answer for an interval.
pub struct RealRoots<'a> {
    pub status: Status,
    pub count: usize,
    /// One for each degree: the roots, ascending, and then NaN.
    pub slots: &'a [f64],
}

impl RealRoots<'_> {
    /// For a polynomial of a small `degree` that is proved to have no root in the interval.
    #[inline(always)]
    pub(super) fn none(degree: usize) -> Self {
        Self { status: Status::Converged, count: 0, slots: &[f64::NAN; small::MAX_DEGREE][..degree] }
    }
}

impl Interval {
    pub fn check(self) -> Result<()> {
        if self.lower.is_nan() || self.upper.is_nan() { Err(Error::NotFinite) } else { Ok(()) }
    }

    /// Whether this disc misses the interval, and whether it is about a real point and inside. It takes no branch, as
    /// none could be predicted.
    #[inline(always)]
    fn compare(self, root: Complex64, radius: f64) -> (bool, bool) {
        // Rounding is monotonic, so a rounded sum that is beyond an end shows that the exact one is.
        let (left, right) = (root.re - radius, root.re + radius);
        let misses =
            (root.im.abs() > radius) | (right < self.lower) | (left > self.upper) | (self.lower > self.upper);
        (misses, (root.im == 0.0) & (self.lower < left) & (right < self.upper))
    }

    /// Whether the root in this disc is real and in the interval, if the disc shows that. A disc about a real
    /// point that `is_isolated` holds a real root.
    fn holds(self, root: Complex64, radius: f64, is_isolated: impl FnOnce() -> bool) -> Option<bool> {
        let (misses, is_inside) = self.compare(root, radius);
        (misses || radius == 0.0 || is_inside && is_isolated()).then_some(!misses)
    }

    /// Picks from the `roots` that the kernel for small degrees has proved and isolated, unless a disc leaves that open.
    #[inline(always)]
    pub(super) fn select<'a>(self, roots: &[Complex64], slots: &'a mut [f64]) -> Option<RealRoots<'a>> {
        let (slots, mut count, mut is_settled) = (&mut slots[..=roots.len()], 0, true);
        for (index, &root) in roots.iter().enumerate() {
            let (misses, is_inside) = self.compare(root, last_bit_radius(root.l1_norm()));
            slots[index] = f64::NAN;
            slots[count] = root.re;
            (count, is_settled) = (count + usize::from(is_inside), is_settled & (misses | is_inside));
        }
        slots[count] = f64::NAN;
        is_settled.then_some(RealRoots { status: Status::Converged, count, slots: &slots[..roots.len()] })
    }

    /// Whether the long `root` of `factor` is real and in the interval. Shrinks it until that shows.
    fn holds_long(
        self,
        factor: &OpenFactor,
        root: &mut LongRoot,
        effort: &mut Effort,
        context: &mut Context,
    ) -> Result<bool> {
        if root.misses(root.centre.imaginary_part().level()) {
            return Ok(false);
        }
        for (end, outward) in [(self.lower, -1), (self.upper, 1)] {
            let mut is_tested = false;
            let is_beyond = loop {
                if end.is_infinite() {
                    break (end < 0.0) != (outward < 0);
                }
                let way = root.centre.real_part().minus(Long::from(end));
                if root.misses(way.level()) {
                    break way.re.signum() == outward.into();
                }
                // An end that is a root within an isolated disc is that disc's root.
                if root.clearing.is_some()
                    && !std::mem::replace(&mut is_tested, true)
                    && factor.polynomial.is_zero_at(end, context)?
                {
                    root.centre = end.into();
                    break false;
                }
                factor.newton.double_digits(root, effort)?;
                context.progress.poll()?;
            };
            if is_beyond {
                return Ok(false);
            }
        }
        root.clearing.ok_or(Error::NotConverged)?;
        factor.newton.shrink_for_doubles(root, effort).map(|()| true)
    }
}

impl Answers {
    #[inline(always)]
    pub fn interval(
        &mut self,
        pipeline: &mut Pipeline,
        coeffs: &(impl Input + ?Sized),
        interval: Interval,
        options: &Options,
        context: &mut Context,
    ) -> Result<RealRoots<'_>> {
        interval.check()?;
        let degree = coeffs.count().wrapping_sub(1);
        if options.for_small(degree).is_some() && coeffs.double(0).is_some() {
            let index = |power: usize| if options.descending { degree - power } else { power };
            let coefficient = |power: usize| coeffs.double(index(power)).unwrap_or_default().re;
            if has_no_root(0.0, degree, coefficient, [interval.lower, interval.upper]) > 0.0 {
                return Ok(RealRoots::none(degree));
            }
            if pipeline.solve_small(options, coeffs, None, context)? {
                self.roots.set_length(small::MAX_DEGREE)?;
                self.real_roots.set_length(small::MAX_DEGREE + 1)?;
                pipeline.store(&mut self.roots[..degree], None);
                if let Some(RealRoots { status, count, .. }) =
                    interval.select(&self.roots[..degree], &mut self.real_roots)
                {
                    return Ok(RealRoots { status, count, slots: &self.real_roots[..degree] });
                }
            }
        }
        out_of_line(|| self.interval_in_general(pipeline, coeffs, interval, options, context))
    }

    pub(super) fn interval_in_general(
        &mut self,
        pipeline: &mut Pipeline,
        coeffs: &(impl Input + ?Sized),
        interval: Interval,
        options: &Options,
        context: &mut Context,
    ) -> Result<RealRoots<'_>> {
        let solved = self.find_discs(pipeline, coeffs, options, context)?;
        let mut found = std::mem::take(&mut self.real_roots);
        found.reset(self.roots.len())?;
        let holds = |slot: usize| {
            interval
                .holds(self.roots[slot], self.radii[slot], || self.is_isolated(slot, solved, options.basis))
        };
        let mut status = Status::Converged;
        let settled = (0..self.finite)
            .try_for_each(|slot| holds(slot).map(|holds| found.extend(holds.then_some(self.roots[slot].re))));
        if settled.is_none() {
            context.progress.is_held = true;
            let form = exact_form(coeffs, options, context)?;
            let mut separated =
                separate(form, Some((self, &|slot| holds(slot).is_none())), true, options, context)?;
            found.clear();
            found.extend(
                separated
                    .closed
                    .iter()
                    .filter(|&&slot| holds(slot) == Some(true))
                    .map(|&slot| self.roots[slot].re),
            );
            if (interval.lower..=interval.upper).contains(&0.0) {
                found.extend(std::iter::repeat_n(0.0, separated.zeros));
            }
            for factor in &mut separated.factors {
                for mut root in std::mem::take(&mut factor.roots) {
                    let holds =
                        within_limit(interval.holds_long(factor, &mut root, &mut separated.effort, context))?;
                    if holds != Some(false) {
                        let value =
                            root.centre.rounded(0).mantissa.re.clamp(interval.lower, interval.upper) + 0.0;
                        found.extend(std::iter::repeat_n(value, factor.multiplicity));
                        let if_proved =
                            if value.is_finite() { Status::Converged } else { Status::InfiniteRoots };
                        status = status.max(if holds.is_none() { Status::NotConverged } else { if_proved });
                    }
                }
            }
            context.counts += separated.effort.counts;
            found.sort_unstable_by(f64::total_cmp);
        }
        let count = found.len();
        found.resize(self.roots.len(), f64::NAN);
        self.real_roots = found;
        Ok(RealRoots { status, count, slots: &self.real_roots })
    }
}
