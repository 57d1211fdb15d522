//! Entry points for compiled Python, which has no interpreter at hand. `_numba.py` calls them by their addresses.
//!
//! Each takes the leading coefficient first, and that is not zero. It returns the number of roots, or a negative
//! number if it has failed.
#![allow(unsafe_code)]

use cmvroots::companion::order_as_lapack;
use cmvroots::{Coefficient, Complex64, Method, Solver, Status};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice::{from_raw_parts, from_raw_parts_mut};

fn run(body: impl FnOnce(&mut Solver) -> Option<usize>) -> isize {
    let mut solver = Solver::new();
    (solver.options.method, solver.options.descending) = (Method::Aberth, true);
    catch_unwind(AssertUnwindSafe(|| body(&mut solver))).ok().flatten().map_or(-1, |count| count as isize)
}

/// Safety: there are `degree` + 1 coefficients, and apart from them room for `degree` roots. Both are aligned.
unsafe extern "C" fn roots<T: Coefficient>(degree: usize, coeffs: *const T, roots: *mut Complex64) -> isize {
    // SAFETY: the caller vouches for the arrays.
    let (coeffs, roots) = unsafe { (from_raw_parts(coeffs, degree + 1), from_raw_parts_mut(roots, degree)) };
    run(|solver| {
        solver.solve(coeffs, roots, None).ok().filter(|&status| status != Status::NotConverged).map(drop)?;
        order_as_lapack(roots, size_of::<T>() == size_of::<f64>());
        Some(degree)
    })
}

/// Safety: as for `roots`.
unsafe extern "C" fn real_roots(
    degree: usize,
    coeffs: *const f64,
    lower: f64,
    upper: f64,
    roots: *mut f64,
) -> isize {
    // SAFETY: the caller vouches for the arrays.
    let (coeffs, roots) = unsafe { (from_raw_parts(coeffs, degree + 1), from_raw_parts_mut(roots, degree)) };
    run(|solver| {
        let (status, count) = solver.solve_interval(coeffs, lower..=upper, roots).ok()?;
        (status != Status::NotConverged).then_some(count)
    })
}

/// Those of `roots` for real and for complex coefficients, and that of `real_roots`.
#[pyfunction]
pub fn jit_addresses() -> [usize; 3] {
    [roots::<f64> as *const (), roots::<Complex64> as *const (), real_roots as *const ()]
        .map(<*const ()>::expose_provenance)
}
