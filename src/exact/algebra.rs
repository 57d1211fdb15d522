//! Exact operations on polynomials: a change of basis, a value at a double, and common factors.

use super::square_free::{Patience, square_free_factors};
use super::{Long, Polynomial, room_for, room_for_many};
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;

impl Polynomial {
    pub fn from_long(terms: impl ExactSizeIterator<Item = Long>) -> Result<Self> {
        let mut polynomial = Self::default();
        polynomial.terms.assign(terms.map(Long::into_parts))?;
        Ok(polynomial)
    }

    /// The coefficients. There is room for as many again, each `growth` bits longer than the widest sum.
    pub fn to_long(&self, growth: usize) -> Result<Vec<Long>> {
        room_for_many(2 * self.terms.len(), self.span() + growth)?;
        let mut terms = Vec::new();
        terms.assign(self.terms.iter().map(Long::from_parts))?;
        Ok(terms)
    }

    /// Σ cₖ Tₖ in powers of x, by Clenshaw's recurrence bₖ = cₖ + 2x·bₖ₊₁ - bₖ₊₂.
    pub fn chebyshev_to_powers(&self, context: &mut Context) -> Result<Self> {
        // The coefficients of Tₖ are below (1 + √2)ᵏ, and two rows of them live at once.
        let series = self.to_long(3 * self.terms.len())?;
        let (mut last, mut before) = (Vec::<Long>::new(), Vec::<Long>::new());
        for (k, term) in series.into_iter().enumerate().rev() {
            before.set_length(last.len() + 1)?;
            // The sum itself takes x·b₁, not 2x·b₁.
            let raised = last.iter().map(|lower| lower.clone().scaled(i64::from(k > 0)));
            for (slot, part) in before.iter_mut().zip(std::iter::once(term).chain(raised)) {
                *slot = part.minus(std::mem::take(slot));
            }
            (last, before) = (before, last);
            context.progress.poll()?;
        }
        Self::from_long(last.into_iter())
    }

    pub fn is_zero_at(&self, point: f64, context: &mut Context) -> Result<bool> {
        let (point, mut sum, span) = (Long::from(point), Long::default(), self.span());
        for term in self.terms.iter().rev() {
            room_for(sum.bits() + span + sum.exponent.abs_diff(term[0].shift) as usize)?;
            sum = point.times(&sum).plus(Long::from_parts(term));
            context.progress.poll()?;
        }
        Ok(sum.is_zero())
    }

    /// Whether `other`, of the same degree, is a constant times this polynomial.
    pub fn is_proportional(&self, other: &Self) -> Result<bool> {
        let (first, second) = (self.to_long(other.span())?, other.to_long(0)?);
        let (first_lead, second_lead) = (&first[self.degree()], &second[self.degree()]);
        Ok(first.iter().zip(&second).all(|(a, b)| a.times(second_lead).minus(b.times(first_lead)).is_zero()))
    }

    /// The greatest common divisor of two square-free polynomials: the part of their product that is a
    /// square. `None` if they have no common root, or it is too long to check.
    pub fn common_factor(&self, other: &Self, context: &mut Context) -> Result<Option<Self>> {
        let (first, second, mut product) =
            (self.to_long(other.span())?, other.to_long(self.span())?, Vec::new());
        product.set_length(first.len() + second.len() - 1)?;
        for (power, a) in first.iter().enumerate() {
            for (sum, b) in product[power..].iter_mut().zip(&second) {
                *sum = a.times(b).plus(std::mem::take(sum));
            }
            context.progress.poll()?;
        }
        let factors = square_free_factors(&Self::from_long(product.into_iter())?, Patience::Full, context)?;
        Ok(factors
            .into_iter()
            .flatten()
            .find(|factor| factor.multiplicity == 2)
            .map(|factor| factor.polynomial))
    }
}
