//! Solving with every check of the contract that needs no known roots.

pub use crate::polynomials::*;

use cmvroots::{Basis, Coefficient, Complex64, Method, Solver, Statistics, Status};

pub const METHODS: [Method; 2] = [Method::Qr, Method::Aberth];
/// The promised relative error, 2^-50.
pub const FULL_ACCURACY: f64 = 4.0 * f64::EPSILON;

pub fn solver(method: Method) -> Solver {
    let mut solver = Solver::new();
    solver.options.method = method;
    solver
}

#[derive(Debug, PartialEq)]
pub struct Answer {
    pub status: Status,
    pub roots: Vec<Complex64>,
    pub radii: Vec<f64>,
    pub statistics: Statistics,
}

/// Solves, and checks the order of the roots and, for real input, their symmetry.
pub fn answer<T: Coefficient>(solver: &mut Solver, coeffs: &[T]) -> Answer {
    let degree = coeffs.len() - 1;
    let (mut roots, mut radii) = (vec![Complex64::from(f64::NAN); degree], vec![f64::NAN; degree]);
    let status = solver.solve(coeffs, &mut roots, Some(&mut radii)).unwrap();
    assert_ordered::<T>(&roots);
    assert!(radii.iter().all(|&radius| radius >= 0.0));
    let least_size = f64::from(solver.options.basis == Basis::Chebyshev);
    if solver.options.refine && status != Status::NotConverged {
        assert!(
            roots
                .iter()
                .zip(&radii)
                .all(|(root, &radius)| radius <= FULL_ACCURACY * root.norm().max(least_size) + 1e-320)
        );
    }
    Answer { status, roots, radii, statistics: solver.statistics() }
}

pub fn assert_ordered<T>(roots: &[Complex64]) {
    assert!(roots.iter().all(|root| !root.is_nan()));
    assert!(roots.is_sorted_by_key(|root| root.re), "{roots:?}");
    let mut rest = roots.iter().filter(|_| size_of::<T>() == size_of::<f64>());
    while let Some(root) = rest.next() {
        assert!(root.im == 0.0 || root.im > 0.0 && rest.next() == Some(&root.conj()), "{roots:?}");
    }
}

impl Answer {
    pub fn assert_encloses(&self, exact: &[Complex64]) {
        self.assert_holds(exact, |slot, root| (self.roots[slot] - root).norm() <= self.radii[slot]);
    }

    /// Checks that `exact` roots can be assigned one to each slot that `holds` it, by augmenting paths.
    pub fn assert_holds<T: std::fmt::Debug>(&self, exact: &[T], holds: impl Fn(usize, &T) -> bool) {
        fn place(root: usize, fits: &[Vec<usize>], owners: &mut [Option<usize>], seen: &mut [bool]) -> bool {
            fits[root].iter().any(|&slot| {
                let free = !std::mem::replace(&mut seen[slot], true)
                    && owners[slot].is_none_or(|owner| place(owner, fits, owners, seen));
                free.then(|| owners[slot] = Some(root)).is_some()
            })
        }
        let count = self.roots.len();
        let discs = |root: &T| (0..count).filter(|&slot| holds(slot, root)).collect();
        let (fits, mut owners): (Vec<Vec<usize>>, _) = (exact.iter().map(discs).collect(), vec![None; count]);
        for (index, root) in exact.iter().enumerate() {
            assert!(
                place(index, &fits, &mut owners, &mut vec![false; count]),
                "{root:?} has no disc in {self:?}"
            );
        }
    }

    pub fn largest_relative_radius(&self) -> f64 {
        self.roots
            .iter()
            .zip(&self.radii)
            .map(|(root, radius)| radius / root.norm().max(f64::MIN_POSITIVE))
            .fold(0.0, f64::max)
    }
}

/// The answers of both methods, and for real coefficients of both entry points.
pub fn all_answers(coeffs: &[Complex64]) -> Vec<Answer> {
    let real: Option<Vec<f64>> = coeffs.iter().map(|term| (term.im == 0.0).then_some(term.re)).collect();
    let by_method = |method| {
        let as_real = real.as_ref().map(|real| answer(&mut solver(method), real));
        [answer(&mut solver(method), coeffs)].into_iter().chain(as_real)
    };
    METHODS.into_iter().flat_map(by_method).collect()
}

/// log₂ of |p(z)| / Σ|aₖ||z|ᵏ, computed through logarithms so that no range is out of reach.
pub fn backward_error_level(coeffs: &[Complex64], z: Complex64) -> f64 {
    let level = |value: Complex64| {
        let largest = value.re.abs().max(value.im.abs());
        largest.log2() + Complex64::new(value.re / largest, value.im / largest).norm().log2()
    };
    let nonzero = || (0..).zip(coeffs).filter(|(_, term)| **term != Complex64::ZERO);
    let terms = || {
        nonzero()
            .map(|(k, &term)| (level(term) + f64::from(k) * level(z), term.arg() + f64::from(k) * z.arg()))
    };
    let top = terms().map(|term| term.0).fold(f64::NEG_INFINITY, f64::max);
    let sum: Complex64 =
        terms().map(|(level, angle)| Complex64::from_polar((level - top).exp2(), angle)).sum();
    (sum.norm() / terms().map(|term| (term.0 - top).exp2()).sum::<f64>()).log2()
}
