//! The Rust interface as its users see it. One program compiles and runs sooner than a dozen.

mod accuracy;
mod answers;
mod batch;
mod chebyshev;
mod common;
mod exact;
mod guesses;
mod high_degree;
mod layers;
mod memory;
mod polynomials;
mod progress;
mod properties;
