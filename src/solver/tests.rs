use super::batch::{self, Batch};
use super::problem::Problem;
use super::{Method, Options, Status};
use crate::polynomials::{complex, from_roots, gaussian, graded, relative_error, seeded};
use crate::runtime::Context;
use crate::simd::Backend;
use num_complex::Complex64;

const METHODS: [Method; 2] = [Method::Qr, Method::Aberth];

fn solve(backend: Backend, method: Method, coeffs: &[Complex64]) -> Vec<Complex64> {
    let (mut problem, mut roots) = (Problem::default(), vec![Complex64::ZERO; coeffs.len() - 1]);
    problem.load(coeffs, false).unwrap();
    let status =
        problem.solve(&Options { method, ..Options::default() }, false, &mut Context::quiet(backend));
    assert_eq!(status, Ok(Status::Converged));
    problem.store(&mut roots, None);
    roots
}

#[test]
fn every_backend_agrees_with_the_scalar_one() {
    let mut random = seeded(1);
    let mut cases: Vec<_> =
        [1, 2, 5, 16, 33, 150, 1300].map(|degree| gaussian(&mut random, degree + 1)).into();
    cases.push(complex(&graded(&mut random, 60, 200.0)));
    cases.push(from_roots(&complex(&[1.0, 1.0, 1.0, -0.5, -0.5, 3.0])));
    for (coeffs, method) in cases.iter().flat_map(|coeffs| METHODS.map(|method| (coeffs, method))) {
        let expected = solve(Backend::Scalar, method, coeffs);
        for backend in Backend::available().skip(1) {
            let error = relative_error(&expected, &solve(backend, method, coeffs));
            assert!(error <= 2.0 * f64::EPSILON, "{backend:?}, {method:?}, degree {}", expected.len());
        }
    }
}

#[test]
fn every_backend_solves_a_batch() {
    let (degree, count) = (7, 37);
    let coeffs = gaussian(&mut seeded(2), count * (degree + 1));
    for (backend, method) in Backend::available().flat_map(|backend| METHODS.map(|method| (backend, method)))
    {
        let mut roots = vec![Complex64::ZERO; count * degree];
        let batch =
            Batch { degree, coeffs: &coeffs, roots: &mut roots, radii: None, statuses: None, encode: |_| () };
        let options = Options { method, ..Options::default() };
        assert_eq!(
            batch::solve(batch, &options, &mut Vec::new(), &mut Context::quiet(backend)),
            Ok(Status::Converged)
        );
        for (coeffs, roots) in coeffs.chunks(degree + 1).zip(roots.chunks(degree)) {
            assert!(relative_error(&solve(Backend::Scalar, method, coeffs), roots) <= 2.0 * f64::EPSILON);
        }
    }
}
