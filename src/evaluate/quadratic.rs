//! p and p' of a real polynomial, by dividing it twice by the real quadratic with roots z and conj(z).
//!
//! That is half the work of Horner's rule. It loses digits near the axis and bounds no error, so it only steers.

use crate::simd::{Cx, Reals};

pub struct QuadraticDivision<V> {
    z: Cx<V>,
    /// The quadratic is x² - `sum`·x - `minus_product`.
    sum: V,
    minus_product: V,
    /// The last two terms of the quotient, and of the quotient's quotient.
    first: [V; 2],
    second: [V; 2],
}

impl<V: Reals> QuadraticDivision<V> {
    /// Starts with the two highest coefficients.
    #[inline(always)]
    pub fn new(z: Cx<V>, leading: V, next: V) -> Self {
        let (sum, minus_product) = (z.re + z.re, -z.norm_sqr());
        Self {
            z,
            sum,
            minus_product,
            first: [leading.mul_add(sum, next), leading],
            second: [sum.splat(0.0); 2],
        }
    }

    /// Takes the next lower coefficient.
    #[inline(always)]
    pub fn push(&mut self, coefficient: V) {
        let Self { sum, minus_product, first, second, .. } = *self;
        self.second = [second[0].mul_add(sum, second[1].mul_add(minus_product, first[1])), second[0]];
        self.first = [first[0].mul_add(sum, first[1].mul_add(minus_product, coefficient)), first[0]];
    }

    /// The value and the derivative.
    #[inline(always)]
    pub fn finish(&self) -> (Cx<V>, Cx<V>) {
        let Self { z, first, second, .. } = *self;
        let value = Cx::new((-first[1]).mul_add(z.re, first[0]), first[1] * z.im);
        let (quotient, gap) = (Cx::new((-second[1]).mul_add(z.re, second[0]), second[1] * z.im), z.im + z.im);
        (value, Cx::new((-gap).mul_add(quotient.im, first[1]), gap * quotient.re))
    }
}
