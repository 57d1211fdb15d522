//! What a caller chooses before a solve, and learns after it.

use crate::simd::Backend;
use crate::small;
use std::ops::RangeInclusive;

/// Where [`Method::Auto`] runs the QR. Above, its estimates have too few digits to be worth
/// quadratic time; below, Aberth's method measures faster.
const AUTO_QR_DEGREES: RangeInclusive<usize> = 16..=4096;

/// Where the first estimates come from. All methods meet the same accuracy contract.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The QR for degrees 16 to 4096, and Aberth's method otherwise.
    #[default]
    Auto,
    /// The CMV-based fast QR on the companion matrix.
    Qr,
    /// The Ehrlich-Aberth iteration from the Newton polygon: the faster method.
    Aberth,
}

impl Method {
    pub(crate) fn for_degree(self, degree: usize) -> Self {
        match self {
            Self::Auto if AUTO_QR_DEGREES.contains(&degree) => Self::Qr,
            Self::Auto => Self::Aberth,
            chosen => chosen,
        }
    }
}

/// What the coefficients multiply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The powers xᵏ.
    #[default]
    Monomial,
    /// The Chebyshev polynomials Tₖ(x). A root's size then counts as max(1, |x|).
    Chebyshev,
}

/// The settings of a [`Solver`](crate::Solver).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// Default: true. False returns the method's own working-precision result.
    pub refine: bool,
    /// Default: false. True takes the leading coefficient first.
    pub descending: bool,
    /// The most threads to use, 0 for all cores. Default: 1.
    pub threads: usize,
    /// Default: true. False forces the portable scalar kernels, as `max_lanes` of 1 does.
    pub simd: bool,
    /// The most doubles in a vector, 0 for no cap. The widest back end within it runs. Default: 0.
    pub max_lanes: usize,
    /// The most bits of working precision. A root that needs more keeps its best value and a true
    /// radius, and the status is [`Status::NotConverged`]. 0 stops at twice the precision.
    /// Default: 65536.
    pub max_bits: u64,
    /// Default: [`Basis::Monomial`].
    pub basis: Basis,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            refine: true,
            descending: false,
            threads: 1,
            simd: true,
            max_lanes: 0,
            max_bits: 1 << 16,
            basis: Basis::Monomial,
        }
    }
}

impl Options {
    /// What to tell the kernel for small degrees, if that serves this `degree`.
    #[inline]
    pub(crate) fn for_small(&self, degree: usize) -> Option<small::Settings> {
        let serves =
            self.refine && self.basis == Basis::Monomial && (1..=small::MAX_DEGREE).contains(&degree);
        let by_qr = self.method.for_degree(degree) == Method::Qr;
        serves.then_some(small::Settings { descending: self.descending, by_qr })
    }

    /// The options of a call that asks for digits, real roots or sides.
    #[inline]
    pub(crate) fn for_answers(&self) -> Self {
        let method = if self.method == Method::Auto { Method::Aberth } else { self.method };
        Self { method, refine: true, ..*self }
    }

    #[inline]
    pub(crate) fn backend(&self) -> Backend {
        Backend::choose(match self.max_lanes {
            _ if !self.simd => 1,
            0 => usize::MAX,
            cap => cap,
        })
    }
}

/// What the last solve did. For a batch, the counts are totals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The method that ran; [`Method::Auto`] before any has.
    pub method: Method,
    /// QR steps, one per shift.
    pub qr_steps: u64,
    /// Evaluations of the polynomial.
    pub evaluations: u64,
    /// Roots whose QR estimate was discarded.
    pub restarted: u64,
    /// Doubles in a vector of the back end that ran.
    pub lanes: usize,
    /// The highest precision that was needed.
    pub bits: u64,
    /// The index of the coefficient that was refused. Batches do not set it.
    pub bad_index: Option<usize>,
}

/// The outcome of a call that wrote its outputs, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[must_use = "the roots may not have converged"]
#[non_exhaustive]
pub enum Status {
    /// Every root and its radius are within 2^-50 of the root's size.
    Converged,
    /// The last slots hold `(+Inf, 0)`; the others are good.
    InfiniteRoots,
    /// The roots are best estimates; the radii say which to trust.
    NotConverged,
}
