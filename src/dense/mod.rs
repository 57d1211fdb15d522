//! A dense companion matrix in, eigenvalues in LAPACK's form out: what the routines that stand in for
//! LAPACK share.

mod companion;
mod order;
mod shape;

pub use companion::Matrix;
pub use order::{order_as_lapack, order_like};
pub use shape::{Invalid, Shape};
