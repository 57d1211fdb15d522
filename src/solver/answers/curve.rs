//! The three curves: which side of one a disc is on, and the mirror image of a polynomial in it.

use crate::error::Result;
use crate::exact::{Long, Polynomial};
use crate::long::LongRoot;
use crate::number::{ROUNDOFF as U, modulus};
use crate::solver::Basis;
use crate::solver::input::Input;
use num_complex::Complex64;

/// A curve that parts the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curve {
    /// The side is the sign of Im z.
    RealAxis,
    /// The side is the sign of Re z.
    ImaginaryAxis,
    /// The side is the sign of |z| - 1.
    UnitCircle,
}

/// Where a true root lies. As an integer, it is the sign that its [`Curve`] names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(i32)]
pub enum Side {
    /// Below the real axis, left of the imaginary axis, or inside the circle.
    Negative = -1,
    /// Exactly on the curve.
    On = 0,
    /// Above, right or outside.
    Positive = 1,
    /// The slot of a zero leading term, or a root that the limit on precision left open.
    #[default]
    Unknown = 2,
}

impl Side {
    fn of(is_negative: bool) -> Self {
        if is_negative { Self::Negative } else { Self::Positive }
    }
}

impl Curve {
    /// The side of the disc about `root`, if it misses the curve or is a point on an axis.
    #[inline]
    pub(super) fn side_of_disc(self, root: Complex64, radius: f64) -> Side {
        let (height, rounding) = match self {
            Self::RealAxis => (root.im, 0.0),
            Self::ImaginaryAxis => (root.re, 0.0),
            // A modulus is within 3u, and the difference within u.
            Self::UnitCircle => (modulus(root) - 1.0, 6.0 * U * root.l1_norm().max(1.0)),
        };
        match radius + rounding {
            reach if height.abs() > reach => Side::of(height < 0.0),
            0.0 => Side::On,
            _ => Side::Unknown,
        }
    }

    /// The side of a long disc, if it misses the curve, and the level of its centre's distance from that.
    pub(super) fn side_of_long(self, root: &LongRoot) -> (Side, f64) {
        let centre = &root.centre;
        let (height, divisor) = match self {
            Self::RealAxis => (centre.imaginary_part(), 0.0),
            Self::ImaginaryAxis => (centre.real_part(), 0.0),
            // |z| - 1 = (|z|² - 1)/(|z| + 1).
            Self::UnitCircle => {
                (centre.times(&centre.conj()).minus(1.0.into()), centre.level().max(0.0) + 1.0)
            }
        };
        let distance = height.level() - divisor;
        (if root.misses(distance) { Side::of(height.re < 0.into()) } else { Side::Unknown }, distance)
    }

    /// The side of the conjugate of a root.
    pub(super) fn side_of_conjugate(self, side: Side) -> Side {
        match side {
            Side::Negative | Side::Positive if self == Self::RealAxis => Side::of(side == Side::Positive),
            _ => side,
        }
    }

    /// The polynomial whose roots are the mirror images of those of `p`, none of which is zero.
    pub(super) fn mirror(self, p: &Polynomial) -> Result<Polynomial> {
        let mut terms = p.to_long(0)?;
        if self == Self::UnitCircle {
            terms.reverse();
        }
        Polynomial::from_long(terms.iter().enumerate().map(|(power, term)| {
            let turned = self == Self::ImaginaryAxis && power % 2 == 1;
            if turned { Long::default().minus(term.conj()) } else { term.conj() }
        }))
    }

    /// Whether the coefficients show at a glance that the mirror image of each root, but zero, is a root.
    pub(super) fn is_plainly_symmetric(self, coeffs: &(impl Input + ?Sized), basis: Basis) -> bool {
        if self == Self::RealAxis && coeffs.is_real() {
            return true;
        }
        if coeffs.double(0).is_none() || self == Self::UnitCircle && basis == Basis::Chebyshev {
            return false;
        }
        let term = |index: usize| coeffs.double(index).unwrap_or_default();
        let mut nonzero = (0..coeffs.count()).filter(|&index| term(index) != Complex64::ZERO);
        let first = nonzero.next().unwrap_or(0);
        let last = nonzero.next_back().unwrap_or(first);
        // Tₖ is even or odd as xᵏ is.
        let image = |index: usize| match self {
            Self::ImaginaryAxis if index % 2 == 1 => -term(index).conj(),
            Self::UnitCircle => term(first + last - index).conj(),
            _ => term(index).conj(),
        };
        [1.0, -1.0].into_iter().any(|sign| (first..=last).all(|index| image(index) == term(index) * sign))
    }
}
