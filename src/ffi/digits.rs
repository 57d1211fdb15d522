//! Roots to any number of digits.

use super::handle::cmv_solver;
use super::status::{CMV_ERR_TOO_LARGE, of_status};
use super::{Array, Failure, guard, with_texts};
use crate::exact::Texts;
use crate::runtime::Callback;
use std::ffi::{c_char, c_int};
use std::io::Write;

/// The most digits that cmv_solve_digits gives.
pub const CMV_MAX_DIGITS: usize = 100000;
/// The bytes in a slot of cmv_solve_digits beyond its digits.
pub const CMV_DIGITS_SPARE: usize = 32;
const _: () = assert!(CMV_MAX_DIGITS == crate::MAX_DIGITS && CMV_DIGITS_SPARE == crate::solver::DIGITS_SPARE);

/// As cmv_solve_exact, but the roots are written as text: 2 * degree slots of digits +
/// CMV_DIGITS_SPARE bytes, re then im, each ended by NUL.
///
/// Each root is proved to lie within 10^(1 - digits) of its size. A part has at most `digits`
/// significant digits, as in -1.25e-7, 3 or 0, and may lie far outside the double range. Zero
/// leading terms give inf, 0. For a real polynomial the imaginary part is 0 exactly when the root
/// is real, and pairs are exact. A multiple root is one text, repeated.
///
/// This call, cmv_solve_interval and cmv_locate always refine, and CMV_METHOD_AUTO means Aberth's
/// method. Where CMV_OPT_MAX_BITS leaves an answer open, the status is CMV_NOT_CONVERGED. Here
/// that option counts the bits beyond those asked for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_digits(
    solver: *mut cmv_solver,
    degree: usize,
    re: *const *const c_char,
    im: *const *const c_char,
    digits: usize,
    text: *mut c_char,
) -> c_int {
    guard(|| {
        let width = digits.saturating_add(CMV_DIGITS_SPARE);
        let bytes = degree.checked_mul(width).and_then(|bytes| isize::try_from(bytes).ok()?.checked_mul(2));
        let mut slots = Array::<u8>::required(text, bytes.ok_or(Failure(CMV_ERR_TOO_LARGE))? as usize)?;
        // SAFETY: the header gives these sizes. The coefficients are read in full before a root is written.
        unsafe {
            let solver = cmv_solver::borrow(solver)?;
            let mut callback = solver.callback();
            let (status, found) = with_texts(degree, [re, im], |texts: &Texts| {
                let callback = callback.as_mut().map(|callback| callback as Callback);
                Ok(solver.workspace.solve_digits(&solver.options, texts, digits, callback)?)
            })?;
            for (mut slot, part) in slots.write().chunks_exact_mut(width).zip(found.parts()) {
                write!(slot, "{part}\0").expect("the spare bytes hold a sign, a point and an exponent");
            }
            Ok(of_status(status))
        }
    })
}
