//! All zeros of an oscillating function on an interval, from its samples.
//!
//! The function is interpolated at Chebyshev points, and the real roots of that series are its zeros.

use cmvroots::{Basis, Complex64, Error, Solver, Status};
use std::f64::consts::PI;

const INTERVAL: (f64, f64) = (1.0, 25.0);
/// Enough for the series to decay to rounding noise.
const SAMPLES: usize = 560;

/// Its zeros are the square roots of the multiples of π.
fn chirp(t: f64) -> f64 {
    (t * t).sin() / t
}

fn main() -> Result<(), Error> {
    let to_interval = |x: f64| INTERVAL.0 + (x + 1.0) * (INTERVAL.1 - INTERVAL.0) / 2.0;
    let cosine =
        |k: usize, j: usize| (PI * (k * (2 * j + 1) % (4 * SAMPLES)) as f64 / (2 * SAMPLES) as f64).cos();
    let samples: Vec<f64> = (0..SAMPLES).map(|j| chirp(to_interval(cosine(1, j)))).collect();
    let coefficient = |k: usize| {
        let sum: f64 = samples.iter().enumerate().map(|(j, sample)| sample * cosine(k, j)).sum();
        sum * if k == 0 { 1.0 } else { 2.0 } / SAMPLES as f64
    };
    let series: Vec<f64> = (0..SAMPLES).map(coefficient).collect();

    let (mut solver, mut roots) = (Solver::new(), vec![Complex64::ZERO; SAMPLES - 1]);
    solver.options.basis = Basis::Chebyshev;
    if solver.solve(&series, &mut roots, None)? == Status::NotConverged {
        return Err(Error::NotConverged);
    }
    // Real roots are exactly real, so no tolerance is needed.
    let inside = roots.iter().filter(|root| root.im == 0.0 && root.re.abs() <= 1.0);
    let zeros: Vec<f64> = inside.map(|root| to_interval(root.re)).collect();

    let error =
        (1..).zip(&zeros).map(|(k, zero)| (zero - (PI * f64::from(k)).sqrt()).abs()).fold(0.0, f64::max);
    println!("{} zeros of sin(t²)/t in {INTERVAL:?}, within {error:.1e} of the true ones", zeros.len());
    assert!(zeros.len() == (INTERVAL.1.powi(2) / PI) as usize && error < 1e-13);
    Ok(())
}

#[test]
fn the_zeros_are_the_known_ones() -> Result<(), Error> {
    main()
}
