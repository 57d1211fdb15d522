//! Evaluation on a narrow ring by one FFT: Gaussian gridding, continued to complex angles.
//!
//! With the powers m centred on 0, and y = ρ e^{ihx} for the grid step h = 2π/size, the polynomial is
//! Σ bₘ e^{iξx} where ξ = mh. By Poisson's formula that is, but for aliasing,
//!
//! ```text
//!   Σⱼ uⱼ e^{-(x-j)²/2v} / √(2πv),      uⱼ = Σₘ bₘ e^{vξ²/2} e^{iξj}.
//! ```
//!
//! `amplify` makes the terms of the uⱼ, `fft` sums them, and `interpolate` takes the sum over the nearest j. All work in
//! `Fixed` numbers of N limbs. One limb only steers; radii rest on two and three, whose errors `gaussian` counts.

mod amplify;
mod fft;
mod gaussian;
mod interpolate;
mod shape;
mod values;

pub use fft::Twiddles;
pub use shape::{NARROW_RING, Shape, grid_size};

use super::probe::Probe;
use super::ring::Ring;
use crate::error::Result;
use crate::polygon::Piece;
use crate::simd::{Backend, Columns, dispatch};
use gaussian::Grid;
use interpolate::Interpolator;
use values::Values;

/// Evaluates at each of `probes`, which lie in the ring.
pub fn evaluate<const N: usize>(
    backend: Backend,
    (piece, ring, shape): (&Piece, &Ring, Shape),
    twiddles: &Twiddles<N>,
    storage: &mut Columns,
    probes: &mut [Probe],
) -> Result<()> {
    let grid = Grid::<N>::new(piece, ring, shape);
    let (storage, coeffs) =
        (storage.at_least(values::length(N, shape.size))?, &piece.coeffs[ring.powers.clone()]);
    let sizes =
        dispatch!(backend, |zero| amplify::fill(&grid, coeffs, &mut Values::new(zero, storage, shape.size)));
    let scale = grid.storage_scale(sizes);
    dispatch!(backend, |zero| fft::transform(&mut Values::new(zero, storage, shape.size), twiddles, scale));
    dispatch!(backend, |zero| {
        let interpolator = Interpolator::new(&grid, sizes, Values::new(zero, storage, shape.size));
        for probes in probes.chunks_mut(backend.width()) {
            Probe::store(interpolator.at(Probe::points(zero, probes)), probes);
        }
    });
    Ok(())
}
