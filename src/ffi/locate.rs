//! The side of a curve that each root lies on.

use super::handle::cmv_solver;
use super::status::{CMV_ERR_BAD_OPTION, of_status};
use super::{Array, Failure, check_degree, guard, with_texts};
use crate::runtime::Callback;
use crate::solver::Input;
use crate::{Coefficient, Complex64, Curve, Side};
use std::ffi::{c_char, c_int};

/// Curve: the side is the sign of Im z.
pub const CMV_CURVE_REAL_AXIS: c_int = 0;
/// Curve: the side is the sign of Re z.
pub const CMV_CURVE_IMAGINARY_AXIS: c_int = 1;
/// Curve: the side is the sign of |z| - 1.
pub const CMV_CURVE_UNIT_CIRCLE: c_int = 2;
/// Side: for the slots of zero leading terms, and for what CMV_OPT_MAX_BITS left open.
pub const CMV_SIDE_UNKNOWN: c_int = 2;
const _: () = assert!(CMV_SIDE_UNKNOWN == Side::Unknown as c_int);

/// Safety: the arguments are as the header describes for `cmv_locate`. `coeffs` is readable.
unsafe fn run<I: Input + ?Sized>(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const I,
    curve: c_int,
    (roots, sides): (*mut f64, *mut c_int),
) -> Result<c_int, Failure> {
    let (mut roots, mut sides) =
        (Array::<Complex64>::required(roots, degree)?, Array::<c_int>::required(sides, degree)?);
    let curve = match curve {
        CMV_CURVE_REAL_AXIS => Curve::RealAxis,
        CMV_CURVE_IMAGINARY_AXIS => Curve::ImaginaryAxis,
        CMV_CURVE_UNIT_CIRCLE => Curve::UnitCircle,
        _ => return Err(Failure(CMV_ERR_BAD_OPTION)),
    };
    // SAFETY: the header gives these sizes. The coefficients are read in full before a root is written.
    unsafe {
        let solver = cmv_solver::borrow(solver)?;
        let mut callback = solver.callback();
        let callback = callback.as_mut().map(|callback| callback as Callback);
        let (status, found) = solver.workspace.locate(&solver.options, &*coeffs, curve, callback)?;
        roots.write().copy_from_slice(found.roots);
        sides.write().iter_mut().zip(found.sides).for_each(|(slot, &side)| *slot = side as c_int);
        Ok(of_status(status))
    }
}

/// Safety: the arguments are as the header describes for `cmv_locate`, with `T` the coefficients.
unsafe fn locate<T: Coefficient>(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    curve: c_int,
    outputs: (*mut f64, *mut c_int),
) -> c_int {
    guard(|| {
        check_degree(degree)?;
        let coeffs = Array::<T>::required(coeffs, degree + 1)?;
        // SAFETY: the caller's promises are passed on.
        unsafe { run::<[T]>(solver, degree, coeffs.read(), curve, outputs) }
    })
}

/// As cmv_solve, and `sides` gets for each root the exact side of the true root: -1, 0 (on the
/// curve) or 1. `curve` is one of the CMV_CURVE_ values.
///
/// A polynomial is stable if all sides are -1: of CMV_CURVE_IMAGINARY_AXIS in continuous time, and
/// of CMV_CURVE_UNIT_CIRCLE in discrete time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_locate(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    curve: c_int,
    roots: *mut f64,
    sides: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { locate::<Complex64>(solver, degree, coeffs, curve, (roots, sides)) }
}

/// As cmv_locate, for real coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_locate_real(
    solver: *mut cmv_solver,
    degree: usize,
    coeffs: *const f64,
    curve: c_int,
    roots: *mut f64,
    sides: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    unsafe { locate::<f64>(solver, degree, coeffs, curve, (roots, sides)) }
}

/// As cmv_locate, for the coefficients of cmv_solve_exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_locate_exact(
    solver: *mut cmv_solver,
    degree: usize,
    re: *const *const c_char,
    im: *const *const c_char,
    curve: c_int,
    roots: *mut f64,
    sides: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    guard(|| unsafe {
        with_texts(degree, [re, im], |texts| run(solver, degree, texts, curve, (roots, sides)))
    })
}
