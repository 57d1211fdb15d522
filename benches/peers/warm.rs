//! Starting from guesses, and close pairs of roots: each against an ordinary solve by Aberth's method.

use crate::contenders::{Input, reused};
use crate::polynomials::{complex, from_roots, gaussian, gaussian_real, product, seeded};
use crate::race::{Family, Outcome, best_times, joined, race, sample_size};
use crate::ratios::{print_head, report};
use cmvroots::{Complex64, Method, Solver, Status};
use rand::Rng;

/// How far a guess is from its root, relative to its size and times the degree: one step along a path.
const DRIFT: f64 = 1e-3;

pub fn guesses() {
    print_head();
    for degree in [2, 4, 8, 16, 64, 256, 1024, 4096] {
        let (inputs, mut random) = (Family::Complex.inputs(degree, sample_size(degree)), seeded(1));
        let near = |input: &Input| {
            let roots = cmvroots::roots(&input.complex).unwrap().into_iter();
            roots
                .zip(gaussian(&mut random, degree))
                .map(|(root, noise)| root * (1.0 + DRIFT / degree as f64 * noise))
                .collect()
        };
        let starts: Vec<Vec<Complex64>> = inputs.iter().map(near).collect();
        let [mut warm, mut cold] = [(); 2].map(|()| (Solver::new(), vec![Complex64::ZERO; degree]));
        cold.0.options.method = Method::Aberth;
        let mut refine = |(input, start): (&Input, &Vec<Complex64>)| {
            warm.1.copy_from_slice(start);
            warm.0.refine(&input.complex, &mut warm.1, None) == Ok(Status::Converged)
        };
        let mut solve =
            |input: &Input| cold.0.solve(&input.complex, &mut cold.1, None) == Ok(Status::Converged);
        let seconds = best_times(
            [&mut || assert!(inputs.iter().zip(&starts).all(&mut refine)), &mut || {
                assert!(inputs.iter().all(&mut solve))
            }],
            1.0,
        );
        let [ours, theirs] =
            seconds.map(|seconds| Outcome { seconds: seconds / inputs.len() as f64, error: 0.0 });
        report(&format!("Guesses, degree {degree}"), "no guesses", ours, theirs);
    }
}

pub fn close_pairs() {
    print_head();
    for degree in [4, 10] {
        let mut random = seeded(2);
        let member = |_| {
            let (root, gap) = (random.random_range(-1.0..1.0), 10f64.powf(random.random_range(-7.0..-3.0)));
            let others = complex(&gaussian_real(&mut random, degree - 1));
            let complex = product(&from_roots(&complex(&[root, root + gap])), &others);
            Input { degree, real: Some(complex.iter().map(|term| term.re).collect()), complex }
        };
        let (close, plain): (Vec<_>, _) = ((0..256).map(member).collect(), Family::Real.inputs(degree, 256));
        for (how, close, plain) in
            [("one call", &close[..], &plain[..]), ("a batch", &[joined(&close)], &[joined(&plain)])]
        {
            let time = |inputs| race(&mut [(&mut reused("", Method::Aberth, 1, 0), inputs)], 3, 0.5)[0];
            report(&format!("A close pair, degree {degree}, {how}"), "Gaussian", time(close), time(plain));
        }
    }
}
