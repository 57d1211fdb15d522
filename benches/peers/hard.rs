//! Polynomials that twice the precision cannot solve, and very high degrees.

use crate::contenders::{Contender, Input, MpSolve, one_call};
use crate::polynomials::{bartlett, complex, gaussian_real, product, relative_error, ricker, seeded, sparse};
use crate::race::{Family, Outcome, race};
use crate::ratios::{print_head, report};
use cmvroots::{Complex64, Solver, Status};
use dashu_int::IBig;
use std::time::Instant;

type Integers = Vec<IBig>;

/// Term `degree` of pₖ₊₁ = (a·x + b) pₖ + c pₖ₋₁, where `step` gives a, b and c for each k.
fn recurrence(degree: i64, step: impl Fn(i64) -> [i64; 3]) -> Integers {
    let (mut last, mut now) = (Vec::new(), vec![IBig::ONE]);
    for [a, b, c] in (0..degree).map(step) {
        let term = |terms: &Integers, power: usize| terms.get(power).cloned().unwrap_or_default();
        let next = (0..=now.len())
            .map(|k| term(&now, k.wrapping_sub(1)) * a + term(&now, k) * b + term(&last, k) * c);
        (now, last) = (next.collect(), now);
    }
    now
}

/// p becomes x·p² + 1, so many times.
fn mandelbrot(rounds: usize) -> Integers {
    (0..rounds).fold(vec![IBig::ONE], |p, _| {
        let mut next = vec![IBig::ZERO; 2 * p.len()];
        next[0] = IBig::ONE;
        (0..p.len().pow(2))
            .for_each(|k| next[1 + k / p.len() + k % p.len()] += &p[k / p.len()] * &p[k % p.len()]);
        next
    })
}

/// Σ (partitions of n into k + 1 parts) xᵏ.
fn partition(n: usize) -> Integers {
    let mut with_parts_up_to = vec![IBig::ZERO; n + 1];
    with_parts_up_to[0] = IBig::ONE;
    let with_largest = |part: usize| {
        for total in part..=n {
            with_parts_up_to[total] = &with_parts_up_to[total] + &with_parts_up_to[total - part];
        }
        with_parts_up_to[n - part].clone()
    };
    (1..=n).map(with_largest).collect()
}

pub fn exact(peer: &MpSolve) {
    print_head();
    for (name, coeffs) in [
        ("Wilkinson", recurrence(160, |k| [1, -k - 1, 0])),
        ("Chebyshev", recurrence(100, |k| [1 + k.min(1), 0, -1])),
        ("Legendre", recurrence(200, |k| [2 * k + 1, 0, -k * k])),
        ("Hermite", recurrence(200, |k| [2, 0, -2 * k])),
        ("Laguerre", recurrence(160, |k| [-1, 2 * k + 1, -k * k])),
        ("Mandelbrot", mandelbrot(7)),
        ("Mandelbrot", mandelbrot(9)),
        ("Partition", partition(801)),
    ] {
        let (texts, degree): (Vec<String>, _) =
            (coeffs.iter().map(IBig::to_string).collect(), coeffs.len() - 1);
        let (mut found, mut seconds) = ([(); 2].map(|()| vec![Complex64::ZERO; degree]), [f64::INFINITY; 2]);
        for side in [0, 1, 0, 1] {
            let start = Instant::now();
            assert!(match side {
                0 => Solver::new().solve_exact(&texts, None, &mut found[0], None) == Ok(Status::Converged),
                _ => peer.solve_exact(&texts, &mut found[1]),
            });
            seconds[side] = seconds[side].min(start.elapsed().as_secs_f64());
        }
        let [ours, theirs] =
            seconds.map(|seconds| Outcome { seconds, error: relative_error(&found[1], &found[0]) });
        report(&format!("{name}, degree {degree}"), "MPSolve", ours, theirs);
    }
}

fn time(contender: &mut Contender, coeffs: Vec<f64>, rounds: usize) -> Outcome {
    let input = Input { degree: coeffs.len() - 1, complex: complex(&coeffs), real: Some(coeffs) };
    race(&mut [(contender, &[input])], rounds, 0.0)[0]
}

pub fn multiple_and_noisy() {
    const DEGREE: usize = 20_000;
    let square = |p: &[f64]| product(&complex(p), &complex(p)).iter().map(|term| term.re).collect::<Vec<_>>();
    let signs: Vec<f64> =
        gaussian_real(&mut seeded(1), DEGREE / 2 + 1).into_iter().map(f64::signum).collect();
    let hann = |k: usize| {
        let angle = std::f64::consts::PI * (k as f64 - 49_999.5);
        (0.21371 * angle).sin() / angle * (angle / 100_001.0).cos().powi(2)
    };
    print_head();
    for (name, coeffs) in [
        ("(z^10000 - 1)^2", sparse(&[(0, 1.0), (DEGREE / 2, -2.0), (DEGREE, 1.0)])),
        ("The square of a random ±1 polynomial", square(&signs)),
        ("A boxcar convolved to the fourth power", square(&square(&vec![1.0; DEGREE / 4 + 1]))),
        ("A Bartlett window", bartlett(DEGREE)),
        ("A Ricker wavelet over ±5 widths", ricker(DEGREE, 5.0)),
        ("A Ricker wavelet over ±10 widths", ricker(DEGREE, 10.0)),
        ("A Ricker wavelet over ±30 widths", ricker(DEGREE, 30.0)),
        ("A Hann-windowed filter of 100,000 taps", (0..100_000).map(hann).collect()),
    ] {
        let gaussian = time(&mut one_call(0), gaussian_real(&mut seeded(2), coeffs.len()), 2);
        report(name, "Gaussian", time(&mut one_call(0), coeffs, 2), gaussian);
    }
}

pub fn huge() {
    print_head();
    let [large, huge] = [100_000, 1_000_000]
        .map(|degree| race(&mut [(&mut one_call(0), &Family::Complex.inputs(degree, 1))], 1, 3.0)[0]);
    report("Degree 100,000", "degree 1,000,000", large, huge);
}
