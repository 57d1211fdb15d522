//! Radii for the crowded estimates, from Gerschgorin's theorem.
//!
//! Divide out the roots in the isolated discs. What is left has degree m, one for each crowded
//! estimate zᵢ. Its roots lie in the discs of radius m|Wᵢ|, where Wᵢ = q(zᵢ) / Π(zᵢ - zⱼ) is
//! Weierstrass's correction, and k discs that touch only each other hold k roots.

use crate::error::Result;
use crate::evaluate::Probe;
use crate::root::{Root, round_up};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Piece, ROUNDOFF as U, level_of, modulus};

/// Covers the rounding of 2^24 factors and of levels up to 2^35.
const SLACK: f64 = 1.001;
/// A running product is folded into its logarithm on leaving this range. One more factor, which
/// lies between 2^-830 and 2^772, then cannot overflow or underflow.
const PRODUCT_RANGE: std::ops::Range<f64> = 1e-50..1e50;
/// In a cloud with as many estimates as roots, a correction is comparable to the distance to
/// the next estimate. One this many times larger points to a root that has no estimate.
const SUSPECT_CORRECTION: f64 = 1000.0;
/// A relative correction this large means that twice the precision gives no digit of the root.
const HOPELESS_CORRECTION: f64 = 0.25;

#[derive(Clone, Copy)]
struct Disc {
    root: usize,
    /// A bound on |Wᵢ|.
    correction: f64,
    /// The distance to the nearest other estimate, or to the next double.
    spacing: f64,
}

#[derive(Default)]
pub struct Weierstrass {
    discs: Vec<Disc>,
}

impl Weierstrass {
    /// Sets the radii of the crowded `roots`. `probes` holds a careful evaluation at each.
    pub fn enclose(
        &mut self,
        piece: &Piece,
        roots: &mut [Root],
        probes: &[Probe],
        context: &mut Context,
    ) -> Result<()> {
        self.discs.reset(probes.len())?;
        let leading = piece.term(piece.edges(), 0.0);
        for probe in probes {
            let (distances, spacing) = distances_from(roots, probe.root);
            let at = &probe.evaluation;
            let value = (at.value.norm_sqr().sqrt() + at.value_error).log2() + probe.unit_level;
            let correction = (value - leading - distances).exp2() * SLACK + f64::MIN_POSITIVE;
            let correction = if correction.is_nan() { f64::INFINITY } else { correction };
            let spacing = spacing.max(U * modulus(probe.point));
            self.discs.push(Disc { root: probe.root, correction, spacing });
            context.progress.poll()?;
        }
        let count = self.discs.len() as f64;
        let farthest_root = piece.level_bounds().1.exp2();
        let mut rest = &mut self.discs[..];
        while !rest.is_empty() {
            let size = gather_component(rest, roots, count);
            let component;
            (component, rest) = rest.split_at_mut(size);
            for disc in component.iter() {
                let point = roots[disc.root].point;
                let to_far_side =
                    |other: &Disc| modulus(roots[other.root].point - point) + count * other.correction;
                let radius = component.iter().map(to_far_side).fold(0.0, f64::max);
                roots[disc.root].radius = round_up(radius.min(modulus(point) + farthest_root));
            }
            context.progress.poll()?;
        }
        Ok(())
    }

    /// Whether each estimate that is not taken has its leading digit.
    pub fn leaves_a_digit(&self, roots: &[Root]) -> bool {
        self.discs
            .iter()
            .map(|disc| (disc.correction, roots[disc.root]))
            .all(|(correction, root)| root.taken || correction < HOPELESS_CORRECTION * modulus(root.point))
    }

    /// The estimates that may stand in for a missing root, each with its correction.
    pub fn suspects(&self) -> impl Iterator<Item = (usize, f64)> {
        let suspect = |disc: &&Disc| disc.correction > SUSPECT_CORRECTION * disc.spacing;
        self.discs.iter().filter(suspect).map(|disc| (disc.root, disc.correction))
    }
}

/// A lower bound on the level of the product of the distances from estimate `index` to the other
/// crowded estimates and to the isolated roots; and the distance to the nearest estimate.
fn distances_from(roots: &[Root], index: usize) -> (f64, f64) {
    let point = roots[index].point;
    let (mut level, mut product, mut spacing) = (0.0, 1.0, f64::INFINITY);
    for other in roots[..index].iter().chain(&roots[index + 1..]) {
        let distance = modulus(other.point - point);
        spacing = spacing.min(distance);
        product *= if other.crowded { distance } else { (distance - other.radius).max(0.0) };
        if !PRODUCT_RANGE.contains(&product) {
            (level, product) = (level + product.log2(), 1.0);
        }
    }
    (level + level_of(product.into()), spacing)
}

/// Moves the discs connected to the first to the front, and returns their number.
fn gather_component(discs: &mut [Disc], roots: &[Root], count: f64) -> usize {
    let (mut visited, mut size) = (0, 1);
    while visited < size {
        let disc = discs[visited];
        let outside = size..discs.len();
        for candidate in outside {
            let other = discs[candidate];
            let distance = modulus(roots[disc.root].point - roots[other.root].point);
            if distance <= round_up(count * (disc.correction + other.correction)) {
                discs.swap(size, candidate);
                size += 1;
            }
        }
        visited += 1;
    }
    size
}
