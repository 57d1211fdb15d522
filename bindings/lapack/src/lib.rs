//! `libcmvroots_lapack`: LAPACK's own `?geev`, `?geevx` and `?hseqr`. A call that asks only for the
//! eigenvalues of a companion matrix is answered here. Every other goes to the real LAPACK.
//!
//! The routines may unwind, as Octave's XERBLA throws an exception through them. No panic does.
#![allow(unsafe_code, clippy::missing_safety_doc, clippy::too_many_arguments)]

mod call;
mod real;
mod routine;

use call::{Call, Family};
use routine::Routine;
use std::ffi::c_void;

type Pointer = *mut c_void;

/// Exports each name with LAPACK's arguments, which the hidden lengths of its strings follow.
macro_rules! export {
    ($family:ident, $complex:literal, $arguments:tt, $lengths:tt: $($name:ident $float:ty),*) => {
        $(export!(@one $family, $complex, $arguments, $lengths, $name, $float);)*
    };
    (@one $family:ident, $complex:literal, ($($argument:ident)*), ($($length:ident)*), $name:ident, $float:ty) => {
        /// As in LAPACK.
        #[unsafe(no_mangle)]
        pub unsafe extern "C-unwind" fn $name($($argument: Pointer,)* $($length: usize),*) {
            type Real = unsafe extern "C-unwind" fn($($argument: Pointer,)* $($length: usize),*);
            static ROUTINE: Routine = Routine::new(concat!(stringify!($name), "\0"));
            let call = Call::<$float>::new(Family::$family, $complex, &[$($argument),*]);
            // SAFETY: the caller's promises are passed on, and the address is this routine's in LAPACK.
            unsafe { ROUTINE.run(call, |address| std::mem::transmute::<Pointer, Real>(address)($($argument,)* $($length),*)) }
        }
    };
}

export!(Geev, false, (jobvl jobvr n a lda wr wi vl ldvl vr ldvr work lwork info), (length1 length2):
    sgeev_ f32, dgeev_ f64, sgeev_64_ f32, dgeev_64_ f64);
export!(Geev, true, (jobvl jobvr n a lda w vl ldvl vr ldvr work lwork rwork info), (length1 length2):
    cgeev_ f32, zgeev_ f64, cgeev_64_ f32, zgeev_64_ f64);
export!(Geevx, false,
    (balanc jobvl jobvr sense n a lda wr wi vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork iwork info),
    (length1 length2 length3 length4): sgeevx_ f32, dgeevx_ f64, sgeevx_64_ f32, dgeevx_64_ f64);
export!(Geevx, true,
    (balanc jobvl jobvr sense n a lda w vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork rwork info),
    (length1 length2 length3 length4): cgeevx_ f32, zgeevx_ f64, cgeevx_64_ f32, zgeevx_64_ f64);
export!(Hseqr, false, (job compz n ilo ihi h ldh wr wi z ldz work lwork info), (length1 length2):
    shseqr_ f32, dhseqr_ f64, shseqr_64_ f32, dhseqr_64_ f64);
export!(Hseqr, true, (job compz n ilo ihi h ldh w z ldz work lwork info), (length1 length2):
    chseqr_ f32, zhseqr_ f64, chseqr_64_ f32, zhseqr_64_ f64);
