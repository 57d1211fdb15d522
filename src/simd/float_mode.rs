//! The floating-point control register: rounding, traps, flush-to-zero and sticky flags.
//!
//! Hosts run in any mode; the numerics assume IEEE 754 defaults. Each change of mode brackets
//! a call that is never inlined, so the compiler moves no arithmetic across it.
#![allow(unsafe_code)]

use super::out_of_line;

/// A state of the calling thread's floating-point unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FloatMode(u64);

impl FloatMode {
    /// Round to nearest, no traps, gradual underflow.
    pub const STANDARD: Self = Self(register::STANDARD);
    /// As `STANDARD`, but subnormal numbers count as zero.
    pub const FLUSH_TO_ZERO: Self = Self(register::FLUSH_TO_ZERO);

    pub fn current() -> Self {
        Self(register::read())
    }

    /// Runs `body` in this mode, then restores the previous one, also on unwinding.
    pub fn run<R>(self, body: impl FnOnce() -> R) -> R {
        struct Restore(FloatMode);
        impl Drop for Restore {
            fn drop(&mut self) {
                register::write(self.0.0);
            }
        }
        let _restore = Restore(Self::current());
        register::write(self.0);
        out_of_line(body)
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    /// MXCSR with all six exceptions masked.
    pub const STANDARD: u64 = 0x1f80;
    /// Adds the flush-to-zero and denormals-are-zero bits.
    pub const FLUSH_TO_ZERO: u64 = STANDARD | 0x8040;

    pub fn read() -> u64 {
        let mut value = 0u32;
        // SAFETY: writes four bytes to `value`; every x86-64 has SSE.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack)) };
        value.into()
    }

    pub fn write(value: u64) {
        let value = value as u32;
        // SAFETY: `value` is a constant above or came from `read`, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

/// The control register FPCR in the low half, the status register FPSR in the high half.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub const STANDARD: u64 = 0;
    pub const FLUSH_TO_ZERO: u64 = 1 << 24;

    pub fn read() -> u64 {
        let (control, status): (u64, u64);
        // SAFETY: both registers are readable from user code.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack));
        }
        control | status << 32
    }

    pub fn write(value: u64) {
        let (control, status) = (value & 0xffff_ffff, value >> 32);
        // SAFETY: `value` is a constant above or came from `read`, so no reserved bit is set.
        unsafe {
            asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack));
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("cmvroots controls the floating-point mode on x86-64 and aarch64 only");
