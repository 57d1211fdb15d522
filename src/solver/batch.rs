//! All roots of many polynomials of one degree. Small ones are solved in groups, one in each SIMD lane.

use super::problem::Problem;
use super::schedule::{Members, Statuses, Tally};
use super::{Options, Status};
use crate::error::Result;
use crate::number::Coefficient;
use crate::runtime::Context;
use crate::small::Group;
use num_complex::Complex64;

/// The arrays of a batch, whose lengths agree.
pub struct Batch<'a, T, S> {
    pub degree: usize,
    pub coeffs: &'a [T],
    pub roots: &'a mut [Complex64],
    pub radii: Option<&'a mut [f64]>,
    pub statuses: Statuses<'a, S>,
}

#[derive(Default)]
pub struct Scratch {
    group: Group,
    problem: Problem,
}

impl<T: Coefficient, S: Send + Copy> Members for Batch<'_, T, S> {
    type Scratch = Scratch;

    fn degree(&self) -> usize {
        self.degree
    }

    fn count(&self) -> usize {
        self.coeffs.len() / (self.degree + 1)
    }

    fn split_off(&mut self, count: usize) -> Option<Self> {
        let degree = self.degree;
        Some(Self {
            degree,
            coeffs: self.coeffs.split_off(..count * (degree + 1))?,
            roots: self.roots.split_off_mut(..count * degree)?,
            radii: self.radii.as_mut().and_then(|radii| radii.split_off_mut(..count * degree)),
            statuses: self.statuses.split_off(count),
        })
    }

    fn set_statuses(&mut self, outcome: Result<Status>) {
        self.statuses.fill(outcome);
    }

    fn solve(
        mut self,
        scratch: &mut Scratch,
        tally: &mut Tally,
        options: &Options,
        context: &mut Context,
    ) -> Result<()> {
        let (Scratch { group, problem }, degree, mut done) = (scratch, self.degree, 0);
        let small = options
            .for_small(degree)
            .filter(|&settings| group.prepare(context.backend, degree, settings).is_ok());
        while let Some(mut members) = self.take(Group::capacity(context.backend)) {
            if let Some(settings) = small {
                group.solve(degree, members.coeffs, settings, context);
            }
            for (position, coeffs) in members.coeffs.chunks_exact(degree + 1).enumerate() {
                let roots = &mut members.roots[position * degree..][..degree];
                let mut radii = members.radii.as_mut().map(|radii| &mut radii[position * degree..][..degree]);
                let outcome = if small.is_some() && group.store(position, roots, radii.as_deref_mut()) {
                    Ok(Status::Converged)
                } else {
                    (problem.load(coeffs, options, context))
                        .and_then(|()| problem.solve(options, radii.is_some(), context))
                        .inspect(|_| problem.store(roots, radii))
                };
                tally.note(done, outcome)?;
                members.statuses.set(position, outcome);
                done += 1;
            }
        }
        Ok(())
    }
}
