//! The functions that solve many polynomials.

use super::handle::cmv_solver;
use super::status::{of_error, of_status};
use super::{Array, check_batch, guard};
use crate::runtime::Callback;
use crate::solver::{Batch, Statuses};
use crate::{Coefficient, Complex64};
use std::ffi::c_int;

/// Safety: the arguments are as the header describes for `cmv_solve_batch`, with `T` the coefficients.
unsafe fn solve<T: Coefficient>(
    solver: *mut cmv_solver,
    (count, degree): (usize, usize),
    coeffs: *const f64,
    (roots, radii, statuses): (*mut f64, *mut f64, *mut c_int),
) -> c_int {
    guard(|| {
        check_batch(count, degree)?;
        let coeffs = Array::<T>::required(coeffs, count * (degree + 1))?;
        let mut roots = Array::<Complex64>::required(roots, count * degree)?;
        let mut radii = Array::<f64>::optional(radii, count * degree);
        let mut statuses = Array::<c_int>::optional(statuses, count);
        let overlapping =
            coeffs.overlaps(&roots) || radii.as_ref().is_some_and(|radii| coeffs.overlaps(radii));
        let mut copy = Vec::new();
        // SAFETY: the header gives these sizes. Input that overlaps an output is copied first.
        unsafe {
            let solver = cmv_solver::borrow(solver)?;
            let batch = Batch {
                degree,
                coeffs: coeffs.read_apart(overlapping, &mut copy, &mut statuses)?,
                roots: roots.write(),
                radii: radii.as_mut().map(|radii| radii.write()),
                statuses: Statuses {
                    entries: statuses.as_mut().map(|statuses| statuses.write()),
                    encode: |outcome| outcome.map_or_else(of_error, of_status),
                },
            };
            let mut callback = solver.callback();
            let callback = callback.as_mut().map(|callback| callback as Callback);
            Ok(of_status(solver.workspace.solve_batch(&solver.options, batch, callback)?))
        }
    })
}

/// Solves `count` polynomials of one degree, stored back to back, as are their roots and radii.
///
/// `statuses` (may be NULL) gets one status for each. A bad polynomial does not stop the others,
/// and its outputs are untouched. Returns the first negative status, else the largest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_batch(
    solver: *mut cmv_solver,
    count: usize,
    degree: usize,
    coeffs: *const f64,
    roots: *mut f64,
    radii: *mut f64,
    statuses: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve::<Complex64>(solver, (count, degree), coeffs, (roots, radii, statuses)) }
}

/// As cmv_solve_batch, for real coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_batch_real(
    solver: *mut cmv_solver,
    count: usize,
    degree: usize,
    coeffs: *const f64,
    roots: *mut f64,
    radii: *mut f64,
    statuses: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve::<f64>(solver, (count, degree), coeffs, (roots, radii, statuses)) }
}
