//! The real roots in an interval.

use super::handle::cmv_solver;
use super::status::{CMV_ERR_NULL, of_error, of_status};
use super::{Array, Failure, check_batch, check_degree, guard, with_texts};
use crate::runtime::Callback;
use crate::solver::{Input, Interval, IntervalBatch, Statuses};
use std::ffi::{c_char, c_int};

/// Safety: the arguments are as the header describes for `cmv_solve_interval`. `coeffs` is readable.
#[inline(always)]
unsafe fn run<I: Input + ?Sized>(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const I,
    interval: Interval,
    (roots, count): (*mut f64, *mut usize),
) -> Result<c_int, Failure> {
    let mut roots = Array::<f64>::required(roots, degree)?;
    // SAFETY: the header gives these sizes. The coefficients are read in full before a root is written.
    unsafe {
        let (solver, count) = (cmv_solver::borrow(solver)?, count.as_mut().ok_or(Failure(CMV_ERR_NULL))?);
        let mut callback = solver.callback();
        let callback = callback.as_mut().map(|callback| callback as Callback);
        let found = solver.workspace.solve_interval(&solver.options, &*coeffs, interval, callback)?;
        roots.write().copy_from_slice(found.slots);
        *count = found.count;
        Ok(of_status(found.status))
    }
}

/// The real roots of a real polynomial in the closed interval, ascending, a multiple root repeated.
///
/// `roots` has room for degree doubles, and the slots from *count on get NaN. The count is exact,
/// also for a root at an end. An end may be infinite, a NaN end is CMV_ERR_NOT_FINITE, and
/// lower > upper holds no roots. Zero leading terms only lower the degree. A root beyond the
/// double range is +-Inf, with CMV_INFINITE_ROOTS. With CMV_NOT_CONVERGED, the roots that were left
/// open are counted as inside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_interval(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    lower: f64,
    upper: f64,
    roots: *mut f64,
    count: *mut usize,
) -> c_int {
    guard(|| {
        check_degree(degree)?;
        let coeffs = Array::<f64>::required(coeffs, degree + 1)?;
        // SAFETY: the caller's promises are passed on.
        unsafe { run::<[f64]>(solver, degree, coeffs.read(), Interval { lower, upper }, (roots, count)) }
    })
}

/// As cmv_solve_interval, for the coefficients of cmv_solve_exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_interval_exact(
    solver: *mut cmv_solver,
    degree: usize,
    re: *const *const c_char,
    lower: f64,
    upper: f64,
    roots: *mut f64,
    count: *mut usize,
) -> c_int {
    let (parts, interval) = ([re, std::ptr::null()], Interval { lower, upper });
    // SAFETY: the caller's promises are passed on.
    guard(|| unsafe {
        with_texts(degree, parts, |texts| run(solver, degree, texts, interval, (roots, count)))
    })
}

/// As cmv_solve_interval, for `count` polynomials that are stored and reported on as in
/// cmv_solve_batch. `counts` gets the number of roots of each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_interval_batch(
    solver: *mut cmv_solver,
    count: usize,
    degree: usize,
    coeffs: *const f64,
    lower: f64,
    upper: f64,
    roots: *mut f64,
    counts: *mut usize,
    statuses: *mut c_int,
) -> c_int {
    guard(|| {
        check_batch(count, degree)?;
        let coeffs = Array::<f64>::required(coeffs, count * (degree + 1))?;
        let mut roots = Array::<f64>::required(roots, count * degree)?;
        let mut counts = Array::<usize>::required(counts, count)?;
        let (mut statuses, mut copy) = (Array::<c_int>::optional(statuses, count), Vec::new());
        // SAFETY: the header gives these sizes. Input that overlaps the roots is copied first.
        unsafe {
            let solver = cmv_solver::borrow(solver)?;
            let batch = IntervalBatch {
                degree,
                coeffs: coeffs.read_apart(coeffs.overlaps(&roots), &mut copy, &mut statuses)?,
                interval: Interval { lower, upper },
                roots: roots.write(),
                counts: counts.write(),
                statuses: Statuses {
                    entries: statuses.as_mut().map(|statuses| statuses.write()),
                    encode: |outcome| outcome.map_or_else(of_error, of_status),
                },
            };
            let mut callback = solver.callback();
            let callback = callback.as_mut().map(|callback| callback as Callback);
            Ok(of_status(solver.workspace.solve_interval_batch(&solver.options, batch, callback)?))
        }
    })
}
