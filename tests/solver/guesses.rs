//! Refinement from the caller's guesses.

use crate::common::*;
use cmvroots::{Complex64, Error, Method, Solver, Status};

fn refined(coeffs: &[Complex64], guesses: &[Complex64]) -> (Status, Vec<Complex64>) {
    let mut roots = guesses.to_vec();
    (Solver::new().refine(coeffs, &mut roots, None).unwrap(), roots)
}

#[test]
fn each_root_stays_in_the_slot_of_its_guess() {
    let mut random = seeded(1);
    for coeffs in [
        gaussian(&mut random, 200),
        complex(&graded(&mut random, 12, 150.0)),
        complex(&[0.0, -6.0, 11.0, -6.0, 1.0]),
    ] {
        let mut roots = cmvroots::roots(&coeffs).unwrap();
        roots.reverse();
        roots.rotate_left(2);
        let noise = gaussian(&mut random, roots.len());
        let guesses: Vec<Complex64> =
            roots.iter().zip(noise).map(|(root, noise)| root * (1.0 + noise * 1e-4)).collect();
        let (status, found) = refined(&coeffs, &guesses);
        assert_eq!(status, Status::Converged);
        assert!(
            roots.iter().zip(found).all(|(root, found)| (root - found).norm() <= FULL_ACCURACY * root.norm())
        );
    }
}

#[test]
fn the_better_guess_at_a_quadratic_chooses_first() {
    let random = &mut seeded(7);
    for _ in 0..200 {
        let coeffs = gaussian(random, 3);
        let (roots, poor) = (cmvroots::roots(&coeffs).unwrap(), gaussian(random, 1)[0]);
        for [own, other] in [[roots[0], roots[1]], [roots[1], roots[0]]] {
            let good = own * (1.0 + 1e-9);
            assert_eq!(refined(&coeffs, &[good, poor]), (Status::Converged, vec![own, other]));
            assert_eq!(refined(&coeffs, &[poor, good]), (Status::Converged, vec![other, own]));
        }
    }
}

#[test]
fn equal_and_poor_guesses_still_give_all_roots() {
    let cases = [
        gaussian(&mut seeded(2), 120),
        complex(&[1.0, 0.0, 1.0]),
        complex(&[-6.0, 11.0, -6.0, 1.0]),
        from_roots(&complex(&[3.0, 3.0, 3.0, 1.0, -2.0])),
        from_roots(&complex(&[1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 4.0])),
    ];
    for coeffs in cases {
        let roots = cmvroots::roots(&coeffs).unwrap();
        let mut starts =
            [0.0, 1.0, 3.0, 1e300, -1e-300].map(|guess| vec![Complex64::from(guess); roots.len()]).to_vec();
        starts.push(vec![roots[0]; roots.len()]);
        starts.push((0..roots.len()).map(|k| (k as f64 + 0.5).into()).collect());
        for guesses in starts {
            let (status, found) = refined(&coeffs, &guesses);
            assert_eq!(status, Status::Converged, "{guesses:?}");
            assert!(relative_error(&roots, &found) <= FULL_ACCURACY, "{guesses:?} gave {found:?}");
        }
    }
}

#[test]
fn guesses_must_be_finite_except_for_infinite_roots() {
    let guesses = complex(&[1.9, f64::INFINITY]);
    assert_eq!(
        refined(&complex(&[-2.0, 1.0, 0.0]), &guesses),
        (Status::InfiniteRoots, complex(&[2.0, f64::INFINITY]))
    );
    assert_eq!(
        Solver::new().refine(&complex(&[2.0, -3.0, 1.0]), &mut guesses.clone(), None),
        Err(Error::NotFinite)
    );
}

#[test]
fn equal_guesses_part_when_the_other_root_is_far() {
    for (size, guess) in
        (10..40).flat_map(|decades| [1.0, 1.0 + 1e-9].map(|guess| (10f64.powi(decades), guess)))
    {
        let (coeffs, mut roots) = (complex(&[size, -size, 1.0]), [Complex64::from(guess); 2]);
        assert_eq!(Solver::new().refine(&coeffs, &mut roots, None), Ok(Status::Converged), "{size}");
        assert!(relative_error(&cmvroots::roots(&coeffs).unwrap(), &roots) <= FULL_ACCURACY);
    }
}

#[test]
fn good_guesses_take_two_evaluations_a_root() {
    let mut random = seeded(3);
    for degree in [4, 8, 20, 64, 300] {
        for coeffs in [gaussian(&mut random, degree + 1), complex(&gaussian_real(&mut random, degree + 1))] {
            let (mut roots, mut solver) = (cmvroots::roots(&coeffs).unwrap(), Solver::new());
            roots.reverse();
            let noise =
                gaussian(&mut random, degree).into_iter().map(|noise| 1.0 + noise * (5e-4 / degree as f64));
            let mut guesses: Vec<_> = roots.iter().zip(noise).map(|(root, noise)| root * noise).collect();
            assert_eq!(solver.refine(&coeffs, &mut guesses, None), Ok(Status::Converged));
            assert_eq!(guesses, roots);
            assert!(
                solver.statistics().evaluations <= 3 * degree as u64,
                "{degree}: {:?}",
                solver.statistics()
            );
        }
    }
}

#[test]
fn bad_guesses_cost_a_few_cold_solves_at_most() {
    let mut random = seeded(4);
    for (degree, at_one) in
        [8, 40, 300].into_iter().flat_map(|degree| [0, 1, 2].map(|at_one| (degree, at_one)))
    {
        let coeffs = product(
            &complex(&gaussian_real(&mut random, degree + 1 - at_one)),
            &from_roots(&complex(&vec![1.0; at_one])),
        );
        let cold = answer(&mut solver(Method::Aberth), &coeffs);
        for guess in [Complex64::ONE, Complex64::ZERO, Complex64::new(1e3, 1.0), cold.roots[0]] {
            let (mut solver, mut roots) = (Solver::new(), vec![guess; degree]);
            assert_eq!(solver.refine(&coeffs, &mut roots, None), Ok(Status::Converged));
            assert!(relative_error(&cold.roots, &roots) <= FULL_ACCURACY);
            assert!(
                solver.statistics().evaluations <= 5 * cold.statistics.evaluations,
                "{degree}, {at_one}, {guess}"
            );
        }
    }
}

#[test]
fn guesses_at_multiple_roots_keep_their_slots() {
    let roots = complex(&[2.0, -1.0, 2.0, 0.5, -1.0, 2.0]);
    let guesses: Vec<_> =
        (0..).zip(&roots).map(|(k, root)| root + Complex64::cis(f64::from(k)) * 1e-3).collect();
    assert_eq!(refined(&from_roots(&roots), &guesses), (Status::Converged, roots));
}

#[test]
fn a_close_pair_keeps_the_slots_of_its_guesses() {
    let mut random = seeded(9);
    for (degree, gap) in
        [4, 8, 16, 32, 40].into_iter().flat_map(|degree| [1e-8, 1e-7, 1e-6].map(|gap| (degree, gap)))
    {
        for _ in 0..40 {
            let root = gaussian_real(&mut random, 1)[0];
            let others = complex(&gaussian_real(&mut random, degree - 1));
            let coeffs = product(&from_roots(&complex(&[root, root + gap])), &others);
            let guesses = cmvroots::roots(&coeffs).unwrap();
            let mut roots = guesses.clone();
            assert_eq!(cmvroots::Solver::new().refine(&coeffs, &mut roots, None), Ok(Status::Converged));
            let is_kept = |(root, guess): (&Complex64, &Complex64)| {
                (root - guess).norm() <= 2.0 * FULL_ACCURACY * root.norm()
            };
            assert!(roots.iter().zip(&guesses).all(is_kept), "{coeffs:?}");
        }
    }
}

/// The evaluations that these guesses take, over those of a cold solve. Each is a function of its slot's root.
fn cost_of_guesses(coeffs: &[Complex64], guess: impl Fn(usize, Complex64) -> Complex64) -> f64 {
    let (cold, mut warm) = (answer(&mut solver(Method::Aberth), coeffs), Solver::new());
    let mut roots: Vec<_> = cold.roots.iter().enumerate().map(|(slot, &root)| guess(slot, root)).collect();
    let exact: Vec<_> = (0..roots.len()).filter(|&slot| roots[slot] == cold.roots[slot]).collect();
    assert_eq!(warm.refine(coeffs, &mut roots, None), Ok(Status::Converged));
    assert!(relative_error(&cold.roots, &roots) <= FULL_ACCURACY);
    assert!(
        exact
            .iter()
            .all(|&slot| (roots[slot] - cold.roots[slot]).norm() <= FULL_ACCURACY * roots[slot].norm())
    );
    warm.statistics().evaluations as f64 / cold.statistics.evaluations as f64
}

#[test]
fn a_gap_in_the_guesses_costs_little_more_than_a_cold_solve() {
    let coeffs = gaussian(&mut seeded(8), 2001);
    for gap in [1, 20, 300] {
        let astray = |slot: usize, root| if slot < gap { Complex64::cis(slot as f64) } else { root };
        assert!(cost_of_guesses(&coeffs, astray) < 2.5, "{gap}");
    }
    assert_eq!(cost_of_guesses(&coeffs, |_, _| Complex64::ONE), 1.0, "equal guesses get no sweep");
}

#[test]
fn guesses_in_the_noise_of_doubles_are_kept_if_they_are_roots() {
    for seed in 0..5 {
        let coeffs = product(&gaussian(&mut seeded(seed), 300), &from_roots(&[-Complex64::ONE; 12]));
        assert!(cost_of_guesses(&coeffs, |_, root| root) < 0.5);
    }
}

#[test]
fn a_poor_guess_of_the_wrong_size_takes_no_slot_from_a_good_one() {
    for (coeffs, poor, other) in
        [([1e60, -1e60, 1.0], [0.0, 0.5], 1e60), ([0.0, -1.0, 1.0], [5.0, -3.0], 0.0)]
    {
        for poor in poor {
            assert_eq!(refined(&complex(&coeffs), &complex(&[1.0, poor])).1, complex(&[1.0, other]));
            assert_eq!(refined(&complex(&coeffs), &complex(&[poor, 1.0])).1, complex(&[other, 1.0]));
        }
    }
}

#[test]
fn a_crowd_of_guesses_in_the_noise_is_not_taken_for_roots() {
    let (random, coeffs) = (&mut seeded(9), from_roots(&[Complex64::from(0.9); 50]));
    for centre in cmvroots::roots(&coeffs).unwrap() {
        for width in [1e-4, 1e-7, 1e-10] {
            let spread = gaussian(random, 50);
            assert!(
                cost_of_guesses(&coeffs, |slot, _| centre * (1.0 + spread[slot] * width)) < 2.0,
                "{centre}"
            );
        }
    }
}
