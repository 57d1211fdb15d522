//! The vertices of a polygon, and what a run of them tells about its terms and roots.

/// Roots lie within one level of the polygon's extremes (Fujiwara). One more leaves room to move.
const LEVEL_MARGIN: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub power: usize,
    /// The level of the coefficient.
    pub height: f64,
    /// The level of the edge that ends here; minus infinity at the first vertex.
    pub level: f64,
}

impl Vertex {
    pub fn at(power: usize, height: f64) -> Self {
        Self { power, height, level: f64::NEG_INFINITY }
    }
}

/// The index of the vertex whose term is the largest at this `level`.
pub fn dominant(vertices: &[Vertex], level: f64) -> usize {
    vertices[1..].partition_point(|vertex| vertex.level < level)
}

/// Levels that enclose all roots.
pub fn level_bounds(vertices: &[Vertex]) -> (f64, f64) {
    (vertices[1].level - LEVEL_MARGIN, vertices[vertices.len() - 1].level + LEVEL_MARGIN)
}
