//! Seeded properties that hold for whole families of polynomials.

use crate::common::*;
use cmvroots::{Complex64, Status};
use rand::Rng;

/// Gaussian and graded polynomials, real and complex, on both sides of each change of method.
fn samples(seed: u64) -> impl Iterator<Item = Vec<Complex64>> {
    let mut random = seeded(seed);
    (0..120).map(move |round| {
        let terms = random.random_range(2..50);
        match round % 3 {
            0 => gaussian(&mut random, terms),
            1 => complex(&gaussian_real(&mut random, terms)),
            _ => complex(&graded(&mut random, terms, 40.0)),
        }
    })
}

fn assert_roots_follow(
    seed: u64,
    change: impl Fn(&[Complex64]) -> Vec<Complex64>,
    follow: impl Fn(&Complex64) -> Complex64,
) {
    for coeffs in samples(seed) {
        let expected: Vec<Complex64> = cmvroots::roots(&coeffs).unwrap().iter().map(&follow).collect();
        for answer in all_answers(&change(&coeffs)) {
            assert_eq!(answer.status, Status::Converged);
            assert!(relative_error(&expected, &answer.roots) <= FULL_ACCURACY, "{coeffs:?}");
            assert!(answer.largest_relative_radius() <= FULL_ACCURACY);
        }
    }
}

#[test]
fn roots_follow_scaling_by_powers_of_two() {
    for (of_variable, of_all) in [(0, 800), (0, -800), (15, -400), (-15, 400)] {
        let scale = |coeffs: &[Complex64]| {
            (0..).zip(coeffs).map(|(k, term)| term * 2f64.powi(k * of_variable + of_all)).collect()
        };
        assert_roots_follow(1, scale, |root| root / 2f64.powi(of_variable));
    }
}

#[test]
fn reversal_inverts_the_roots() {
    assert_roots_follow(2, |coeffs| coeffs.iter().rev().copied().collect(), |root| root.inv());
}

#[test]
fn conjugation_conjugates_the_roots() {
    assert_roots_follow(3, |coeffs| coeffs.iter().map(Complex64::conj).collect(), Complex64::conj);
}

#[test]
fn the_radii_hold_exact_roots_of_any_multiplicity() {
    let mut random = seeded(4);
    for round in 0..1500 {
        // At most 12 roots of 4 bits each: the coefficients are exact.
        let mut roots = Vec::new();
        for _ in 0..random.random_range(1..=3) {
            let mut part = || f64::from(random.random_range(-6..=6)) / 2.0;
            let root = Complex64::new(part(), if round % 2 == 0 { 0.0 } else { part() });
            roots.extend(vec![root; random.random_range(1..=4)]);
        }
        let coeffs = from_roots(&roots);
        for answer in all_answers(&coeffs) {
            assert_eq!(answer.status, Status::Converged);
            assert!(relative_error(&roots, &answer.roots) <= FULL_ACCURACY, "{roots:?}: {answer:?}");
            answer.assert_encloses(&roots);
        }
        for method in METHODS {
            let mut bare = solver(method);
            bare.options.refine = false;
            answer(&mut bare, &coeffs).assert_encloses(&roots);
        }
    }
}

#[test]
fn arbitrary_bit_patterns_give_true_roots() {
    let mut random = seeded(5);
    for round in 0..1500 {
        let terms = random.random_range(2..if round % 50 == 0 { 300 } else { 24 });
        let mut part = |wanted: bool| {
            Some(f64::from_bits(random.random())).filter(|part| wanted && part.is_finite()).unwrap_or(0.0)
        };
        let coeffs: Vec<Complex64> =
            (0..terms).map(|_| Complex64::new(part(true), part(round % 2 == 0))).collect();
        for answer in all_answers(&coeffs) {
            assert_ne!(answer.status, Status::NotConverged, "{coeffs:?}");
            for (root, radius) in answer
                .roots
                .iter()
                .zip(&answer.radii)
                .filter(|(root, _)| (1e-300..1e308).contains(&root.l1_norm()))
            {
                // The check's own logarithms are good to about 2^-33.
                assert!(backward_error_level(&coeffs, *root) < -30.0, "{root} for {coeffs:?}");
                assert!(radius / root.norm() <= FULL_ACCURACY);
            }
        }
    }
}

#[test]
fn a_used_solver_gives_the_bits_of_a_fresh_one() {
    let large = [3000, 900].map(|degree| gaussian(&mut seeded(6), degree + 1));
    for method in METHODS {
        let mut used = solver(method);
        for coeffs in large.iter().cloned().chain(samples(6)) {
            assert_eq!(answer(&mut used, &coeffs), answer(&mut solver(method), &coeffs));
        }
    }
}
