use crate::polynomials::{complex, gaussian, ricker, seeded};
use cmvroots::internals::aberth::sums::Sums;
use cmvroots::internals::aberth::tree::{MOMENTS, SEPARATION};
use cmvroots::internals::aberth::{Aberth, Origin};
use cmvroots::internals::evaluate::Query;
use cmvroots::internals::number::spread_direction;
use cmvroots::internals::polygon::Polygon;
use cmvroots::internals::proof::{Root, State};
use cmvroots::internals::runtime::Context;
use cmvroots::internals::simd::Backend;
use num_complex::Complex64;

#[test]
fn the_tree_agrees_with_the_direct_sum_within_its_bound() {
    let cloud = gaussian(&mut seeded(1), 3001);
    let circle: Vec<Complex64> =
        (0..3000).map(|k| spread_direction(k) * (1.0 + 1.0 / (k + 1) as f64)).collect();
    let spiral = (0..).zip(&cloud).map(|(k, point)| point * 2f64.powi(k % 1400 - 700)).collect();
    let repeated = cloud.iter().map(|point| Complex64::new(point.re.round(), 0.5)).collect();
    let bound =
        SEPARATION.powi(-(MOMENTS as i32)) * (SEPARATION + 1.0) / (SEPARATION - 1.0) + 0.5f64.powi(14);
    // The piece only tells the sums whether its levels are moderate.
    let (moderate, wild) = (complex(&[1.0, 1.0]), complex(&[1.0, 1e40, 1e40, 1.0]));
    for (points, coeffs) in [(circle, &moderate), (spiral, &wild), (repeated, &moderate), (cloud, &moderate)]
    {
        let mut polygon = Polygon::default();
        polygon.build(coeffs).unwrap();
        let piece = polygon.pieces(coeffs).next().unwrap();
        for backend in Backend::every_width() {
            let mut roots: Vec<Root> = points.iter().map(|&point| Root::new(point, State::Rough)).collect();
            let mut sums = Sums::default();
            // Ever fewer estimates move: one forest, then two, then the kept one again.
            for stride in [3, 6, 60] {
                for (index, root) in roots.iter_mut().enumerate().filter(|(index, _)| index % stride > 0) {
                    *root = Root::new(root.point, [State::Polish, State::Slow][index % 2]);
                }
                let queries: Vec<Query> = (0..roots.len()).step_by(stride).map(Query::new).collect();
                sums.compute(&piece, &roots, &queries, &mut Context::quiet(backend)).unwrap();
                for (place, &query) in queries.iter().enumerate().step_by(7) {
                    let gaps = roots
                        .iter()
                        .map(|root| roots[query.root as usize].point - root.point)
                        .filter(|&gap| gap != Complex64::ZERO);
                    let terms: Vec<Complex64> = gaps.map(Complex64::finv).collect();
                    let error = (sums.get(place, query) - terms.iter().sum::<Complex64>()).norm()
                        / terms.iter().map(|term| term.norm()).sum::<f64>();
                    assert!(error <= bound, "{backend:?}");
                }
                queries
                    .iter()
                    .for_each(|query| roots[query.root as usize].point *= Complex64::new(1.0, 0.01));
            }
        }
    }
}

#[test]
fn three_times_the_precision_settles_what_twice_cannot() {
    let (coeffs, mut polygon) = (complex(&ricker(4200, 10.0)), Polygon::default());
    polygon.build(&coeffs).unwrap();
    let (piece, context) = (polygon.whole(&coeffs), &mut Context::quiet(Backend::choose(8)));
    let mut roots = vec![Root::new(Complex64::ZERO, State::Lost); piece.degree()];
    Aberth::default().rough(&piece, &mut roots, Origin::Polygon, true, context).unwrap();
    let [twice, thrice] = [106, 159].map(|max_bits| {
        let mut roots = roots.clone();
        Aberth::default().polish(&piece, &mut roots, (Root::ACCURATE, max_bits), context).unwrap();
        roots.iter().filter(|root| !root.is_accurate()).count()
    });
    assert!(twice > 300 && thrice < twice / 4, "{twice} and {thrice} roots are left");
}
