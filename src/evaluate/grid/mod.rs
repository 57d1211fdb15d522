//! Evaluation on a narrow ring by one FFT: Gaussian gridding, continued to complex angles.
//!
//! With the powers m centred on 0, and y = ρ e^{ihx} for the grid step h = 2π/N, the polynomial is
//! Σ bₘ e^{iξx} where ξ = mh. By Poisson's formula that is, but for aliasing,
//!
//! ```text
//!   Σⱼ uⱼ e^{-(x-j)²/2v} / √(2πv),      uⱼ = Σₘ bₘ e^{vξ²/2} e^{iξj}.
//! ```
//!
//! The uⱼ are an FFT. The sum over the nearest j is a short polynomial in e^{x/v}.
//!
//! With L lanes, lane l transforms the coefficients twisted by e^{iξl} and folded to N/L. That
//! gives the grid values uⱼ for j ≡ l modulo L.

mod extended;
mod fft;
mod gaussian;
mod plain;

pub use extended::ExtendedGrid;
pub use fft::Twiddles;
pub use gaussian::{WIDEST_RING, transform_length};
pub use plain::PlainGrid;
