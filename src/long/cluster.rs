//! Parts a cluster of distinct roots that doubles cannot tell apart.
//!
//! About the centre of the cluster, its m roots are the smallest roots of the first terms of the Taylor
//! series. To the pipeline those are ordinary roots, or smaller clusters, which are parted in turn.
//! Nothing in this search needs to be certain: the m points that it finds are proved afterwards.

use super::groups::{Group, Groups, NEIGHBOUR_LEVELS};
use super::newton::{LongRoot, Newton};
use super::series::{Effort, Series};
use crate::error::{Error, Result};
use crate::exact::{Long, Polynomial};
use crate::number::{ROUNDOFF, scale_real};
use crate::proof::Root;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;

/// The Taylor series is right to this many levels for each member. An error moves m close roots by its m-th
/// root, which leaves that below the last bit of the cluster's width.
const LEVELS_PER_MEMBER: f64 = 60.0;
/// While the centre is sought, lengths are resolved this many levels below the next error that Newton's
/// method predicts. More would waste precision, and fewer would waste steps; it is not critical.
const LOOK_AHEAD: f64 = 32.0;
/// The discs of the points are resolved to this many levels below their distance. Isolation takes n² · 2^8, which is
/// under 2^56.
const PROOF_LEVELS: f64 = 64.0;
/// Newton steps on the points before they are given up. They are nearly always proved without one.
const MOST_STEPS: usize = 8;

/// Finds discs for all roots of a polynomial whose first and last coefficients are not zero.
pub type RootFinder<'a> = &'a mut dyn FnMut(&Polynomial, &mut Context) -> Result<Vec<Root>>;

/// The roots of the cluster `group`, each isolated. A search that fails counts as one that has met the limit on the precision.
pub fn isolate(
    newton: &Newton,
    group: &Group,
    find_roots: RootFinder,
    effort: &mut Effort,
    context: &mut Context,
) -> Result<Vec<LongRoot>> {
    if LEVELS_PER_MEMBER * group.members.len() as f64 > effort.max_bits as f64 {
        return Err(Error::NotConverged);
    }
    let mut search =
        Search { newton, derivatives: Vec::new(), points: Vec::new(), clusters: Vec::new(), effort };
    search.magnify(group, &Long::default(), find_roots, context)?;
    while let Some((cluster, origin)) = search.clusters.pop() {
        search.magnify(&cluster, &origin, find_roots, context)?;
    }
    let Search { mut points, effort, .. } = search;
    for _ in 0..MOST_STEPS {
        let roots = prove(newton, group, &mut points, effort, context)?;
        if roots.iter().all(|root| root.clearing.is_some()) {
            return Ok(roots);
        }
    }
    Err(Error::NotConverged)
}

/// Gives each of the `points` a disc that holds a root, and moves it by a Newton step. Discs that are far from
/// each other and from those outside `group` hold the roots of the group, one each.
fn prove(
    newton: &Newton,
    group: &Group,
    points: &mut [Long],
    effort: &mut Effort,
    context: &mut Context,
) -> Result<Vec<LongRoot>> {
    let (mut roots, mut steps) = (Vec::new(), Vec::new());
    for (index, point) in points.iter().enumerate() {
        let others = points.iter().enumerate().filter(|other| other.0 != index);
        let nearest = others.map(|(_, other)| point.level_of_distance(other)).fold(f64::INFINITY, f64::min);
        // A point within half of a member's gap keeps the other half from the discs outside.
        let members = group.members.iter().zip(&group.gaps);
        let close = members.filter(|&(member, gap)| point.level_of_distance(&member.centre) < gap - 1.0);
        let outside = close.map(|(_, gap)| gap - 1.0).fold(f64::NEG_INFINITY, f64::max);
        // If every disc is isolated, none reaches halfway to another point.
        let gap = (nearest - 1.0).min(outside);
        if !gap.is_finite() {
            return Err(Error::NotConverged);
        }
        let (step, radius) = newton.nearest_root(point, gap - PROOF_LEVELS, effort)?;
        roots.try_push(LongRoot::new(point.clone(), radius, gap, newton.degree()))?;
        steps.try_push(step)?;
        context.progress.poll()?;
    }
    points.iter_mut().zip(steps).for_each(|(point, step)| *point = std::mem::take(point).minus(step));
    Ok(roots)
}

struct Search<'a> {
    newton: &'a Newton,
    /// p⁽ᵏ⁾/k! from k = 1, as far as they have been needed.
    derivatives: Vec<Series>,
    /// Those that stand for one root each.
    points: Vec<Long>,
    /// Those still to be parted, each with the origin of its coordinates.
    clusters: Vec<(Group, Long)>,
    effort: &'a mut Effort,
}

impl Search<'_> {
    /// Replaces `cluster` by points and smaller clusters.
    fn magnify(
        &mut self,
        cluster: &Group,
        origin: &Long,
        find_roots: RootFinder,
        context: &mut Context,
    ) -> Result<()> {
        let (count, degree) = (cluster.members.len(), self.newton.degree());
        let last = degree.min(cluster.neighbours + count * (LEVELS_PER_MEMBER / NEIGHBOUR_LEVELS) as usize);
        while self.derivatives.len() < last {
            let next = self
                .derivatives
                .last()
                .unwrap_or(&self.newton.value)
                .derivative(self.derivatives.len() + 1)?;
            self.derivatives.try_push(next)?;
        }
        let (centre, width) = self.centre(cluster, origin, context)?;
        let mut terms =
            self.taylor(&centre, count, last, width, LEVELS_PER_MEMBER * count as f64, context)?;
        terms.truncate(terms.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1));
        if terms[0].is_zero() {
            // The pipeline takes no root at zero, and this change is within the error.
            let level = terms[count].level() + count as f64 * (width - LEVELS_PER_MEMBER);
            terms[0] = Long::from(1.0).scaled(level.floor() as i64 - 1);
        }
        let mut roots = find_roots(&Polynomial::from_long(terms.into_iter())?, context)?;

        // The members are the roots nearest to their old places.
        let (shift, mut by_distance) = (centre.clone().minus(origin.clone()), Vec::new());
        by_distance.assign(roots.iter().map(|root| {
            let place = Long::new(root.point, root.exponent).plus(shift.clone());
            let distances = cluster.members.iter().map(|member| place.level_of_distance(&member.centre));
            (distances.fold(f64::INFINITY, f64::min), *root)
        }))?;
        by_distance.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        roots.assign(by_distance.iter().map(|&(_, root)| {
            let blur = scale_real(ROUNDOFF, width as i64 - root.exponent);
            // A root far inside the blur takes its units, in which the radius cannot overflow.
            if blur < 1e100 {
                Root { radius: root.radius.max(blur), ..root }
            } else {
                Root { radius: ROUNDOFF, exponent: width as i64, ..Root::new(0.0.into(), root.state) }
            }
        }))?;

        let (mut groups, mut found) = (Groups::new(&roots, degree)?, 0);
        for index in 0..count {
            if groups.is_taken(index) {
                continue;
            }
            let mut group = groups.take(index)?;
            found += group.members.len();
            if found > count || group.members.len() > 1 && group.extent > cluster.extent - 1.0 {
                return Err(Error::NotConverged);
            } else if group.members.len() > 1 {
                self.clusters.try_push((group, centre.clone()))?;
            } else {
                self.points.try_push(group.members.remove(0).centre.plus(centre.clone()))?;
            }
        }
        Ok(())
    }

    /// The centre of the m roots of `cluster`, and the level of their distance from it. Newton's method on the
    /// (m - 1)th derivative finds it, as the mean of the roots of the first m + 1 terms.
    fn centre(&mut self, cluster: &Group, origin: &Long, context: &mut Context) -> Result<(Long, f64)> {
        let count = cluster.members.len();
        let mut centre = cluster.members[0].centre.clone().plus(origin.clone());
        let (mut width, mut is_first) = (cluster.extent, true);
        let gap = cluster.gaps[0].min(width + 2.0 * LOOK_AHEAD);
        loop {
            let finest = width - (gap - width).max(0.0) - LOOK_AHEAD;
            let terms = self.taylor(&centre, count, count, finest, 4.0, context)?;
            let lead = terms[count].level();
            let widths = (0..count).map(|power| (terms[power].level() - lead) / (count - power) as f64);
            let (before, multiple) = (width, Long::from(count as f64).times(&terms[count]));
            width = widths.fold(finest, f64::max);
            let step = terms[count - 1].over(&multiple, finest.floor() as i64 - 4);
            // Seen from aside, the width is m times the step.
            let is_centred = width > finest + 2.0 && step.level() < width - (count as f64).log2() - 2.0;
            // Close neighbours can keep the method from converging. Any point nearby then serves.
            if is_centred || !is_first && width > before - 1.0 {
                return Ok((centre, width));
            }
            (centre, is_first) = (centre.minus(step), false);
        }
    }

    /// The Taylor coefficients about `centre` up to the power `last`. At the level `width` from there, the error
    /// of each term is `levels` below the term of the power `count`.
    fn taylor(
        &mut self,
        centre: &Long,
        count: usize,
        last: usize,
        width: f64,
        levels: f64,
        context: &mut Context,
    ) -> Result<Vec<Long>> {
        let lead = self.derivatives[count - 1].relative_value(centre, 1.0, None, self.effort)?.level();
        let mut terms = Vec::new();
        for (power, series) in
            std::iter::once(&self.newton.value).chain(&self.derivatives[..last]).enumerate()
        {
            let error = lead + (count as f64 - power as f64) * width - levels;
            // The step to the centre is divided by the leading one, so that has all the digits of the next.
            let error = match terms.last().filter(|_| power == count) {
                Some(before) => error.min(error + lead + width - Long::level(before)),
                None => error,
            };
            let value = series.value(centre, error - 1.0, self.effort)?;
            let is_noise = value.level() < error - 1.0;
            terms.try_push(if is_noise { Long::default() } else { value.cut(error.floor() as i64 - 3) })?;
            context.progress.poll()?;
        }
        Ok(terms)
    }
}
