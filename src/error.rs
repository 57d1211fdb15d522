//! Why a call produced no roots.

use std::collections::TryReserveError;
use std::ffi::CStr;
use std::fmt;

/// A failure. The outputs of the call are untouched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A coefficient or a guess is NaN or infinite, or an end of an interval is NaN.
    NotFinite,
    /// Every coefficient is zero, or there are none.
    ZeroPolynomial,
    /// The degree is above [`MAX_DEGREE`](crate::MAX_DEGREE), or numbers given as text are beyond
    /// the limits of [`solve_exact`](crate::Solver::solve_exact), or more than
    /// [`MAX_DIGITS`](crate::MAX_DIGITS) were asked for.
    TooLarge,
    /// A slice's length does not fit the degree.
    WrongLength,
    /// The workspace could not be allocated.
    NoMemory,
    /// The progress callback asked to stop.
    Cancelled,
    /// Some roots did not converge. Only [`roots`](crate::roots) fails so: a
    /// [`Solver`](crate::Solver) returns its best estimates with a status.
    NotConverged,
    /// A coefficient's text is no number, or has a zero denominator.
    BadNumber,
    /// Roots were asked for to zero digits.
    NoDigits,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) const fn message(self) -> &'static CStr {
        match self {
            Self::NotFinite => c"the input holds a NaN or an infinity",
            Self::ZeroPolynomial => c"every coefficient is zero",
            Self::TooLarge => {
                c"the degree is above 2^24, the size of the batch overflows, the numbers are too long, or the digits are above 100000"
            }
            Self::WrongLength => c"the size of an array does not fit the degree",
            Self::NoMemory => c"out of memory",
            Self::Cancelled => c"cancelled by the progress callback",
            Self::NotConverged => c"some roots did not converge; the radii say which to trust",
            Self::BadNumber => c"a coefficient is no integer, decimal or fraction",
            Self::NoDigits => c"the number of digits is zero",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message().to_string_lossy())
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::NoMemory
    }
}
