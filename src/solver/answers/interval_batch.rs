//! The real roots in one interval of many polynomials. Small ones that may have any are gathered into full groups.

use super::discs::Answers;
use super::interval::{Interval, RealRoots};
use super::no_root::has_no_root;
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::simd::{Backend, Cx, Lanes, dispatch};
use crate::small::{Group, MAX_DEGREE, Settings};
use crate::solver::pipeline::Pipeline;
use crate::solver::schedule::{Members, Statuses, Tally};
use crate::solver::{Options, Status};
use num_complex::Complex64;

/// The arrays of a batch, whose lengths agree.
pub struct IntervalBatch<'a, S> {
    pub degree: usize,
    pub coeffs: &'a [f64],
    pub interval: Interval,
    pub roots: &'a mut [f64],
    pub counts: &'a mut [usize],
    pub statuses: Statuses<'a, S>,
}

#[derive(Default)]
pub struct Scratch {
    /// The positions of the members: first those that may have a root, and from the end those that have none.
    positions: Vec<usize>,
    /// The coefficients of one group.
    gathered: Vec<f64>,
    group: Group,
    pipeline: Pipeline,
    answers: Answers,
}

impl Scratch {
    fn prepare(
        &mut self,
        backend: Backend,
        (count, degree): (usize, usize),
        settings: Settings,
    ) -> Result<()> {
        self.positions.set_length(count)?;
        self.gathered.reset(Group::capacity(backend) * (degree + 1))?;
        self.group.prepare(backend, degree, settings)
    }
}

impl<S: Send + Copy> Members for IntervalBatch<'_, S> {
    type Scratch = Scratch;

    fn degree(&self) -> usize {
        self.degree
    }

    fn count(&self) -> usize {
        self.counts.len()
    }

    fn split_off(&mut self, count: usize) -> Option<Self> {
        Some(Self {
            coeffs: self.coeffs.split_off(..count * (self.degree + 1))?,
            roots: self.roots.split_off_mut(..count * self.degree)?,
            counts: self.counts.split_off_mut(..count)?,
            statuses: self.statuses.split_off(count),
            ..*self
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
        let (degree, count, backend, interval, all) =
            (self.degree, self.count(), context.backend, self.interval, self.coeffs);
        let coeffs = |position: usize| &all[position * (degree + 1)..][..degree + 1];
        let small = options.for_small(degree).filter(|_| interval.check().is_ok());
        let Some(settings) =
            small.filter(|&settings| scratch.prepare(backend, (count, degree), settings).is_ok())
        else {
            return (0..count).try_for_each(|position| {
                let answer = scratch.answers.interval(
                    &mut scratch.pipeline,
                    coeffs(position),
                    interval,
                    options,
                    context,
                );
                self.write(position, answer, tally)
            });
        };
        let Scratch { positions, gathered, group, pipeline, answers } = scratch;
        let kept = screen(backend, all, degree, settings.descending, interval, positions);
        for &position in &positions[kept..] {
            self.write(position, Ok(RealRoots::none(degree)), tally)?;
        }
        let (mut roots, mut slots) = ([Complex64::ZERO; MAX_DEGREE], [0.0; MAX_DEGREE + 1]);
        for positions in positions[..kept].chunks(Group::capacity(backend)) {
            gathered.clear();
            positions.iter().for_each(|&position| gathered.extend_from_slice(coeffs(position)));
            group.solve(degree, gathered, settings, context);
            for (member, &position) in positions.iter().enumerate() {
                let proved = group.store(member, &mut roots[..degree], None);
                let answer = match proved.then(|| interval.select(&roots[..degree], &mut slots)).flatten() {
                    Some(found) => Ok(found),
                    None => {
                        answers.interval_in_general(pipeline, coeffs(position), interval, options, context)
                    }
                };
                self.write(position, answer, tally)?;
            }
        }
        Ok(())
    }
}

impl<S: Copy> IntervalBatch<'_, S> {
    #[inline(always)]
    fn write(&mut self, position: usize, answer: Result<RealRoots>, tally: &mut Tally) -> Result<()> {
        let outcome = answer.map(|found| {
            self.roots[position * self.degree..][..self.degree].copy_from_slice(found.slots);
            self.counts[position] = found.count;
            found.status
        });
        tally.note(position, outcome)?;
        self.statuses.set(position, outcome);
        Ok(())
    }
}

/// Sorts the members into `positions`, and returns the number of those that may have a root in `interval`.
fn screen(
    backend: Backend,
    coeffs: &[f64],
    degree: usize,
    descending: bool,
    interval: Interval,
    positions: &mut [usize],
) -> usize {
    #[inline(always)]
    fn run<V: Lanes>(
        zero: V,
        coeffs: &[f64],
        degree: usize,
        descending: bool,
        ends: [f64; 2],
        positions: &mut [usize],
    ) -> usize {
        let mut kept = 0;
        for (vector, members) in coeffs.chunks(V::WIDTH * (degree + 1)).enumerate() {
            let last = members.len() / (degree + 1) - 1;
            let has_none = has_no_root(
                zero,
                degree,
                #[inline(always)]
                |power| {
                    let index = if descending { degree - power } else { power };
                    Cx::from_fn(zero, |lane| members[lane.min(last) * (degree + 1) + index].into()).re
                },
                ends,
            );
            for (lane, &has_none) in has_none.to_array()[..=last].iter().enumerate() {
                // Both ends are written, and one is kept: no branch here could be predicted.
                let position = vector * V::WIDTH + lane;
                positions[positions.len() - 1 - (position - kept)] = position;
                positions[kept] = position;
                kept += usize::from(has_none == 0.0);
            }
        }
        kept
    }
    dispatch!(backend, |zero| run(
        zero,
        coeffs,
        degree,
        descending,
        [interval.lower, interval.upper],
        positions
    ))
}
