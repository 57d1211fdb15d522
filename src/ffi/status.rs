//! Statuses, their texts, and the version.

use crate::{Error, Status};
use std::ffi::{c_char, c_int};

/// The highest degree accepted: 2^24.
pub const CMV_MAX_DEGREE: usize = 16777216;
const _: () = assert!(CMV_MAX_DEGREE == crate::MAX_DEGREE);

/// Status: success. Every root and its radius are within 2^-50 of the root's size.
pub const CMV_OK: c_int = 0;
/// Status: the last slots hold (+Inf, 0); the other roots are good.
pub const CMV_INFINITE_ROOTS: c_int = 1;
/// Status: best estimates; the radii say which to trust. Outranks CMV_INFINITE_ROOTS.
pub const CMV_NOT_CONVERGED: c_int = 2;
/// Error: a required pointer is NULL.
pub const CMV_ERR_NULL: c_int = -1;
/// Error: NaN or Inf in the input.
pub const CMV_ERR_NOT_FINITE: c_int = -2;
/// Error: every coefficient is zero.
pub const CMV_ERR_ZERO_POLYNOMIAL: c_int = -3;
/// Error: a degree above CMV_MAX_DEGREE, or a size that overflows, checked before any read; or text
/// beyond the limits of cmv_solve_exact; or more digits than CMV_MAX_DIGITS.
pub const CMV_ERR_TOO_LARGE: c_int = -4;
/// Error: an unknown key, or a value that the key does not take; an unknown curve; or zero digits.
pub const CMV_ERR_BAD_OPTION: c_int = -5;
/// Error: the workspace could not be allocated.
pub const CMV_ERR_NO_MEMORY: c_int = -6;
/// Error: the progress callback returned nonzero.
pub const CMV_ERR_CANCELLED: c_int = -7;
/// Error: a bug in the library was caught.
pub const CMV_ERR_INTERNAL: c_int = -8;
/// Error: array sizes do not fit together. From interfaces whose arrays know their sizes.
pub const CMV_ERR_WRONG_SIZE: c_int = -9;
/// Error: a coefficient's text is no number, or has a zero denominator.
pub const CMV_ERR_BAD_NUMBER: c_int = -10;

const ERRORS: [(Error, c_int); 9] = [
    (Error::NotConverged, CMV_NOT_CONVERGED),
    (Error::NotFinite, CMV_ERR_NOT_FINITE),
    (Error::ZeroPolynomial, CMV_ERR_ZERO_POLYNOMIAL),
    (Error::TooLarge, CMV_ERR_TOO_LARGE),
    (Error::NoMemory, CMV_ERR_NO_MEMORY),
    (Error::Cancelled, CMV_ERR_CANCELLED),
    (Error::WrongLength, CMV_ERR_WRONG_SIZE),
    (Error::BadNumber, CMV_ERR_BAD_NUMBER),
    (Error::NoDigits, CMV_ERR_BAD_OPTION),
];

pub(super) fn of_error(error: Error) -> c_int {
    let known = ERRORS.iter().find(|known| known.0 == error);
    known.map_or(CMV_ERR_INTERNAL, |known| known.1)
}

pub(super) fn of_status(status: Status) -> c_int {
    match status {
        Status::Converged => CMV_OK,
        Status::InfiniteRoots => CMV_INFINITE_ROOTS,
        Status::NotConverged => CMV_NOT_CONVERGED,
    }
}

/// Static text that names the cause of a status. Any int is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cmv_strerror(status: c_int) -> *const c_char {
    let text = match status {
        CMV_OK => c"success",
        CMV_INFINITE_ROOTS => {
            c"the last roots are infinite: zero leading terms, or roots beyond the double range"
        }
        CMV_ERR_NULL => c"a required pointer is NULL",
        CMV_ERR_BAD_OPTION => c"unknown option key or value, unknown curve, or zero digits",
        CMV_ERR_INTERNAL => c"internal error: please report this bug in cmvroots",
        _ => {
            let known = ERRORS.iter().find(|known| known.1 == status);
            known.map_or(c"unknown status", |known| known.0.message())
        }
    };
    text.as_ptr()
}

/// The version of the library, as static text: "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn cmv_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
