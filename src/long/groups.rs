//! Sorts the pipeline's discs into those that stand alone and clusters.

use super::newton::{ISOLATION_LEVELS, LongRoot};
use crate::error::Result;
use crate::exact::Long;
use crate::number::{level_of, modulus, scale_complex, scale_real};
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// A disc that is more levels above another than this is seen as if it were not. That only brings it nearer.
const HORIZON: i64 = 400;
/// A radius counts as at least this fraction of the modulus, so that its level is finite.
const LEAST_RADIUS: f64 = f64::EPSILON / 1024.0;

/// The neighbours of a cluster are the roots within n · 2^this times its extent. Beyond the term that stands
/// for the last of them, each term of a Taylor series there is this many levels smaller.
pub const NEIGHBOUR_LEVELS: f64 = 20.0;

/// In units of 2^`exponent`, in which it reaches to about 1.
#[derive(Clone, Copy)]
struct Disc {
    centre: Complex64,
    radius: f64,
    exponent: i64,
    /// The first member of its group, once it has one.
    group: Option<usize>,
}

impl Disc {
    /// The distance between the centres, and the radius of `other`, in the units of `self`.
    fn view(&self, other: &Self) -> (f64, f64) {
        let levels = (other.exponent - self.exponent).min(HORIZON);
        (modulus(scale_complex(other.centre, levels) - self.centre), scale_real(other.radius, levels))
    }
}

/// A disc that stands alone, or the discs of a cluster. They hold one root each.
pub struct Group {
    pub members: Vec<LongRoot>,
    /// For each member, the level from its centre to the nearest disc outside the group.
    pub(super) gaps: Vec<f64>,
    /// The level from the centre of the first member to the far side of any.
    pub(super) extent: f64,
    /// The roots that are near enough to shape the polynomial there, the members among them.
    pub(super) neighbours: usize,
}

/// The discs of all roots of a polynomial.
pub struct Groups {
    discs: Vec<Disc>,
    /// That of the polynomial whose roots are to be isolated. It may have more roots than there are discs.
    degree: usize,
}

impl Groups {
    /// The `roots` and their radii are finite, and none is zero with a radius of zero.
    pub fn new(roots: &[Root], degree: usize) -> Result<Self> {
        let mut discs = Vec::new();
        discs.assign(roots.iter().map(|root| {
            let excess = level_of(root.point).max(level_of(root.radius.into())) as i64;
            let centre = scale_complex(root.point, -excess);
            let radius = scale_real(root.radius, -excess).max(LEAST_RADIUS * modulus(centre));
            Disc { centre, radius, exponent: root.exponent + excess, group: None }
        }))?;
        Ok(Self { discs, degree })
    }

    pub fn is_taken(&self, index: usize) -> bool {
        self.discs[index].group.is_some()
    }

    /// Takes the disc at index `first`, and all that are linked to it by being too close to be isolated.
    pub fn take(&mut self, first: usize) -> Result<Group> {
        let (discs, link) = (&mut self.discs, (ISOLATION_LEVELS + 1.0).exp2() * self.degree as f64);
        let (mut indices, mut members, mut gaps) = (Vec::new(), Vec::new(), Vec::new());
        indices.try_push(first)?;
        discs[first].group = Some(first);
        while let Some(&index) = indices.get(members.len()) {
            let (disc, mut gap) = (discs[index], f64::INFINITY);
            for (index, other) in discs.iter_mut().enumerate().filter(|(_, other)| other.group != Some(first))
            {
                let (distance, radius) = disc.view(other);
                if other.group.is_none() && distance <= link * (disc.radius + radius) {
                    other.group = Some(first);
                    indices.try_push(index)?;
                } else {
                    gap = gap.min((distance - radius).max(0.0));
                }
            }
            let [radius, gap] = [disc.radius, gap].map(|length| length.log2() + disc.exponent as f64);
            let own_gap = if indices.len() == 1 { gap } else { f64::NEG_INFINITY };
            members.try_push(LongRoot::new(
                Long::new(disc.centre, disc.exponent),
                radius,
                own_gap,
                self.degree,
            ))?;
            gaps.try_push(gap)?;
        }
        let first = &discs[first];
        let far_sides = indices
            .iter()
            .map(|&index| first.view(&discs[index]))
            .map(|(distance, radius)| distance + radius);
        let extent = far_sides.fold(0.0, f64::max);
        let reach = extent * NEIGHBOUR_LEVELS.exp2() * self.degree as f64;
        let neighbours = if members.len() == 1 {
            1
        } else {
            discs.iter().filter(|other| first.view(other).0 <= reach).count()
        };
        Ok(Group { members, gaps, extent: extent.log2() + first.exponent as f64, neighbours })
    }
}
