//! The Newton polygon: the upper convex hull of the points (k, log₂|aₖ|).
//!
//! An edge from power j to power k stands for k - j roots whose level is minus its slope.

use super::piece::Piece;
use super::vertex::{Vertex, dominant, level_bounds};
use crate::error::Result;
use crate::number::level_of;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;
use std::ops::Range;

/// A jump in level that makes two sides of the polygon independent problems. Each side then
/// changes the other by less than 2^-110, the floor of every evaluation's error bound: that
/// leaves 24 bits for the degree and 6 for the distance from an edge to its roots.
const INDEPENDENT_GAP: f64 = 140.0;

#[derive(Default)]
pub struct Polygon(Vec<Vertex>);

impl Polygon {
    pub fn reserve(&mut self, terms: usize) -> Result<()> {
        self.0.reset(terms)
    }

    /// Builds the polygon of `coeffs`, whose first and last are nonzero.
    pub fn build(&mut self, coeffs: &[Complex64]) -> Result<()> {
        // A term with a larger one on each side is no vertex. That spares most of the logarithms.
        let least = |power: usize| coeffs[power].re.abs().max(coeffs[power].im.abs());
        let top =
            (0..coeffs.len()).fold((0, 0.0), |top, k| if least(k) > top.1 { (k, least(k)) } else { top }).0;
        let rising = || {
            let mut floor = 0.0f64;
            move |power: usize| {
                (coeffs[power].l1_norm() >= floor).then(|| {
                    floor = floor.max(least(power));
                    Vertex::at(power, level_of(coeffs[power]))
                })
            }
        };
        self.0.reset(coeffs.len())?;
        self.0.extend((0..top).filter_map(rising()));
        let below_top = self.0.len();
        self.0.extend((top..coeffs.len()).rev().filter_map(rising()));
        self.0[below_top..].reverse();
        self.keep_hull();
        Ok(())
    }

    /// The same from the levels of the coefficients.
    pub fn build_from(&mut self, heights: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        self.0.reset(heights.len())?;
        let terms = heights.enumerate().filter(|&(_, height)| height > f64::NEG_INFINITY);
        self.0.extend(terms.map(|(power, height)| Vertex::at(power, height)));
        self.keep_hull();
        Ok(())
    }

    /// Keeps the points that are vertices, and sets their levels.
    fn keep_hull(&mut self) {
        let (points, mut kept) = (&mut self.0, 0);
        for index in 0..points.len() {
            let mut point = points[index];
            while let Some(last) = points[..kept].last() {
                point.level = (last.height - point.height) / (point.power - last.power) as f64;
                if point.level > last.level {
                    break;
                }
                kept -= 1;
            }
            points[kept] = point;
            kept += 1;
        }
        points.truncate(kept);
    }

    /// The level of the largest term at this `level`.
    pub fn largest_term(&self, level: f64) -> f64 {
        let vertex = self.0[dominant(&self.0, level)];
        vertex.height + vertex.power as f64 * level
    }

    /// Levels that enclose all roots.
    pub fn level_bounds(&self) -> (f64, f64) {
        level_bounds(&self.0)
    }

    /// Cuts the polygon where it rises more than `tallest` above its chord. Each run comes with its
    /// first and last power, and the mean level of its roots.
    pub fn runs(&self, tallest: f64) -> impl Iterator<Item = (Range<usize>, f64)> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let (first, mut end) = (self.0[start], Some(self.0.len() - 1).filter(|&end| end > start)?);
            loop {
                let last = self.0[end];
                let level = (first.height - last.height) / (last.power - first.power) as f64;
                if end == start + 1
                    || self.largest_term(level) - first.height - first.power as f64 * level <= tallest
                {
                    start = end;
                    return Some((first.power..last.power, level));
                }
                end = dominant(&self.0, level).clamp(start + 1, end - 1);
            }
        })
    }

    /// All of `coeffs` as one piece, whatever its gaps.
    pub fn whole<'a>(&'a self, coeffs: &'a [Complex64]) -> Piece<'a> {
        Piece::new(coeffs, &self.0)
    }

    /// The pieces, each with as many of `items` as it has roots.
    pub fn share_out<'a, T>(
        &'a self,
        coeffs: &'a [Complex64],
        mut items: &'a mut [T],
    ) -> impl Iterator<Item = (Piece<'a>, &'a mut [T])> {
        self.pieces(coeffs).map_while(move |piece| Some((piece, items.split_off_mut(..piece.degree())?)))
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
