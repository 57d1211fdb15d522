//! The real roots in one interval of many polynomials. Small ones that may have any are gathered into full groups.

use super::discs::Answers;
use super::interval::{Interval, pad};
use super::no_root::has_no_root;
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::simd::{Backend, Lanes, MAX_WIDTH, dispatch};
use crate::small::{Group, MAX_DEGREE, Settings};
use crate::solver::pipeline::Pipeline;
use crate::solver::schedule::{Members, Tally};
use crate::solver::{Options, Status};
use num_complex::Complex64;

/// The arrays of a batch, whose lengths agree. `encode` makes an entry of `statuses`.
pub struct IntervalBatch<'a, S> {
    pub degree: usize,
    pub coeffs: &'a [f64],
    pub interval: Interval,
    pub roots: &'a mut [f64],
    pub counts: &'a mut [usize],
    pub statuses: Option<&'a mut [S]>,
    pub encode: fn(Result<Status>) -> S,
}

#[derive(Default)]
pub struct Scratch {
    /// The positions of the members that may have a root, and the coefficients of one group of them.
    candidates: Vec<usize>,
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
        self.candidates.set_length(count + 1)?;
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
            statuses: self.statuses.as_mut().and_then(|statuses| statuses.split_off_mut(..count)),
            ..*self
        })
    }

    fn set_statuses(&mut self, outcome: Result<Status>) {
        self.statuses.iter_mut().for_each(|statuses| statuses.fill((self.encode)(outcome)));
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
        let Scratch { candidates, gathered, group, pipeline, answers } = scratch;
        let kept = screen(backend, all, degree, settings.descending, interval, candidates);
        let (mut roots, mut selected, mut done) = ([Complex64::ZERO; MAX_DEGREE], [0.0; MAX_DEGREE], 0);
        for positions in candidates[..kept].chunks(Group::capacity(backend)) {
            gathered.clear();
            positions.iter().for_each(|&position| gathered.extend_from_slice(coeffs(position)));
            group.solve(degree, gathered, settings, context);
            for (member, &position) in positions.iter().enumerate() {
                self.write_none(done..position);
                let proved = group.store(member, &mut roots[..degree], None);
                let answer = match proved.then(|| interval.select(&roots[..degree], &mut selected)).flatten()
                {
                    Some(count) => Ok((Status::Converged, &selected[..count])),
                    None => {
                        answers.interval_in_general(pipeline, coeffs(position), interval, options, context)
                    }
                };
                self.write(position, answer, tally)?;
                done = position + 1;
            }
        }
        self.write_none(done..count);
        Ok(())
    }
}

impl<S: Copy> IntervalBatch<'_, S> {
    #[inline(always)]
    fn write(&mut self, position: usize, answer: Result<(Status, &[f64])>, tally: &mut Tally) -> Result<()> {
        let outcome = answer.map(|(status, found)| {
            self.counts[position] = pad(found, &mut self.roots[position * self.degree..][..self.degree]);
            status
        });
        tally.note(position, outcome)?;
        self.statuses.iter_mut().for_each(|statuses| statuses[position] = (self.encode)(outcome));
        Ok(())
    }

    /// For members that have no root in the interval.
    #[inline(always)]
    fn write_none(&mut self, positions: std::ops::Range<usize>) {
        self.roots[positions.start * self.degree..positions.end * self.degree].fill(f64::NAN);
        self.counts[positions.clone()].fill(0);
        if let Some(statuses) = &mut self.statuses {
            statuses[positions].fill((self.encode)(Ok(Status::Converged)));
        }
    }
}

/// Lists the positions of the members that may have a root in `interval`, and returns their number.
fn screen(
    backend: Backend,
    coeffs: &[f64],
    degree: usize,
    descending: bool,
    interval: Interval,
    candidates: &mut [usize],
) -> usize {
    #[inline(always)]
    fn run<V: Lanes>(
        zero: V,
        coeffs: &[f64],
        degree: usize,
        descending: bool,
        ends: [f64; 2],
        candidates: &mut [usize],
    ) -> usize {
        let mut kept = 0;
        for (vector, members) in coeffs.chunks(V::WIDTH * (degree + 1)).enumerate() {
            let mut rows = [[0.0; MAX_WIDTH]; MAX_DEGREE + 1];
            for (lane, member) in members.chunks_exact(degree + 1).enumerate() {
                rows.iter_mut().zip(member).for_each(|(row, &term)| row[lane % MAX_WIDTH] = term);
            }
            let has_none = has_no_root(
                zero,
                degree,
                #[inline(always)]
                |power| zero.load(&rows[if descending { degree - power } else { power }]),
                ends,
            );
            for (lane, &has_none) in has_none.to_array()[..members.len() / (degree + 1)].iter().enumerate() {
                candidates[kept] = vector * V::WIDTH + lane;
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
        candidates
    ))
}
