//! The SIMD layer: kernels are written once over [`Lanes`] or [`Reals`] and run through [`dispatch!`].
//!
//! Everything between `dispatch!` and an arithmetic operation must be `#[inline(always)]`,
//! closures included. A function that is not inlined is compiled without the vector instructions.

mod columns;
mod complex;
mod dispatch;
#[cfg(feature = "internals")]
mod emulated;
pub mod float_mode;
mod lanes;
mod prefetch;
mod twice;
mod vector;

pub use columns::{Columns, View};
pub use complex::Cx;
pub(crate) use dispatch::dispatch;
#[cfg(feature = "internals")]
pub use emulated::{Emulated, emulate};
pub use lanes::{Lanes, MAX_LANES, MAX_WIDTH, Reals, SHIFTER, Scalar};
pub use prefetch::prefetch_for_writing;
pub use twice::Twice;
pub use vector::Vector;

/// The instruction set that a solve runs on. Holding a token proves that the CPU has it.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::x86::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::aarch64::Neon),
    /// Eight scalars in step: the shape of AVX-512, for tests on CPUs without it.
    #[cfg(feature = "internals")]
    EightScalars,
    /// Four: the shape of AVX2. Each emulation takes long to compile, so x86-64 relies on its own.
    #[cfg(all(feature = "internals", not(target_arch = "x86_64")))]
    FourScalars,
    /// Two: the shape of NEON.
    #[cfg(feature = "internals")]
    TwoScalars,
}

impl Backend {
    /// The widest backend of this CPU with at most `max_lanes` doubles in a vector.
    #[inline]
    pub fn choose(max_lanes: usize) -> Self {
        #[allow(unused_variables)]
        let level = fearless_simd::Level::new();
        let widest_first: [Option<Self>; _] = [
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
        ];
        widest_first
            .into_iter()
            .flatten()
            .find(|backend| backend.width() <= max_lanes)
            .unwrap_or(Self::Scalar)
    }

    /// The backend for brief work: more than four lanes gain little there, and some CPUs are slow
    /// for a while after they start on them.
    #[inline]
    pub fn for_brief_work(self) -> Self {
        self.narrowed(4)
    }

    /// A narrower backend with `lanes` lanes or more, if there is one: it divides sooner.
    #[inline]
    pub fn narrowed(self, lanes: usize) -> Self {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) if lanes <= 4 => {
                fearless_simd::Simd::level(token).as_avx2().map_or(self, Self::Avx2)
            }
            _ => {
                _ = lanes;
                self
            }
        }
    }

    /// One backend of each width: the CPU's own where it has one, else an emulation.
    #[cfg(feature = "internals")]
    pub fn every_width() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let four = Self::choose(4);
        #[cfg(not(target_arch = "x86_64"))]
        let four = Self::FourScalars;
        [Self::Scalar, Self::TwoScalars, four, Self::EightScalars].into_iter().map(|emulated| {
            Some(Self::choose(emulated.width()))
                .filter(|own| own.width() == emulated.width())
                .unwrap_or(emulated)
        })
    }

    /// Doubles in one vector.
    #[inline]
    pub fn width(self) -> usize {
        match self {
            Self::Scalar => 1,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => 4,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => 8,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => 2,
            #[cfg(feature = "internals")]
            Self::EightScalars => 8,
            #[cfg(all(feature = "internals", not(target_arch = "x86_64")))]
            Self::FourScalars => 4,
            #[cfg(feature = "internals")]
            Self::TwoScalars => 2,
        }
    }
}

/// Aligns the caller's stack frame. Otherwise the vectors that it spills may straddle cache lines or
/// a page, which costs up to a third of the time, by the luck of where the stack began.
#[inline(always)]
pub fn align_frame() {
    #[repr(align(64))]
    struct Line(#[allow(dead_code)] u8);
    std::hint::black_box(&mut Line(0));
}

/// Runs `body` in a stack frame of its own, so that the caller's stays small.
#[inline(never)]
pub fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
    body()
}
