//! All roots to any number of digits.

use super::discs::Answers;
use super::separate::{exact_form, separate};
use crate::error::{Error, Result};
use crate::exact::{Long, room_for_many};
use crate::long::{Decimal, Effort, LongRoot, Newton, within_limit};
use crate::number::COMPENSATED_BITS;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::solver::input::Input;
use crate::solver::pipeline::Pipeline;
use crate::solver::{Basis, Options, Status};
use std::f64::consts::LOG2_10;
use std::fmt;

/// The most digits of a root that can be asked for.
pub const MAX_DIGITS: usize = 100_000;
/// Levels beyond the last digit. With them it is wrongly rounded in about one part in 10^5, and then by a hair.
const GUARD_LEVELS: f64 = 18.0;
/// A term of a long evaluation costs at least as much as this many in working precision.
const COST: usize = 512;

/// The finite roots, in order.
pub struct Digits(Vec<Entry>);

struct Entry {
    parts: [Decimal; 2],
    copies: usize,
    /// Whether each copy is followed by its conjugate.
    is_pair: bool,
}

impl Digits {
    /// The real and the imaginary part of each root in turn, and then of infinite roots without end.
    pub fn parts(&self) -> impl Iterator<Item = impl fmt::Display> {
        let finite = self.0.iter().flat_map(|Entry { parts: [re, im], copies, is_pair }| {
            let texts = [("", Some(re)), ("", Some(im)), ("", Some(re)), ("-", Some(im))];
            std::iter::repeat_n(texts, *copies)
                .flat_map(|texts| texts.into_iter().take(if *is_pair { 4 } else { 2 }))
        });
        finite.chain([("inf", None), ("0", None)].into_iter().cycle()).map(|(start, number)| {
            fmt::from_fn(move |formatter| {
                formatter.write_str(start)?;
                number.map_or(Ok(()), |number| write!(formatter, "{number}"))
            })
        })
    }
}

impl Answers {
    pub fn digits(
        &mut self,
        pipeline: &mut Pipeline,
        coeffs: &(impl Input + ?Sized),
        digits: usize,
        options: &Options,
        context: &mut Context,
    ) -> Result<(Status, Digits)> {
        if !(1..=MAX_DIGITS).contains(&digits) {
            return Err(if digits == 0 { Error::NoDigits } else { Error::TooLarge });
        }
        let levels = digits as f64 * LOG2_10 + GUARD_LEVELS;
        let max_bits = options.max_bits.max(COMPENSATED_BITS).saturating_add(levels as u64);
        let options = &Options { max_bits, ..*options };
        context.progress.is_held = true;
        let form = exact_form(coeffs, options, context)?;
        let (finite, real) = (form.polynomial.degree() + form.zeros, form.polynomial.is_real());
        // A root's digits take 2.4 times the room of its bits.
        room_for_many(4 * form.polynomial.degree(), levels as usize)?;
        // A Chebyshev series is far better conditioned than its powers are.
        let is_series = options.basis == Basis::Chebyshev;
        if is_series {
            _ = self.find_discs(pipeline, coeffs, options, context)?;
        }
        let mut separated = separate(form, is_series.then_some((self, &|_| true)), real, options, context)?;
        context.counts += separated.effort.counts;

        let (mut entries, mut jobs) = (Vec::new(), Vec::new());
        for factor in &mut separated.factors {
            for root in std::mem::take(&mut factor.roots) {
                entries.try_push(Entry {
                    parts: Default::default(),
                    copies: factor.multiplicity,
                    is_pair: factor.is_pair(&root),
                })?;
                jobs.try_push((&factor.newton, root))?;
            }
        }
        let (count, mut workers) = (jobs.len(), Vec::new());
        let cost = count.saturating_mul(finite * COST).saturating_mul(1 + digits / 100);
        workers.assign(std::iter::repeat_n((Effort::new(max_bits), true), context.threads.worth(cost)))?;
        let work = |(effort, converged): &mut (Effort, bool),
                    ((newton, mut root), entry): (_, &mut Entry)| {
            *converged &= sharpen(newton, &mut root, levels, effort)?;
            let write = |part: Long| match root.misses(part.level()) || root.clearing.is_none() {
                true => Decimal::new(&part, digits, root.radius),
                false => Ok(Decimal::default()),
            };
            entry.parts = [write(root.centre.real_part())?, write(root.centre.imaginary_part())?];
            Ok(())
        };
        (context.progress.is_held, context.progress.unit) = (false, 1.0);
        context.progress.begin_span(finite as f64);
        let report = |done: usize| context.progress.report(done as f64 / count as f64);
        threads::share(&context.threads, &mut workers, jobs.into_iter().zip(&mut entries), work, report)?;
        workers.iter().for_each(|(effort, _)| context.counts += effort.counts);

        entries.try_push(Entry { parts: Default::default(), copies: separated.zeros, is_pair: false })?;
        entries.sort_unstable_by(|Entry { parts: a, .. }, Entry { parts: b, .. }| {
            let by_height =
                if real { a[1].by_size(&b[1]).then(b[1].by_value(&a[1])) } else { a[1].by_value(&b[1]) };
            a[0].by_value(&b[0]).then(by_height)
        });
        let status = match workers.iter().all(|&(_, converged)| converged) {
            false => Status::NotConverged,
            true if finite + 1 < coeffs.count() => Status::InfiniteRoots,
            true => Status::Converged,
        };
        Ok((status, Digits(entries)))
    }
}

/// Shrinks `root` to `levels` below its modulus, and tells whether it is that small and isolated. Within the limit on the
/// precision, a smaller part that is known not to be zero gets as many levels of its own.
fn sharpen(newton: &Newton, root: &mut LongRoot, levels: f64, effort: &mut Effort) -> Result<bool> {
    loop {
        let parts = [root.centre.real_part(), root.centre.imaginary_part()].map(|part| part.level());
        let size = parts.into_iter().filter(|&part| root.misses(part - 1.0)).reduce(f64::min);
        if size.is_some_and(|size| root.radius <= size - levels) {
            break;
        }
        if within_limit(newton.shrink(root, size.unwrap_or(root.radius) - levels - 1.0, effort))?.is_none() {
            break;
        }
    }
    Ok(root.clearing.is_some() && within_limit(newton.shrink_relative(root, levels, effort))?.is_some())
}
