//! More digits, the real roots in an interval, and the sides of curves: on polynomials built from known roots.

use crate::common::*;
use cmvroots::{Basis, Complex64, Curve, Error, MAX_DIGITS, Method, Side, Solver, Status};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use rand::Rng;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

const INFINITY: f64 = f64::INFINITY;
/// 10^40 (x - 1)² + 1, whose roots are 1 ± 1e-20 i.
const NEAR_MISS: [&str; 3] = ["10000000000000000000000000000000000000001", "-2e40", "1e40"];

fn ten(power: usize) -> IBig {
    IBig::from(10).pow(power)
}

/// The root (`re` + i·`im`) / 10^`places`. If it is not real, it stands for its conjugate too.
#[derive(Clone, Debug)]
struct Known {
    re: IBig,
    im: IBig,
    places: usize,
}

impl Known {
    fn side(&self, curve: Curve) -> i32 {
        let height = match curve {
            Curve::RealAxis => self.im.clone(),
            Curve::ImaginaryAxis => self.re.clone(),
            _ => &self.re * &self.re + &self.im * &self.im - ten(2 * self.places),
        };
        height.signum().try_into().unwrap()
    }

    fn rounded(&self) -> Complex64 {
        let [re, im] = [&self.re, &self.im].map(|part| format!("{part}e-{}", self.places).parse().unwrap());
        Complex64::new(re, im)
    }
}

/// Roots on the curves, next to them, next to each other and multiple, with conjugates; and their polynomial.
fn awkward(seed: u64) -> (Vec<Known>, Vec<String>) {
    const PLACES: usize = 70;
    let (mut random, mut roots, mut terms) = (seeded(seed), Vec::new(), vec![IBig::ONE]);
    for _ in 0..random.random_range(1..=4) {
        let tenths: [i32; 2] = [[10, 0], [-10, 0], [0, 0], [6, 8], [0, 10], [0, 3], [5, 0], [-17, 4]]
            [random.random_range(0..8usize)];
        let [re, im] = tenths.map(|tenths| -> IBig {
            let nudge: IBig = [0, 0, -1, 1][random.random_range(0..4usize)]
                * ten([0, 30, 50, 54, 62][random.random_range(0..5usize)]);
            tenths * ten(PLACES - 1) + nudge
        });
        let factor = match im.is_zero() {
            true => vec![-&re, ten(PLACES)],
            false => vec![&re * &re + &im * &im, -2 * &re * ten(PLACES), ten(2 * PLACES)],
        };
        for _ in 0..[1, 1, 1, 2][random.random_range(0..4usize)] {
            let mut product = vec![IBig::ZERO; terms.len() + factor.len() - 1];
            for (k, term) in terms.iter().enumerate() {
                product[k..].iter_mut().zip(&factor).for_each(|(sum, other)| *sum += term * other);
            }
            terms = product;
            let both = [im.clone(), -&im].into_iter().take(factor.len() - 1);
            roots.extend(both.map(|im| Known { re: re.clone(), im, places: PLACES }));
        }
    }
    roots.sort_by_key(|root| (root.re.clone(), root.im.clone()));
    (roots, terms.iter().map(IBig::to_string).collect())
}

/// The number in `text`, times 10^`places`.
fn scaled(text: &str, places: usize) -> IBig {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let after_point = digits.split_once('.').map_or(0, |(_, after)| after.len());
    let power = places as i64 + exponent.parse::<i64>().unwrap() - after_point as i64;
    digits.replace('.', "").parse::<IBig>().unwrap() * ten(power.try_into().unwrap())
}

fn digits_of(solver: &mut Solver, re: &[&str], digits: usize) -> Vec<[String; 2]> {
    let (status, roots) = solver.solve_digits(re, None, digits).unwrap();
    assert_eq!(status, Status::Converged);
    roots
}

fn real_roots(solver: &mut Solver, coeffs: &[f64], lower: f64, upper: f64) -> Vec<f64> {
    let mut roots = vec![7.0; coeffs.len() - 1];
    let (status, count) = solver.solve_interval(coeffs, lower..=upper, &mut roots).unwrap();
    assert!(status == Status::Converged && roots.split_off(count).iter().all(|slot| slot.is_nan()));
    roots
}

fn sides(solver: &mut Solver, coeffs: &[f64], curve: Curve) -> Vec<i32> {
    let (mut roots, mut sides) =
        (vec![Complex64::ZERO; coeffs.len() - 1], vec![Side::Unknown; coeffs.len() - 1]);
    assert!(solver.locate(coeffs, curve, &mut roots, &mut sides).unwrap() < Status::NotConverged);
    assert_ordered::<f64>(&roots);
    sides.into_iter().map(|side| side as i32).collect()
}

#[test]
fn decimal_roots_come_back_digit_for_digit() {
    for seed in 0..60 {
        let ((known, texts), method) = (awkward(seed), METHODS[seed as usize % 2]);
        let (status, found) = solver(method).solve_digits(&texts, None, 80).unwrap();
        let mut found: Vec<_> =
            found.iter().map(|parts| parts.each_ref().map(|part| scaled(part, 70))).collect();
        assert!(
            status == Status::Converged && found.is_sorted_by_key(|parts| parts[0].clone()),
            "seed {seed}"
        );
        found.sort();
        assert!(found.into_iter().eq(known.into_iter().map(|root| [root.re, root.im])), "seed {seed}");
    }
}

#[test]
fn every_digit_of_an_irrational_root_is_right() {
    for digits in [1, 2, 17, 100, 3000] {
        let root = scaled(&digits_of(&mut Solver::new(), &["-7", "0", "0", "1"], digits)[2][0], digits - 1);
        let [below, above] = [-1, 1].map(|half: i32| (&root * 2u8 + half).pow(3));
        assert!((below..above).contains(&(56 * ten(3 * (digits - 1)))), "{digits}");
    }
}

#[test]
fn clusters_within_an_ulp_are_parted() {
    let solver = &mut Solver::new();
    assert_eq!(digits_of(solver, &NEAR_MISS, 3), [["1", "1e-20"], ["1", "-1e-20"]]);
    // xⁿ = 2(101x - 1)² puts two roots at (1 ± 101^(-n/2)/√2)/101, but for a far smaller term.
    for degree in [20, 200] {
        let mut terms = vec!["0"; degree + 1];
        (terms[0], terms[1], terms[2], terms[degree]) = ("-2", "404", "-20402", "1");
        let (digits, places) = (degree + 20, degree + 22);
        let roots = digits_of(solver, &terms, digits);
        let close: Vec<_> =
            roots.iter().filter(|root| root[1] == "0" && root[0].starts_with("9.9")).collect();
        let gap = scaled(&close[1][0], places) - scaled(&close[0][0], places);
        let square = (gap * IBig::from(101).pow(degree / 2 + 1)).pow(2);
        assert!(
            close.len() == 2 && (square - 2u8 * ten(2 * places)).abs() < ten(2 * places - 12),
            "{degree}"
        );
    }
}

#[test]
fn digits_take_any_range_complex_terms_and_chebyshev_series() {
    let solver = &mut Solver::new();
    assert_eq!(
        digits_of(solver, &["0", "1", "-1e5000", "1"], 5),
        [["0", "0"], ["1e-5000", "0"], ["1e5000", "0"]]
    );
    let found = solver.solve_digits(&["1/3", "1", "0"], Some(&["-2", "0", "0"]), 4).unwrap();
    assert!(found.0 == Status::InfiniteRoots && found.1 == [["-3.333e-1", "2"], ["inf", "0"]]);
    solver.options.basis = Basis::Chebyshev;
    let cosine = "8.66025403784438646763723170753e-1";
    assert_eq!(digits_of(solver, &["0", "0", "0", "1"], 30)[1..], [["0", "0"], [cosine, "0"]]);
    assert_eq!(digits_of(solver, &["3e-60", "0", "0", "1"], 30)[1], ["1e-60", "0"]);
}

#[test]
fn digits_refuse_what_they_cannot_give() {
    let solver = &mut Solver::new();
    assert_eq!(solver.solve_digits(&NEAR_MISS, None, 0), Err(Error::NoDigits));
    assert_eq!(solver.solve_digits(&NEAR_MISS, None, MAX_DIGITS + 1), Err(Error::TooLarge));
    assert_eq!(solver.solve_digits(&["0", "0"], None, 5), Err(Error::ZeroPolynomial));
    solver.options.max_bits = 0;
    assert_eq!(solver.solve_digits(&NEAR_MISS, None, 5).unwrap().0, Status::NotConverged);
    assert_eq!(digits_of(solver, &["-2", "0", "1"], 1000)[1][0].len(), 1001);
}

#[test]
fn digits_report_progress_cancel_and_share_their_work() {
    let texts: Vec<_> = gaussian_real(&mut seeded(1), 61).iter().map(f64::to_string).collect();
    let (solver, reports) = (&mut Solver::new(), Arc::new(Mutex::new(Vec::new())));
    let log = Arc::clone(&reports);
    solver.set_progress(move |done, total| {
        log.lock().unwrap().push((done, total));
        ControlFlow::Continue(())
    });
    let alone = solver.solve_digits(&texts, None, 200).unwrap();
    let mut reports = reports.lock().unwrap().clone();
    reports.dedup();
    assert!(reports.is_sorted() && reports.len() > 20 && reports.ends_with(&[(60, 60)]), "{reports:?}");
    solver.options.threads = 2;
    assert_eq!(solver.solve_digits(&texts, None, 200).unwrap(), alone);
    solver.set_progress(|done, _| if done > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    assert_eq!(solver.solve_digits(&texts, None, 200), Err(Error::Cancelled));
}

#[test]
fn real_roots_and_sides_are_those_of_the_true_roots() {
    let solver = &mut Solver::new();
    for seed in 0..150 {
        let (known, texts) = awkward(seed);
        let [lower, upper] = [[-1, 1], [0, 1], [1, 1], [-9, 0]][seed as usize % 4];
        let inside =
            |root: &&Known| root.im.is_zero() && (lower * ten(70)..=upper * ten(70)).contains(&root.re);
        let expected: Vec<_> = known.iter().filter(inside).map(Known::rounded).collect();
        let mut found = vec![0.0; known.len()];
        let outcome = solver.solve_interval_exact(&texts, f64::from(lower)..=f64::from(upper), &mut found);
        assert_eq!(outcome, Ok((Status::Converged, expected.len())), "seed {seed}");
        let is_near =
            |found: Complex64, root: Complex64| (found - root).norm() <= FULL_ACCURACY * root.norm();
        assert!(found.iter().zip(expected).all(|(&found, root)| is_near(found.into(), root)), "seed {seed}");

        for curve in [Curve::RealAxis, Curve::ImaginaryAxis, Curve::UnitCircle] {
            let (mut roots, mut sides) =
                (vec![Complex64::ZERO; known.len()], vec![Side::Unknown; known.len()]);
            let status = solver.locate_exact(&texts, None, curve, &mut roots, &mut sides).unwrap();
            assert_eq!(status, Status::Converged);
            assert_ordered::<f64>(&roots);
            let answer = Answer { status, roots, radii: Vec::new(), statistics: solver.statistics() };
            answer.assert_holds(&known, |slot, root| {
                sides[slot] as i32 == root.side(curve) && is_near(answer.roots[slot], root.rounded())
            });
        }
    }
}

#[test]
fn rounded_roots_do_not_decide_stability() {
    let solver = &mut Solver::new();
    for step in -199..=199 {
        assert_eq!(sides(solver, &[1.0, f64::from(step) / 100.0, 1.0], Curve::UnitCircle), [0, 0]);
    }
    assert_eq!(sides(solver, &[1.0, -1e-25, 1.0], Curve::ImaginaryAxis), [1, 1]);
    assert_eq!(sides(solver, &[1.0f64.next_down(), 0.5, 1.0], Curve::UnitCircle), [-1, -1]);
    assert_eq!(sides(solver, &[0.0, 1.0, 0.0], Curve::UnitCircle), [-1, 2]);
    // The roots are about -1e-300 and -1e600.
    assert_eq!(sides(solver, &[1.0, 1e300, 1e-300], Curve::ImaginaryAxis), [-1, -1]);
    solver.options.basis = Basis::Chebyshev;
    assert_eq!(sides(solver, &[0.0, -1.0, 0.0, 1.0], Curve::UnitCircle), [0, -1, 0]);
    assert_eq!(sides(solver, &[1e-40, 0.0, 0.0, 1.0], Curve::ImaginaryAxis), [-1, 1, 1]);
}

#[test]
fn a_linear_phase_filter_needs_no_long_numbers() {
    let half = gaussian_real(&mut seeded(5), 150);
    let taps: Vec<f64> = half.iter().chain(half.iter().rev()).copied().collect();
    let solver = &mut Solver::new();
    let found = sides(solver, &taps, Curve::UnitCircle);
    let count = |side: i32| found.iter().filter(|&&found| found == side).count();
    assert!(count(0) > 100 && count(-1) == count(1) && count(2) == 0);
    assert_eq!((solver.statistics().bits, solver.statistics().method), (106, Method::Aberth));
}

#[test]
fn intervals_take_any_ends() {
    let (solver, cubic) = (&mut Solver::new(), [-6.0, 11.0, -6.0, 1.0, 0.0]);
    assert_eq!(real_roots(solver, &cubic, -INFINITY, INFINITY), [1.0, 2.0, 3.0]);
    assert_eq!(real_roots(solver, &cubic[..4], 2.0, 2.0), [2.0]);
    assert_eq!(real_roots(solver, &cubic[..4], 1.0f64.next_up(), 3.0f64.next_down()), [2.0]);
    for (lower, upper) in [(3.0, 1.0), (INFINITY, INFINITY), (-INFINITY, -INFINITY), (INFINITY, -INFINITY)] {
        assert_eq!(real_roots(solver, &cubic[..4], lower, upper), []);
    }
    // √2 lies just below its double.
    assert_eq!(real_roots(solver, &[-2.0, 0.0, 1.0], 2f64.sqrt(), 2.0), []);
    assert_eq!(real_roots(solver, &[-2.0, 0.0, 1.0], 0.0, 2f64.sqrt()), [2f64.sqrt()]);
    let roots = &mut [7.0; 2];
    assert_eq!(solver.solve_interval(&cubic[..3], f64::NAN..=1.0, roots), Err(Error::NotFinite));
    assert_eq!(
        solver.solve_interval(&[1.0, 1e300, 1e-300], -INFINITY..=0.0, roots),
        Ok((Status::InfiniteRoots, 2))
    );
    assert_eq!(roots[0], -INFINITY);
    assert_eq!(solver.solve_interval_exact(&NEAR_MISS, 0.0..=2.0, roots), Ok((Status::Converged, 0)));
    solver.options.max_bits = 0;
    assert_eq!(solver.solve_interval_exact(&NEAR_MISS, 0.0..=2.0, roots).unwrap().0, Status::NotConverged);
    (solver.options.max_bits, solver.options.basis) = (1000, Basis::Chebyshev);
    assert_eq!(real_roots(solver, &[0.0, -1.0, 0.0, 1.0], 0.0, 1.0), [0.0, 1.0]);
}

#[test]
fn the_proof_of_no_root_counts_its_rounding() {
    // Each has a root next to the end 0.7, where its value is all rounding error. Text skips that proof.
    let (solver, mut random, mut inside) = (&mut Solver::new(), seeded(6), 0);
    for _ in 0..300 {
        let roots = [0.7, 1.0, 1.2, 1.4, 1.5 + random.random::<f64>()];
        let coeffs: Vec<_> = from_roots(&complex(&roots)).iter().map(|term| term.re).collect();
        let texts: Vec<_> = coeffs.iter().map(|term| format!("{term:.80e}")).collect();
        let count = solver.solve_interval_exact(&texts, 0.0..=0.7, &mut [0.0; 5]).unwrap().1;
        assert_eq!(real_roots(solver, &coeffs, 0.0, 0.7).len(), count);
        inside += count;
    }
    assert!((50..250).contains(&inside));
}

#[test]
fn a_batch_of_intervals_is_its_members_one_by_one() {
    const COUNT: usize = 203;
    for (degree, max_lanes) in
        [1, 2, 4, 7, 20, 40].into_iter().flat_map(|degree| [1, 4, 0].map(|lanes| (degree, lanes)))
    {
        let (solver, mut coeffs) = (&mut Solver::new(), gaussian_real(&mut seeded(7), COUNT * (degree + 1)));
        (solver.options.max_lanes, solver.options.threads, solver.options.descending) =
            (max_lanes, 2, max_lanes == 4);
        coeffs[5 * (degree + 1)] = f64::NAN;
        coeffs[9 * (degree + 1)] = 0.0;
        let (mut roots, mut counts, mut statuses) =
            (vec![7.0; COUNT * degree], [9; COUNT], [Ok(Status::Converged); COUNT]);
        let outcome = solver.solve_interval_batch(
            degree,
            &coeffs,
            0.0..=1.0,
            &mut roots,
            &mut counts,
            Some(&mut statuses),
        );
        assert_eq!(
            (outcome, statuses[5], counts[5], roots[5 * degree]),
            (Err(Error::NotFinite), outcome, 9, 7.0)
        );
        for (member, coeffs) in coeffs.chunks(degree + 1).enumerate().filter(|member| member.0 != 5) {
            let (found, unused) = roots[member * degree..][..degree].split_at(counts[member]);
            let all = answer(solver, coeffs).roots;
            let expected = all.iter().filter(|root| root.im == 0.0 && (0.0..=1.0).contains(&root.re));
            assert!(expected.map(|root| &root.re).eq(found) && unused.iter().all(|slot| slot.is_nan()));
            assert_eq!(
                (statuses[member], &real_roots(solver, coeffs, 0.0, 1.0)[..]),
                (Ok(Status::Converged), found)
            );
        }
    }
}
