//! Exact coefficients, and the last stage: families that are built from known rational roots.

use crate::common::*;
use cmvroots::{Complex64, Error, Method, Solver, Status};
use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest};
use rand::Rng;
use std::ops::ControlFlow;

/// (re + i·im) / denominator.
#[derive(Clone, Debug, PartialEq)]
struct Rational([IBig; 2], IBig);

fn rational(re: impl Into<IBig>, im: impl Into<IBig>, denominator: impl Into<IBig>) -> Rational {
    Rational([re.into(), im.into()], denominator.into())
}

fn power(base: i32, exponent: usize) -> IBig {
    IBig::from(base).pow(exponent)
}

fn expanded(roots: &[Rational]) -> Vec<[IBig; 2]> {
    let mut coeffs = vec![[IBig::ONE, IBig::ZERO]];
    for Rational([x, y], denominator) in roots {
        let mut next = vec![[IBig::ZERO, IBig::ZERO]; coeffs.len() + 1];
        for (k, [re, im]) in coeffs.iter().enumerate() {
            next[k] = [&next[k][0] - re * x + im * y, &next[k][1] - re * y - im * x];
            next[k + 1] = [re * denominator, im * denominator];
        }
        coeffs = next;
    }
    coeffs
}

fn solve(solver: &mut Solver, coeffs: &[[IBig; 2]]) -> Result<Answer, Error> {
    let [re, im] = [0, 1].map(|part| coeffs.iter().map(|term| term[part].to_string()).collect::<Vec<_>>());
    let real = im.iter().all(|text| text == "0");
    let (mut roots, mut radii) = (vec![Complex64::I; coeffs.len() - 1], vec![0.0; coeffs.len() - 1]);
    let status = solver.solve_exact(&re, (!real).then_some(&im), &mut roots, Some(&mut radii))?;
    if real {
        assert_ordered::<f64>(&roots);
    }
    Ok(Answer { status, roots, radii, statistics: solver.statistics() })
}

/// `value` · 2^1100, exactly.
fn scaled(value: f64) -> IBig {
    let (biased, fraction) = ((value.abs().to_bits() >> 52) as usize, value.to_bits() & ((1 << 52) - 1));
    (IBig::from(fraction | u64::from(biased > 0) << 52) << (biased.max(1) + 25)) * value.signum() as i8
}

/// Checks in exact arithmetic that each of `roots` has a disc of its own.
fn assert_encloses(answer: &Answer, roots: &[Rational]) {
    let holds = |slot: usize, Rational([x, y], denominator): &Rational| {
        let (centre, radius) = (answer.roots[slot], answer.radii[slot]);
        let gap = |part: f64, numerator: &IBig| scaled(part) * denominator - (numerator << 1100);
        let beyond = |part: &IBig| part.clone().abs() > denominator * scaled(f64::MAX);
        if centre.is_infinite() {
            return beyond(&(x << 1100)) || beyond(&(y << 1100));
        }
        let (re, im, reach) =
            (gap(centre.re, x), gap(centre.im, y), scaled(radius.min(f64::MAX)) * denominator);
        re.bit_len().max(im.bit_len()) <= reach.bit_len() && re.sqr() + im.sqr() <= reach.sqr()
    };
    answer.assert_holds(roots, holds);
}

fn assert_solved(roots: &[Rational]) {
    for method in METHODS {
        let answer = solve(&mut solver(method), &expanded(roots)).unwrap();
        assert_eq!(answer.status, Status::Converged, "{roots:?}");
        assert!(answer.largest_relative_radius() <= FULL_ACCURACY);
        assert_encloses(&answer, roots);
        let distinct = (0..roots.len()).filter(|&k| !roots[..k].contains(&roots[k])).count();
        assert!(cmvroots::distinct_roots(&answer.roots).unwrap().len() <= distinct, "{roots:?}");
        if roots.iter().all(|root| root.0[1].is_zero()) {
            assert!(answer.roots.iter().all(|root| root.im == 0.0));
        }
    }
}

#[test]
fn products_of_rational_factors_with_multiplicities() {
    let mut random = seeded(1);
    for round in 0..120 {
        let mut roots = Vec::new();
        for _ in 0..random.random_range(1..6) {
            let [re, im, denominator] = [(); 3].map(|()| random.random_range(1..1i64 << (4 + round % 40)));
            let copies = random.random_range(1..7);
            roots.extend(vec![rational(re - 7, if round % 3 == 0 { 0 } else { im }, denominator); copies]);
            if round % 3 == 1 {
                roots.extend(vec![rational(re - 7, -im, denominator); copies]);
            }
        }
        assert_solved(&roots);
    }
}

#[test]
fn clusters_at_every_distance_down_to_far_below_an_ulp() {
    let mut random = seeded(2);
    for bits in (20..70).chain([90, 200, 1000]) {
        let (unit, mut roots) = (power(2, bits), vec![rational(-5, 0, 3)]);
        for _ in 0..random.random_range(2..9) {
            let (re, im): (IBig, i32) = (
                &unit * 7 + random.random_range(-40..40),
                random.random_range(0..30) * (bits % 3).min(1) as i32,
            );
            roots.push(rational(re.clone(), im, &unit * 9));
            if bits % 3 == 1 {
                roots.push(rational(re, -im, &unit * 9));
            }
        }
        assert_solved(&roots);
    }
}

#[test]
fn clusters_within_clusters_inside_an_ulp() {
    let mut random = seeded(5);
    for round in 0..150 {
        let (unit, mut roots) = (power(2, 80) * 3u8, Vec::new());
        for _ in 0..random.random_range(4..8) {
            let step = 3 << random.random_range(10..24);
            let [re, im] = [(); 2].map(|()| step * random.random_range(-3..=3i64));
            roots.push(rational(power(2, 80) + re, im, unit.clone()));
            if round % 2 == 0 && im != 0 {
                roots.push(rational(power(2, 80) + re, -im, unit.clone()));
            }
        }
        assert_solved(&roots);
    }
}

/// A long number's limb is rounded at a half, and the spacing of doubles changes there.
#[test]
fn close_roots_at_the_doubles_about_a_half() {
    for (step, bits) in (-3..=2i32).flat_map(|step| [36, 45, 52, 54].map(|bits| (step, bits))) {
        // In thirds, so that no double holds the coefficients.
        let half: IBig = power(2, 69) * 3 + power(2, 16) * (3 * step) + 1;
        let parts: [IBig; 2] = [half.clone(), half + power(2, 70 - bits) * 3];
        for unit in [45, 70, 95].map(|bits| power(2, bits) * 3u8) {
            assert_solved(&parts.clone().map(|re| rational(re, 0, unit.clone())));
            assert_solved(&parts.clone().map(|im| rational(1, -im, unit.clone())));
        }
    }
}

/// Rounding may take a root and its mirror image to values that are not conjugate.
#[test]
fn rings_a_few_ulps_wide_are_paired() {
    for (centre, members) in
        [(1, 1, 2), (4, 0, 1)].into_iter().flat_map(|centre| [3, 8, 16].map(|members| (centre, members)))
    {
        let (re, im, denominator) = centre;
        let mut factors = vec![rational(re, im, denominator); members];
        if im != 0 {
            factors.extend(vec![rational(re, -im, denominator); members]);
        }
        for (bits, method) in (49 * members..54 * members).step_by(members / 2).zip(METHODS.iter().cycle()) {
            let mut coeffs = expanded(&factors);
            coeffs.iter_mut().for_each(|term| term[0] <<= bits);
            coeffs[0][0] -= 1;
            let answer = solve(&mut solver(*method), &coeffs).unwrap();
            assert_eq!(answer.status, Status::Converged, "{centre:?}, {members} members, {bits} bits");
            let centre = Complex64::new(re.into(), im.into()) / f64::from(denominator);
            assert!(
                answer
                    .roots
                    .iter()
                    .all(|root| (Complex64::new(root.re, root.im.abs()) - centre).norm() < 1e-14)
            );
        }
    }
}

#[test]
fn multiple_roots_too_long_for_their_factors_are_one_value() {
    let long = rational(power(3, 4000) + 1, 0, power(3, 4000) * 5);
    assert_solved(&[long.clone(), long, rational(2, 0, 1)]);
}

#[test]
fn wilkinson_and_geometric_roots() {
    assert_solved(&(1..=100).map(|k| rational(k, 0, 1)).collect::<Vec<_>>());
    assert_solved(&(1..=40).map(|k| rational(k, k * k, 7)).collect::<Vec<_>>());
    assert_solved(&(0..=60).map(|k| rational(power(10, 10 * k), 0, power(10, 300))).collect::<Vec<_>>());
}

#[test]
fn roots_beyond_the_double_range_are_infinite_or_zero() {
    let roots: Vec<_> = (0..=30).map(|k| rational(power(10, 30 * k), 0, power(10, 450))).collect();
    let answer = solve(&mut Solver::new(), &expanded(&roots)).unwrap();
    assert_eq!(
        (answer.status, answer.roots[4], answer.roots[15]),
        (Status::InfiniteRoots, 0.0.into(), 1.0.into())
    );
    assert_encloses(&answer, &roots);
    let mut roots = [Complex64::I; 2];
    let status =
        Solver::new().solve_exact(&["1e-1000000", "1e1000000", "-4e1000000"], None, &mut roots, None);
    assert_eq!((status, roots), (Ok(Status::Converged), [0.0.into(), 0.25.into()]));
}

#[test]
fn mignotte_pairs_are_real_and_one_value() {
    // xⁿ - 2(ax - 1)² has two roots within a^(-n/2) of 1/a.
    for (degree, a) in [(20, 1000i64), (65, 10), (128, 1 << 30)] {
        let mut coeffs = vec![[IBig::ZERO, IBig::ZERO]; degree + 1];
        for (power, term) in [(0, -2), (1, 4 * a), (2, -2 * a * a), (degree, 1)] {
            coeffs[power][0] = term.into();
        }
        let answer = solve(&mut Solver::new(), &coeffs).unwrap();
        assert_eq!(answer.status, Status::Converged);
        assert_eq!(answer.roots.iter().filter(|&&root| root == (1.0 / a as f64).into()).count(), 2);
    }
}

#[test]
fn radii_hold_at_any_limit_on_the_precision_and_without_refinement() {
    let roots: Vec<_> = (1..=70).map(|k| rational(k, 0, 3)).collect();
    for (refine, max_bits) in [(true, 0), (true, 160), (true, 400), (false, 400)] {
        let mut limited = Solver::new();
        (limited.options.refine, limited.options.max_bits) = (refine, max_bits);
        let answer = solve(&mut limited, &expanded(&roots)).unwrap();
        assert!(!refine || (answer.status == Status::Converged) == (max_bits == 400));
        assert!(answer.statistics.bits <= max_bits.max(106));
        assert_encloses(&answer, &roots);
    }
}

#[test]
fn guesses_keep_their_slots_through_factors_and_long_numbers() {
    for (re, expected) in [
        (["-0.02", "0.41", "-2.2", "1"], [0.1, 2.0, 0.1]),
        (["-6", "11", "-6", "1.0000000000000000000001"], [3.0, 1.0, 2.0]),
    ] {
        let mut roots = expected.map(|root| Complex64::new(root + 0.01, 0.02));
        assert_eq!(Solver::new().refine_exact(&re, None, &mut roots, None), Ok(Status::Converged));
        assert_eq!(roots, expected.map(Complex64::from));
    }
}

#[test]
fn a_cluster_gives_up_a_surplus_guess() {
    for (members, spread) in (5..=9).flat_map(|members| [1e-3, 1e-9, 1e-14].map(|spread| (members, spread))) {
        let member = |k: i32, side: i32| rational((power(2, 200) + k) * side, 0, power(2, 200) * 3u8);
        let roots: Vec<_> = (0..members).flat_map(|k| [member(k, 1), member(k, -1)]).collect();
        let texts: Vec<_> = expanded(&roots).iter().map(|term| term[0].to_string()).collect();
        let ring = |centre: f64, count: i32| {
            let turn = std::f64::consts::TAU / f64::from(count);
            (0..count).map(move |k| centre + Complex64::from_polar(spread, turn * (f64::from(k) + 0.3)))
        };
        let mut found: Vec<_> = ring(1.0 / 3.0, members + 1).chain(ring(-1.0 / 3.0, members - 1)).collect();
        assert_eq!(Solver::new().refine_exact(&texts, None, &mut found, None), Ok(Status::Converged));
        for centre in [1.0 / 3.0, -1.0 / 3.0] {
            assert_eq!(found.iter().filter(|&&root| root == centre.into()).count(), members as usize);
        }
    }
}

#[test]
fn the_last_stage_reports_cancels_and_shares_its_work() {
    let coeffs = expanded(&(1..=300).map(|k| rational(k, 0, 1)).collect::<Vec<_>>());
    let (mut solver, (sender, reports)) = (solver(Method::Aberth), std::sync::mpsc::channel());
    let alone = solve(&mut solver, &coeffs).unwrap();
    solver.options.threads = 2;
    solver
        .set_progress(move |done, _| sender.send(done).map_or(ControlFlow::Break(()), ControlFlow::Continue));
    assert_eq!(solve(&mut solver, &coeffs).unwrap(), alone);
    let reports: Vec<usize> = reports.try_iter().collect();
    assert!(reports.is_sorted() && reports.iter().any(|done| (60..290).contains(done)));
    solver.set_progress(|done, _| if done > 60 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    assert_eq!(solve(&mut solver, &coeffs), Err(Error::Cancelled));
}
