use crate::dispatch::dispatch;
use crate::polynomials::{
    complex, from_roots, gaussian, gaussian_real, relative_error, seeded, with_close_pair,
};
use cmvroots::internals::number::{Coefficient, ROUNDOFF as U};
use cmvroots::internals::runtime::Context;
use cmvroots::internals::simd::{Backend, Lanes};
use cmvroots::internals::small::layout::{Packed, Place, load};
use cmvroots::internals::small::{Settings, Single};
use num_complex::Complex64;

/// The roots, if the kernel proves them.
fn solve<T: Coefficient>(backend: Backend, by_qr: bool, coeffs: &[T]) -> Option<Vec<Complex64>> {
    let (mut single, mut roots) = (Single::default(), vec![Complex64::ZERO; coeffs.len() - 1]);
    let proved = single
        .solve(coeffs, Settings { descending: false, by_qr }, None, &mut Context::quiet(backend))
        .unwrap();
    single.store(&mut roots, None);
    proved.then_some(roots)
}

#[test]
fn one_call_proves_nearly_all_gaussian_input_at_every_width() {
    for (backend, by_qr) in Backend::every_width().flat_map(|backend| [(backend, false), (backend, true)]) {
        let (mut random, mut proved) = (seeded(1), 0);
        for degree in (1..=32).cycle().take(96) {
            let (real, any) = (gaussian_real(&mut random, degree + 1), gaussian(&mut random, degree + 1));
            for (found, mut coeffs) in
                [(solve(backend, by_qr, &real), complex(&real)), (solve(backend, by_qr, &any), any)]
            {
                // A zero leading term sends the same polynomial down the general path.
                coeffs.push(Complex64::ZERO);
                let expected = &cmvroots::roots(&coeffs).unwrap()[..degree];
                if let Some(found) = found {
                    assert_eq!(relative_error(expected, &found), 0.0, "{backend:?}, degree {degree}");
                    proved += 1;
                }
            }
        }
        assert!(proved >= 185, "{backend:?}, {by_qr}: {proved} of 192");
    }
}

#[test]
fn one_call_proves_nearly_all_close_pairs_at_every_width() {
    for backend in Backend::every_width() {
        let (mut random, mut proved) = (seeded(2), 0);
        for (degree, gap) in
            (4..=10).cycle().zip([1e-3, 1e-4, 1e-5, 1e-6, 1e-7].into_iter().cycle()).take(350)
        {
            let coeffs = with_close_pair(&mut random, degree, gap);
            if let Some(found) = solve(backend, false, &coeffs) {
                let expected = cmvroots::roots(&[&coeffs[..], &[0.0]].concat()).unwrap();
                assert!(relative_error(&expected[..degree], &found) <= 2.0 * U, "{backend:?}, {coeffs:?}");
                proved += 1;
            }
        }
        assert!(proved >= 330, "{backend:?}: {proved} of 350");
    }
}

/// Whether the proof accepts these `points` for the cubic with the roots 1, 2 and 3.
fn accepts(backend: Backend, points: [f64; 3]) -> bool {
    fn run<V: Lanes>(zero: V, points: [f64; 3]) -> bool {
        let mut values = [0.0; Place::ALONE.buffer_length()];
        load(&mut values, Place::ALONE, &from_roots(&complex(&[1.0, 2.0, 3.0])), false);
        let mut packed = Packed::<_, true>::new(&mut values, Place::ALONE, 3);
        (0..8).for_each(|row| packed.set_points::<f64>(row, Complex64::from(points[row.min(2)]).into()));
        !packed.finish::<V, true>(zero, zero.splat(1.0), true).1.any_below(zero.splat(1.0))
    }
    dispatch!(backend, |zero| run(zero, points))
}

#[test]
fn the_proof_refuses_a_root_found_twice_and_one_not_reached() {
    for backend in Backend::every_width() {
        assert!(accepts(backend, [3.0, 1.0 + 1e-9, 2.0]), "{backend:?}");
        assert!(!accepts(backend, [3.0, 1.0 + 1e-9, 1.0 - 8.0 * U]), "{backend:?}");
        assert!(!accepts(backend, [3.0, 1.0, 2.577]), "{backend:?}");
    }
}
