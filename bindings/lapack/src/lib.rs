//! `libcmvroots_lapack`: LAPACK's own `?geev`, `?geevx` and `?hseqr`. A call that asks only for the
//! eigenvalues of a companion matrix is answered here. Every other goes to the real LAPACK.
//!
//! The routines may unwind, as Octave's XERBLA throws an exception through them. No panic does.
//!
//! It relies on a loader that lets one library's names stand before another's. Elsewhere it is empty.
#![cfg(all(unix, not(target_family = "wasm")))]
#![allow(unsafe_code, clippy::missing_safety_doc, clippy::too_many_arguments)]

mod call;
mod environment;
mod exports;
mod loader;
mod nesting;
mod real;
mod routine;

type Pointer = *mut std::ffi::c_void;
