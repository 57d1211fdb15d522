//! The near-linear path, against closed forms and the quadratic QR.

use crate::common::*;
use cmvroots::{Complex64, Method, Status};
use std::f64::consts::FRAC_PI_2;

/// e^(2πi k/n), from the first octant, where the angle's rounding error is smallest.
fn root_of_unity(k: usize, n: usize) -> Complex64 {
    let quarter = (4 * k + n / 2) / n;
    Complex64::cis(FRAC_PI_2 * (4.0 * k as f64 - (quarter * n) as f64) / n as f64)
        * Complex64::I.powi(quarter as i32)
}

fn families(degree: usize) -> Vec<(&'static str, Vec<f64>)> {
    let mut random = seeded(degree as u64);
    let noise = gaussian_real(&mut random, degree + 1);
    let shaped = |level: fn(f64) -> f64| {
        (0..).zip(&noise).map(|(k, term)| term * level(f64::from(k) / degree as f64).exp()).collect()
    };
    vec![
        ("sparse", sparse(&[(0, 0.7), (3, -1.1), (degree / 3, 2.0), (degree - 17, 0.4), (degree, 1.0)])),
        ("P1", paper_p1(degree / 2)),
        ("P2", paper_p2(degree / 2)),
        ("P3", paper_p3(degree - 1, 0.9)),
        ("filter", low_pass(degree, 0.21371)),
        ("decaying", shaped(|time| -600.0 * time)),
        ("hump", shaped(|time| 600.0 - 4800.0 * (time - 0.5).powi(2))),
        ("graded", graded(&mut random, degree + 1, 100.0)),
        ("gaussian", noise),
    ]
}

#[test]
fn roots_on_circles_match_their_closed_form() {
    for (degree, radius) in [(30_001, 1.0), (1000, 0.5), (2000, 2.0)] {
        let half = f64::powi(radius, degree as i32 / 2);
        let answer = answer(&mut solver(Method::Auto), &sparse(&[(0, -half), (degree, 1.0 / half)]));
        let expected: Vec<Complex64> = (0..degree).map(|k| root_of_unity(k, degree) * radius).collect();
        assert_eq!(answer.status, Status::Converged);
        assert!(relative_error(&expected, &answer.roots) <= FULL_ACCURACY);
    }
}

#[test]
fn the_fast_path_agrees_with_the_quadratic_one() {
    for (name, coeffs) in families(1600) {
        let fast = answer(&mut solver(Method::Aberth), &coeffs);
        let qr = answer(&mut solver(Method::Qr), &coeffs);
        assert!(relative_error(&qr.roots, &fast.roots) <= FULL_ACCURACY, "{name}");
        // Both use the grid to polish at this degree, so check a sample by direct evaluation too.
        for (root, radius) in fast.roots.iter().zip(&fast.radii).step_by(37) {
            assert!(newton_correction(&coeffs, *root) <= *radius * 1.001, "{name}: {root}");
        }
    }
}

/// |p/p'| by Horner's rule in 256 bits: the error of a simple root.
fn newton_correction(coeffs: &[f64], z: Complex64) -> f64 {
    use astro_float::{BigFloat, RoundingMode::ToEven};
    const BITS: usize = 256;
    let big = |value: f64| BigFloat::from_f64(value, BITS);
    let (x, y) = (big(z.re), big(z.im));
    let step = |[re, im]: &[BigFloat; 2], [a, b]: &[BigFloat; 2]| {
        [
            re.mul(&x, BITS, ToEven).sub(&im.mul(&y, BITS, ToEven), BITS, ToEven).add(a, BITS, ToEven),
            re.mul(&y, BITS, ToEven).add(&im.mul(&x, BITS, ToEven), BITS, ToEven).add(b, BITS, ToEven),
        ]
    };
    let (mut value, mut derivative) = ([big(0.0), big(0.0)], [big(0.0), big(0.0)]);
    for &term in coeffs.iter().rev() {
        (derivative, value) = (step(&derivative, &value), step(&value, &[big(term), big(0.0)]));
    }
    let square =
        |[re, im]: &[BigFloat; 2]| re.mul(re, BITS, ToEven).add(&im.mul(im, BITS, ToEven), BITS, ToEven);
    square(&value).div(&square(&derivative), BITS, ToEven).sqrt(BITS, ToEven).to_string().parse().unwrap()
}

#[test]
fn ordinary_input_converges_in_few_evaluations() {
    let degree = 12_000;
    let mut threaded = solver(Method::Auto);
    threaded.options.threads = 0;
    for (name, coeffs) in families(degree) {
        let answer = answer(&mut threaded, &coeffs);
        assert_eq!((answer.status, answer.statistics.method), (Status::Converged, Method::Aberth), "{name}");
        assert!(answer.statistics.evaluations < 20 * degree as u64, "{name}");
        assert!(answer.largest_relative_radius() <= FULL_ACCURACY, "{name}");
        for (root, radius) in answer.roots.iter().zip(&answer.radii).step_by(1999) {
            assert!(newton_correction(&coeffs, *root) <= *radius * 1.001, "{name}: {root}");
        }
    }
}

#[test]
fn threads_change_no_root() {
    let coeffs = gaussian(&mut seeded(1), 1501);
    for method in METHODS {
        let (mut threaded, expected) = (solver(method), answer(&mut solver(method), &coeffs));
        threaded.options.threads = 3;
        let first = answer(&mut threaded, &coeffs);
        assert!(relative_error(&expected.roots, &first.roots) <= FULL_ACCURACY);
        assert!(first.statistics.restarted < 75);
        assert_eq!(first, answer(&mut threaded, &coeffs));
    }
}

#[test]
fn a_multiple_root_among_thousands_is_exact() {
    let coeffs =
        product(&complex(&sparse(&[(0, -1.0), (6000, 1.0)])), &from_roots(&complex(&[1.0, 1.0, 0.5, 0.5])));
    let answer = answer(&mut solver(Method::Auto), &coeffs);
    let count = |value: f64| answer.roots.iter().filter(|&&root| root == value.into()).count();
    assert_eq!((answer.status, count(1.0), count(0.5)), (Status::Converged, 3, 2));
}

#[test]
fn ill_conditioned_but_isolated_roots_get_small_radii() {
    // A smoother window takes the stop band down to the level of rounding.
    let (degree, taps) = (3000, low_pass(3000, 0.21371));
    let window = |k: i32| (std::f64::consts::PI * (f64::from(k) + 0.5) / f64::from(degree + 1)).sin().powi(4);
    let coeffs: Vec<f64> = (0..).zip(taps).map(|(k, tap)| tap * window(k)).collect();
    let answer = answer(&mut solver(Method::Aberth), &coeffs);
    assert_eq!(answer.status, Status::Converged);
    for (root, radius) in answer.roots.iter().zip(&answer.radii).step_by(41) {
        assert!(
            newton_correction(&coeffs, *root) <= *radius * 1.001 && *radius < FULL_ACCURACY * root.norm()
        );
    }
}

#[test]
fn starts_midway_between_roots_do_not_stall() {
    // All roots of unity but 1: somewhere on the circle the starts fall between the roots.
    let degree = 20_000;
    let answer = answer(&mut solver(Method::Auto), &vec![1.0; degree + 1]);
    let expected: Vec<Complex64> = (1..=degree).map(|k| root_of_unity(k, degree + 1)).collect();
    assert!(relative_error(&expected, &answer.roots) <= FULL_ACCURACY);
    assert!(answer.statistics.evaluations < 6 * degree as u64);
}

#[test]
fn powers_take_the_fast_path_through_their_factors() {
    let signs: Vec<f64> = gaussian_real(&mut seeded(1), 2501).into_iter().map(f64::signum).collect();
    for (factor, power) in [(sparse(&[(0, -1.0), (2500, 1.0)]), 2), (signs, 2), (vec![1.0; 1301], 4)] {
        let simple = cmvroots::roots(&factor).unwrap();
        let coeffs = (1..power).fold(complex(&factor), |coeffs, _| product(&coeffs, &complex(&factor)));
        let answer =
            answer(&mut solver(Method::Auto), &coeffs.iter().map(|term| term.re).collect::<Vec<_>>());
        let expected: Vec<_> = simple.into_iter().map(|root| (root, power)).collect();
        assert!(cmvroots::distinct_roots(&answer.roots).unwrap() == expected);
        assert_eq!((answer.status, answer.statistics.bits), (Status::Converged, 106));
    }
}

#[test]
fn windows_and_wavelets_in_rounding_noise_get_full_radii() {
    for coeffs in [bartlett(4200), ricker(4200, 10.0), ricker(4200, 37.0)] {
        let answer = answer(&mut solver(Method::Auto), &coeffs);
        assert_eq!(answer.status, Status::Converged);
        for (root, radius) in answer.roots.iter().zip(&answer.radii).step_by(97) {
            assert!(newton_correction(&coeffs, *root) <= *radius * 1.001, "{root}");
        }
    }
}
