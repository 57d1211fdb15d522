//! Batches meet the contract of single solves, whatever their members are.

use crate::common::*;
use cmvroots::{Coefficient, Complex64, Error, Method, Solver, Status};

const UNTOUCHED: Complex64 = Complex64::new(-77.0, 77.0);

/// Solves a batch, and compares each member with its single solve.
fn assert_like_singles<T: Coefficient>(
    solver: &mut Solver,
    degree: usize,
    coeffs: &[T],
) -> Result<Status, Error> {
    let count = coeffs.len() / (degree + 1);
    let (mut roots, mut radii) = (vec![UNTOUCHED; count * degree], vec![-1.0; count * degree]);
    let mut statuses = vec![Err(Error::WrongLength); count];
    let result = solver.solve_batch(degree, coeffs, &mut roots, Some(&mut radii), Some(&mut statuses));
    let mut single = Solver::new();
    single.options = solver.options;
    for (member, coeffs) in coeffs.chunks(degree + 1).enumerate() {
        let (mut expected, mut bounds) = (vec![UNTOUCHED; degree], vec![-1.0; degree]);
        assert_eq!(statuses[member], single.solve(coeffs, &mut expected, Some(&mut bounds)));
        let (roots, radii) = (&roots[member * degree..][..degree], &radii[member * degree..][..degree]);
        let finite = expected.iter().filter(|root| root.is_finite()).count();
        assert_eq!(roots[finite..], expected[finite..]);
        if statuses[member].is_err() {
            assert_eq!((roots, radii), (&expected[..], &bounds[..]));
            continue;
        }
        assert_ordered::<T>(roots);
        // Not slot by slot: real parts below the last bit of a root may change its place.
        assert!(relative_error(&expected[..finite], &roots[..finite]) <= FULL_ACCURACY);
        let widest = bounds
            .iter()
            .zip(&expected)
            .map(|(bound, root)| bound / root.norm())
            .fold(FULL_ACCURACY, f64::max);
        for (slot, distance) in distances(&roots[..finite], &expected).into_iter().enumerate() {
            assert!(distance <= 2.0 * radii[slot] && radii[slot] <= widest * roots[slot].norm() * 1.001);
        }
    }
    result
}

#[test]
fn random_batches_equal_single_solves() {
    let mut random = seeded(1);
    for (degree, method) in (0..=34).flat_map(|degree| METHODS.map(|method| (degree, method))) {
        let (solver, terms) = (&mut solver(method), 21 * (degree + 1));
        solver.options.descending = degree % 2 == 0;
        assert_eq!(assert_like_singles(solver, degree, &gaussian(&mut random, terms)), Ok(Status::Converged));
        assert_eq!(
            assert_like_singles(solver, degree, &gaussian_real(&mut random, terms)),
            Ok(Status::Converged)
        );
        for decades in [6.0, 58.0, 150.0] {
            assert_eq!(
                assert_like_singles(solver, degree, &graded(&mut random, terms, decades)),
                Ok(Status::Converged)
            );
        }
    }
}

#[test]
fn hard_and_bad_members_do_not_disturb_the_others() {
    let easy = [-6.0, 11.0, -6.0, 1.0];
    let hard = [
        [-27.0, 27.0, -9.0, 1.0],
        [0.0, 0.0, 1.0, 1.0],
        [1.0, 2.0, 3.0, 0.0],
        [1e-300, 1.0, 1.0, 1e300],
        [1.0, 0.0, 0.0, 1.0],
    ];
    for solver in &mut METHODS.map(solver) {
        let mut members: Vec<f64> = hard.iter().flat_map(|hard| [easy, *hard]).flatten().collect();
        assert_eq!(assert_like_singles(solver, 3, &members), Ok(Status::InfiniteRoots));
        members.extend([[0.0; 4], easy, [1.0, f64::NAN, 1.0, 1.0], easy].concat());
        assert_eq!(assert_like_singles(solver, 3, &members), Err(Error::ZeroPolynomial));
    }
}

/// Members of this `degree` that the fast path proves, and others that it must hand over.
fn mixed_members(degree: usize) -> Vec<Vec<f64>> {
    let random = &mut seeded(degree as u64);
    let mut members: Vec<_> = (0..24).map(|_| gaussian_real(random, degree + 1)).collect();
    members.extend([2.0, 8.0, 25.0, 58.0].map(|decades| graded(random, degree + 1, decades)));
    // Pairs whose real part is about the last bit of the other.
    for size in [1e-15, 1e-16, 3e-17, 1e-17, 1e-19, 1e-22] {
        let mut member = vec![0.0; degree + 1];
        (member[0], member[1], member[2]) = (0.7, size, 1.3);
        member[degree] += if degree > 2 { size / 3.0 } else { 0.0 };
        members.push(member);
    }
    // Beyond the range of floats, and near the ends of that of doubles.
    for factor in [1e-290, 1e-45, 1e45, 1e290] {
        members.push(members[0].iter().map(|term| term * factor).collect());
    }
    for (power, term) in [(0, 0.0), (0, 1e-25), (degree, 1e-25), (degree, 0.0)] {
        members.push(members[1].clone());
        members.last_mut().unwrap()[power] = term;
    }
    for gap in [0.0, 1e-7, 1e-4] {
        let mut roots: Vec<_> = (0..degree).map(|k| Complex64::from((k % 7) as f64 / 4.0 - 0.875)).collect();
        roots[0] = roots[1] + gap;
        members.push(from_roots(&roots).iter().map(|term| term.re).collect());
    }
    members.push((0..=degree).map(|power| f64::from(power % degree == 0)).collect());
    members
}

#[test]
fn a_member_has_the_same_bits_wherever_it_stands() {
    for (degree, lanes) in
        [2, 3, 4, 9, 16, 31].into_iter().flat_map(|degree| [1, 4, 8].map(|lanes| (degree, lanes)))
    {
        let (members, solver) = (mixed_members(degree), &mut Solver::new());
        solver.options.max_lanes = lanes;
        // A batch keeps eight lanes only if it is long.
        let long = vec![members.clone(); 2 + 70_000 / (degree + 4).pow(2) / members.len()].concat();
        assert_eq!(assert_like_singles(solver, degree, &long.concat()), Ok(Status::InfiniteRoots));
        let mut solve = |members: &[Vec<f64>]| {
            let (mut roots, mut radii) =
                (vec![UNTOUCHED; members.len() * degree], vec![0.0; members.len() * degree]);
            _ = solver.solve_batch(degree, &members.concat(), &mut roots, Some(&mut radii), None).unwrap();
            roots.into_iter().zip(radii).collect::<Vec<_>>()
        };
        let alone: Vec<_> = members.chunks(1).map(&mut solve).collect();
        let in_long = solve(&long);
        for (index, found) in in_long.chunks(degree).enumerate() {
            let member = index % members.len();
            assert_eq!(found, &in_long[member * degree..][..degree], "{lanes} lanes: {:?}", members[member]);
        }
        for turn in [0, 5, 19] {
            let (mut members, mut alone) = (members.clone(), alone.clone());
            members.rotate_left(turn);
            alone.rotate_left(turn);
            assert_eq!(solve(&members), alone.concat(), "degree {degree}, {lanes} lanes");
        }
    }
}

#[test]
fn a_real_cubic_takes_one_evaluation_a_root() {
    let (count, solver, random) = (400, &mut Solver::new(), &mut seeded(4));
    for coeffs in [gaussian_real(random, 4 * count), graded(random, 4 * count, 4.0)] {
        assert_eq!(assert_like_singles(solver, 3, &coeffs), Ok(Status::Converged));
        assert!(solver.statistics().evaluations < 4 * count as u64, "{:?}", solver.statistics());
    }
}

#[test]
fn the_qr_supplies_the_estimates_from_degree_16() {
    let (count, solver) = (200, &mut Solver::new());
    assert_eq!(
        assert_like_singles(solver, 16, &gaussian_real(&mut seeded(2), count * 17)),
        Ok(Status::Converged)
    );
    let (statistics, roots) = (solver.statistics(), 16 * count as u64);
    assert_eq!(statistics.method, Method::Qr);
    assert!(
        (roots..3 * roots).contains(&statistics.qr_steps) && statistics.evaluations < 3 * roots,
        "{statistics:?}"
    );
}

#[test]
fn threads_share_small_and_large_members() {
    let solver = &mut solver(Method::Aberth);
    solver.options.threads = 64;
    for (degree, count) in [(5, 3001), (100, 30), (600, 1), (600, 5)] {
        let mut coeffs = gaussian(&mut seeded(3), count * (degree + 1));
        assert_eq!(assert_like_singles(solver, degree, &coeffs), Ok(Status::Converged));
        coeffs[count / 2 * (degree + 1)] = f64::INFINITY.into();
        assert_eq!(assert_like_singles(solver, degree, &coeffs), Err(Error::NotFinite));
    }
}

#[test]
fn lengths_must_fit() {
    let mut roots = [UNTOUCHED; 3];
    assert_eq!(Solver::new().solve_batch(2, &[1.0; 6], &mut roots, None, None), Err(Error::WrongLength));
    assert_eq!(Solver::new().solve(&[1.0; 3], &mut roots, None), Err(Error::WrongLength));
    assert_eq!(Solver::new().solve_batch::<f64>(2, &[], &mut [], None, None), Ok(Status::Converged));
}
