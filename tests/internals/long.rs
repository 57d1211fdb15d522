use crate::polynomials::{complex, from_roots, gaussian, seeded};
use cmvroots::internals::exact::{Long, Polynomial};
use cmvroots::internals::long::series::Series;
use cmvroots::internals::long::{Effort, Groups, LongRoot, Newton};
use cmvroots::internals::proof::{Root, State};
use num_complex::Complex64;

fn effort() -> Effort {
    Effort::new(u64::MAX)
}

#[test]
fn a_long_value_is_within_its_error_and_not_far_within() {
    let (mut random, mut worst) = (seeded(1), f64::NEG_INFINITY);
    for (degree, level) in
        [1, 2, 9, 100].into_iter().flat_map(|degree| [-300, 0, 1, 40].map(|level| (degree, level)))
    {
        let coeffs = gaussian(&mut random, degree + 1);
        let series = Series::new(&Polynomial::from_doubles(&coeffs).unwrap()).unwrap();
        let z = Long::new(gaussian(&mut random, 1)[0], level).over(&3.0.into(), level - 500);
        let exact = coeffs.iter().rfold(Long::default(), |sum, &term| sum.times(&z).plus(Long::new(term, 0)));
        for error in [60.0, 200.0, 700.0].map(|levels| exact.level() - levels) {
            worst =
                worst.max(series.value(&z, error, &mut effort()).unwrap().level_of_distance(&exact) - error);
        }
    }
    assert!((-12.0..-2.0).contains(&worst), "{worst}");
}

#[test]
fn a_shrunk_disc_holds_its_root_when_all_others_crowd_its_clearing() {
    for (others, gap) in [(1, 0), (1, -20), (8, -3), (16, 0)] {
        // The root at 1 is as far from the centre as the radius allows, and the others are in one place.
        let roots = [vec![1.0], vec![1.0 + f64::from(gap).exp2(); others]].concat();
        let newton = Newton::new(&Polynomial::from_doubles(&from_roots(&complex(&roots))).unwrap()).unwrap();
        let radius = f64::from(gap) - (roots.len() as f64).log2() - 6.1;
        let start =
            LongRoot::new((1.0 + radius.exp2() * 0.999).into(), radius, f64::from(gap) - 0.05, roots.len());
        for goal in (1..200).map(|levels| radius - f64::from(levels)) {
            let mut root = start.clone();
            newton.shrink(&mut root, goal, &mut effort()).unwrap();
            assert!(
                root.radius == goal && root.centre.level_of_distance(&1.0.into()) <= goal,
                "{others}, {goal}"
            );
        }
    }
}

#[test]
fn the_disc_about_any_point_holds_a_root() {
    // Newton's step covers only an n-th of the way to an n-fold root.
    let newton = Newton::new(&Polynomial::from_doubles(&from_roots(&complex(&[1.0; 16]))).unwrap()).unwrap();
    for finest in [-200.0, -20.0, 0.0] {
        assert!(newton.nearest_root(&1.25.into(), finest, &mut effort()).unwrap().1 >= -2.0);
    }
}

#[test]
fn discs_are_isolated_only_if_the_others_are_64_n_radii_away() {
    for (distance, other_radius, members) in [(1e-9, 1e-15, 1), (1e-13, 1e-15, 2), (1e-9, 1e-10, 2)] {
        let disc =
            |place: f64, radius| Root { radius, ..Root::new(Complex64::new(1.0, place), State::Settled) };
        let discs =
            [disc(0.0, 1e-15), disc(distance, other_radius), Root { exponent: 5000, ..disc(0.0, 1e-15) }];
        let group = Groups::new(&discs, 3).unwrap().take(0).unwrap();
        assert_eq!((group.members.len(), group.members[0].clearing.is_some()), (members, members == 1));
        assert!(group.members[0].clearing.is_none_or(|clearing| clearing < distance.log2()));
    }
    assert!(LongRoot::new(1.0.into(), -50.0, -41.0, 16).clearing.is_none());
}
