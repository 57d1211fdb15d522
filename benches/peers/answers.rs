//! Real roots in an interval against other codes, and sides against a plain solve.

use crate::contenders::FindReal;
use crate::polynomials::{complex, from_roots, gaussian_real, product, seeded};
use crate::race::{Outcome, best_times, duration};
use crate::ratios::{print_head, report};
use cmvroots::{Complex64, Curve, Method, Side, Solver, Status};
use rand::Rng;

/// With 4096, the branch predictor learns them by heart.
const MEMBERS: usize = 32_768;

/// A double root in [0, 1] times a Gaussian polynomial, rounded to doubles.
fn touching(degree: usize) -> Vec<f64> {
    let mut random = seeded(degree as u64);
    let member = |_| {
        let square = from_roots(&complex(&[random.random(); 2]));
        product(&square, &complex(&gaussian_real(&mut random, degree - 1)))
    };
    (0..MEMBERS).flat_map(member).map(|term| term.re).collect()
}

pub fn intervals(peers: &mut [(String, FindReal)]) {
    println!("\n| Degree | Batch | One call | Against | Batch's ratio | One call's ratio | Its miscounts |");
    println!("|--:|--:|--:|---|--:|--:|--:|");
    for degree in [4, 5, 6, 8, 10, 14, 20] {
        let coeffs = gaussian_real(&mut seeded(degree as u64), MEMBERS * (degree + 1));
        let [mut together, mut singly, mut theirs] =
            [(); 3].map(|()| (vec![0.0; MEMBERS * degree], vec![0; MEMBERS]));
        let [mut solver, mut other] = [(); 2].map(|()| Solver::new());
        let mut batch = |coeffs: &[f64], (roots, counts): &mut (Vec<f64>, Vec<usize>)| {
            assert_eq!(
                solver.solve_interval_batch(degree, coeffs, 0.0..=1.0, roots, counts, None),
                Ok(Status::Converged)
            );
        };
        let mut calls = || {
            for ((coeffs, roots), count) in
                coeffs.chunks(degree + 1).zip(singly.0.chunks_mut(degree)).zip(&mut singly.1)
            {
                *count = other.solve_interval(coeffs, 0.0..=1.0, roots).unwrap().1;
            }
        };
        for (name, peer) in peers.iter_mut() {
            let seconds = best_times(
                [&mut || batch(&coeffs, &mut together), &mut calls, &mut || {
                    peer(degree, &coeffs, &mut theirs.0, &mut theirs.1)
                }],
                1.5,
            );
            let hard = touching(degree);
            batch(&hard, &mut together);
            peer(degree, &hard, &mut theirs.0, &mut theirs.1);
            let wrong = together.1.iter().zip(&theirs.1).filter(|(exact, count)| exact != count).count();
            let [first, second] =
                [0, 1].map(|side| (duration(seconds[side] / MEMBERS as f64), seconds[2] / seconds[side]));
            println!(
                "| {degree} | {} | {} | {name} | {:.2} | {:.2} | {}% |",
                first.0,
                second.0,
                first.1,
                second.1,
                100 * wrong / MEMBERS
            );
        }
    }
}

pub fn sides() {
    print_head();
    let filter = |half: &[f64]| half.iter().chain(half.iter().rev().skip(1)).copied().collect();
    let work = [4, 20, 100, 1000].map(|degree| (degree, false)).into_iter().chain([(1000, true)]);
    for (degree, is_filter) in work {
        let mut random = seeded(degree as u64);
        let mut member = || match gaussian_real(&mut random, degree + 1) {
            terms if is_filter => filter(&terms[..=degree / 2]),
            terms => terms,
        };
        let inputs: Vec<Vec<f64>> = (0..2000 / degree).map(|_| member()).collect();
        let ([mut roots, mut others], mut sides) =
            ([(); 2].map(|()| vec![Complex64::ZERO; degree]), vec![Side::Unknown; degree]);
        let [mut locator, mut solver] = [(); 2].map(|()| Solver::new());
        solver.options.method = Method::Aberth;
        let mut locate =
            |coeffs: &Vec<f64>| locator.locate(coeffs, Curve::UnitCircle, &mut roots, &mut sides);
        let mut solve = |coeffs: &Vec<f64>| solver.solve(coeffs, &mut others, None);
        let seconds = best_times(
            [
                &mut || assert!(inputs.iter().all(|coeffs| locate(coeffs) == Ok(Status::Converged))),
                &mut || assert!(inputs.iter().all(|coeffs| solve(coeffs) == Ok(Status::Converged))),
            ],
            1.0,
        );
        let [ours, theirs] =
            seconds.map(|seconds| Outcome { seconds: seconds / inputs.len() as f64, error: 0.0 });
        let kind = if is_filter { "a linear-phase filter" } else { "Gaussian" };
        report(&format!("Sides of the circle: {kind}, degree {degree}"), "Aberth", ours, theirs);
    }
}
