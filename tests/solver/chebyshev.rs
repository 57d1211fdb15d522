//! Series in the Chebyshev basis.

use crate::common::*;
use cmvroots::{Basis, Complex64, Method, Solver, Status, distinct_roots};
use dashu_int::IBig;
use rand::Rng;
use std::f64::consts::PI;

fn chebyshev(method: Method) -> Solver {
    let mut solver = solver(method);
    solver.options.basis = Basis::Chebyshev;
    solver
}

/// The series with these roots, by 2x·Tₖ = Tₖ₊₁ + Tₖ₋₁: exact while its coefficients fit in doubles.
fn series(roots: &[Complex64]) -> Vec<Complex64> {
    roots.iter().fold(vec![Complex64::ONE], |coeffs, root| {
        let mut next = vec![Complex64::ZERO; coeffs.len() + 1];
        for (k, term) in coeffs.iter().enumerate() {
            next[k] -= term * root;
            [k + 1, k.abs_diff(1)].into_iter().for_each(|power| next[power] += term / 2.0);
        }
        next
    })
}

fn assert_recovered(roots: &[Complex64]) {
    let coeffs = series(roots);
    let real: Option<Vec<f64>> = coeffs.iter().map(|term| (term.im == 0.0).then_some(term.re)).collect();
    for method in METHODS {
        let as_real = real.as_ref().map(|real| answer(&mut chebyshev(method), real));
        let real_roots = |roots: &[Complex64]| roots.iter().filter(|root| root.im == 0.0).count();
        assert!(as_real.iter().all(|answer| real_roots(&answer.roots) == real_roots(roots)), "{roots:?}");
        for answer in [answer(&mut chebyshev(method), &coeffs)].into_iter().chain(as_real) {
            assert_eq!(answer.status, Status::Converged, "{roots:?}");
            answer.assert_encloses(roots);
            assert!(distinct_roots(&answer.roots).unwrap().len() <= distinct_roots(roots).unwrap().len());
        }
        let mut bare = chebyshev(method);
        bare.options.refine = false;
        answer(&mut bare, &coeffs).assert_encloses(roots);
    }
}

#[test]
fn roots_of_any_multiplicity_in_and_off_the_interval() {
    let mut random = seeded(1);
    for round in 0..600 {
        let mut roots = Vec::new();
        for _ in 0..random.random_range(1..=3) {
            let mut part = || f64::from(random.random_range(-6..=6)) / 4.0;
            let root = Complex64::new(part(), if round % 3 == 0 { 0.0 } else { part() });
            roots.extend(vec![root; random.random_range(1..=if round % 3 == 1 { 2 } else { 4 })]);
        }
        if round % 3 == 1 {
            roots.extend(roots.clone().iter().map(Complex64::conj));
        }
        assert_recovered(&roots);
    }
}

#[test]
fn roots_at_and_next_to_the_ends() {
    for (bits, end) in (10..=48).flat_map(|bits| [(bits, 1.0), (bits, -1.0)]) {
        for offset in [0.5f64.powi(bits), -0.5f64.powi(bits)] {
            assert_recovered(&complex(&[end, end + offset, -end]));
        }
    }
    // 10^60 (x - 1)² = 1 and -1: far closer to the end than its last bit.
    for constant in [
        "1.500000000000000000000000000000000000000000000000000000000001",
        "1.499999999999999999999999999999999999999999999999999999999999",
    ] {
        let mut roots = [Complex64::I; 2];
        let status = chebyshev(Method::Auto).solve_exact(&[constant, "-2", "1/2"], None, &mut roots, None);
        assert_eq!((status, roots), (Ok(Status::Converged), [Complex64::ONE; 2]));
    }
}

#[test]
fn the_roots_of_one_polynomial_are_cosines() {
    for degree in [1, 2, 17, 300, 6000] {
        let answer = answer(&mut chebyshev(Method::Auto), &sparse(&[(degree, 1.0)]));
        assert_eq!(
            (answer.status, answer.statistics.qr_steps > 0),
            (Status::Converged, (16..=4096).contains(&degree))
        );
        for (k, root) in answer.roots.iter().enumerate() {
            let expected = (PI * (k as f64 + 0.5 - degree as f64 / 2.0) / degree as f64).sin();
            assert!(root.im == 0.0 && (root.re - expected).abs() <= FULL_ACCURACY / 2.0);
        }
    }
}

#[test]
fn tails_may_decay_to_noise_or_underflow() {
    // Σ rᵏ Tₖ = (1 - rx)/(1 - 2rx + r²), so less the constant 1 it vanishes at x = r.
    let (ratio, noise) = (0.25f64, gaussian_real(&mut seeded(2), 600));
    for floor in [0.0, 1e-18] {
        let term = |(k, noise): (i32, &f64)| {
            f64::from(k > 0) * (ratio.powi(k / 2) * ratio.powi(k - k / 2) + floor * noise)
        };
        let answer = answer(&mut chebyshev(Method::Auto), &(0..).zip(&noise).map(term).collect::<Vec<_>>());
        assert_ne!(answer.status, Status::NotConverged);
        assert!(answer.roots.iter().any(|root| root.im == 0.0 && (root.re - ratio).abs() < 1e-15));
    }
}

#[test]
fn coefficients_and_roots_may_have_any_size() {
    let solver = &mut chebyshev(Method::Auto);
    assert_eq!(answer(solver, &[f64::MAX, -f64::MAX]).roots, [Complex64::ONE]);
    // Here z is beyond the range of doubles, and x is not.
    answer(solver, &[1.5e308, 1.0]).assert_encloses(&[(-1.5e308).into()]);
    let beyond = answer(solver, &[1e300, 1e-300, 0.0]);
    assert_eq!((beyond.status, beyond.roots), (Status::InfiniteRoots, complex(&[f64::INFINITY; 2])));
    assert_eq!(answer(solver, &[3.0]).status, Status::Converged);
}

#[test]
fn batches_guesses_and_descending_order() {
    let (degree, solver) = (9, &mut chebyshev(Method::Auto));
    let coeffs = gaussian(&mut seeded(3), 5 * (degree + 1));
    let mut all = vec![Complex64::ZERO; 5 * degree];
    assert_eq!(solver.solve_batch(degree, &coeffs, &mut all, None, None), Ok(Status::Converged));
    for (coeffs, roots) in coeffs.chunks(degree + 1).zip(all.chunks_mut(degree)) {
        solver.options.descending = true;
        assert_eq!(answer(solver, &coeffs.iter().rev().copied().collect::<Vec<_>>()).roots, roots);
        solver.options.descending = false;
        roots.rotate_left(4);
        let mut guesses: Vec<Complex64> = roots.iter().map(|root| root + 1e-3).collect();
        assert_eq!(solver.refine(coeffs, &mut guesses, None), Ok(Status::Converged));
        assert_eq!(guesses, roots);
    }
}

#[test]
fn close_roots_near_the_imaginary_unit_converge() {
    let series = [
        7.888378785007106,
        7.449610905016932e-07,
        8.277931127390133,
        2.571169790819803e-07,
        1.872058207334684,
        3.646461417603812e-08,
        0.1958319968394829,
        1.8416590440763654e-09,
        0.0078125,
    ];
    let mut random = seeded(9);
    for (trial, lanes) in (0..200).flat_map(|trial| [1, 4, 8].map(|lanes| (trial, lanes))) {
        let noise = gaussian_real(&mut random, series.len());
        let terms: Vec<f64> = series
            .iter()
            .zip(noise)
            .map(|(term, noise)| term * (1.0 + 1e-16 * f64::from(trial) * noise))
            .collect();
        let mut solver = solver(Method::Auto);
        (solver.options.basis, solver.options.max_lanes) = (Basis::Chebyshev, lanes);
        assert_eq!(answer(&mut solver, &terms).status, Status::Converged, "{terms:?}");
    }
}

#[test]
fn a_cluster_of_conjugate_pairs_near_the_imaginary_axis_converges() {
    // 2x times a series, and the roots (re ± i(2^53 + k))/2^53.
    let doubled = |series: &[IBig]| {
        let mut product = vec![IBig::ZERO; series.len()];
        for (k, term) in series[..series.len() - 1].iter().enumerate() {
            [k + 1, k.abs_diff(1)].into_iter().for_each(|power| product[power] += term);
        }
        product
    };
    for (re, steps) in [-1i64 << 41, 0, 3 << 41]
        .into_iter()
        .flat_map(|re| [[0, 1, 6, 8], [0, 4, 9, 11], [1, 2, 8, 13]].map(|steps| (re, steps)))
    {
        let mut series: Vec<IBig> = (0..9).map(|power| u8::from(power == 0).into()).collect();
        for step in steps {
            let (once, square) =
                (doubled(&series), IBig::from(re).pow(2) + IBig::from((1i64 << 53) + step).pow(2));
            let terms = doubled(&once).into_iter().zip(&once).zip(&series);
            series = terms
                .map(|((twice, once), term)| (twice << 106) - ((once * re) << 55) + 4 * &square * term)
                .collect();
        }
        let (texts, mut roots) =
            (series.iter().map(IBig::to_string).collect::<Vec<_>>(), [Complex64::ZERO; 8]);
        assert_eq!(
            chebyshev(Method::Auto).solve_exact(&texts, None, &mut roots, None),
            Ok(Status::Converged)
        );
        let centre = Complex64::new(re as f64 / 2f64.powi(53), 1.0);
        assert!(
            roots.chunks(2).all(|pair| pair[0] == pair[1].conj() && (pair[0] - centre).norm() < 3e-15),
            "{roots:?}"
        );
    }
}
