//! All roots, each with the exact side of a curve that it lies on.
//!
//! A root on the curve is its own mirror image. So it is a root of g, the common factor of the polynomial and its
//! mirror image, whose roots are symmetric. An isolated root of g whose disc meets the curve is on it. Every other
//! root is off the curve, and enough digits show its side.

use super::curve::{Curve, Side};
use super::discs::Answers;
use super::separate::{OpenFactor, Separated, exact_form, separate};
use crate::error::{Error, Result};
use crate::exact::Polynomial;
use crate::long::{Effort, LongRoot, Newton, within_limit};
use crate::number::by_parts;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::solver::input::Input;
use crate::solver::pipeline::Pipeline;
use crate::solver::problem::INFINITE_ROOT;
use crate::solver::{Options, Status};
use num_complex::Complex64;

/// The mirror image in the circle of a disc below this level is at most a fifth wider.
const WIDEST_MIRRORED: f64 = -5.0;

pub struct Located<'a> {
    pub roots: &'a [Complex64],
    pub sides: &'a [Side],
}

/// A root with its side, and whether its conjugate follows.
type Entry = (Complex64, Side, bool);

impl Answers {
    #[inline(always)]
    pub fn locate(
        &mut self,
        pipeline: &mut Pipeline,
        coeffs: &(impl Input + ?Sized),
        curve: Curve,
        options: &Options,
        context: &mut Context,
    ) -> Result<(Status, Located<'_>)> {
        let mut status = self.find_discs(pipeline, coeffs, options, context)?;
        self.sides.assign(
            self.roots.iter().zip(&self.radii).map(|(&root, &radius)| curve.side_of_disc(root, radius)),
        )?;
        if status == Status::NotConverged {
            // The long stage may still finish what the pipeline could not.
            self.sides.fill(Side::Unknown);
        }
        if self.sides[..self.finite].contains(&Side::Unknown) {
            status = self.settle(coeffs, curve, status, options, context)?;
        }
        Ok((status, Located { roots: &self.roots, sides: &self.sides }))
    }

    /// Finds the sides that the discs have left open, after a solve with this `status`.
    fn settle(
        &mut self,
        coeffs: &(impl Input + ?Sized),
        curve: Curve,
        status: Status,
        options: &Options,
        context: &mut Context,
    ) -> Result<Status> {
        if curve.is_plainly_symmetric(coeffs, options.basis) {
            for slot in 0..self.finite {
                if self.sides[slot] == Side::Unknown && self.is_isolated(slot, status, options.basis) {
                    self.sides[slot] = Side::On;
                }
            }
        }
        if !self.sides[..self.finite].contains(&Side::Unknown) {
            return Ok(status);
        }
        context.progress.is_held = true;
        let (form, real) = (exact_form(coeffs, options, context)?, coeffs.is_real());
        let is_open = |slot: usize| self.sides[slot] == Side::Unknown;
        let Separated { zeros, factors, closed, mut effort } =
            separate(form, Some((self, &is_open)), real, options, context)?;

        let (mut entries, mut converged) = (Vec::<Entry>::new(), true);
        entries.reset(self.finite)?;
        let closed = closed
            .iter()
            .map(|&slot| (self.roots[slot], self.sides[slot]))
            .filter(|(root, _)| !real || root.im >= 0.0);
        entries.extend(closed.map(|(root, side)| (root, side, real && root.im > 0.0)));
        entries.extend(std::iter::repeat_n(
            (Complex64::ZERO, curve.side_of_disc(Complex64::ZERO, 0.0), false),
            zeros,
        ));
        for mut factor in factors {
            let (roots, mut symmetry) = (std::mem::take(&mut factor.roots), Symmetry::new(curve, &factor)?);
            for mut root in roots {
                let side = within_limit(symmetry.side(&mut root, &mut effort, context))?;
                converged &= side.is_some()
                    & within_limit(factor.newton.shrink_for_doubles(&mut root, &mut effort))?.is_some();
                let (mut value, side) =
                    (root.centre.rounded(0).mantissa + Complex64::ZERO, side.unwrap_or(Side::Unknown));
                match (curve, side) {
                    _ if value.is_infinite() => value = INFINITE_ROOT,
                    (Curve::RealAxis, Side::On) => value.im = 0.0,
                    (Curve::ImaginaryAxis, Side::On) => value.re = 0.0,
                    _ => {}
                }
                entries
                    .extend(std::iter::repeat_n((value, side, factor.is_pair(&root)), factor.multiplicity));
            }
        }
        context.counts += effort.counts;
        self.arrange(&mut entries, curve);
        Ok(match self.roots.last().is_some_and(|root| root.is_infinite()) {
            _ if !converged => Status::NotConverged,
            true => Status::InfiniteRoots,
            false => Status::Converged,
        })
    }

    /// Writes the `entries` over the finite roots, in the usual order.
    fn arrange(&mut self, entries: &mut [Entry], curve: Curve) {
        entries.sort_unstable_by(|a, b| by_parts(a.0, b.0).then(a.1.cmp(&b.1)));
        let mut slot = 0;
        for &(root, side, is_pair) in &*entries {
            (self.roots[slot], self.sides[slot]) = (root, side);
            slot += 1 + usize::from(is_pair);
            if is_pair {
                (self.roots[slot - 1], self.sides[slot - 1]) =
                    (root.conj() + Complex64::ZERO, curve.side_of_conjugate(side));
            }
        }
        assert_eq!(slot, self.finite, "each root has one slot");
    }
}

/// What is known of the roots of a square-free factor that have their mirror images among its roots.
struct Symmetry<'a> {
    curve: Curve,
    factor: &'a OpenFactor,
    mirror: Polynomial,
    /// Whether that is all of them.
    is_whole: bool,
    /// The factor that has them, once it has been sought.
    common: Option<Option<Newton>>,
}

impl<'a> Symmetry<'a> {
    fn new(curve: Curve, factor: &'a OpenFactor) -> Result<Self> {
        let mirror = curve.mirror(&factor.polynomial)?;
        Ok(Self {
            curve,
            factor,
            is_whole: factor.polynomial.is_proportional(&mirror)?,
            mirror,
            common: None,
        })
    }

    fn side(&mut self, root: &mut LongRoot, effort: &mut Effort, context: &mut Context) -> Result<Side> {
        let newton = &self.factor.newton;
        if self.curve == Curve::UnitCircle && self.curve.side_of_long(root).0 == Side::Unknown {
            newton.shrink(root, WIDEST_MIRRORED, effort)?;
        }
        for round in 0.. {
            context.progress.poll()?;
            let (side, distance) = self.curve.side_of_long(root);
            if side != Side::Unknown {
                // A tiny real or imaginary part gets its own digits, if the limit allows.
                if round > 0 && self.curve != Curve::UnitCircle {
                    within_limit(newton.shrink(
                        root,
                        distance - f64::from(f64::MANTISSA_DIGITS + 3),
                        effort,
                    ))?;
                }
                return Ok(side);
            }
            let clearing = root.clearing.ok_or(Error::NotConverged)?;
            // Most roots that are only near the curve leave it in the first round, which spares the common factor.
            if self.is_whole || round == 1 && self.is_common(root, clearing, effort, context)? {
                break;
            }
            newton.double_digits(root, effort)?;
        }
        Ok(Side::On)
    }

    /// Whether `root` is proved to be one of the common factor's: that has a root within its clearing.
    fn is_common(
        &mut self,
        root: &LongRoot,
        clearing: f64,
        effort: &mut Effort,
        context: &mut Context,
    ) -> Result<bool> {
        if self.common.is_none() {
            let factor = self.factor.polynomial.common_factor(&self.mirror, context)?;
            self.common = Some(factor.as_ref().map(Newton::new).transpose()?);
        }
        let Some(Some(common)) = &self.common else { return Ok(false) };
        let nearest = within_limit(common.nearest_root(&root.centre, root.radius, effort))?;
        Ok(nearest.is_some_and(|(_, distance)| distance < clearing - 1.0))
    }
}
