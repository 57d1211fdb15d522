//! The Newton polygon: the upper convex hull of the points (k, log₂|aₖ|).
//!
//! An edge from power j to power k stands for k - j roots whose level is minus its slope.

use super::{Piece, level_of};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// A jump in level that makes two sides of the polygon independent problems. Each side then
/// changes the other by less than 2^-110, the floor of every evaluation's error bound: that
/// leaves 24 bits for the degree and 6 for the distance from an edge to its roots.
const INDEPENDENT_GAP: f64 = 140.0;

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub power: usize,
    pub height: f64,
    /// The level of the edge that ends here; minus infinity at the first vertex.
    pub level: f64,
}

#[derive(Default)]
pub struct Polygon(Vec<Vertex>);

impl Polygon {
    /// Builds the polygon of `coeffs`, whose first and last are nonzero.
    pub fn build(&mut self, coeffs: &[Complex64]) -> Result<()> {
        let hull = &mut self.0;
        hull.reset(coeffs.len())?;
        for (power, &coefficient) in coeffs.iter().enumerate() {
            if coefficient == Complex64::ZERO {
                continue;
            }
            let height = level_of(coefficient);
            let mut level = f64::NEG_INFINITY;
            while let Some(last) = hull.last() {
                level = (last.height - height) / (power - last.power) as f64;
                if level > last.level {
                    break;
                }
                hull.pop();
            }
            hull.push(Vertex { power, height, level });
        }
        Ok(())
    }

    /// The independent pieces of `coeffs`, those with small roots first.
    pub fn pieces<'a>(&'a self, coeffs: &'a [Complex64]) -> impl Iterator<Item = Piece<'a>> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let mut edges = rest.get(1..)?.chunk_by(|a, b| b.level - a.level < INDEPENDENT_GAP);
            let count = edges.next()?.len();
            let piece = Piece::new(coeffs, &rest[..=count]);
            rest = &rest[count..];
            Some(piece)
        })
    }
}
