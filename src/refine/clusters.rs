//! Multiple roots. Aberth's iteration leaves m estimates in a cloud of radius u^(2/m) about one.
//! The centre is a simple root of derivative m-1, which Newton's method finds to the last bit.

use super::taylor::{MAX_MULTIPLICITY, Taylor};
use crate::error::Result;
use crate::evaluate::{Frame, Precision, Ring};
use crate::root::Root;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Piece, ROUNDOFF as U, level_of, modulus, spread_direction, spread_turn};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A cloud ends where the next estimate is this many times further away than the last.
const CLOUD_GAP: f64 = 1.5;
/// With this gap, a circle around a cloud is well clear of all other roots.
const LONE_CLOUD_GAP: f64 = 6.0;
/// How many estimates too many a cloud is searched for.
const MAX_SURPLUS: usize = 3;
/// Newton steps from the cloud's centroid: ample if they converge quadratically.
const MAX_NEWTON_STEPS: usize = 12;
/// After these, each step must be under a quarter of the last: too few derivatives give a half.
const UNSTEADY_STEPS: usize = 3;
/// How many times its extent a cloud may lie from its root: deep in the noise, estimates can
/// huddle together off centre.
const MAX_OFFSET: f64 = 64.0;
/// A value of p this many times its rounding level still counts as in the noise. The stopping
/// rule's bound can be that much higher.
const NOISE_MARGIN: f64 = 1024.0;
/// Allows for the noise being higher on the outer side of a wide cloud.
const RIM_FACTOR: f64 = 2.0;

/// A multiple root, and the radius within which p is lost in rounding noise.
#[derive(Clone, Copy)]
struct Centre {
    point: Complex64,
    blur: f64,
    /// An estimate that has settled on this root is no further away.
    rim: f64,
}

/// An estimate in a cloud.
struct Member {
    root: usize,
    /// The value to return for it.
    result: Complex64,
    /// Its place on a circle about the cloud.
    node: Complex64,
}

#[derive(Default)]
pub struct Clusters {
    frame: Frame,
    /// The distance from a seed and the index of each estimate near it.
    neighbours: Vec<(f64, usize)>,
    members: Vec<Member>,
    /// The size and the least index of each cloud tried in vain, which other seeds in it skip.
    failures: Vec<(usize, usize)>,
    /// Each estimate that a multiple root has no room for, with a point outside its cloud.
    pub surplus: Vec<(usize, Complex64)>,
}

impl Clusters {
    /// Looks for multiple roots among the crowded `roots`, whose radii are final, and marks
    /// their members as taken.
    pub fn find(&mut self, piece: &Piece, roots: &mut [Root], context: &mut Context) -> Result<()> {
        self.members.clear();
        self.failures.clear();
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

    /// Spaces the members of each cloud evenly around it, where they give far smaller radii than
    /// scattered in the noise. Tells whether any moved; the crowded radii are then void.
    pub fn encircle(&mut self, roots: &mut [Root], context: &mut Context) -> Result<bool> {
        let multiple = self.members.len();
        for seed in 0..roots.len() {
            if roots[seed].crowded && !roots[seed].taken {
                self.surround(roots, seed)?;
                context.progress.poll()?;
            }
        }
        for (rank, member) in self.members.iter().enumerate() {
            let root = &mut roots[member.root];
            (root.point, root.crowded, root.taken) = (member.node, true, rank < multiple);
        }
        Ok(!self.members.is_empty())
    }

    /// Moves the members from their circles to their results: for a multiple root, its centre.
    pub fn collapse(&self, roots: &mut [Root]) {
        for member in &self.members {
            roots[member.root].move_to(member.result);
        }
    }

    /// Lists the estimates that the disc of `seed` may share roots with, the nearest first.
    fn gather(&mut self, roots: &[Root], seed: usize) -> Result<()> {
        let Root { point, radius, .. } = roots[seed];
        self.neighbours.reset(roots.len())?;
        let near =
            roots.iter().enumerate().filter(|(_, root)| (root.point - point).l1_norm() <= 4.0 * radius);
        self.neighbours.extend(near.map(|(index, root)| (modulus(root.point - point), index)));
        self.neighbours.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(())
    }

    /// The centroid and extent of the first `size` neighbours, if all are free and the next is
    /// `gap` times as far.
    fn cloud(&self, roots: &[Root], size: usize, gap: f64) -> Option<(Complex64, f64)> {
        let (cloud, others) = self.neighbours.split_at(size);
        let (first, extent) = (roots[cloud[0].1].point, cloud[size - 1].0);
        let apart = others.first().is_none_or(|next| next.0 > gap * extent);
        (apart && cloud.iter().all(|near| !roots[near.1].taken)).then(|| {
            let offsets = cloud.iter().map(|near| roots[near.1].point - first);
            (first + offsets.sum::<Complex64>() / size as f64, extent)
        })
    }

    /// Gives places on a circle to the smallest lone cloud about `seed`, which is no multiple root.
    fn surround(&mut self, roots: &mut [Root], seed: usize) -> Result<()> {
        self.gather(roots, seed)?;
        let mut sizes = 2..=self.neighbours.len();
        let lone = sizes.find_map(|size| Some((size, self.cloud(roots, size, LONE_CLOUD_GAP)?)));
        if let Some((size, (centroid, extent))) = lone
            && LONE_CLOUD_GAP * extent < roots[seed].radius.min(modulus(centroid))
        {
            for (rank, &(_, root)) in self.neighbours[..size].iter().enumerate() {
                roots[root].taken = true;
                let node = centroid + on_circle(extent, rank, size);
                self.members.try_push(Member { root, result: roots[root].point, node })?;
            }
        }
        Ok(())
    }

    /// Tries each cloud about `seed`, the largest first.
    fn search(&mut self, piece: &Piece, roots: &mut [Root], seed: usize) -> Result<()> {
        self.gather(roots, seed)?;
        for size in (2..=self.neighbours.len().min(MAX_MULTIPLICITY)).rev() {
            let Some((centroid, extent)) = self.cloud(roots, size, CLOUD_GAP) else {
                continue;
            };
            let cloud = (size, self.neighbours[..size].iter().map(|near| near.1).min().unwrap_or(seed));
            if self.failures.contains(&cloud) {
                continue;
            }
            for multiplicity in (size.saturating_sub(MAX_SURPLUS).max(2)..=size).rev() {
                let Some(centre) = self.centre(piece, centroid, extent, multiplicity)? else { continue };
                let on_it = |near: &&(f64, usize)| modulus(roots[near.1].point - centre.point) <= centre.rim;
                if self.neighbours[..size].iter().filter(on_it).count() >= multiplicity {
                    return self.accept(roots, size, multiplicity, centre);
                }
            }
            self.failures.try_push(cloud)?;
        }
        Ok(())
    }

    fn accept(&mut self, roots: &mut [Root], size: usize, multiplicity: usize, centre: Centre) -> Result<()> {
        let Centre { point: centre, blur, .. } = centre;
        let cloud = &mut self.neighbours[..size];
        for (distance, index) in cloud.iter_mut() {
            *distance = modulus(roots[*index].point - centre);
        }
        cloud.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let extent = cloud[multiplicity - 1].0;
        for (rank, &(distance, index)) in cloud.iter().enumerate() {
            if rank < multiplicity {
                roots[index].taken = true;
                let node = centre + on_circle(blur, rank, multiplicity);
                self.members.try_push(Member { root: index, result: centre, node })?;
            } else if roots[index].crowded && distance < 2.0 * extent {
                self.surplus.try_push((index, centre + spread_direction(index) * 4.0 * extent))?;
            }
        }
        Ok(())
    }

    /// The root of this `multiplicity` that a cloud of this `extent` about `start` belongs to, if
    /// there is one to rounding level.
    fn centre(
        &mut self,
        piece: &Piece,
        start: Complex64,
        extent: f64,
        multiplicity: usize,
    ) -> Result<Option<Centre>> {
        let (mut point, extent) = (start, extent + 8.0 * U * modulus(start));
        let (low, high) = piece.level_bounds();
        let mut last_length = f64::INFINITY;
        for count in 1..=MAX_NEWTON_STEPS {
            let level = level_of(point);
            if !(low..=high).contains(&level) || modulus(point - start) > MAX_OFFSET * extent {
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
                let point = Complex64::new(snap(point.re), snap(point.im));
                let reach =
                    |noise: f64| (noise / modulus(leading)).powf(1.0 / multiplicity as f64) * taylor.unit;
                let blur = reach(taylor.noise[0]).max(2.0 * multiplicity as f64 * spacing * taylor.unit);
                let rim = RIM_FACTOR * blur.max(reach(NOISE_MARGIN * taylor.noise[0]));
                // The circle must stay well inside the annulus where the piece can be evaluated.
                let centre = Centre { point, blur: blur.min(modulus(point) / 2.0), rim };
                return Ok(taylor.has_root_of(multiplicity, uncertainty).then_some(centre));
            }
            let length = modulus(step) * taylor.unit;
            if count > UNSTEADY_STEPS && length > last_length / 4.0 {
                break;
            }
            last_length = length;
        }
        Ok(None)
    }
}

/// Point `rank` of `count` on a circle, turned off the axes where other estimates tend to lie.
fn on_circle(radius: f64, rank: usize, count: usize) -> Complex64 {
    Complex64::from_polar(radius, TAU * (rank as f64 + spread_turn(0)) / count as f64)
}
