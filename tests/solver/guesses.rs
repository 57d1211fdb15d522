//! Refinement from the caller's guesses.

use crate::common::*;
use cmvroots::{Complex64, Error, Solver, Status};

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
