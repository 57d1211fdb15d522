use crate::polynomials::{complex, from_roots, gaussian, low_pass, ricker, seeded};
use astro_float::{BigFloat, RoundingMode::ToEven};
use cmvroots::internals::evaluate::rings::{Rings, Task};
use cmvroots::internals::evaluate::*;
use cmvroots::internals::number::spread_direction;
use cmvroots::internals::polygon::{Piece, Polygon};
use cmvroots::internals::runtime::Context;
use cmvroots::internals::simd::{Backend, Cx};
use num_complex::Complex64;

/// How much of their error bounds two evaluations need to describe the same ratio p/p'.
fn disagreement(a: &Evaluation<f64>, b: &Evaluation<f64>) -> f64 {
    let size = |value: Cx<f64>| value.norm_sqr().sqrt();
    let allowance = |a: &Evaluation<f64>, b: &Evaluation<f64>| {
        a.value_error * (size(b.slope) + b.slope_error) + size(a.value) * b.slope_error
    };
    size(a.value * b.slope - b.value * a.slope) / (allowance(a, b) + allowance(b, a))
}

fn with_piece<R>(coeffs: &[Complex64], body: impl FnOnce(&Piece) -> R) -> R {
    let mut polygon = Polygon::default();
    polygon.build(coeffs).unwrap();
    let piece = polygon.pieces(coeffs).next().unwrap();
    assert_eq!((piece.degree() + 1, piece.exponent), (coeffs.len(), 0));
    body(&piece)
}

/// The probes in the order of the points, and how many of them had a grid.
fn evaluate(
    backend: Backend,
    piece: &Piece,
    precision: Precision,
    points: &[Complex64],
) -> (Vec<Probe>, usize) {
    let (mut evaluator, mut probes, mut gridded) = (Evaluator::default(), Vec::new(), 0);
    evaluator.prepare(piece).unwrap();
    for points in points.chunks(piece.degree()) {
        let mut queries: Vec<Query> = (0..points.len()).map(Query::new).collect();
        let point = |query: &Query| points[query.root as usize];
        evaluator.evaluate(piece, precision, (&mut queries, point), &mut Context::quiet(backend)).unwrap();
        probes.extend(queries.iter().map(|query| evaluator.probes[query.probe as usize]));
        if may_use_grids(piece, precision, points.len()) {
            let tasks = Rings::new(
                piece,
                &mut evaluator.probes[..points.len()],
                precision,
                points.len(),
                backend.width(),
            );
            gridded += tasks
                .map(|task| if let Task::Grid(.., probes) = task { probes.len() } else { 0 })
                .sum::<usize>();
        }
    }
    assert!(probes.iter().map(|probe| probe.point).eq(points.iter().copied()));
    (probes, gridded)
}

#[test]
fn horner_keeps_its_bounds_where_the_terms_cancel() {
    let (root, power) = (Complex64::new(1.5, -0.5), 9);
    let points: Vec<Complex64> =
        (0..200).map(|k| root + spread_direction(k) * 0.96f64.powi(k as i32)).collect();
    with_piece(&from_roots(&vec![root; power]), |piece| {
        for backend in Backend::every_width() {
            for precision in [Precision::Plain, Precision::Compensated] {
                let used = evaluate(backend, piece, precision, &points).0.into_iter().map(|probe| {
                    let (value, slope) = (Cx::from(probe.point - root), Cx::from(probe.point * power as f64));
                    let (value_error, slope_error) = (1e-16 * value.l1_norm(), 1e-16 * slope.l1_norm());
                    disagreement(&probe.evaluation, &Evaluation { value, slope, value_error, slope_error })
                });
                // The lower limit shows that the bounds are not so wide as to be empty.
                let worst = used.fold(0.0, f64::max);
                assert!((1e-3..=1.0).contains(&worst), "{backend:?}, {precision:?}: {worst}");
            }
        }
    });
}

/// p/(z p') and |z p'|/Σ|aₖ||z|ᵏ, by Horner's rule in 256 bits.
fn newton_step(coeffs: &[Complex64], z: Complex64) -> (Evaluation<f64>, f64) {
    const BITS: usize = 256;
    type Big = [BigFloat; 2];
    let long = |value: f64| BigFloat::from_f64(value, BITS);
    // Subnormal numbers are lifted first, as `from_f64` misreads them.
    let lifted = |value: f64| {
        if value.is_subnormal() {
            long(value * 2f64.powi(60)).mul(&long(0.5f64.powi(60)), BITS, ToEven)
        } else {
            long(value)
        }
    };
    let big = |value: Complex64| [value.re, value.im].map(lifted);
    let step = |[re, im]: &Big, [x, y]: &Big, [a, b]: &Big| {
        [
            re.mul(x, BITS, ToEven).sub(&im.mul(y, BITS, ToEven), BITS, ToEven).add(a, BITS, ToEven),
            re.mul(y, BITS, ToEven).add(&im.mul(x, BITS, ToEven), BITS, ToEven).add(b, BITS, ToEven),
        ]
    };
    let (zero, modulus, z, mut size) = (big(Complex64::ZERO), long(z.norm()), big(z), long(0.0));
    let (mut value, mut derivative) = (zero.clone(), zero.clone());
    for &term in coeffs.iter().rev() {
        (derivative, value) = (step(&derivative, &z, &value), step(&value, &z, &big(term)));
        size = size.mul(&modulus, 64, ToEven).add(&lifted(term.norm()), 64, ToEven);
    }
    let slope = step(&derivative, &z, &zero);
    let conjugate = [slope[0].clone(), slope[1].neg()];
    let [square, _] = step(&slope, &conjugate, &zero);
    let [re, im] = step(&value, &conjugate, &zero)
        .map(|part| part.div(&square, BITS, ToEven).to_string().parse().unwrap());
    let value = Cx::new(re, im);
    let steepness: f64 = square.div(&size.mul(&size, 64, ToEven), 64, ToEven).to_string().parse().unwrap();
    (
        Evaluation { value, slope: Cx::real(1.0), value_error: 2e-16 * value.l1_norm(), slope_error: 0.0 },
        steepness.sqrt(),
    )
}

#[test]
fn the_grids_keep_their_bounds() {
    let degree = 1025;
    let random = gaussian(&mut seeded(1), degree + 1);
    let steep = (0..).zip(&random).map(|(k, term)| term * 0.6f64.powi(k) * 1e100).collect();
    let [subnormal, huge] = [1e-315, 2e307].map(|size| random.iter().map(|term| term * size).collect());
    let sparse = (0..=degree).map(|power| f64::from(power % degree == 0).into()).collect();
    // Near the wavelet's roots the value is below u² of the terms, which tests the third part.
    for coeffs in
        [steep, subnormal, huge, sparse, complex(&low_pass(degree, 0.3137)), complex(&ricker(degree, 9.5))]
    {
        // At the roots the value is all cancellation, so every error shows.
        let mut points = cmvroots::roots(&coeffs).unwrap();
        points.extend(
            points
                .clone()
                .iter()
                .enumerate()
                .map(|(k, root)| root * (1.0 + spread_direction(k) * 1e-3 * (k % 50) as f64)),
        );
        let exact: Vec<_> = points.iter().step_by(29).map(|&point| newton_step(&coeffs, point)).collect();
        with_piece(&coeffs, |piece| {
            for backend in Backend::every_width() {
                for (precision, tight) in
                    [(Precision::Plain, 1e-9), (Precision::Compensated, 1e-21), (Precision::Triple, 1e-34)]
                {
                    let (probes, gridded) = evaluate(backend, piece, precision, &points);
                    for (probe, (exact, slope)) in probes.iter().step_by(29).zip(&exact) {
                        let at = &probe.evaluation;
                        assert!(disagreement(at, exact) <= 1.0, "{backend:?}, {precision:?}");
                        // The proof counts on a factor that makes the sum of the terms at most 1.
                        assert!(
                            at.slope.norm_sqr().sqrt() - at.slope_error <= slope * 1.0001,
                            "{backend:?}, {precision:?}"
                        );
                    }
                    let is_tight =
                        |at: &Evaluation<f64>| at.value_error < f64::max(tight, 1e-14 * at.value.l1_norm());
                    let tight = probes.iter().filter(|probe| is_tight(&probe.evaluation)).count();
                    let due = if precision == Precision::Triple { gridded } else { points.len() };
                    assert!(
                        gridded > points.len() * 3 / 4 && tight >= due,
                        "{precision:?}: {gridded}, {tight}"
                    );
                }
            }
        });
    }
}
