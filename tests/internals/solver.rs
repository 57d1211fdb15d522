use crate::polynomials::{
    complex, from_roots, gaussian, gaussian_real, graded, paper_p2, relative_error, seeded,
};
use cmvroots::internals::number::Coefficient;
use cmvroots::internals::runtime::{Context, Counts, Progress};
use cmvroots::internals::simd::Backend;
use cmvroots::internals::solver::batch::Batch;
use cmvroots::internals::solver::problem::Problem;
use cmvroots::internals::solver::schedule::Statuses;
use cmvroots::internals::solver::{Method, Options, Status, schedule};
use num_complex::Complex64;

const METHODS: [Method; 2] = [Method::Qr, Method::Aberth];

type Found = (Vec<Complex64>, Vec<f64>);

fn solve<T: Coefficient>(backend: Backend, options: Options, coeffs: &[T]) -> (Found, Counts) {
    solve_in(&mut Context::quiet(backend), options, coeffs)
}

fn solve_in<T: Coefficient>(context: &mut Context, options: Options, coeffs: &[T]) -> (Found, Counts) {
    let mut problem = Problem::default();
    let (mut roots, mut radii) = (vec![Complex64::ZERO; coeffs.len() - 1], vec![0.0; coeffs.len() - 1]);
    problem.load(coeffs, &options, context).unwrap();
    assert_eq!(problem.solve(&options, options.refine, context), Ok(Status::Converged));
    problem.store(&mut roots, Some(&mut radii));
    ((roots, radii), context.counts)
}

fn by(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

fn bare_qr() -> Options {
    let mut options = by(Method::Qr);
    options.refine = false;
    options
}

/// Each method at each width.
fn routes() -> impl Iterator<Item = (Backend, Method)> {
    Backend::every_width().flat_map(|backend| METHODS.map(|method| (backend, method)))
}

fn assert_same_bits_by_every_route<T: Coefficient>(coeffs: &[T]) {
    let mut found = routes().map(|route| (route, solve(route.0, by(route.1), coeffs).0));
    let (_, expected) = found.next().unwrap();
    for (route, found) in found {
        assert!(found == expected, "{route:?}, degree {}", coeffs.len() - 1);
    }
}

#[test]
fn gaussian_input_gives_the_same_bits_at_every_width() {
    let mut random = seeded(1);
    for degree in (1..=40).cycle().take(400).chain([64, 150, 333, 1300]) {
        assert_same_bits_by_every_route(&gaussian(&mut random, degree + 1));
        assert_same_bits_by_every_route(&gaussian_real(&mut random, degree + 1));
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let (coeffs, backend) = (gaussian_real(&mut seeded(3), 3001), Backend::choose(8));
    let palindrome = coeffs.iter().zip(coeffs.iter().rev()).map(|(low, high)| low + high).collect();
    for coeffs in [coeffs, palindrome] {
        let expected = solve(backend, by(Method::Aberth), &coeffs).0;
        for (threads, method) in [(3, Method::Aberth), (7, Method::Aberth), (3, Method::Qr)] {
            let context = &mut Context::new(backend, threads, Progress::new(None, 0));
            assert!(solve_in(context, by(method), &coeffs).0 == expected, "{threads} threads, {method:?}");
        }
    }
}

#[test]
fn hard_input_gives_the_same_roots_at_every_width() {
    let multiple = from_roots(&complex(&[1.0, 1.0, 1.0, -0.5, -0.5, 3.0]));
    let nearly_multiple = from_roots(&complex(&[[1.0; 9].as_slice(), &[1.0 + 0.5f64.powi(20)]].concat()));
    let rounded = from_roots(&[Complex64::new(0.3, 0.1); 70]);
    for coeffs in [complex(&graded(&mut seeded(1), 60, 200.0)), multiple, nearly_multiple, rounded] {
        let (expected, _) = solve(Backend::Scalar, by(Method::Qr), &coeffs).0;
        for (backend, method) in routes() {
            let error = relative_error(&expected, &solve(backend, by(method), &coeffs).0.0);
            assert!(error <= 2.0 * f64::EPSILON, "{backend:?}, {method:?}, degree {}", expected.len());
        }
    }
}

#[test]
fn a_batch_gives_the_bits_of_single_solves_at_every_width() {
    for (degree, (backend, method)) in
        [2, 7, 20].into_iter().flat_map(|n| routes().map(move |route| (n, route)))
    {
        // Long enough to keep all of its lanes, and with a last group that is not full.
        let count = (70_000 / (degree + 4usize).pow(2)) | 1;
        let coeffs = gaussian(&mut seeded(2), count * (degree + 1));
        let mut roots = vec![Complex64::ZERO; count * degree];
        let batch = Batch {
            degree,
            coeffs: &coeffs,
            roots: &mut roots,
            radii: None,
            statuses: Statuses { entries: None, encode: |_| () },
        };
        assert_eq!(
            schedule::run(batch, &by(method), &mut Vec::new(), &mut Context::quiet(backend)),
            Ok(Status::Converged)
        );
        for (coeffs, roots) in coeffs.chunks(degree + 1).zip(roots.chunks(degree)) {
            assert_eq!(solve(Backend::Scalar, by(method), coeffs).0.0, roots, "{backend:?}, {method:?}");
        }
    }
}

/// Checks the median of the bare QR's worst errors, and returns the estimates that refinement discarded.
/// The limits are those of `docs/accuracy.md`, five times the true medians or more. Under one polynomial
/// in twenty exceeds a limit, so half of a sample does for under one choice of seeds in a hundred.
fn assert_the_qr_keeps_its_digits(backend: Backend, degree: usize, count: u64, limit: f64) -> u64 {
    let mut discarded = 0;
    let worst_error = |seed| {
        let coeffs = gaussian(&mut seeded(seed), degree + 1);
        let ((exact, _), refined) = solve(backend, by(Method::Qr), &coeffs);
        discarded += refined.restarted;
        relative_error(&exact, &solve(backend, bare_qr(), &coeffs).0.0)
    };
    let mut errors: Vec<f64> = (0..count).map(worst_error).collect();
    errors.sort_by(f64::total_cmp);
    let median = errors[errors.len() / 2];
    assert!((f64::EPSILON..limit).contains(&median), "{backend:?}, degree {degree}: {errors:?}");
    discarded
}

#[test]
fn the_qr_keeps_its_digits_at_every_width() {
    for backend in Backend::every_width() {
        let discarded = assert_the_qr_keeps_its_digits(backend, 256, 15, 1e-12)
            + assert_the_qr_keeps_its_digits(backend, 1024, 5, 1e-11);
        assert!(discarded * 1000 <= 256 * 15 + 1024 * 5, "{backend:?}: {discarded}");
    }
}

#[test]
fn the_qr_keeps_its_digits_at_degree_4096() {
    assert!(assert_the_qr_keeps_its_digits(Backend::choose(usize::MAX), 4096, 3, 2e-10) * 1000 <= 4096 * 3);
}

#[test]
fn accurate_shifts_in_one_pass_cost_the_bare_qr_no_digits() {
    // All roots of P2 are on the unit circle, where shifts converge fastest.
    for n in (244..=260).step_by(4) {
        let (backend, coeffs) = (Backend::every_width().last().unwrap(), complex(&paper_p2(n)));
        let exact = solve(backend, by(Method::Aberth), &coeffs).0.0;
        let ((bare, _), counts) = solve(backend, bare_qr(), &coeffs);
        // Couplings that outlive their pass also cost a step more for each root.
        assert!(relative_error(&exact, &bare) < 1e-9 && counts.qr_steps < 8 * n as u64, "{n}: {counts:?}");
    }
}
