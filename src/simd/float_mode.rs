//! The floating-point control register: rounding, traps, flush-to-zero and sticky flags.
//!
//! Hosts run in any mode; the numerics assume IEEE 754 defaults. The compiler assumes those too,
//! so it takes arithmetic for free of side effects, and may move it past a write to the register.
//! None can cross ours:
//!
//! - The writes are in `bracket` alone, which has no arithmetic and is never inlined. So a
//!   caller's arithmetic stays before the first write or after the second.
//! - The body is called through a pointer that was read as volatile. The compiler cannot know the
//!   callee, so it can neither inline it nor move the call past the writes, which are volatile too.
//! - Between the host and `STANDARD` our code only copies doubles. `tests/c/hosts.c` checks that,
//!   with every trap on.
//!
//! Constants are folded in the default mode. That is right for `STANDARD`, and harmless for
//! `FLUSH_TO_ZERO`, under which only estimates are made.
#![allow(unsafe_code)]

/// A state of the calling thread's floating-point unit.
#[derive(Clone, Copy, Debug)]
pub struct FloatMode {
    bits: u64,
    /// The bits that stay as they are found: for our own modes the sticky flags, which we never read.
    kept: u64,
}

impl FloatMode {
    /// Round to nearest, no traps, gradual underflow.
    pub const STANDARD: Self = Self { bits: register::STANDARD, kept: register::FLAGS };
    /// As `STANDARD`, but subnormal numbers count as zero.
    pub const FLUSH_TO_ZERO: Self = Self { bits: register::FLUSH_TO_ZERO, kept: register::FLAGS };

    pub fn current() -> Self {
        Self { bits: register::read(), kept: 0 }
    }

    /// Runs `body` in this mode, then restores the previous one, also on unwinding.
    #[inline(always)]
    pub fn run<R>(self, body: impl FnOnce() -> R) -> R {
        let (mut body, mut result) = (Some(body), None);
        self.bracket(&mut || result = body.take().map(|body| body()));
        result.expect("the body has run")
    }

    #[inline(never)]
    fn bracket(self, body: &mut dyn FnMut()) {
        /// A write stalls the pipeline, so it is left out where it would change nothing.
        struct Restore(u64);
        impl Drop for Restore {
            #[inline(always)]
            fn drop(&mut self) {
                if register::read() != self.0 {
                    register::write(self.0);
                }
            }
        }
        let previous = Restore(register::read());
        let wanted = self.bits | previous.0 & self.kept;
        if wanted != previous.0 {
            register::write(wanted);
        }
        let body: *mut dyn FnMut() = body;
        // SAFETY: reads a local, which points to the borrowed closure.
        unsafe { (*(&raw const body).read_volatile())() }
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    /// MXCSR with all six exceptions masked.
    pub const STANDARD: u64 = 0x1f80;
    /// Adds the flush-to-zero and denormals-are-zero bits.
    pub const FLUSH_TO_ZERO: u64 = STANDARD | 0x8040;
    pub const FLAGS: u64 = 0x3f;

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
    pub const FLAGS: u64 = !0 << 32;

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

/// Elsewhere the mode is left alone. The host must call in the IEEE 754 default: round to nearest,
/// no traps, gradual underflow. Its sticky flags may be raised.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub const STANDARD: u64 = 0;
    pub const FLUSH_TO_ZERO: u64 = 0;
    pub const FLAGS: u64 = 0;

    pub fn read() -> u64 {
        STANDARD
    }

    pub fn write(_: u64) {}
}
