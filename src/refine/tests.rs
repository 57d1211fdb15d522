use super::tree::{MOMENTS, SEPARATION, Tree};
use crate::evaluate::Probe;
use crate::polynomials::{gaussian, seeded};
use crate::root::{Root, Stage};
use crate::runtime::Context;
use crate::scaling::spread_direction;
use crate::simd::Backend;
use num_complex::Complex64;

#[test]
fn the_tree_agrees_with_the_direct_sum_within_its_bound() {
    let cloud = gaussian(&mut seeded(1), 1501);
    let circle: Vec<Complex64> =
        (0..2000).map(|k| spread_direction(k) * (1.0 + 1.0 / (k + 1) as f64)).collect();
    let spiral = (0..).zip(&cloud).map(|(k, point)| point * 2f64.powi(k % 1400 - 700)).collect();
    let repeated = cloud.iter().map(|point| Complex64::new(point.re.round(), 0.5)).collect();
    let bound = SEPARATION.powi(-(MOMENTS as i32)) * (SEPARATION + 1.0) / (SEPARATION - 1.0);
    for (points, tame) in [(circle, true), (spiral, false), (repeated, true), (cloud, true)] {
        let roots: Vec<Root> = points.iter().map(|&point| Root::new(point, Stage::Rough)).collect();
        let probes: Vec<Probe> =
            (0..points.len()).step_by(3).map(|index| Probe::new(index, points[index])).collect();
        for backend in Backend::available() {
            let mut sums = vec![Complex64::ZERO; probes.len()];
            Tree::default().sum(&roots, &probes, tame, &mut sums, &mut Context::quiet(backend)).unwrap();
            for (probe, sum) in probes.iter().zip(sums) {
                let terms = || {
                    points
                        .iter()
                        .filter(|&&point| point != probe.point)
                        .map(|point| (probe.point - point).finv())
                };
                let size: f64 = terms().map(Complex64::norm).sum();
                assert!((sum - terms().sum::<Complex64>()).norm() <= bound * size, "{backend:?}");
            }
        }
    }
}
