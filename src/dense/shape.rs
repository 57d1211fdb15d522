//! LAPACK's rules for the integers that describe a matrix.

use crate::solver::MAX_DEGREE;
use std::ops::{Range, RangeInclusive};

/// The first argument that breaks a rule.
#[derive(Clone, Copy, Debug)]
pub enum Invalid {
    /// N.
    Order,
    /// ILO.
    Low,
    /// IHI.
    High,
    /// The leading dimension of the matrix.
    Stride,
    /// The leading dimension of the first or second array of vectors.
    VectorStride(usize),
}

/// The size and layout of a matrix that is stored by columns.
pub struct Shape {
    /// The number of rows.
    pub order: usize,
    /// Rows ILO to IHI, counted from 0.
    pub active: Range<usize>,
    /// The leading dimension.
    pub stride: usize,
}

impl Shape {
    /// Checks the integers of a call that wants no vectors. A NULL pointer is given as `None`. `active`
    /// holds ILO and IHI for a routine that reads them.
    pub fn new(
        order: Option<i64>,
        active: Option<[Option<i64>; 2]>,
        stride: Option<i64>,
        vector_strides: [Option<i64>; 2],
    ) -> Result<Self, Invalid> {
        let within = |value: Option<i64>, range: RangeInclusive<usize>, invalid: Invalid| {
            value
                .and_then(|value| usize::try_from(value).ok())
                .filter(|value| range.contains(value))
                .ok_or(invalid)
        };
        let order = within(order, 0..=MAX_DEGREE, Invalid::Order)?;
        let active = match active {
            None => 0..order,
            Some([low, high]) => {
                let low = within(low, 1..=order.max(1), Invalid::Low)?;
                low - 1..within(high, low.min(order)..=order, Invalid::High)?
            }
        };
        let stride = within(stride, order.max(1)..=usize::MAX, Invalid::Stride)?;
        for (which, stride) in vector_strides.into_iter().enumerate() {
            within(stride, 1..=usize::MAX, Invalid::VectorStride(which))?;
        }
        Ok(Self { order, active, stride })
    }
}
