use super::*;
use crate::exact::Dyadic;
use crate::polynomials::{from_roots, gaussian, seeded};
use crate::scaling::{level_of, scale_complex};
use crate::simd::Backend;
use dashu_int::IBig;
use rand::Rng;

/// Below every bit of the numbers here.
const BOTTOM: i64 = -600;

fn integers(value: Complex64) -> [IBig; 2] {
    [value.re, value.im].map(|part| Dyadic::from(part).integer(BOTTOM))
}

fn exact_value(coeffs: &[Complex64], point: Point) -> Wide {
    let ([a, b], [c, d]) = (
        integers(scale_complex(point.high, point.exponent)),
        integers(scale_complex(point.low, point.exponent)),
    );
    let (x, y, mut sum) = (a + c, b + d, [IBig::ZERO, IBig::ZERO]);
    for (steps, &term) in coeffs.iter().rev().enumerate() {
        let [re, im] = integers(term).map(|part| part << (steps * -BOTTOM as usize));
        sum = [&sum[0] * &x - &sum[1] * &y + re, &sum[0] * &y + &sum[1] * &x + im];
    }
    Polynomial { terms: vec![sum.map(|part| Dyadic::new(part, BOTTOM * coeffs.len() as i64))] }.rounded(0)
}

#[test]
fn long_values_are_within_their_targets_at_every_width() {
    let mut random = seeded(1);
    let root = Complex64::new(1.5, -0.5);
    let graded = gaussian(&mut random, 20)
        .iter()
        .map(|term| scale_complex(*term, random.random_range(-300..300)))
        .collect();
    for (coeffs, spread) in [(from_roots(&[root; 14]), 0), (graded, 150)] {
        let horner = LongHorner::new(&Polynomial::from_doubles(&coeffs).unwrap()).unwrap();
        let mut nodes = Vec::new();
        for (index, offset) in gaussian(&mut random, 90).into_iter().enumerate() {
            let point = Point::new(
                root,
                scale_complex(offset, -(index as i64)),
                random.random_range(-spread..=spread),
            );
            let node = Node::new(index, point, [COARSE, FINE][index % 2]);
            // Mostly just below the value, where an error would show.
            let value = exact_value(&coeffs, node.point).level().max(-2000.0);
            nodes.push(Node { target_level: value - random.random_range(1.0..30.0), ..node });
        }
        for backend in Backend::every_width() {
            let mut nodes = nodes.clone();
            horner.evaluate(&mut nodes, |_| true, &mut Context::quiet(backend)).unwrap();
            for node in nodes {
                let unit = node.error_level.floor() as i64;
                let error = node.value.at(unit) - exact_value(&coeffs, node.point).at(unit);
                assert!(level_of(error) <= 0.0, "{backend:?}, {node:?}");
            }
        }
    }
}
