//! Turns a long linear-phase filter into the minimum-phase filter with the same gain.
//!
//! `cargo run --release --example minimum_phase [taps]`
//!
//! With z the unit delay, a filter has minimum phase when no root of Σ hₖ zᵏ lies inside the unit
//! circle. Moving a root r to 1/conj(r) changes the phase and keeps the gain.

use cmvroots::{Complex64, Solver, Status};
use std::error::Error;
use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;
use std::time::Instant;

/// The pass band's edge, as a fraction of the Nyquist frequency.
const CUTOFF: f64 = 0.2137;

fn main() -> Result<(), Box<dyn Error>> {
    let taps: usize = std::env::args().nth(1).map_or(Ok(50_001), |text| text.parse())?;
    if taps < 3 {
        return Err("the filter needs at least 3 taps".into());
    }
    let filter = low_pass(taps);

    let mut solver = Solver::new();
    solver.options.threads = 0;
    solver.set_progress(progress_bar());
    let (mut roots, mut radii) = (vec![Complex64::ZERO; taps - 1], vec![0.0; taps - 1]);
    let start = Instant::now();
    if solver.solve(&filter, &mut roots, Some(&mut radii))? != Status::Converged {
        return Err("some roots are infinite or did not converge".into());
    }
    println!("{} roots in {:.1?}", roots.len(), start.elapsed());

    // The stop band's roots lie on the circle. The radii tell them from those truly inside.
    let inside = roots.iter().zip(&radii).filter(|&(root, radius)| root.norm() + 2.0 * radius < 1.0);
    let mut factor: Vec<Complex64> = filter.iter().map(Complex64::from).collect();
    let reflected = inside.map(|(&root, _)| reflect(&mut factor, root)).count();
    let factor: Vec<f64> = factor.iter().map(|tap| tap.re).collect();

    let change =
        |step: u32| (gain(&factor, f64::from(step) / 100.0) - gain(&filter, f64::from(step) / 100.0)).abs();
    let worst_change = (0..=100).map(change).fold(0.0, f64::max);
    println!("{reflected} reflected; the gain changes by at most {worst_change:.0e}");
    println!("half the energy arrives by tap {} instead of {}", delay(&factor), delay(&filter));
    if worst_change < 1e-9 { Ok(()) } else { Err("the gain was not kept".into()) }
}

/// A sinc under a Hamming window.
fn low_pass(taps: usize) -> Vec<f64> {
    let span = (taps - 1) as f64;
    let tap = |time: f64| {
        let ideal = if time == 0.0 { CUTOFF } else { (PI * CUTOFF * time).sin() / (PI * time) };
        ideal * (0.54 + 0.46 * (TAU * time / span).cos())
    };
    (0..taps).map(|k| tap((k as f64 - span / 2.0).abs())).collect()
}

fn progress_bar() -> impl FnMut(usize, usize) -> ControlFlow<()> {
    let mut shown = None;
    move |done, total| {
        let percent = 100 * done / total;
        if shown.replace(percent) != Some(percent) {
            let end = if done == total { "\n" } else { "" };
            eprint!("\r[{:<50}] {percent:3}%{end}", "#".repeat(percent / 2));
        }
        ControlFlow::Continue(())
    }
}

/// Multiplies by (1 - conj(r) z)/(z - r). Dividing from the top is stable for |r| < 1.
fn reflect(coeffs: &mut [Complex64], root: Complex64) {
    let mut quotient = Complex64::ZERO;
    for coefficient in coeffs.iter_mut().rev() {
        let below = *coefficient + quotient * root;
        *coefficient = quotient - below * root.conj();
        quotient = below;
    }
}

fn gain(filter: &[f64], frequency: f64) -> f64 {
    let z = Complex64::cis(PI * frequency);
    filter.iter().rfold(Complex64::ZERO, |sum, tap| sum * z + tap).norm()
}

fn delay(filter: &[f64]) -> usize {
    let mut remaining = filter.iter().map(|tap| tap * tap).sum::<f64>() / 2.0;
    let before_half = filter.iter().take_while(|&&tap| {
        remaining -= tap * tap;
        remaining > 0.0
    });
    before_half.count()
}
