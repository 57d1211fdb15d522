//! Each kind of hard polynomial, against roots that are known exactly.

use crate::common::*;
use cmvroots::{Complex64, Method, Status, distinct_roots};

const I: Complex64 = Complex64::I;

fn two_to(exponent: i32) -> f64 {
    2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
}

fn sorted(roots: &[Complex64]) -> Vec<Complex64> {
    let mut roots = roots.to_vec();
    roots.sort_by(|a, b| (a.re, a.im).partial_cmp(&(b.re, b.im)).unwrap());
    roots
}

fn assert_exact(coeffs: &[Complex64], roots: &[Complex64]) {
    for answer in all_answers(coeffs) {
        assert_eq!((answer.status, sorted(&answer.roots)), (Status::Converged, sorted(roots)));
    }
}

fn assert_recovered(roots: &[Complex64]) {
    assert_exact(&from_roots(roots), roots);
}

#[test]
fn representable_roots_come_back_exactly() {
    assert_exact(&complex(&[-6.0, 11.0, -6.0, 1.0]), &complex(&[1.0, 2.0, 3.0]));
    assert_recovered(&[I, -I, 2.0 + 3.0 * I, 2.0 - 3.0 * I, Complex64::from(-0.125)]);
    assert_recovered(&[I, 0.5 - 7.0 * I, Complex64::from(4.0)]);
    assert_recovered(&(1..=17).map(|k| f64::from(k).into()).collect::<Vec<_>>());
}

#[test]
fn small_roots_survive_beside_huge_ones() {
    // Neighbours 2^60 apart: each coefficient rounds to its dominant product, which moves no root by half a bit.
    assert_recovered(&complex(&[-180, -120, -60, 0, 60, 120, 180].map(two_to)));
    assert_recovered(&complex(&[two_to(-1000), -3.0, two_to(1000)]));
    assert_recovered(&[I * two_to(-400), -I * two_to(-400), two_to(500).into()]);
}

#[test]
fn coefficients_may_have_any_finite_size() {
    for scale in [two_to(-1074), two_to(-1040), two_to(-500), two_to(1020)] {
        assert_exact(&complex(&[-6.0, 11.0, -6.0, 1.0].map(|term| term * scale)), &complex(&[1.0, 2.0, 3.0]));
    }
    let fourth_roots = |modulus: f64| [I, -I, I * I, -I * I].map(|unit| unit * modulus);
    assert_exact(&complex(&sparse(&[(0, -two_to(1022)), (4, two_to(-1074))])), &fourth_roots(two_to(524)));
    assert_exact(&complex(&sparse(&[(0, -two_to(-1074)), (4, two_to(1022))])), &fourth_roots(two_to(-524)));
    assert_exact(&[Complex64::new(f64::MAX, f64::MAX); 2], &[-Complex64::ONE]);
}

#[test]
fn a_polygon_as_tall_as_the_double_range_is_solved() {
    // Roots -2^(80k) for k = -6..=6, with no gap wide enough to split at.
    let coeffs: Vec<f64> = (0..=13).map(|k| two_to(40 * k * (13 - k) - 900)).collect();
    assert_exact(&complex(&coeffs), &(-6..=6).map(|k| (-two_to(80 * k)).into()).collect::<Vec<_>>());
}

#[test]
fn roots_beyond_the_double_range_are_infinite_or_zero() {
    for answer in all_answers(&complex(&[two_to(-1000), two_to(1000), two_to(1000), two_to(-1000)])) {
        assert_eq!(
            (answer.status, answer.roots),
            (Status::InfiniteRoots, complex(&[-1.0, 0.0, f64::INFINITY]))
        );
        assert!(answer.radii[1] > 0.0, "the tiny root is not exactly zero");
    }
    assert_exact(&complex(&[two_to(-1074), -1.0]), &complex(&[two_to(-1074)]));
}

#[test]
fn zero_terms_give_zero_and_infinite_roots() {
    for answer in all_answers(&complex(&[0.0, 0.0, 2.0, 1.0, 0.0])) {
        assert_eq!(
            (answer.status, answer.roots),
            (Status::InfiniteRoots, complex(&[-2.0, 0.0, 0.0, f64::INFINITY]))
        );
        assert_eq!(answer.radii[1..3], [0.0, 0.0]);
    }
    assert_exact(&complex(&[5.0]), &[]);
}

#[test]
fn multiple_roots_are_exact() {
    for multiplicity in (2..=12).chain([20, 33, 56]) {
        assert_recovered(&vec![-Complex64::ONE; multiplicity]);
    }
    assert_recovered(&complex(&[3.0; 3]));
    assert_recovered(&complex(&[1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, -0.5, -0.5, 7.0]));
    assert_recovered(&[[1.0 + I; 3], [1.0 - I; 3]].concat());
    assert_recovered(&complex(&[1.0, 1.0, 1.0 + two_to(-19), 2.0]));
    assert_recovered(
        &[[-2.0 - I; 2], [-2.0 + I; 2], [Complex64::from(-2.0); 2], [3.0.into(), (-7.0).into()]].concat(),
    );
}

#[test]
fn irrational_multiple_roots_are_grouped() {
    let factor = complex(&[-2.0, 0.0, 1.0]);
    for answer in all_answers(&product(&product(&factor, &factor), &product(&factor, &complex(&[1.0, 3.0]))))
    {
        let expected =
            [(-2f64.sqrt(), 3), (-1.0 / 3.0, 1), (2f64.sqrt(), 3)].map(|(root, count)| (root.into(), count));
        assert_eq!(distinct_roots(&answer.roots).unwrap(), expected);
    }
}

#[test]
fn close_roots_stay_distinct() {
    for exponent in [-10, -26, -40] {
        assert_recovered(&complex(&[1.0, 1.0 + two_to(exponent), -2.0]));
    }
    let pair = [1.0 + I * two_to(-26), 1.0 - I * two_to(-26)];
    for answer in all_answers(&from_roots(&pair)) {
        assert!(relative_error(&pair, &answer.roots) <= FULL_ACCURACY);
    }
}

#[test]
fn clouds_that_twice_the_precision_cannot_part_are_exact() {
    assert_recovered(&complex(&[[1.0; 9].as_slice(), &[1.0 + two_to(-20), -3.0]].concat()));
    assert_recovered(&complex(&[vec![0.5; 13], vec![1.0; 32]].concat()));
    assert_recovered(&complex(&[[-1.0; 34], [1.0; 34]].concat()));
}

#[test]
fn a_limit_on_the_precision_gives_true_radii_and_no_success() {
    let roots = complex(&[vec![0.5; 13], vec![1.0; 32]].concat());
    for (method, max_bits) in METHODS.into_iter().flat_map(|method| [(method, 0), (method, 106)]) {
        let mut limited = solver(method);
        limited.options.max_bits = max_bits;
        let cloudy = answer(&mut limited, &from_roots(&roots));
        assert_eq!((cloudy.status, cloudy.statistics.bits), (Status::NotConverged, 106));
        cloudy.assert_encloses(&roots);
        assert_eq!(answer(&mut limited, &gaussian(&mut seeded(1), 30)).status, Status::Converged);
    }
}

#[test]
fn the_bare_qr_is_accurate_in_few_steps() {
    let mut random = seeded(1);
    let cases = [
        (gaussian(&mut random, 65), 1e-12),
        (gaussian(&mut random, 256), 1e-10),
        (gaussian(&mut random, 1025), 1e-7),
        (complex(&sparse(&[(0, -1.0), (101, 1.0)])), 1e-13),
        (complex(&paper_p1(64)), 1e-11),
        (complex(&paper_p2(64)), 1e-11),
        (complex(&paper_p3(128, 0.999)), 1e-12),
    ];
    for ((coeffs, limit), lanes) in cases.iter().flat_map(|case| [1, 2, 4, 8].map(|lanes| (case, lanes))) {
        let exact = answer(&mut solver(Method::Aberth), coeffs).roots;
        let mut bare = solver(Method::Qr);
        (bare.options.refine, bare.options.max_lanes) = (false, lanes);
        let mut bare = answer(&mut bare, coeffs);
        assert_eq!(bare.status, Status::Converged);
        assert!(
            (f64::EPSILON..*limit).contains(&relative_error(&exact, &bare.roots)),
            "degree {}",
            exact.len()
        );
        assert!((2..6).contains(&(bare.statistics.qr_steps / exact.len() as u64)));
        // These reference roots are themselves rounded.
        bare.radii
            .iter_mut()
            .zip(&bare.roots)
            .for_each(|(radius, root)| *radius += f64::EPSILON * root.norm());
        bare.assert_encloses(&exact);
    }
}

#[test]
fn refinement_keeps_the_estimates_of_the_qr() {
    let mut random = seeded(2);
    let mut cases = [16, 64, 256, 1024].map(|degree| gaussian(&mut random, degree + 1)).to_vec();
    cases.extend([3.0, 30.0, 100.0].map(|decades| complex(&graded(&mut random, 101, decades))));
    for coeffs in cases {
        let statistics = answer(&mut solver(Method::Auto), &coeffs).statistics;
        let degree = coeffs.len() as u64 - 1;
        assert_eq!(statistics.method, Method::Qr);
        assert!(statistics.qr_steps > degree && statistics.restarted <= degree / 20, "{statistics:?}");
        assert!(statistics.evaluations <= 3 * degree, "{statistics:?}");
    }
}

#[test]
fn graded_polynomials_of_low_degree_keep_the_estimates_of_the_qr() {
    let mut random = seeded(3);
    for (degree, lanes) in [16, 24, 32].into_iter().flat_map(|degree| [1, 4, 8].map(|lanes| (degree, lanes)))
    {
        let (mut solver, count) = (solver(Method::Auto), 100);
        solver.options.max_lanes = lanes;
        let restarted = |_| answer(&mut solver, &graded(&mut random, degree + 1, 8.0)).statistics.restarted;
        assert!((0..count).map(restarted).sum::<u64>() * 50 <= count * degree as u64, "degree {degree}");
    }
}

#[test]
fn unrefined_aberth_reaches_working_precision() {
    let coeffs = gaussian_real(&mut seeded(3), 101);
    let mut bare = solver(Method::Aberth);
    bare.options.refine = false;
    let (bare, exact) = (answer(&mut bare, &coeffs), answer(&mut solver(Method::Qr), &coeffs).roots);
    assert!(bare.status == Status::Converged && relative_error(&exact, &bare.roots) < 1e-14);
    assert_eq!(bare.statistics.qr_steps, 0);
}

#[test]
fn a_real_polynomial_takes_fewer_evaluations_and_no_root_twice() {
    let (mut random, mut evaluations) = (seeded(5), [0; 2]);
    for degree in (0..100).map(|trial| 40 + 3 * trial) {
        let real = answer(&mut solver(Method::Aberth), &gaussian_real(&mut random, degree + 1));
        assert_eq!((real.status, real.statistics.bits), (Status::Converged, 106), "degree {degree}");
        evaluations[0] += real.statistics.evaluations;
        evaluations[1] +=
            answer(&mut solver(Method::Aberth), &gaussian(&mut random, degree + 1)).statistics.evaluations;
    }
    assert!(3 * evaluations[0] < 2 * evaluations[1], "{evaluations:?}");
}

/// Random terms under a bell, whose polygon has many short edges.
fn under_a_bell(random: &mut Random, degree: usize) -> Vec<f64> {
    let height = |power: usize| (-(10.0 * (power as f64 / degree as f64 - 0.5)).powi(2)).exp();
    (0..=degree).map(|power| height(power).copysign(gaussian_real(random, 1)[0])).collect()
}

#[test]
fn each_symmetry_spares_evaluations_on_a_polygon_of_short_edges() {
    let (mut random, mut evaluations) = (seeded(6), [0; 3]);
    for degree in (40..300).step_by(10) {
        let real = complex(&under_a_bell(&mut random, degree));
        let turned: Vec<_> = real.iter().map(|term| term * Complex64::I).collect();
        let palindromic = (0..=degree).map(|power| real[power.min(degree - power)]).collect();
        for (total, coeffs) in evaluations.iter_mut().zip([turned, real, palindromic]) {
            let found = answer(&mut solver(Method::Aberth), &coeffs);
            assert_eq!(found.status, Status::Converged, "degree {degree}");
            assert!(relative_error(&cmvroots::roots(&coeffs).unwrap(), &found.roots) <= FULL_ACCURACY);
            *total += found.statistics.evaluations;
        }
    }
    assert!(evaluations.is_sorted_by(|more, fewer| 4 * fewer < 3 * more), "{evaluations:?}");
}

#[test]
fn twins_of_either_sign_and_parity_spare_work_and_leave_no_root_out() {
    let mut random = seeded(7);
    for (parity, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
        let mut evaluations = [0; 2];
        for degree in (34 + parity..94).step_by(2) {
            let ramp: Vec<_> = (1..degree - 2).map(|power| power as f64).collect();
            // This has more roots at 1 and -1 than the symmetry forces.
            let at_the_ends = product(&complex(&ramp), &complex(&[1.0, 0.0, -2.0, 0.0, 1.0]));
            for half in
                [gaussian(&mut random, degree + 1), complex(&under_a_bell(&mut random, degree)), at_the_ends]
            {
                let mut coeffs: Vec<_> =
                    half.iter().zip(half.iter().rev()).map(|(low, high)| low + high * sign).collect();
                if coeffs[0] == Complex64::ZERO {
                    continue;
                }
                let found = answer(&mut solver(Method::Aberth), &coeffs);
                assert_eq!(found.status, Status::Converged);
                assert!(relative_error(&cmvroots::roots(&coeffs).unwrap(), &found.roots) <= FULL_ACCURACY);
                // The work is compared on the Gaussian one, with its symmetry just broken.
                if half[0].im != 0.0 {
                    coeffs[0] *= 1.0 + 1e-9;
                    evaluations[0] += found.statistics.evaluations;
                    evaluations[1] += answer(&mut solver(Method::Aberth), &coeffs).statistics.evaluations;
                }
            }
        }
        assert!(4 * evaluations[0] < 3 * evaluations[1], "parity {parity}, sign {sign}: {evaluations:?}");
    }
}
