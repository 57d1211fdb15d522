//! Fortran 77 routines from coefficients to roots. The names follow the Unix convention of
//! LAPACK itself: lower case, one underscore after.

use super::solve::{cmv_roots, cmv_roots_real};
use super::status::{CMV_ERR_NULL, CMV_ERR_WRONG_SIZE};
use std::ffi::c_int;

type Solve = unsafe extern "C" fn(usize, *const f64, *mut f64) -> c_int;

/// Safety: each pointer is NULL or as the header describes for `cmv_zroots_`.
unsafe fn call(solve: Solve, degree: *const c_int, coeffs: *const f64, roots: *mut f64, info: *mut c_int) {
    // SAFETY: NULL is checked here or by `solve`; the caller vouches for the rest.
    unsafe {
        let status = match degree.as_ref().map(|&degree| usize::try_from(degree)) {
            None => CMV_ERR_NULL,
            Some(Err(_)) => CMV_ERR_WRONG_SIZE,
            Some(Ok(degree)) => solve(degree, coeffs, roots),
        };
        if let Some(info) = info.as_mut() {
            *info = status;
        }
    }
}

/// Fortran 77: CALL CMV_ZROOTS(N, COEFFS, ROOTS, INFO), which is cmv_roots.
///
/// N is the degree; COMPLEX*16 COEFFS(0:N), ROOTS(N). INFO gets the status.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_zroots_(n: *const c_int, coeffs: *const f64, roots: *mut f64, info: *mut c_int) {
    // SAFETY: the caller's promises are passed on.
    unsafe { call(cmv_roots, n, coeffs, roots, info) }
}

/// Fortran 77: as CMV_ZROOTS, with DOUBLE PRECISION COEFFS(0:N).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_droots_(n: *const c_int, coeffs: *const f64, roots: *mut f64, info: *mut c_int) {
    // SAFETY: the caller's promises are passed on.
    unsafe { call(cmv_roots_real, n, coeffs, roots, info) }
}
