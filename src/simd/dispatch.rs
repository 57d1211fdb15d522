//! Run-time dispatch: one copy of a kernel for each backend.

/// Evaluates `$body` compiled for `$backend`, with `$zero` a zero vector of its lane type.
macro_rules! dispatch {
    (@vector $token:ident, $zero:ident, $body:expr) => {
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || {
                $crate::simd::align_frame();
                let $zero = $crate::simd::Vector::zero($token);
                $body
            },
        )
    };
    ($backend:expr, |$zero:ident| $body:expr) => {
        match $backend {
            $crate::simd::Backend::Scalar => $crate::simd::out_of_line(|| {
                let $zero = 0.0f64;
                $body
            }),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx2(token) => dispatch!(@vector token, $zero, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx512(token) => dispatch!(@vector token, $zero, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Backend::Neon(token) => dispatch!(@vector token, $zero, $body),
            #[cfg(feature = "internals")]
            $crate::simd::Backend::TwoScalars => $crate::simd::out_of_line(|| {
                let $zero = $crate::simd::Twice::of(0.0f64);
                $body
            }),
            #[cfg(all(feature = "internals", not(target_arch = "x86_64")))]
            $crate::simd::Backend::FourScalars => $crate::simd::emulate(|| {
                let $zero = $crate::simd::Emulated([0.0; 4]);
                $body
            }),
            #[cfg(feature = "internals")]
            $crate::simd::Backend::EightScalars => $crate::simd::emulate(|| {
                let $zero = $crate::simd::Emulated([0.0; 8]);
                $body
            }),
        }
    };
}
pub(crate) use dispatch;
