//! Horner's rule in any precision, one node per lane.
//!
//! Numbers are strings of limbs on one grid: limb j is worth 2^(25j). Each step keeps a window of
//! them, from a bound on the partial sum down to where the rest no longer matters for the result:
//!
//! ```text
//!   top:     the largest |aⱼ||z|^(j-k) over j ≥ k, times the number of terms
//!   bottom:  the error allowed in p(z), over |z|ᵏ and the number of terms
//! ```
//!
//! The limbs are integers held in doubles, so all arithmetic within the window is exact.

use super::node::{COARSE, FINE, LIMB_BITS, Node};
use crate::error::Result;
use crate::exact::Polynomial;
use crate::number::{Wide, scale_real};
use crate::polygon::Polygon;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Backend, Columns, Cx, Lanes, Reals, View, dispatch};
use num_complex::Complex64;

const BASE: f64 = (1u64 << LIMB_BITS) as f64;
/// A step drops the products below its window: per part, ten of 2^48 in the next limb, and the
/// coefficient's tail. That is under 2^27 of the lowest limb; one more level covers the levels.
const DROPPED_LEVELS: f64 = 28.0;
/// Covers the rounding of levels, and keeps a partial sum below a quarter of its window.
const HEADROOM: f64 = 3.0;
/// Nodes of different modulus need different windows, and a vector takes the union. It may make
/// the precision this many times higher before an emptier vector is cheaper.
const WIDEST_UNION: f64 = 8.0;

/// Where a coefficient's limbs are stored, and what they are worth.
struct Span {
    start: usize,
    count: usize,
    lowest: i64,
    height: f64,
}

/// A polynomial cut into limbs.
pub struct LongHorner {
    spans: Vec<Span>,
    limbs: Vec<[i32; 2]>,
    pub polygon: Polygon,
    real: bool,
}

/// One evaluation, for a node and, if the polynomial is real, its mirror image.
struct Job {
    node: Node,
    mirror: Option<usize>,
    index: usize,
    level: f64,
}

impl LongHorner {
    pub fn new(p: &Polynomial) -> Result<Self> {
        let (mut spans, mut limbs, mut polygon) = (Vec::new(), Vec::new(), Polygon::default());
        polygon.build_from(p.heights())?;
        spans.reset(p.terms.len())?;
        for (term, height) in p.terms.iter().zip(p.heights()) {
            let parts = || term.iter().filter(|part| !part.is_zero());
            let lowest = parts().map(|part| part.shift.div_euclid(LIMB_BITS)).min().unwrap_or(0);
            let end = parts().map(|part| (part.top() - 1).div_euclid(LIMB_BITS) + 1).max().unwrap_or(0);
            spans.push(Span { start: limbs.len(), count: (end - lowest) as usize, lowest, height });
            limbs.try_reserve((end - lowest) as usize)?;
            let limb =
                |limb| term.each_ref().map(|part| part.bits(limb * LIMB_BITS, LIMB_BITS as u32) as i32);
            limbs.extend((lowest..end).map(limb));
        }
        Ok(Self { spans, limbs, polygon, real: p.is_real() })
    }

    /// Brings the value at each node that `chosen` picks to its target.
    pub fn evaluate(
        &self,
        nodes: &mut [Node],
        chosen: impl Fn(&Node) -> bool,
        context: &mut Context,
    ) -> Result<()> {
        let mut jobs = Vec::new();
        jobs.reset(nodes.len())?;
        let job =
            |(index, &node): (usize, &Node)| Job { node, mirror: None, index, level: node.point.level() };
        jobs.extend(nodes.iter().enumerate().filter(|(_, node)| chosen(node)).map(job));
        let kind = |job: &Job| (job.node.limbs, job.node.lowest_limb);
        jobs.sort_unstable_by(|a, b| {
            let by_place =
                a.level.total_cmp(&b.level).then(a.node.point.high.re.total_cmp(&b.node.point.high.re));
            kind(a).cmp(&kind(b)).then(by_place)
        });
        jobs.dedup_by(|next, kept| {
            let mirrored = self.real && kept.mirror.is_none() && next.node.point == kept.node.point.conj();
            if mirrored {
                kept.mirror = Some(next.index);
                kept.node.target_level = kept.node.target_level.min(next.node.target_level);
            }
            mirrored
        });
        context.counts.evaluations += jobs.len() as u64;

        let (backend, terms, count) = (context.backend, self.spans.len(), jobs.len());
        let mut rest = &mut jobs[..];
        let vectors = std::iter::from_fn(|| {
            let first = rest.first()?;
            let bits = self.polygon.largest_term(first.level) - first.node.target_level;
            let fits = |job: &&Job| {
                kind(job) == kind(first) && (job.level - first.level) * terms as f64 <= WIDEST_UNION * bits
            };
            let length = rest.iter().take(backend.width()).take_while(fits).count();
            rest.split_off_mut(..length.max(1))
        });
        /// The cheapest term here costs as much as this many in working precision.
        const COST: usize = 32;
        let mut scratch = Vec::new();
        scratch.set_length(context.threads.worth(COST * count * terms))?;
        let work = |sums: &mut [Columns; 2], jobs: &mut [Job]| self.run(backend, sums, jobs);
        threads::share(&context.threads, &mut scratch, vectors, work, |_| context.progress.poll())?;

        for Job { node, mirror, index, .. } in jobs {
            let conjugate = Wide { mantissa: node.value.mantissa.conj(), ..node.value };
            for (index, value) in [(index, node.value)].into_iter().chain(mirror.zip(Some(conjugate))) {
                (nodes[index].value, nodes[index].error_level) = (value, node.target_level);
            }
        }
        Ok(())
    }

    fn run(&self, backend: Backend, sums: &mut [Columns; 2], jobs: &mut [Job]) -> Result<()> {
        let degree = (self.spans.len() - 1) as f64;
        let term_levels = (degree + 1.0).log2();
        // The lowest of the lanes' bottoms is concave in k, so its chord lies below them all.
        let bottom_at = |power: f64| {
            let lowest = jobs
                .iter()
                .map(|job| job.node.target_level - power * job.level)
                .fold(f64::INFINITY, f64::min);
            lowest - term_levels - DROPPED_LEVELS
        };
        let window = Window {
            bottom: bottom_at(0.0),
            slope: (bottom_at(0.0) - bottom_at(degree)) / degree,
            level: jobs[jobs.len() - 1].level,
            margin: term_levels + 1.0 + HEADROOM,
        };
        let highest =
            self.polygon.largest_term(window.level).max(window.noise(degree)).max(window.noise(0.0));
        let room = ((highest + window.margin - window.bottom) / LIMB_BITS as f64) as usize + 3;
        sums.iter_mut().try_for_each(|sum| sum.reset(backend.width(), room))?;
        let [first, second] = sums;
        let (lowest, count) = dispatch!(backend, |zero| {
            let sums = [first.view(zero, 0, room), second.view(zero, 0, room)];
            match jobs[0].node.limbs {
                COARSE => self.horner::<_, COARSE>(zero, &window, jobs, sums),
                _ => self.horner::<_, FINE>(zero, &window, jobs, sums),
            }
        });
        for (lane, job) in jobs.iter_mut().enumerate() {
            /// From the first that is not zero, these limbs hold over 53 bits.
            const LEADING_LIMBS: usize = 4;
            let limb = |index| Complex64::from(sums[0].get(index, lane));
            let end = (0..count).rfind(|&index| limb(index) != Complex64::ZERO).map_or(0, |top| top + 1);
            let start = end.saturating_sub(LEADING_LIMBS);
            let leading = (start..end).rfold(Complex64::ZERO, |sum, index| sum * BASE + limb(index));
            job.node.value = Wide::new(leading, (lowest + start as i64) * LIMB_BITS);
        }
        Ok(())
    }

    /// Leaves the result in the first of `sums`, and returns its lowest limb and their number.
    #[inline(always)]
    fn horner<V: Lanes, const LIMBS: usize>(
        &self,
        zero: V,
        window: &Window,
        jobs: &[Job],
        mut sums: [View<V>; 2],
    ) -> (i64, usize) {
        let nothing = Cx::real(zero);
        let mut z = [nothing; LIMBS];
        for (limb, digits) in z.iter_mut().enumerate() {
            *digits = Cx::gather_by(zero, jobs, |job| job.node.digits::<LIMBS>()[limb]);
        }
        let (down, up) = (zero.splat(scale_real(1.0, -LIMB_BITS)), zero.splat(-BASE));
        let (mut lowest, mut count, mut largest) = (0, 0, f64::NEG_INFINITY);
        for (power, span) in self.spans.iter().enumerate().rev() {
            let k = power as f64;
            let bottom = window.bottom - k * window.slope;
            if count == 0 && span.height < bottom {
                continue;
            }
            largest = Reals::max(Reals::max(largest, span.height + k * window.level), window.noise(k));
            let (new_lowest, top) = (limb_of(bottom), limb_of(largest - k * window.level + window.margin));
            let (new_count, coefficient) =
                ((top + 1 - new_lowest) as usize, &self.limbs[span.start..][..span.count]);
            let [even, odd] = &mut sums;
            let (new, old) = if power % 2 == 0 { (even, odd) } else { (odd, even) };
            // New limb j takes z's limb t times old limb j + lag - t. Indices below zero wrap out of range.
            let (lag, offset) = (
                (new_lowest - jobs[0].node.lowest_limb - lowest) as usize,
                (new_lowest - span.lowest) as usize,
            );
            let (mut recent, mut carry) = ([nothing; LIMBS], nothing);
            for (t, limb) in recent.iter_mut().enumerate().take(LIMBS - 1) {
                let index = lag.wrapping_sub(t + 1);
                *limb = if index < count { old.load(index) } else { nothing };
            }
            for j in 0..new_count {
                for t in (1..LIMBS).rev() {
                    recent[t] = recent[t - 1];
                }
                recent[0] = if j.wrapping_add(lag) < count { old.load(j.wrapping_add(lag)) } else { nothing };
                let mut sum = match coefficient.get(j.wrapping_add(offset)) {
                    Some(&[re, im]) => Cx::new(zero.splat(re.into()), zero.splat(im.into())),
                    None => nothing,
                };
                for t in 0..LIMBS {
                    sum = recent[t].mul_add(z[t], sum);
                }
                sum = sum + carry;
                carry = Cx::new(sum.re.times_rounded(down), sum.im.times_rounded(down));
                new.store(j, carry.scale_add(up, sum));
            }
            (lowest, count) = (new_lowest, new_count);
        }
        (lowest, count)
    }
}

/// The levels that the step at power k keeps: from `bottom` - k·`slope` up.
struct Window {
    bottom: f64,
    slope: f64,
    /// Of the largest node.
    level: f64,
    /// From the largest term to the top.
    margin: f64,
}

impl Window {
    /// What the step at this power may drop, as a term at the largest node.
    #[inline(always)]
    fn noise(&self, power: f64) -> f64 {
        self.bottom + DROPPED_LEVELS + power * (self.level - self.slope)
    }
}

/// The limb that holds the bit at this level.
#[inline(always)]
fn limb_of(level: f64) -> i64 {
    let limbs = level * (1.0 / LIMB_BITS as f64);
    limbs as i64 - i64::from(limbs < 0.0)
}
