use crate::polynomials::{from_roots, gaussian, seeded};
use cmvroots::internals::exact::{Dyadic, Polynomial};
use cmvroots::internals::number::{Wide, level_of, scale_complex, spread_direction};
use cmvroots::internals::runtime::Context;
use cmvroots::internals::secular::long_horner::LongHorner;
use cmvroots::internals::secular::node::{COARSE, Disc, FINE, Node};
use cmvroots::internals::secular::point::Point;
use cmvroots::internals::secular::proof;
use cmvroots::internals::simd::Backend;
use dashu_int::IBig;
use num_complex::Complex64;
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

/// The place of the roots below. They are offsets from it, so that doubles hold their distances.
const CENTRE: Complex64 = Complex64::new(1.0, 0.5);

fn at(offset: Complex64) -> Point {
    Point::new(CENTRE, offset, 0)
}

/// Nodes at these `offsets` for the polynomial with these `roots`, with their true weights.
fn nodes_for(roots: &[Complex64], offsets: &[Complex64]) -> Vec<Node> {
    let node = |(index, &b): (usize, &Complex64)| {
        let gaps = || offsets.iter().filter(|&&other| other != b).map(|other| b - other);
        let weight = roots.iter().map(|root| b - root).product::<Complex64>() / gaps().product::<Complex64>();
        let nearest = gaps().map(Complex64::norm).fold(f64::INFINITY, f64::min);
        Node { root: index, point: at(b), weight: Wide::new(weight, 0), nearest, ..Node::default() }
    };
    offsets.iter().enumerate().map(node).collect()
}

fn roots_inside(disc: Disc, roots: &[Complex64]) -> usize {
    roots.iter().filter(|&&root| disc.centre.to(at(root)).norm() <= disc.radius).count()
}

/// The rounding of the weights in `nodes_for`.
const ROUNDING: f64 = 1e-14;

#[test]
fn a_single_disc_holds_its_root_whatever_errs_within_its_bound() {
    let mut random = seeded(2);
    // The pull of the other nodes; and the errors of the value, of the discs divided out, and of the product.
    for (distance, [noise, blur, rounding]) in [
        (1e-2, [0.0; 3]),
        (0.2, [0.0; 3]),
        (1e-7, [1e-2, 0.0, 0.0]),
        (1e-7, [0.0, 0.05, 0.0]),
        (1e-7, [0.0, 0.0, 1e-2]),
    ] {
        let mut proved = 0;
        for trial in 0..200 {
            let roots: Vec<_> = gaussian(&mut random, 3).iter().map(|root| root * 0.01).collect();
            let moves = gaussian(&mut random, 3);
            let offsets: Vec<_> = (0..3)
                .map(|k| roots[k] + moves[k] * 0.01 * distance * if k == 0 { 0.1 } else { 1.0 })
                .collect();
            let mut nodes = nodes_for(&roots, &offsets);
            let weight = nodes[0].correction();
            nodes[0].weight =
                Wide::new(weight / (1.0 + spread_direction(trial) * (noise + blur + rounding)), 0);
            (nodes[0].noise, nodes[0].blur) = (noise * nodes[0].correction().norm(), blur);
            let crowding = (1..3).map(|k| nodes[k].bound(ROUNDING) / (offsets[0] - offsets[k]).norm()).sum();
            if let Some(disc) = proof::single(&nodes[0], crowding, rounding + ROUNDING) {
                assert_eq!(roots_inside(disc, &roots), 1, "distance {distance}, trial {trial}");
                proved += 1;
            }
        }
        assert!(proved > 50, "distance {distance}: {proved}");
    }
}

#[test]
fn the_bound_on_a_weight_covers_what_its_value_has_lost() {
    let roots = [Complex64::new(1e-9, 0.0), Complex64::new(0.0, 1e-3)];
    let exact = nodes_for(&roots, &[Complex64::ZERO, roots[1] * 1.01])[0];
    let size = exact.correction().norm();
    for [noise, blur, rounding] in [[0.5, 0.0, 0.0], [0.0, 0.05, 0.0], [0.0, 0.0, 1e-6]] {
        let weight =
            exact.weight.times(Wide::new(((1.0 - noise) * (1.0 - blur) / (1.0 + 0.99 * rounding)).into(), 0));
        let node = Node { weight, noise: 1.001 * noise * size, blur, ..exact };
        assert!((size..1.02 * size).contains(&node.bound(rounding)), "{noise}, {blur}, {rounding}");
    }
}

#[test]
fn a_single_disc_is_refused_where_other_nodes_could_take_its_root() {
    let node = |nearest| Node {
        point: at(Complex64::ZERO),
        weight: Wide::new(1e-3.into(), 0),
        nearest,
        ..Node::default()
    };
    assert!(proof::single(&node(1e-2), 0.1, ROUNDING).is_some());
    assert!(proof::single(&node(3e-3), 0.1, ROUNDING).is_none());
    assert!(proof::single(&node(1e-2), 0.3, ROUNDING).is_none());
}

#[test]
fn a_cluster_is_proved_only_with_as_many_roots_as_nodes() {
    let (mut random, mut proved, unit) = (seeded(3), [0; 2], 1e-21);
    for trial in 0..400 {
        // Two nodes huddle with two roots, or with one while the other root is by a third node.
        let surplus = trial % 2;
        let small: Vec<_> = gaussian(&mut random, 4).iter().map(|offset| offset * unit).collect();
        let (far, spread) = (spread_direction(trial) * 1e-17, [1.0, 1e-2, 30.0][trial % 3]);
        let (roots, offsets) = match surplus {
            0 => ([small[0], small[1], far * 1.001], [small[2] * spread, small[3] * spread, far]),
            _ => ([small[0] * 1e-4, far * 0.5, far * 1e-3], [small[2] * 1e-2, small[3] * 1e-2, far]),
        };
        let mut nodes = nodes_for(&roots, &offsets);
        proof::clusters(&mut nodes, ROUNDING, &mut Context::quiet(Backend::Scalar)).unwrap();
        for disc in nodes.iter().filter(|node| node.in_cluster).filter_map(|node| node.proved) {
            assert_eq!(roots_inside(disc, &roots), 2, "trial {trial}");
            proved[surplus] += 1;
        }
    }
    assert!(proved[0] > 100, "{proved:?}");
}

#[test]
fn a_cluster_is_refused_if_a_far_node_has_a_weight_that_reaches_it() {
    // The third node stands for a root inside the cluster, which so has three.
    let (roots, far) = ([1e-21, -1e-21, 2e-22].map(Complex64::from), Complex64::new(0.0, 1e-10));
    let mut nodes = nodes_for(&roots, &[1.1e-21.into(), (-1.2e-21).into(), far]);
    proof::clusters(&mut nodes, ROUNDING, &mut Context::quiet(Backend::Scalar)).unwrap();
    assert!(nodes.iter().all(|node| !node.in_cluster));
}

#[test]
fn the_discs_of_last_resort_hold_the_roots_of_any_nodes() {
    let mut random = seeded(4);
    for trial in 0..300 {
        let count = 1 + trial % 5;
        let scaled =
            |points: Vec<Complex64>, scale: f64| points.iter().map(|point| point * scale).collect::<Vec<_>>();
        // Nodes on a circle about a multiple root need Gerschgorin's whole factor.
        let circle =
            (0..count).map(|k| Complex64::from_polar(1e-3, std::f64::consts::TAU * k as f64 / count as f64));
        let roots = scaled(gaussian(&mut random, count), [1e-3, 1e-9][trial % 2]);
        let offsets =
            if trial % 2 == 0 { scaled(gaussian(&mut random, count), 1e-3) } else { circle.collect() };
        let mut nodes = nodes_for(&roots, &offsets);
        proof::enclose_all(&mut nodes, ROUNDING, 3.0, &mut Context::quiet(Backend::Scalar)).unwrap();
        let discs: Vec<_> = nodes.iter().map(|node| node.proved.unwrap()).collect();
        assert!(discs.iter().all(|&disc| roots_inside(disc, &roots) > 0), "trial {trial}");
        assert!(
            roots.iter().all(|&root| discs.iter().any(|&disc| roots_inside(disc, &[root]) > 0)),
            "trial {trial}"
        );
    }
}
