//! Multiple roots. Aberth's iteration leaves m estimates in a cloud of radius u^(2/m) about one.
//! The centre is a simple root of derivative m-1, which Newton's method finds to the last bit.

use crate::error::Result;
use crate::evaluate::{Frame, Precision, Ring};
use crate::root::Root;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Piece, ROUNDOFF as U, level_of, modulus, spread_direction};
use crate::simd::{Cx, DoubleCx};
use num_complex::Complex64;

/// Exact coefficients allow (x - 1)^56. Above this bound the scaled derivatives underflow.
const MAX_MULTIPLICITY: usize = 100;
/// A cloud ends where the next estimate is this many times further away than the last.
const CLOUD_GAP: f64 = 1.5;
/// How many estimates too many a cloud is searched for.
const MAX_SURPLUS: usize = 3;
/// Newton steps from the cloud's centroid: ample if they converge quadratically.
const MAX_NEWTON_STEPS: usize = 12;
/// The rounding error of a derivative is taken as this many u², times the root of the number of
/// terms, times the sum of the terms' moduli. Exact multiple roots measure under a tenth of it.
const ROUNDING_LEVEL: f64 = 8.0;
/// Derivative m must change by less than this fraction over the uncertainty of the centre.
const STEADY_DERIVATIVE: f64 = 1.0 / 64.0;

#[derive(Default)]
pub struct Clusters {
    frame: Frame,
    /// The distance from a seed and the index of each estimate near it.
    neighbours: Vec<(f64, usize)>,
    /// Each estimate in a multiple root, with the centre.
    members: Vec<(usize, Complex64)>,
    /// Each estimate that a multiple root has no room for, with a point outside its cloud.
    pub surplus: Vec<(usize, Complex64)>,
}

impl Clusters {
    /// Looks for multiple roots among the crowded `roots`, whose radii are final.
    pub fn find(&mut self, piece: &Piece, roots: &mut [Root], context: &mut Context) -> Result<()> {
        self.members.clear();
        self.surplus.clear();
        roots.iter_mut().for_each(|root| root.taken = false);
        for seed in 0..roots.len() {
            if roots[seed].crowded && !roots[seed].taken {
                self.search(piece, roots, seed)?;
                context.progress.poll()?;
            }
        }
        Ok(())
    }

    /// Moves the members of each multiple root to its centre.
    pub fn collapse(&self, roots: &mut [Root]) {
        for &(index, centre) in &self.members {
            roots[index].move_to(centre);
        }
    }

    /// Tries each cloud about `seed`, the largest first.
    fn search(&mut self, piece: &Piece, roots: &mut [Root], seed: usize) -> Result<()> {
        let Root { point, radius, .. } = roots[seed];
        self.neighbours.reset(roots.len())?;
        let free = roots.iter().enumerate().filter(|(_, root)| !root.taken);
        let near = free.filter(|(_, root)| (root.point - point).l1_norm() <= 4.0 * radius);
        self.neighbours.extend(near.map(|(index, root)| (modulus(root.point - point), index)));
        self.neighbours.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for size in (2..=self.neighbours.len().min(MAX_MULTIPLICITY)).rev() {
            let extent = self.neighbours[size - 1].0;
            if self.neighbours.get(size).is_some_and(|next| next.0 <= CLOUD_GAP * extent) {
                continue;
            }
            let offsets = self.neighbours[..size].iter().map(|&(_, index)| roots[index].point - point);
            let centroid = point + offsets.sum::<Complex64>() / size as f64;
            for multiplicity in (size.saturating_sub(MAX_SURPLUS).max(2)..=size).rev() {
                if let Some(centre) = self.centre(piece, centroid, extent, multiplicity)? {
                    return self.accept(roots, size, multiplicity, centre);
                }
            }
        }
        Ok(())
    }

    fn accept(&mut self, roots: &mut [Root], size: usize, multiplicity: usize, centre: Complex64) -> Result<()> {
        let cloud = &mut self.neighbours[..size];
        for (distance, index) in cloud.iter_mut() {
            *distance = modulus(roots[*index].point - centre);
        }
        cloud.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let extent = cloud[multiplicity - 1].0;
        for (rank, &(distance, index)) in cloud.iter().enumerate() {
            if rank < multiplicity {
                roots[index].taken = true;
                self.members.try_push((index, centre))?;
            } else if roots[index].crowded && distance < 2.0 * extent {
                self.surplus.try_push((index, centre + spread_direction(index) * 4.0 * extent))?;
            }
        }
        Ok(())
    }

    /// The root of this `multiplicity` within `extent` of `start`, if there is one to rounding
    /// level.
    fn centre(
        &mut self,
        piece: &Piece,
        start: Complex64,
        extent: f64,
        multiplicity: usize,
    ) -> Result<Option<Complex64>> {
        let mut point = start;
        let (low, high) = piece.level_bounds();
        for _ in 0..MAX_NEWTON_STEPS {
            let level = level_of(point);
            if !(low..=high).contains(&level) || modulus(point - start) > extent + 8.0 * U * modulus(start) {
                break;
            }
            self.frame.build(piece, &Ring::between(piece, level, level, Precision::Careful))?;
            let taylor = Taylor::at(&self.frame, point, multiplicity + 1);
            let (last, leading) = (taylor.terms[multiplicity - 1], taylor.terms[multiplicity]);
            let slope = leading * multiplicity as f64;
            let step = last.fdiv(slope);
            let spacing = 2.0 * U * modulus(point) / taylor.unit;
            let uncertainty = spacing + taylor.noise[multiplicity - 1] / modulus(slope);
            point -= step * taylor.unit;
            if modulus(step) <= uncertainty {
                let snap = |part: f64| if part.abs() < U * modulus(point) { 0.0 } else { part };
                let centre = Complex64::new(snap(point.re), snap(point.im));
                return Ok(taylor.has_root_of(multiplicity, uncertainty).then_some(centre));
            }
        }
        Ok(None)
    }
}

/// The first Taylor coefficients about a point, computed in twice the precision.
struct Taylor {
    /// The length that offsets from the point are measured in.
    unit: f64,
    terms: [Complex64; MAX_MULTIPLICITY + 2],
    noise: [f64; MAX_MULTIPLICITY + 2],
}

impl Taylor {
    fn at(frame: &Frame, point: Complex64, order: usize) -> Self {
        let x = point * frame.point_scale;
        let (exact_x, modulus) = (DoubleCx::exact(x.into()), x.norm());
        let unit = 1.0 / frame.len().next_power_of_two() as f64;
        let mut sums = [(DoubleCx::<f64>::default(), 0.0); MAX_MULTIPLICITY + 2];
        let sums = &mut sums[..=order];
        let scaled = |(sum, size): (DoubleCx<f64>, f64), factor: f64| {
            (Cx { re: sum.re.scale(factor), im: sum.im.scale(factor) }, size * factor)
        };
        for (terms, factor) in frame.segments() {
            for term in terms.iter().rev() {
                let mut lower = (DoubleCx::exact(term.coefficient.into()), term.size);
                for sum in sums.iter_mut() {
                    let next = (sum.0.times(exact_x).plus(lower.0), sum.1 * modulus + lower.1);
                    lower = scaled(std::mem::replace(sum, next), unit);
                }
            }
            sums.iter_mut().for_each(|sum| *sum = scaled(*sum, factor.unwrap_or(1.0)));
        }
        let mut taylor = Self {
            unit: unit / frame.point_scale,
            terms: [Complex64::ZERO; MAX_MULTIPLICITY + 2],
            noise: [0.0; MAX_MULTIPLICITY + 2],
        };
        let rounding = ROUNDING_LEVEL * U * U * (frame.len() as f64).sqrt();
        for (k, (sum, size)) in sums.iter().enumerate() {
            (taylor.terms[k], taylor.noise[k]) = (sum.rounded().into(), size * rounding);
        }
        taylor
    }

    /// Whether the coefficients are those of a root of exactly this `multiplicity`, at most
    /// `offset` away, but for rounding.
    fn has_root_of(&self, multiplicity: usize, offset: f64) -> bool {
        let leading = modulus(self.terms[multiplicity]);
        let drift = modulus(self.terms[multiplicity + 1]) * offset + self.noise[multiplicity];
        // Coefficient k of leading · (t + 2·offset)^multiplicity.
        let mut expected = leading;
        drift < STEADY_DERIVATIVE * leading
            && (0..multiplicity).rev().all(|k| {
                expected *= 2.0 * offset * (k + 1) as f64 / (multiplicity - k) as f64;
                modulus(self.terms[k]) <= self.noise[k] + expected
            })
    }
}
