//! The exported names: each routine in each spelling that a LAPACK gives it.

use crate::Pointer;
use crate::call::{Call, Family};
use crate::real::Name;
use crate::routine::Routine;

/// Exports `$inner` under `$symbol`, with the caller's return address as one more argument. LAPACK
/// passes nothing in the floating-point registers, so the first of them can carry it.
macro_rules! entry {
    ($symbol:expr, $inner:ident, $($argument:ident: $type:ty),*) => {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        #[unsafe(export_name = $symbol)]
        #[unsafe(naked)]
        unsafe extern "C-unwind" fn entry() {
            #[cfg(target_arch = "x86_64")]
            std::arch::naked_asm!("movq xmm0, [rsp]", "jmp {}", sym $inner);
            #[cfg(target_arch = "aarch64")]
            std::arch::naked_asm!("fmov d0, x30", "b {}", sym $inner);
        }

        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        #[unsafe(export_name = $symbol)]
        unsafe extern "C-unwind" fn entry($($argument: $type),*) {
            // SAFETY: the caller's promises are passed on. Zero stands for an unknown caller.
            unsafe { $inner($($argument,)* 0.0) }
        }
    };
}

/// Defines routines with LAPACK's arguments, which the hidden lengths of its strings follow.
macro_rules! export {
    ($family:ident, $complex:literal, $arguments:tt, $lengths:tt: $($name:literal $upper:literal $float:ty),*) => {$(
        export!(@spellings $family, $complex, $arguments, $lengths, $float:
            ("", $name, "_"), ("", $name, "_64_"), ("scipy_", $name, "_"), ("scipy_", $name, "_64_"),
            ("", $name, ""), ("", $upper, ""));
    )*};
    (@spellings $family:ident, $complex:literal, $arguments:tt, $lengths:tt, $float:ty: $($spelling:tt),*) => {
        $(export!(@one $family, $complex, $arguments, $lengths, $float, $spelling);)*
    };
    (@one $family:ident, $complex:literal, ($($argument:ident)*), ($($length:ident)*), $float:ty,
        ($prefix:literal, $stem:literal, $suffix:literal)) => {
        const _: () = {
            static ROUTINE: Routine = Routine::new(Name { prefix: $prefix, stem: $stem, suffix: $suffix });

            /// Runs when this library is loaded.
            #[used]
            #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
            #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
            static AT_LOAD: extern "C" fn() = {
                extern "C" fn prepare() {
                    ROUTINE.prepare();
                }
                prepare
            };

            unsafe extern "C-unwind" fn inner($($argument: Pointer,)* $($length: usize,)* caller: f64) {
                type Real = unsafe extern "C-unwind" fn($($argument: Pointer,)* $($length: usize),*);
                let call = Call::<$float>::new(Family::$family, $complex, &[$($argument),*]);
                // SAFETY: the caller's promises are passed on, and the address is this routine's in LAPACK.
                unsafe {
                    ROUTINE.run(&call, caller.to_bits() as usize, &|address, arguments| {
                        let [$($argument,)* ..] = *arguments;
                        std::mem::transmute::<usize, Real>(address)($($argument,)* $($length),*)
                    })
                }
            }

            entry!(concat!($prefix, $stem, $suffix), inner, $($argument: Pointer,)* $($length: usize),*);
        };
    };
}

export!(Geev, false, (jobvl jobvr n a lda wr wi vl ldvl vr ldvr work lwork info), (length1 length2):
    "sgeev" "SGEEV" f32, "dgeev" "DGEEV" f64);
export!(Geev, true, (jobvl jobvr n a lda w vl ldvl vr ldvr work lwork rwork info), (length1 length2):
    "cgeev" "CGEEV" f32, "zgeev" "ZGEEV" f64);
export!(Geevx, false,
    (balanc jobvl jobvr sense n a lda wr wi vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork iwork info),
    (length1 length2 length3 length4): "sgeevx" "SGEEVX" f32, "dgeevx" "DGEEVX" f64);
export!(Geevx, true,
    (balanc jobvl jobvr sense n a lda w vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork rwork info),
    (length1 length2 length3 length4): "cgeevx" "CGEEVX" f32, "zgeevx" "ZGEEVX" f64);
export!(Hseqr, false, (job compz n ilo ihi h ldh wr wi z ldz work lwork info), (length1 length2):
    "shseqr" "SHSEQR" f32, "dhseqr" "DHSEQR" f64);
export!(Hseqr, true, (job compz n ilo ihi h ldh w z ldz work lwork info), (length1 length2):
    "chseqr" "CHSEQR" f32, "zhseqr" "ZHSEQR" f64);
