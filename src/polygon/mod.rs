//! The Newton polygon, and the independent pieces that it cuts a polynomial into.

mod annulus;
mod hull;
mod piece;
mod vertex;

pub use annulus::Annulus;
pub use hull::Polygon;
pub use piece::Piece;
