//! Inputs, and the timing of several contenders on the same ones.

use crate::contenders::{Contender, Input};
use crate::polynomials::{complex, gaussian, gaussian_real, graded, relative_error, seeded};
use cmvroots::{Complex64, Method, Solver};
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Complex,
    Real,
    Graded,
}

impl Family {
    pub fn title(self) -> &'static str {
        match self {
            Self::Complex => "Gaussian complex coefficients",
            Self::Real => "Gaussian real coefficients",
            Self::Graded => "Real coefficients graded over 16 decades",
        }
    }

    /// The same polynomials on every run.
    pub fn inputs(self, degree: usize, count: usize) -> Vec<Input> {
        let mut random = seeded(degree as u64);
        let mut next = || {
            let real = match self {
                Self::Complex => {
                    return Input { degree, complex: gaussian(&mut random, degree + 1), real: None };
                }
                Self::Real => gaussian_real(&mut random, degree + 1),
                Self::Graded => graded(&mut random, degree + 1, 8.0),
            };
            Input { degree, complex: complex(&real), real: Some(real) }
        };
        (0..count).map(|_| next()).collect()
    }
}

/// Enough polynomials to average over their difficulty, and to defeat the branch predictor.
pub fn sample_size(degree: usize) -> usize {
    (2048 / degree).clamp(2, 128)
}

/// One input that holds all of `inputs`.
pub fn joined(inputs: &[Input]) -> Input {
    Input {
        degree: inputs[0].degree,
        complex: inputs.iter().flat_map(|input| input.complex.clone()).collect(),
        real: inputs
            .iter()
            .map(|input| input.real.clone())
            .collect::<Option<Vec<_>>>()
            .map(|all| all.concat()),
    }
}

#[derive(Clone, Copy)]
pub struct Outcome {
    /// For one polynomial.
    pub seconds: f64,
    /// The worst relative error of any root; infinite after a reported failure.
    pub error: f64,
}

impl Outcome {
    /// How many times faster than `seconds` this is. Without full accuracy, 2^-50, it counts as 0.
    pub fn ratio_to(self, seconds: f64) -> f64 {
        if self.error <= 4.0 * f64::EPSILON { seconds / self.seconds } else { 0.0 }
    }
}

/// Times each contender on its inputs, which are the same polynomials, singly or joined.
///
/// Contenders take turns, so that they meet the same load on the machine. Each keeps its best
/// round. Rounds go on for `seconds`, and there are at least `rounds`.
pub fn race(entries: &mut [(&mut Contender, &[Input])], rounds: usize, seconds: f64) -> Vec<Outcome> {
    let all = joined(entries[0].1);
    let (degree, count) = (all.degree, all.complex.len() / (all.degree + 1));
    let mut found = vec![vec![Complex64::ZERO; count * degree]; entries.len()];
    let mut outcomes = vec![Outcome { seconds: f64::INFINITY, error: 0.0 }; entries.len()];
    let (start, mut round) = (Instant::now(), 0);
    while round < rounds || start.elapsed().as_secs_f64() < seconds {
        for (((contender, inputs), found), outcome) in entries.iter_mut().zip(&mut found).zip(&mut outcomes) {
            let (slots, began) = (found.chunks_mut(count * degree / inputs.len()), Instant::now());
            let failures = inputs.iter().zip(slots).map(|(input, roots)| (contender.solve)(input, roots));
            if failures.filter(|&success| !success).count() > 0 {
                outcome.error = f64::INFINITY;
            }
            outcome.seconds = outcome.seconds.min(began.elapsed().as_secs_f64() / count as f64);
        }
        round += 1;
    }
    for (member, coeffs) in all.complex.chunks(degree + 1).enumerate() {
        let (reference, uncertainty) = reference(coeffs);
        for (found, outcome) in found.iter().zip(&mut outcomes) {
            let error = relative_error(&reference, &found[member * degree..][..degree]);
            outcome.error = outcome.error.max(error + uncertainty);
        }
    }
    outcomes
}

/// The best time of each of `sides`, which take turns for this many `seconds`.
pub fn best_times<const COUNT: usize>(mut sides: [&mut dyn FnMut(); COUNT], seconds: f64) -> [f64; COUNT] {
    let (start, mut best) = (Instant::now(), [f64::INFINITY; COUNT]);
    while start.elapsed().as_secs_f64() < seconds {
        for (side, best) in sides.iter_mut().zip(&mut best) {
            let began = Instant::now();
            side();
            *best = best.min(began.elapsed().as_secs_f64());
        }
    }
    best
}

/// The roots, and the proved bound on their relative error.
fn reference(coeffs: &[Complex64]) -> (Vec<Complex64>, f64) {
    let (mut solver, degree) = (Solver::new(), coeffs.len() - 1);
    (solver.options.method, solver.options.threads) = (Method::Aberth, 0);
    let (mut roots, mut radii) = (vec![Complex64::ZERO; degree], vec![0.0; degree]);
    _ = solver.solve(coeffs, &mut roots, Some(&mut radii)).unwrap();
    let bound = roots.iter().zip(radii).map(|(root, radius)| radius / root.norm()).fold(0.0, f64::max);
    (roots, bound)
}

pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-6 => (seconds * 1e9, "ns"),
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}
