//! Taking cache lines from another core ahead of time.
#![allow(unsafe_code)]
#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(unused))]

use super::Lanes;

const LINE_BYTES: usize = 64;

/// Asks for `items` in a state that lets this core write them without waiting.
#[inline(always)]
pub fn prefetch_for_writing<V: Lanes, T>(items: &[T]) {
    // The earliest x86-64 CPUs fault on the instruction, and they run only the scalar kernels.
    let bytes = if V::WIDTH > 1 { size_of_val(items) } else { 0 };
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    for offset in (0..bytes).step_by(LINE_BYTES) {
        let line = items.as_ptr().cast::<u8>().wrapping_add(offset);
        // SAFETY: a prefetch changes no memory, and does not fault on any address.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            std::arch::asm!("prefetchw [{}]", in(reg) line, options(nostack, readonly, preserves_flags));
            #[cfg(target_arch = "aarch64")]
            std::arch::asm!("prfm pstl1keep, [{}]", in(reg) line, options(nostack, readonly, preserves_flags));
        }
    }
}
