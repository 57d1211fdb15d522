//! The solver handle, its options and its statistics.

use super::status::{CMV_ERR_BAD_OPTION, CMV_ERR_NULL, CMV_OK};
use super::{Failure, guard};
use crate::solver::Workspace;
use crate::{Basis, Method, Options};
use std::alloc::{Layout, alloc};
use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;

/// Option: one of the CMV_METHOD_ values. Default CMV_METHOD_AUTO.
pub const CMV_OPT_METHOD: c_int = 1;
/// Option: 1 (default), or 0 for the method's own working-precision result.
pub const CMV_OPT_REFINE: c_int = 2;
/// Option: 0 (default), or 1 to take the leading coefficient first.
pub const CMV_OPT_DESCENDING: c_int = 3;
/// Option: the most threads to use, or 0 for all cores. Default 1.
pub const CMV_OPT_THREADS: c_int = 4;
/// Option: 1 (default), or 0 to force the portable scalar kernels.
pub const CMV_OPT_SIMD: c_int = 5;
/// Option: 0 (default) for no cap; or 1, 2, 4 or 8, the most doubles in a vector. The widest back
/// end within the cap is used.
pub const CMV_OPT_MAX_LANES: c_int = 6;
/// Option: the most bits of working precision. Default 65536. A root that needs more keeps its best
/// value and a true radius, and the status is CMV_NOT_CONVERGED. 0 stops at twice the precision.
pub const CMV_OPT_MAX_BITS: c_int = 7;
/// Option: one of the CMV_BASIS_ values. Default CMV_BASIS_MONOMIAL.
pub const CMV_OPT_BASIS: c_int = 8;

/// Basis: the sum of c_k x^k.
pub const CMV_BASIS_MONOMIAL: c_int = 0;
/// Basis: the sum of c_k T_k(x), up to degree CMV_MAX_DEGREE / 2. A root's size counts as max(1, |x|).
pub const CMV_BASIS_CHEBYSHEV: c_int = 1;

/// Method: the QR for degrees 16 to 4096, Aberth otherwise.
pub const CMV_METHOD_AUTO: c_int = 0;
/// Method: the CMV-based fast QR on the companion matrix.
pub const CMV_METHOD_QR: c_int = 1;
/// Method: the Ehrlich-Aberth iteration. As accurate, and faster.
pub const CMV_METHOD_ABERTH: c_int = 2;

/// Statistic: the method that the last solve ran.
pub const CMV_STAT_METHOD: c_int = 101;
/// Statistic: QR steps, one per shift.
pub const CMV_STAT_QR_STEPS: c_int = 102;
/// Statistic: evaluations of the polynomial.
pub const CMV_STAT_EVALUATIONS: c_int = 103;
/// Statistic: roots whose QR estimate was discarded.
pub const CMV_STAT_RESTARTED: c_int = 104;
/// Statistic: doubles in a vector of the back end that ran. Brief work uses four of eight.
pub const CMV_STAT_LANES: c_int = 105;
/// Statistic: the highest precision that the last solve needed, in bits.
pub const CMV_STAT_BITS: c_int = 106;
/// Statistic: the index of the coefficient that the last solve refused, or -1. Not set by batches.
pub const CMV_STAT_BAD_INDEX: c_int = 107;

const METHODS: [(Method, c_int); 3] =
    [(Method::Auto, CMV_METHOD_AUTO), (Method::Qr, CMV_METHOD_QR), (Method::Aberth, CMV_METHOD_ABERTH)];

/// Options, statistics and reusable workspace. One thread uses a solver at a time.
#[derive(Default)]
pub struct cmv_solver {
    pub(super) options: Options,
    pub(super) workspace: Workspace,
    listener: Option<(Report, *mut c_void)>,
}

type Report = unsafe extern "C" fn(done: usize, total: usize, user: *mut c_void) -> c_int;

impl cmv_solver {
    /// Safety: `solver` is NULL or from `cmv_solver_new`, and is not otherwise in use.
    pub(super) unsafe fn borrow<'a>(solver: *mut Self) -> Result<&'a mut Self, Failure> {
        // SAFETY: the caller vouches for a pointer that is not NULL.
        unsafe { solver.as_mut() }.ok_or(Failure(CMV_ERR_NULL))
    }

    pub(super) fn callback(&self) -> Option<impl FnMut(usize, usize) -> ControlFlow<()> + use<>> {
        let (report, user) = self.listener?;
        // SAFETY: whoever set the callback promised that it takes these arguments.
        Some(move |done, total| match unsafe { report(done, total, user) } {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        })
    }
}

/// A solver with default options, or NULL if memory has run out.
#[unsafe(no_mangle)]
pub extern "C" fn cmv_solver_new() -> *mut cmv_solver {
    // SAFETY: the type has a nonzero size. `Box::new` would abort on failure.
    let solver = unsafe { alloc(Layout::new::<cmv_solver>()) }.cast::<cmv_solver>();
    if !solver.is_null() {
        // SAFETY: the memory is fresh and has the type's layout.
        unsafe { solver.write(cmv_solver::default()) };
    }
    solver
}

/// Frees a solver and its workspace. Accepts NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solver_free(solver: *mut cmv_solver) {
    if !solver.is_null() {
        // SAFETY: `cmv_solver_new` allocated it as a box does, and the caller gives it up.
        drop(unsafe { Box::from_raw(solver) });
    }
}

/// Sets a CMV_OPT_ option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solver_set(solver: *mut cmv_solver, option: c_int, value: i64) -> c_int {
    guard(|| {
        // SAFETY: the header asks for a live solver that one thread uses.
        let options = &mut unsafe { cmv_solver::borrow(solver) }?.options;
        let method = METHODS.iter().find(|method| i64::from(method.1) == value);
        match (option, value, method) {
            (CMV_OPT_METHOD, _, Some(method)) => options.method = method.0,
            (CMV_OPT_REFINE, 0 | 1, _) => options.refine = value == 1,
            (CMV_OPT_DESCENDING, 0 | 1, _) => options.descending = value == 1,
            (CMV_OPT_THREADS, 0.., _) => options.threads = value as usize,
            (CMV_OPT_SIMD, 0 | 1, _) => options.simd = value == 1,
            (CMV_OPT_MAX_LANES, 0 | 1 | 2 | 4 | 8, _) => options.max_lanes = value as usize,
            (CMV_OPT_MAX_BITS, 0.., _) => options.max_bits = value as u64,
            (CMV_OPT_BASIS, _, _) if value == CMV_BASIS_MONOMIAL.into() => options.basis = Basis::Monomial,
            (CMV_OPT_BASIS, _, _) if value == CMV_BASIS_CHEBYSHEV.into() => options.basis = Basis::Chebyshev,
            _ => return Err(Failure(CMV_ERR_BAD_OPTION)),
        }
        Ok(CMV_OK)
    })
}

/// Reads a CMV_OPT_ option, or a CMV_STAT_ statistic of the last solve (totals for a batch).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solver_get(solver: *const cmv_solver, key: c_int, value: *mut i64) -> c_int {
    guard(|| {
        // SAFETY: the header asks for a live solver and a writable value.
        let (Some(solver), Some(value)) = (unsafe { (solver.as_ref(), value.as_mut()) }) else {
            return Err(Failure(CMV_ERR_NULL));
        };
        let (options, statistics) = (solver.options, solver.workspace.statistics);
        let code = |method| METHODS.iter().find(|known| known.0 == method).map_or(0, |known| known.1);
        *value = match key {
            CMV_OPT_METHOD => code(options.method).into(),
            CMV_OPT_REFINE => options.refine.into(),
            CMV_OPT_DESCENDING => options.descending.into(),
            CMV_OPT_THREADS => options.threads as i64,
            CMV_OPT_SIMD => options.simd.into(),
            CMV_OPT_MAX_LANES => options.max_lanes as i64,
            CMV_OPT_MAX_BITS => options.max_bits as i64,
            CMV_OPT_BASIS if options.basis == Basis::Chebyshev => CMV_BASIS_CHEBYSHEV.into(),
            CMV_OPT_BASIS => CMV_BASIS_MONOMIAL.into(),
            CMV_STAT_METHOD => code(statistics.method).into(),
            CMV_STAT_QR_STEPS => statistics.qr_steps as i64,
            CMV_STAT_EVALUATIONS => statistics.evaluations as i64,
            CMV_STAT_RESTARTED => statistics.restarted as i64,
            CMV_STAT_LANES => statistics.lanes as i64,
            CMV_STAT_BITS => statistics.bits as i64,
            CMV_STAT_BAD_INDEX => statistics.bad_index.map_or(-1, |index| index as i64),
            _ => return Err(Failure(CMV_ERR_BAD_OPTION)),
        };
        Ok(CMV_OK)
    })
}

/// Has each solve call `report`, or stops that if `report` is NULL. A nonzero return cancels.
///
/// `done` never decreases and ends at `total`: the degree, or the count of a batch. The call
/// comes on the caller's thread, in the caller's floating-point mode. It must return normally,
/// and must not use this solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_solver_set_progress(
    solver: *mut cmv_solver,
    report: Option<unsafe extern "C" fn(done: usize, total: usize, user: *mut c_void) -> c_int>,
    user: *mut c_void,
) -> c_int {
    guard(|| {
        // SAFETY: the header asks for a live solver that one thread uses.
        unsafe { cmv_solver::borrow(solver) }?.listener = report.map(|report| (report, user));
        Ok(CMV_OK)
    })
}
