//! The caller's coefficients: doubles, or text.

use crate::error::{Error, Result};
use crate::exact::{self, Polynomial, Texts};
use crate::number::{Coefficient, copy_ascending};
use crate::runtime::Context;
use crate::small::{self, Single};
use num_complex::Complex64;

/// What a problem can be loaded from.
pub trait Input {
    fn count(&self) -> usize;
    /// Whether the coefficients are given without imaginary parts.
    fn is_real(&self) -> bool;
    /// The coefficient at this index, if they are doubles.
    fn double(&self, _: usize) -> Option<Complex64> {
        None
    }
    /// Tries the kernel for small degrees, and tells whether that has proved the roots.
    fn solve_small(
        &self,
        _: &mut Single,
        _: small::Settings,
        _: Option<&[Complex64]>,
        _: &mut Context,
    ) -> Result<bool> {
        Ok(false)
    }
    /// Checks the coefficients, and puts the constant term first. Doubles go to `doubles`, and others are returned.
    fn read(
        &self,
        descending: bool,
        doubles: &mut Vec<Complex64>,
        context: &mut Context,
    ) -> Result<Option<Polynomial>>;
}

impl<T: Coefficient> Input for [T] {
    fn count(&self) -> usize {
        self.len()
    }

    fn is_real(&self) -> bool {
        T::REAL
    }

    #[inline(always)]
    fn double(&self, index: usize) -> Option<Complex64> {
        Some(self[index].into())
    }

    #[inline(always)]
    fn solve_small(
        &self,
        single: &mut Single,
        settings: small::Settings,
        guesses: Option<&[Complex64]>,
        context: &mut Context,
    ) -> Result<bool> {
        single.solve(self, settings, guesses, context)
    }

    fn read(
        &self,
        descending: bool,
        doubles: &mut Vec<Complex64>,
        context: &mut Context,
    ) -> Result<Option<Polynomial>> {
        context.bad_index = self.iter().position(|&coefficient| !coefficient.into().is_finite());
        if context.bad_index.is_some() {
            return Err(Error::NotFinite);
        }
        copy_ascending(self, descending, doubles).map(|()| None)
    }
}

impl Input for Texts<'_> {
    fn count(&self) -> usize {
        self.count
    }

    fn is_real(&self) -> bool {
        !self.complex
    }

    fn read(
        &self,
        descending: bool,
        _: &mut Vec<Complex64>,
        context: &mut Context,
    ) -> Result<Option<Polynomial>> {
        let mut exact = exact::parse(self, context)?;
        if descending {
            exact.terms.reverse();
        }
        Ok(Some(exact))
    }
}
