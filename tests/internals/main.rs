//! The parts of the library, each by itself and at every vector width.
//!
//! These would be unit tests, but those compile the whole library once more. They need the feature
//! `internals`, which `make test` turns on.

#[path = "../../src/simd/dispatch.rs"]
mod dispatch;
#[path = "../solver/polynomials.rs"]
mod polynomials;

mod aberth;
mod evaluate;
mod exact;
mod lanes;
mod long;
mod number;
mod proof;
mod qr;
mod secular;
mod small;
mod solver;

// `dispatch!` looks for it here.
use cmvroots::internals::simd;
