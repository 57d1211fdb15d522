//! A run of coefficients whose roots can be found without the others, in a variable that keeps
//! those roots inside the range of doubles.

use super::vertex::{Vertex, dominant, level_bounds};
use num_complex::Complex64;
use std::ops::Range;

/// Roots whose levels are centred this near to 0 are left unscaled. The value is not critical: it
/// only spares ordinary input the scaling, and must stay far inside the range of doubles.
const HARMLESS_LEVEL: f64 = 32.0;

/// The polynomial Σ `coeffs`ₖ (2^`exponent` y)ᵏ. Its roots y have levels within ±770, as doubles
/// span 2100 levels and the polygon of a piece bends by less than 140 at a time.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub coeffs: &'a [Complex64],
    pub exponent: i64,
    /// Whether no other piece changes its roots.
    pub is_whole: bool,
    /// As in the whole polynomial.
    vertices: &'a [Vertex],
}

impl<'a> Piece<'a> {
    pub(super) fn new(coeffs: &'a [Complex64], vertices: &'a [Vertex]) -> Self {
        let (first, last) = (vertices[0], vertices[vertices.len() - 1]);
        let middle = (vertices[1].level + last.level) / 2.0;
        Self {
            coeffs: &coeffs[first.power..=last.power],
            exponent: if middle.abs() < HARMLESS_LEVEL { 0 } else { middle as i64 },
            is_whole: last.power - first.power + 1 == coeffs.len(),
            vertices,
        }
    }

    pub fn degree(&self) -> usize {
        self.coeffs.len() - 1
    }

    pub fn is_real(&self) -> bool {
        self.coeffs.iter().all(|coefficient| coefficient.im == 0.0)
    }

    /// Edge e runs from vertex e to vertex e+1.
    pub fn edges(&self) -> usize {
        self.vertices.len() - 1
    }

    pub fn power(&self, vertex: usize) -> usize {
        self.vertices[vertex].power - self.vertices[0].power
    }

    /// The level of the term at `vertex` when y has this `level`.
    pub fn term(&self, vertex: usize, level: f64) -> f64 {
        self.vertices[vertex].height + self.power(vertex) as f64 * (level + self.exponent as f64)
    }

    pub fn edge_level(&self, edge: usize) -> f64 {
        self.vertices[edge + 1].level - self.exponent as f64
    }

    /// The jump in level at an inner vertex.
    pub fn gap(&self, vertex: usize) -> f64 {
        self.vertices[vertex + 1].level - self.vertices[vertex].level
    }

    /// The mean level of the roots that `edges` stand for.
    pub fn mean_level(&self, edges: &Range<usize>) -> f64 {
        let roots = self.power(edges.end) - self.power(edges.start);
        (self.term(edges.start, 0.0) - self.term(edges.end, 0.0)) / roots as f64
    }

    /// Levels that enclose all roots.
    pub fn level_bounds(&self) -> (f64, f64) {
        let (lowest, highest) = level_bounds(self.vertices);
        (lowest - self.exponent as f64, highest - self.exponent as f64)
    }

    /// The vertex of the largest term when y has this `level`.
    pub fn dominant_vertex(&self, level: f64) -> usize {
        dominant(self.vertices, level + self.exponent as f64)
    }

    /// The level of the largest term when y has this `level`.
    pub fn largest_term(&self, level: f64) -> f64 {
        self.term(self.dominant_vertex(level), level)
    }

    /// The level of the polygon at this `power` when y has this `level`.
    pub fn envelope(&self, power: f64, level: f64) -> f64 {
        let inner = &self.vertices[1..self.edges()];
        let edge = inner.partition_point(|vertex| ((vertex.power - self.vertices[0].power) as f64) < power);
        self.term(edge, level) + (power - self.power(edge) as f64) * (level - self.edge_level(edge))
    }

    /// The powers whose terms come within `depth` levels of the largest, for some y between the
    /// levels `low` and `high`.
    pub fn window(&self, low: f64, high: f64, depth: f64) -> Range<usize> {
        let first = self.descend(low, 0, depth).floor() as usize;
        let last = self.descend(high, self.edges(), depth).ceil() as usize;
        first..last.min(self.degree()) + 1
    }

    /// Where the polygon, tilted by `level`, has fallen by `depth` on its way to the vertex `end`.
    fn descend(&self, level: f64, end: usize, depth: f64) -> f64 {
        let (mut above, mut below) = (self.dominant_vertex(level), end);
        let floor = self.term(above, level) - depth;
        if self.term(end, level) >= floor {
            return self.power(end) as f64;
        }
        while above.abs_diff(below) > 1 {
            let middle = (above + below) / 2;
            if self.term(middle, level) >= floor {
                above = middle;
            } else {
                below = middle;
            }
        }
        let (top, bottom) = (self.term(above, level), self.term(below, level));
        let (from, to) = (self.power(above) as f64, self.power(below) as f64);
        from + (to - from) * (top - floor) / (top - bottom)
    }
}
