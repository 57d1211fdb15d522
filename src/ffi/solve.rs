//! The functions that solve one polynomial.

use super::handle::cmv_solver;
use super::status::{CMV_ERR_NULL, CMV_OK, of_status};
use super::{Array, Failure, check_degree, guard, with_texts};
use crate::runtime::Callback;
use crate::simd::out_of_line;
use crate::small::quadratic;
use crate::solver::Input;
use crate::{Coefficient, Complex64};
use std::ffi::{c_char, c_int};

/// Safety: the arguments are as the header describes for `cmv_solve`. `coeffs` is readable.
unsafe fn run<I: Input + ?Sized>(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const I,
    guessed: bool,
    (roots, radii): (*mut f64, *mut f64),
) -> Result<c_int, Failure> {
    let mut roots = Array::<Complex64>::required(roots, degree)?;
    let mut radii = Array::<f64>::optional(radii, degree);
    // SAFETY: the header gives these sizes. The inputs may overlap the outputs, but their
    // references are gone before those of the outputs are made.
    unsafe {
        let solver = cmv_solver::borrow(solver)?;
        let mut callback = solver.callback();
        let status = solver.workspace.solve(
            &solver.options,
            &*coeffs,
            guessed.then(|| roots.read()),
            radii.is_some(),
            callback.as_mut().map(|callback| callback as Callback),
        )?;
        solver.workspace.store(roots.write(), radii.as_mut().map(|radii| radii.write()));
        Ok(of_status(status))
    }
}

/// Safety: the arguments are as the header describes for `cmv_solve`, with `T` the coefficients.
unsafe fn solve<T: Coefficient>(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    guessed: bool,
    outputs: (*mut f64, *mut f64),
) -> c_int {
    guard(|| {
        check_degree(degree)?;
        let coeffs = Array::<T>::required(coeffs, degree + 1)?;
        // SAFETY: the caller's promises are passed on.
        unsafe { run::<[T]>(solver, degree, coeffs.read(), guessed, outputs) }
    })
}

/// Safety: the arguments are as the header describes for `cmv_roots`, with `T` the coefficients.
#[inline(always)]
unsafe fn solve_once<T: Coefficient>(degree: usize, coeffs: *const f64, roots: *mut f64) -> c_int {
    guard(|| {
        // SAFETY: the header gives these sizes. The coefficients are read before a root is written.
        unsafe {
            if degree == 2
                && !roots.is_null()
                && let Some(found) = coeffs.cast::<[T; 3]>().as_ref().and_then(quadratic)
            {
                roots.cast::<[Complex64; 2]>().write(found);
                return Ok(CMV_OK);
            }
            let outputs = (roots, std::ptr::null_mut());
            Ok(out_of_line(|| solve::<T>(&mut cmv_solver::default(), degree, coeffs, false, outputs)))
        }
    })
}

/// Safety: the arguments are as the header describes for `cmv_solve_exact`.
unsafe fn solve_exact(
    solver: *mut cmv_solver,
    degree: usize,
    parts: [*const *const c_char; 2],
    guessed: bool,
    outputs: (*mut f64, *mut f64),
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    guard(|| unsafe { with_texts(degree, parts, |texts| run(solver, degree, texts, guessed, outputs)) })
}

/// Finds all roots of a polynomial with complex coefficients, with default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_roots(degree: usize, coeffs: *const f64, roots: *mut f64) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve_once::<Complex64>(degree, coeffs, roots) }
}

/// As cmv_roots, for real coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_roots_real(degree: usize, coeffs: *const f64, roots: *mut f64) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve_once::<f64>(degree, coeffs, roots) }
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

/// As cmv_solve, for degree + 1 numbers written as text and taken exactly. `im` is NULL for a real
/// polynomial, whose roots then come as from cmv_solve_real.
///
/// A number is an integer, a decimal or a fraction of two integers, in ASCII: -12, 0.1, .5, 1.,
/// +6.02e23, 1.5D+03, 22/7. Blanks around it are ignored. Anything else is CMV_ERR_BAD_NUMBER,
/// but nan and inf are CMV_ERR_NOT_FINITE; CMV_STAT_BAD_INDEX tells which it was. A number of
/// over 10^6 characters, an exponent beyond +-10^6, or coefficients that take over 2^32 bits
/// together over their common denominator are CMV_ERR_TOO_LARGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solve_exact(
    solver: *mut cmv_solver,
    degree: usize,
    re: *const *const c_char,
    im: *const *const c_char,
    roots: *mut f64,
    radii: *mut f64,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve_exact(solver, degree, [re, im], false, (roots, radii)) }
}

/// As cmv_refine, for the coefficients of cmv_solve_exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_refine_exact(
    solver: *mut cmv_solver,
    degree: usize,
    re: *const *const c_char,
    im: *const *const c_char,
    roots: *mut f64,
    radii: *mut f64,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { solve_exact(solver, degree, [re, im], true, (roots, radii)) }
}

/// Groups the `degree` roots of a solve into `*count` distinct ones with their multiplicities.
///
/// `distinct` (which may be `roots`) and `multiplicities` need room for `degree` roots. The
/// order is that of first appearance. A solve gives all copies of a multiple root one value.
/// Distinct roots share one only if they are too close for doubles to tell apart.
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
