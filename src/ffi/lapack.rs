//! Stand-ins for LAPACK's eigenvalue routines, for callers whose matrix is a companion matrix.
//!
//! Fortran passes the lengths of character arguments after the others. Only first letters are
//! read, so those lengths are not declared; the C calling convention lets them go unused.
#![allow(clippy::too_many_arguments)]

use crate::dense::{Invalid, Matrix, Shape};
use crate::simd::float_mode::FloatMode;
use crate::{Coefficient, Complex64};
use std::ffi::{c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// An argument, and its position in the list, which a negative INFO names.
type At<T> = (T, c_int);

/// The arguments that all four routines have, for a matrix of `T`.
struct Call<T> {
    /// Each option, with the letter that asks for eigenvalues only.
    jobs: [(*const c_char, u8); 2],
    order: *const c_int,
    /// ILO and IHI, for the routines whose callers do their own balancing.
    active: Option<[*const c_int; 2]>,
    /// The leading dimension is the next argument.
    matrix: At<*const T>,
    stride: *const c_int,
    /// W, or WR and WI.
    eigenvalues: At<(*mut f64, Option<*mut f64>)>,
    /// The leading dimensions of the unused arrays of vectors.
    unused_strides: [At<*const c_int>; 2],
    /// The length is the next argument.
    work: At<*mut T>,
    work_length: *const c_int,
}

fn require(valid: bool, position: c_int) -> Result<(), c_int> {
    if valid { Ok(()) } else { Err(-position) }
}

impl<T: Coefficient + From<f64>> Call<T> {
    /// Safety: each pointer is NULL, or valid as LAPACK documents it.
    unsafe fn answer(&self, info: *mut c_int) {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            let outcome = catch_unwind(AssertUnwindSafe(|| FloatMode::STANDARD.run(|| self.solve())));
            if let Some(info) = info.as_mut() {
                *info = outcome.unwrap_or_else(|_| Err(*self.order)).err().unwrap_or(0);
            }
        }
    }

    /// Safety: as for `answer`. The error is INFO.
    unsafe fn solve(&self) -> Result<(), c_int> {
        // SAFETY: each pointer is checked for NULL before use. The matrix is read only within
        // its order and leading dimension, and N eigenvalues are written.
        unsafe {
            let integer = |pointer: *const c_int| pointer.as_ref().map(|&value| i64::from(value));
            for (position, (job, wanted)) in (1..).zip(self.jobs) {
                require(
                    job.as_ref().is_some_and(|&job| wanted.eq_ignore_ascii_case(&(job as u8))),
                    position,
                )?;
            }
            let shape = Shape::new(
                integer(self.order),
                self.active.map(|ends| ends.map(integer)),
                integer(self.stride),
                self.unused_strides.map(|stride| integer(stride.0)),
            );
            let Shape { order, active, stride } = shape.map_err(|invalid| -match invalid {
                Invalid::Order => 3,
                Invalid::Low => 4,
                Invalid::High => 5,
                Invalid::Stride => self.matrix.1 + 1,
                Invalid::VectorStride(which) => self.unused_strides[which].1,
            })?;
            let (n, length) = (order as c_int, integer(self.work_length).unwrap_or(0));
            require(length >= 1 || length == -1, self.work.1 + 1)?;
            require(!self.work.0.is_null(), self.work.1)?;
            // No workspace is used, but the size that LAPACK needs for vectors suits callers who use both.
            let enough = f64::from(if self.active.is_some() { n } else { 4 * n }.max(1));
            if length == -1 || n == 0 {
                self.work.0.write(enough.into());
                return Ok(());
            }
            let ((real, imaginary), position) = self.eigenvalues;
            require(!self.matrix.0.is_null(), self.matrix.1)?;
            require(!real.is_null(), position)?;
            require(imaginary.is_none_or(|imaginary| !imaginary.is_null()), position + 1)?;

            let entry = |i: usize, j: usize| self.matrix.0.add(i + j * stride).read().into();
            let balanced = self.active.is_some();
            let eigenvalues = match (Matrix { order, active, real: T::REAL, balanced, entry }).eigenvalues() {
                Ok(Some(eigenvalues)) => eigenvalues,
                Ok(None) => return Err(-self.matrix.1),
                Err(_) => return Err(n),
            };
            for (i, eigenvalue) in eigenvalues.into_iter().enumerate() {
                match imaginary {
                    None => real.cast::<Complex64>().add(i).write(eigenvalue),
                    Some(imaginary) => {
                        real.add(i).write(eigenvalue.re);
                        imaginary.add(i).write(eigenvalue.im);
                    }
                }
            }
            self.work.0.write(enough.into());
            Ok(())
        }
    }
}

/// ZGEEV for a companion matrix, with LAPACK's arguments. Fortran calls it as CMV_ZGEEV.
///
/// The coefficients may lie in the first or last row or column. JOBVL and JOBVR must be 'N'. The
/// matrix is not changed, and any LWORK from 1 up will do. INFO is 0; or -i if argument i is
/// wrong, which for the matrix means not finite or no companion; or N if no eigenvalues were
/// found. Nothing is printed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_zgeev_(
    jobvl: *const c_char,
    jobvr: *const c_char,
    n: *const c_int,
    a: *const f64,
    lda: *const c_int,
    w: *mut f64,
    vl: *mut f64,
    ldvl: *const c_int,
    vr: *mut f64,
    ldvr: *const c_int,
    work: *mut f64,
    lwork: *const c_int,
    rwork: *mut f64,
    info: *mut c_int,
) {
    let _unused = (vl, vr, rwork);
    let call = Call::<Complex64> {
        jobs: [(jobvl, b'N'), (jobvr, b'N')],
        order: n,
        active: None,
        matrix: (a.cast(), 4),
        stride: lda,
        eigenvalues: ((w, None), 6),
        unused_strides: [(ldvl, 8), (ldvr, 10)],
        work: (work.cast(), 11),
        work_length: lwork,
    };
    // SAFETY: the caller's promises are passed on.
    unsafe { call.answer(info) }
}

/// DGEEV for a companion matrix; see cmv_zgeev_. Pairs are adjacent, positive WI first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_dgeev_(
    jobvl: *const c_char,
    jobvr: *const c_char,
    n: *const c_int,
    a: *const f64,
    lda: *const c_int,
    wr: *mut f64,
    wi: *mut f64,
    vl: *mut f64,
    ldvl: *const c_int,
    vr: *mut f64,
    ldvr: *const c_int,
    work: *mut f64,
    lwork: *const c_int,
    info: *mut c_int,
) {
    let _unused = (vl, vr);
    let call = Call {
        jobs: [(jobvl, b'N'), (jobvr, b'N')],
        order: n,
        active: None,
        matrix: (a, 4),
        stride: lda,
        eigenvalues: ((wr, Some(wi)), 6),
        unused_strides: [(ldvl, 9), (ldvr, 11)],
        work: (work, 12),
        work_length: lwork,
    };
    // SAFETY: the caller's promises are passed on.
    unsafe { call.answer(info) }
}

/// ZHSEQR for a companion matrix; see cmv_zgeev_. JOB must be 'E' and COMPZ 'N'.
///
/// Rows and columns ILO to IHI must form the companion matrix; the other eigenvalues are read
/// from the diagonal. The matrix may have been balanced by ZGEBAL, which scales by powers of two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_zhseqr_(
    job: *const c_char,
    compz: *const c_char,
    n: *const c_int,
    ilo: *const c_int,
    ihi: *const c_int,
    h: *const f64,
    ldh: *const c_int,
    w: *mut f64,
    z: *mut f64,
    ldz: *const c_int,
    work: *mut f64,
    lwork: *const c_int,
    info: *mut c_int,
) {
    let _unused = z;
    let call = Call::<Complex64> {
        jobs: [(job, b'E'), (compz, b'N')],
        order: n,
        active: Some([ilo, ihi]),
        matrix: (h.cast(), 6),
        stride: ldh,
        eigenvalues: ((w, None), 8),
        unused_strides: [(ldz, 10); 2],
        work: (work.cast(), 11),
        work_length: lwork,
    };
    // SAFETY: the caller's promises are passed on.
    unsafe { call.answer(info) }
}

/// DHSEQR for a companion matrix; see cmv_zhseqr_ and cmv_dgeev_.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmv_dhseqr_(
    job: *const c_char,
    compz: *const c_char,
    n: *const c_int,
    ilo: *const c_int,
    ihi: *const c_int,
    h: *const f64,
    ldh: *const c_int,
    wr: *mut f64,
    wi: *mut f64,
    z: *mut f64,
    ldz: *const c_int,
    work: *mut f64,
    lwork: *const c_int,
    info: *mut c_int,
) {
    let _unused = z;
    let call = Call {
        jobs: [(job, b'E'), (compz, b'N')],
        order: n,
        active: Some([ilo, ihi]),
        matrix: (h, 6),
        stride: ldh,
        eigenvalues: ((wr, Some(wi)), 8),
        unused_strides: [(ldz, 11); 2],
        work: (work, 12),
        work_length: lwork,
    };
    // SAFETY: the caller's promises are passed on.
    unsafe { call.answer(info) }
}
