//! Hands the roots whose discs leave a question open to the long stage, each isolated from all others.
//!
//! Multiple roots cannot be isolated. So where open discs form a cluster, the polynomial is split into its
//! square-free factors, and all of their roots count as open.

use super::discs::Answers;
use crate::aberth::Origin;
use crate::error::{Error, Result};
use crate::exact::{self, Factor, Patience, Polynomial, square_free_factors};
use crate::long::{self, Effort, Group, Groups, LongRoot, Newton, within_limit};
use crate::number::COMPENSATED_BITS;
use crate::proof::{Root, State};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::solver::input::Input;
use crate::solver::plan::Plan;
use crate::solver::problem::{strip_leading, strip_trailing};
use crate::solver::stages::Stages;
use crate::solver::{Basis, MAX_DEGREE, Method, Options};
use num_complex::Complex64;

/// The open roots of a square-free factor.
pub struct OpenFactor {
    pub polynomial: Polynomial,
    pub multiplicity: usize,
    pub newton: Newton,
    /// A root is not isolated only if its cluster could not be parted. The centre of an isolated root of
    /// a real polynomial is real exactly if the root is.
    pub roots: Vec<LongRoot>,
    /// Whether each root above the real axis also stands for its conjugate, which is left out.
    pub paired: bool,
}

impl OpenFactor {
    /// Whether `root` also stands for its conjugate.
    pub fn is_pair(&self, root: &LongRoot) -> bool {
        self.paired && !root.centre.im.is_zero()
    }
}

/// All finite roots: exact `zeros`, the open ones in `factors`, and the slots of the discs that are `closed`.
pub struct Separated {
    pub zeros: usize,
    pub factors: Vec<OpenFactor>,
    pub closed: Vec<usize>,
    pub effort: Effort,
}

/// The caller's polynomial in powers of x, without zero terms at either end, and the number of its zero roots.
pub struct ExactForm {
    pub polynomial: Polynomial,
    pub zeros: usize,
}

pub fn exact_form(
    coeffs: &(impl Input + ?Sized),
    options: &Options,
    context: &mut Context,
) -> Result<ExactForm> {
    if coeffs.count() > MAX_DEGREE + 1 {
        return Err(Error::TooLarge);
    }
    let mut doubles = Vec::new();
    let read = coeffs.read(options.descending, &mut doubles, context)?;
    let mut p = read.map_or_else(|| Polynomial::from_doubles(&doubles), Ok)?;
    strip_leading(&mut p.terms, exact::is_zero)?;
    if options.basis == Basis::Chebyshev {
        p = p.chebyshev_to_powers(context)?;
    }
    let zeros = strip_trailing(&mut p.terms, exact::is_zero);
    Ok(ExactForm { polynomial: p, zeros })
}

/// Isolates the open roots of a polynomial. If it has been solved, `found` has its discs and tells
/// which slots are open. With `real`, conjugate roots are paired.
pub fn separate(
    ExactForm { polynomial: p, zeros }: ExactForm,
    found: Option<(&Answers, &dyn Fn(usize) -> bool)>,
    real: bool,
    options: &Options,
    context: &mut Context,
) -> Result<Separated> {
    let max_bits = options.max_bits.max(COMPENSATED_BITS);
    let mut separated =
        Separated { zeros, factors: Vec::new(), closed: Vec::new(), effort: Effort::new(max_bits) };
    if p.degree() == 0 {
        return Ok(separated);
    }
    let (mut stages, origin) =
        (Stages::default(), if options.method == Method::Qr { Origin::Qr } else { Origin::Polygon });
    let find_roots = &mut |p: &Polynomial, context: &mut Context| {
        let (real, tolerance, mut roots) = (p.is_real(), Root::ACCURATE, Vec::new());
        let plan = Plan { origin, refine: true, real, radii: true, max_bits, tolerance, may_split: false };
        roots.assign(std::iter::repeat_n(Root::new(Complex64::ZERO, State::Lost), p.degree()))?;
        stages.solve_exact(p, plan, &mut roots, context)?;
        // An unconverged root may have no finite bound. This one, which isolates nothing, then stands in.
        roots.iter_mut().for_each(|root| root.radius = root.radius.min(f64::MAX));
        Ok(roots)
    };

    let mut groups = None;
    if let Some((answers, is_open)) = found
        && let Some((slots, discs)) = nonzero_discs(answers, p.degree(), zeros)?
    {
        let (open, all) = gather(&discs, |index| is_open(slots[index]), context)?;
        separated.closed.reset(slots.len())?;
        separated
            .closed
            .extend((0..slots.len()).filter(|&index| !all.is_taken(index)).map(|index| slots[index]));
        groups = Some(open);
    }
    let may_be_multiple =
        groups.as_ref().is_none_or(|groups| groups.iter().any(|group| group.members.len() > 1));
    let mut factors = Vec::new();
    match if may_be_multiple { square_free_factors(&p, Patience::Full, context)? } else { None } {
        Some(several) => (factors, groups, separated.closed) = (several, None, Vec::new()),
        None => factors.try_push(Factor { polynomial: p, multiplicity: 1 })?,
    }
    for Factor { polynomial, multiplicity } in factors {
        let groups = match groups.take() {
            Some(groups) => groups,
            None => gather(&find_roots(&polynomial, context)?, |_| true, context)?.0,
        };
        let (newton, mut roots) = (Newton::new(&polynomial)?, Vec::new());
        for group in groups {
            let parted = match group.members.len() {
                1 => None,
                _ => {
                    within_limit(long::isolate(&newton, &group, find_roots, &mut separated.effort, context))?
                }
            };
            parted.unwrap_or(group.members).into_iter().try_for_each(|root| roots.try_push(root))?;
        }
        let paired = real && pair_conjugates(&mut roots);
        separated.factors.try_push(OpenFactor { polynomial, multiplicity, newton, roots, paired })?;
    }
    Ok(separated)
}

/// The slots and discs of the `degree` finite roots that are not zero. `None` if doubles cannot hold them, or cannot
/// tell them from the exact `zeros`.
fn nonzero_discs(answers: &Answers, degree: usize, zeros: usize) -> Result<Option<(Vec<usize>, Vec<Root>)>> {
    let disc =
        |slot: usize| Root { radius: answers.radii[slot], ..Root::new(answers.roots[slot], State::Settled) };
    // The 1-norm is up to √2 times the modulus.
    let may_be_zero = |root: Root| zeros > 0 && root.point.l1_norm() <= 1.5 * root.radius;
    let (mut slots, mut discs) = (Vec::new(), Vec::new());
    slots.reset(degree + zeros)?;
    slots.extend((0..degree + zeros).filter(|&slot| !may_be_zero(disc(slot))));
    discs.assign(slots.iter().map(|&slot| disc(slot)))?;
    Ok((slots.len() == degree && discs.iter().all(|root| root.radius.is_normal())).then_some((slots, discs)))
}

/// The groups that have an open disc.
fn gather(
    discs: &[Root],
    is_open: impl Fn(usize) -> bool,
    context: &mut Context,
) -> Result<(Vec<Group>, Groups)> {
    let (mut open, mut all) = (Vec::new(), Groups::new(discs, discs.len())?);
    for index in 0..discs.len() {
        if is_open(index) && !all.is_taken(index) {
            open.try_push(all.take(index)?)?;
            context.progress.poll()?;
        }
    }
    Ok((open, all))
}

/// For a real polynomial: moves the discs of real roots onto the axis. If all `roots` are isolated, drops those below
/// the axis, and tells so.
///
/// An isolated disc that meets the axis has the conjugate of its root within its clearing. So the two are one.
fn pair_conjugates(roots: &mut Vec<LongRoot>) -> bool {
    for root in roots.iter_mut().filter(|root| root.clearing.is_some()) {
        if !root.misses(root.centre.imaginary_part().level()) {
            root.centre = root.centre.real_part();
        }
    }
    let all_isolated = roots.iter().all(|root| root.clearing.is_some());
    roots.retain(|root| !all_isolated || root.centre.im >= 0.into());
    all_isolated
}
