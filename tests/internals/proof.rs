//! Each bound against a known root. The evaluations are as wrong as their bounds allow, one error at
//! a time, so that no term of a proof can hide behind another.

use cmvroots::internals::evaluate::Evaluation;
use cmvroots::internals::number::{FixedCx, ROUNDOFF as U, spread_direction};
use cmvroots::internals::proof::newton::newton_disc;
use cmvroots::internals::proof::*;
use cmvroots::internals::simd::Cx;
use num_complex::Complex64;

type Precise = FixedCx<f64, 3>;

fn precise(value: Complex64) -> Precise {
    Precise::exact(value.into())
}

fn length(value: Precise) -> f64 {
    Complex64::from(value.rounded()).norm()
}

/// A root that is no double.
fn some_root(index: usize) -> Precise {
    precise(spread_direction(index) * 1.01).plus(precise(spread_direction(3 * index + 1) * U)).carried()
}

/// (xⁿ - rootⁿ)/4 and x times its derivative at z. Near the unit circle its terms add up to less than 1.
fn evaluation(root: Precise, degree: usize, z: Complex64) -> Evaluation<f64> {
    let power = |x: Precise| (1..degree).fold(x, |power, _| power.times(x));
    let value = power(precise(z)).minus(power(root)).rounded().scale(0.25);
    let slope = power(precise(z)).rounded().scale(0.25 * degree as f64);
    Evaluation { value, slope, value_error: U * value.l1_norm(), slope_error: U * slope.l1_norm() }
}

/// Points at each of `distances` from a root, with evaluations that are off by each pair of `errors`.
fn cases(distances: &[f64], errors: &[[f64; 2]]) -> Vec<(Precise, usize, Complex64, Evaluation<f64>)> {
    let mut cases = Vec::new();
    for (index, degree) in (0..120).zip([1, 2, 7].into_iter().cycle()) {
        for (&distance, &[in_value, in_slope]) in
            distances.iter().flat_map(|d| errors.iter().map(move |e| (d, e)))
        {
            let root = some_root(index);
            let z = Complex64::from(root.rounded()) + spread_direction(5 * index) * distance;
            let mut at = evaluation(root, degree, z);
            at.value = at.value + Cx::from(spread_direction(7 * index + 2) * in_value);
            at.slope = at.slope + Cx::from(spread_direction(11 * index + 3) * in_slope);
            (at.value_error, at.slope_error) =
                (at.value_error + 1.001 * in_value, at.slope_error + 1.001 * in_slope);
            cases.push((root, degree, z, at));
        }
    }
    cases
}

/// Checks that each error is within its bound, and that the bounds are not so wide as to be empty.
fn assert_bounds(used: impl Iterator<Item = f64>, least: f64) {
    let worst = used.inspect(|used| assert!(!used.is_nan())).fold(0.0, f64::max);
    assert!((least..=1.0).contains(&worst), "the worst error is {worst} of its bound");
}

fn miss_of(newton: &Newton<f64>, root: Precise, z: Complex64) -> f64 {
    length(precise(z).minus(precise(z).times(precise(newton.step.into()))).minus(root)) / z.norm()
}

#[test]
fn the_miss_covers_the_error_of_the_value_and_of_the_slope_and_the_curvature() {
    for (distance, errors, least) in
        [(1e-12, [1e-13, 0.0], 0.5), (1e-9, [0.0, 1e-3], 0.3), (1e-4, [0.0; 2], 0.05)]
    {
        let used = cases(&[distance], &[errors]).into_iter().map(|(root, degree, z, at)| {
            let newton = Newton::new(&at, 1.0, degree);
            assert!(newton.miss.is_finite());
            miss_of(&newton, root, z) / newton.miss
        });
        assert_bounds(used, least);
    }
}

#[test]
fn the_miss_covers_the_rounding_of_the_step() {
    // x - root has no curvature, and these values are exact.
    let used = (0..200).map(|index| {
        let z = spread_direction(index) + 2.0;
        let root = z * (1.0 + spread_direction(3 * index) / 64.0);
        let value = precise(z).minus(precise(root)).rounded();
        let root = precise(z).minus(precise(value.into()));
        let newton =
            Newton::new(&Evaluation { value, slope: z.into(), value_error: 0.0, slope_error: 0.0 }, 0.0, 1);
        miss_of(&newton, root, z) / newton.miss
    });
    assert_bounds(used, 0.01);
}

#[test]
fn nothing_is_proved_where_the_tangent_may_not_hold() {
    let at = |value: f64, slope_error| Evaluation {
        value: Cx::real(value),
        slope: Cx::real(1.0),
        value_error: 0.0,
        slope_error,
    };
    assert!(Newton::new(&at(1e-3, 0.1), 0.0, 10).miss.is_finite());
    // The true slope may be zero.
    assert_eq!(Newton::new(&at(1e-3, 1.0), 0.0, 10).miss, f64::INFINITY);
    // The bound on the curvature holds only within 1/2n.
    assert_eq!(Newton::new(&at(0.05, 0.1), 0.0, 10).miss, f64::INFINITY);
}

#[test]
fn a_landed_disc_covers_the_miss_and_the_rounding() {
    for errors in [[0.0; 2], [1e-13, 0.0]] {
        let used = cases(&[1e-11], &[errors]).into_iter().map(|(root, degree, z, at)| {
            let newton = Newton::new(&at, 1.0, degree);
            let (point, radius) = newton.land(z.into(), z.norm(), newton.miss);
            length(precise(point.into()).minus(root)) / radius
        });
        assert_bounds(used, 0.3);
    }
}

#[test]
fn a_landed_disc_covers_a_part_that_is_set_to_zero() {
    // The step ends 0.4u above the axis. The root may be 0.45u from there, and so as far along it as rounds away.
    let (z, miss) = (Complex64::new(1.0, 0.4 * U), 0.45 * U);
    let newton = Newton { step: Cx::real(-0.99 * U), bound: 0.99 * U, miss };
    let (point, radius) = newton.land(z.into(), 1.0, miss);
    assert_eq!(Complex64::from(point), Complex64::ONE);
    assert!(radius >= Complex64::new(0.99 * U, 0.4 * U).norm() + miss);
}

#[test]
fn a_rounding_is_in_doubt_just_if_the_miss_reaches_a_midpoint() {
    // Above 1, doubles are 2u apart.
    for (step, miss, certain) in [(0.8, 0.1, true), (0.8, 0.24, false), (1.2, 0.24, false), (1.2, 0.1, true)]
    {
        let (z, newton) =
            (Cx::real(1.0), Newton { step: Cx::real(-step * U), bound: step * U, miss: miss * U });
        assert_eq!(
            newton.doubt(z, 1.0, newton.land(z, 1.0, newton.miss).0) == 0.0,
            certain,
            "{step}, {miss}"
        );
    }
}

#[test]
fn the_newton_disc_holds_a_root_of_any_multiplicity() {
    // At z = 1, (x - root)ⁿ has p/p' = (1 - root)/n: the disc is exactly wide enough.
    for (degree, [in_value, in_slope]) in
        [1, 5].into_iter().flat_map(|n| [[0.0, 0.0], [0.3, 0.0], [0.0, 0.3]].map(|e| (n, e)))
    {
        let (distance, slope) = (0.125, degree as f64);
        let at = Evaluation {
            value: Cx::real(distance * (1.0 - in_value)),
            slope: Cx::real(slope * (1.0 + in_slope)),
            value_error: distance * in_value,
            slope_error: slope * in_slope,
        };
        assert_bounds([distance / newton_disc(&at, degree)].into_iter(), 0.99);
    }
}

#[test]
fn the_disc_about_an_unrefined_estimate_holds_a_root() {
    for errors in [[0.0; 2], [1e-7, 0.0], [0.0, 1e-2]] {
        let used = cases(&[1e-6, 1e-2], &[errors])
            .into_iter()
            .map(|(root, degree, z, at)| length(precise(z).minus(root)) / disc_radius(z, &at, degree));
        assert_bounds(used, 0.5);
    }
}

#[test]
fn each_way_of_settling_gives_true_radii() {
    // By Rouché's theorem at the last bit, by a wider such disc, and by the Newton disc.
    for errors in [[0.0; 2], [0.2 * U, 0.0], [3.0 * U, 0.0], [0.3 * U, 0.02]] {
        let used = cases(&[0.0, 2.0 * U, 1e-12], &[errors]).into_iter().map(|(root, degree, z, at)| {
            let mut settled = Root::new(z, State::Polish);
            settle(&mut settled, &at, degree);
            length(precise(settled.point).minus(root)) / settled.radius.min(settled.radius_if_all_proved)
        });
        assert_bounds(used, 0.25);
    }
}

fn disc(point: Complex64, radius: f64) -> Root {
    Root { radius, ..Root::new(point, State::Settled) }
}

#[test]
fn a_disc_is_isolated_just_if_no_estimate_is_within_three_radii() {
    for direction in [Complex64::ONE, -Complex64::ONE, Complex64::I, -Complex64::I] {
        for (distance, isolated) in [(0.0, false), (2.9, false), (3.1, true)] {
            let mut roots = [
                disc(direction * distance, 0.0),
                disc(Complex64::ZERO, 1.0),
                disc(9.0.into(), f64::INFINITY),
            ];
            mark_isolated(&mut roots);
            assert_eq!(
                roots.iter().filter(|root| root.proved && root.radius > 0.0).count(),
                usize::from(isolated)
            );
        }
    }
}

#[test]
fn symmetrised_discs_cover_the_old_ones() {
    let old = [
        disc(Complex64::new(1.0, 1.0), 1e-3),
        disc(Complex64::new(1.1, -1.0), 1e-2),
        disc(Complex64::new(5.0, 0.25), 1e-3),
    ];
    let mut new = old;
    symmetrise(&mut new);
    assert_eq!(new.map(|root| root.point), [old[0].point, old[0].point.conj(), 5.0.into()]);
    assert!(old.iter().zip(new).all(|(old, new)| (old.point - new.point).norm() + old.radius <= new.radius));
}
