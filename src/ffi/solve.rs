//! The functions that solve one polynomial.

use super::handle::cmv_solver;
use super::status::{CMV_ERR_NULL, CMV_OK, of_status};
use super::{Array, Failure, check_degree, guard};
use crate::runtime::Callback;
use crate::{Coefficient, Complex64};
use std::ffi::c_int;

/// Safety: the arguments are as the header describes for `cmv_solve`, with `T` the coefficients.
unsafe fn solve<T: Coefficient>(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    guessed: bool,
    (roots, radii): (*mut f64, *mut f64),
) -> c_int {
    guard(|| {
        check_degree(degree)?;
        let coeffs = Array::<T>::required(coeffs, degree + 1)?;
        let mut roots = Array::<Complex64>::required(roots, degree)?;
        let mut radii = Array::<f64>::optional(radii, degree);
        // SAFETY: the header gives these sizes. The inputs may overlap the outputs, but their
        // slices are gone before those of the outputs are made.
        unsafe {
            let solver = cmv_solver::borrow(solver)?;
            let mut callback = solver.callback();
            let status = solver.workspace.solve(
                &solver.options,
                coeffs.read(),
                guessed.then(|| roots.read()),
                radii.is_some(),
                callback.as_mut().map(|callback| callback as Callback),
            )?;
            solver.workspace.store(roots.write(), radii.as_mut().map(|radii| radii.write()));
            Ok(of_status(status))
        }
    })
}

/// Finds all roots of a polynomial with complex coefficients, with default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_roots(degree: usize, coeffs: *const f64, roots: *mut f64) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { cmv_solve(&mut cmv_solver::default(), degree, coeffs, roots, std::ptr::null_mut()) }
}

/// As cmv_roots, for real coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_roots_real(degree: usize, coeffs: *const f64, roots: *mut f64) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { cmv_solve_real(&mut cmv_solver::default(), degree, coeffs, roots, std::ptr::null_mut()) }
}

/// As cmv_roots, with the solver's options and workspace, and with radii if wanted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    roots: *mut f64,
    radii: *mut f64,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve::<Complex64>(solver, degree, coeffs, false, (roots, radii)) }
}

/// As cmv_solve, for real coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_real(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    roots: *mut f64,
    radii: *mut f64,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve::<f64>(solver, degree, coeffs, false, (roots, radii)) }
}

/// As cmv_solve, starting from the guesses in `roots`. Each root stays in its guess's slot.
///
/// Guesses may be equal or poor. Infinite roots still take the last slots; where zero leading
/// terms cause them, those guesses are not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_refine(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    roots: *mut f64,
    radii: *mut f64,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve::<Complex64>(solver, degree, coeffs, true, (roots, radii)) }
}

/// Groups the `degree` roots of a solve into `*count` distinct ones with their multiplicities.
///
/// `distinct` (which may be `roots`) and `multiplicities` need room for `degree` roots. The
/// order is that of first appearance. A solve gives m roots one value when the polynomial and
/// m - 1 derivatives vanish there within the rounding error of twice the precision. That proves
/// no exact multiplicity: only that m roots lie within their radii of that value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_distinct_roots(
    degree: usize,
    roots: *const f64,
    distinct: *mut f64,
    multiplicities: *mut usize,
    count: *mut usize,
) -> c_int {
    guard(|| {
        check_degree(degree)?;
        let roots = Array::<Complex64>::required(roots, degree)?;
        let mut distinct = Array::<Complex64>::required(distinct, degree)?;
        let mut multiplicities = Array::<usize>::required(multiplicities, degree)?;
        // SAFETY: the header gives these sizes. `roots` is read in full before anything is written.
        unsafe {
            let count = count.as_mut().ok_or(Failure(CMV_ERR_NULL))?;
            let groups = crate::distinct_roots(roots.read())?;
            *count = groups.len();
            let slots = distinct.write().iter_mut().zip(multiplicities.write());
            for ((value, multiplicity), group) in slots.zip(groups) {
                (*value, *multiplicity) = group;
            }
        }
        Ok(CMV_OK)
    })
}
