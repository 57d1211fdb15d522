//! One task for each member of a stack, with no return to Python in between.

use crate::watch::{self, Position};
use cmvroots::{Basis, Coefficient, Complex64, Curve, Error, Method, Side, Solver, Statistics, Status};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

type Outcome = Result<Status, Error>;

/// As `Settings` in Python has them.
#[derive(FromPyObject)]
pub struct Settings {
    threads: usize,
    method: String,
    refine: bool,
    max_lanes: usize,
    max_bits: u64,
}

impl Settings {
    /// `form` is as `Form` in Python.
    pub fn solver(&self, (descending, basis): (bool, String)) -> Solver {
        let mut solver = Solver::new();
        let options = &mut solver.options;
        (options.descending, options.refine, options.threads) = (descending, self.refine, self.threads);
        (options.max_lanes, options.max_bits) = (self.max_lanes, self.max_bits);
        options.basis = if basis == "chebyshev" { Basis::Chebyshev } else { Basis::Monomial };
        options.method = match self.method.as_str() {
            "qr" => Method::Qr,
            "aberth" => Method::Aberth,
            _ => Method::Auto,
        };
        solver
    }
}

/// All members, back to back. Those that come as text are zero here.
#[derive(FromPyObject)]
pub enum Arrays<'py> {
    Real(PyReadonlyArray1<'py, f64>),
    Complex(PyReadonlyArray1<'py, Complex64>),
}

#[derive(Clone, Copy)]
enum Doubles<'a> {
    Real(&'a [f64]),
    Complex(&'a [Complex64]),
}

/// A member's index, its real parts, and its imaginary parts if it has any.
type Text = (usize, Vec<String>, Option<Vec<String>>);

/// Arrays with a row for each member. The types in the tuple tell the tasks apart.
#[derive(FromPyObject)]
pub enum Task<'py> {
    /// The roots, their radii, and whether the roots hold guesses.
    Solve(PyReadwriteArray1<'py, Complex64>, Option<PyReadwriteArray1<'py, f64>>, bool),
    /// The real roots, and the ends of their interval.
    Interval(PyReadwriteArray1<'py, f64>, f64, f64),
    /// The roots, their sides, and the number of the curve.
    Locate(PyReadwriteArray1<'py, Complex64>, PyReadwriteArray1<'py, i8>, usize),
}

/// In the order of `CURVES` in Python.
pub const CURVES: [Curve; 3] = [Curve::RealAxis, Curve::ImaginaryAxis, Curve::UnitCircle];

/// A task, with its arrays as slices.
enum Job<'a> {
    Solve(&'a mut [Complex64], Option<&'a mut [f64]>, bool),
    Interval(&'a mut [f64], f64, f64),
    Locate(&'a mut [Complex64], &'a mut [Side], Curve),
}

/// `length` copies of `value`, if there is room.
fn filled<T: Clone>(length: usize, value: T) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).or_else(|error| code(Err(error.into())).map(drop))?;
    items.resize(length, value);
    Ok(items)
}

fn row<T>(rows: &mut [T], index: usize, length: usize) -> &mut [T] {
    &mut rows[index * length..][..length]
}

impl Job<'_> {
    fn on_text(&mut self, solver: &mut Solver, (index, re, im): &Text) -> Outcome {
        let (index, degree, im) = (*index, re.len() - 1, im.as_deref());
        match self {
            Self::Solve(roots, radii, guessed) => {
                let (roots, radii) =
                    (row(roots, index, degree), radii.as_mut().map(|radii| row(radii, index, degree)));
                if *guessed {
                    solver.refine_exact(re, im, roots, radii)
                } else {
                    solver.solve_exact(re, im, roots, radii)
                }
            }
            Self::Interval(roots, lower, upper) => solver
                .solve_interval_exact(re, *lower..=*upper, row(roots, index, degree))
                .map(|found| found.0),
            Self::Locate(roots, sides, curve) => {
                solver.locate_exact(re, im, *curve, row(roots, index, degree), row(sides, index, degree))
            }
        }
    }

    fn on_doubles<T: Coefficient>(&mut self, solver: &mut Solver, index: usize, coeffs: &[T]) -> Outcome {
        let degree = coeffs.len() - 1;
        match self {
            Self::Solve(roots, radii, guessed) => {
                let (roots, radii) =
                    (row(roots, index, degree), radii.as_mut().map(|radii| row(radii, index, degree)));
                if !*guessed {
                    return solver.solve(coeffs, roots, radii);
                }
                solver.refine(&coeffs.iter().map(|&term| term.into()).collect::<Vec<_>>(), roots, radii)
            }
            Self::Interval(roots, lower, upper) => {
                let coeffs: Vec<_> = coeffs.iter().map(|&term| term.into().re).collect();
                solver
                    .solve_interval(&coeffs, *lower..=*upper, row(roots, index, degree))
                    .map(|found| found.0)
            }
            Self::Locate(roots, sides, curve) => {
                solver.locate(coeffs, *curve, row(roots, index, degree), row(sides, index, degree))
            }
        }
    }

    /// All members in one batch, if the task has such a form.
    fn on_batch(
        &mut self,
        solver: &mut Solver,
        doubles: Doubles,
        outcomes: &mut [Outcome],
    ) -> Option<Outcome> {
        let count = outcomes.len();
        Some(match (self, doubles) {
            (Self::Solve(roots, radii, false), Doubles::Real(coeffs)) => {
                solver.solve_batch(roots.len() / count, coeffs, roots, radii.as_deref_mut(), Some(outcomes))
            }
            (Self::Solve(roots, radii, false), Doubles::Complex(coeffs)) => {
                solver.solve_batch(roots.len() / count, coeffs, roots, radii.as_deref_mut(), Some(outcomes))
            }
            (Self::Interval(roots, lower, upper), Doubles::Real(coeffs)) => {
                let (degree, counts) = (roots.len() / count, &mut filled(count, 0).ok()?);
                solver.solve_interval_batch(degree, coeffs, *lower..=*upper, roots, counts, Some(outcomes))
            }
            _ => return None,
        })
    }

    /// Sets each outcome, unless it is cancelled. Returns the total of the statistics.
    fn run(
        &mut self,
        solver: &mut Solver,
        (doubles, texts): (Doubles, &[Text]),
        outcomes: &mut [Outcome],
        position: &Position,
    ) -> Statistics {
        let (count, mut total, mut of_texts) = (outcomes.len(), Statistics::default(), Vec::new());
        let mut add = |done: Statistics| {
            total.qr_steps += done.qr_steps;
            total.evaluations += done.evaluations;
            total.restarted += done.restarted;
            (total.lanes, total.bits) = (total.lanes.max(done.lanes), total.bits.max(done.bits));
        };
        // After a cancellation each of the remaining solves would cancel at once, so the loops stop.
        for (done, text) in texts.iter().enumerate().take_while(|_| !position.is_cancelled()) {
            position.set((count > 1).then_some((done, count)));
            of_texts.push(self.on_text(solver, text));
            add(solver.statistics());
        }
        position.set(None);
        if count > texts.len().max(1) && self.on_batch(solver, doubles, outcomes).is_some() {
            add(solver.statistics());
        } else if count > texts.len() {
            for (index, outcome) in outcomes.iter_mut().enumerate().take_while(|_| !position.is_cancelled()) {
                position.set((count > 1).then_some((index, count)));
                *outcome = match doubles {
                    Doubles::Real(all) => self.on_doubles(
                        solver,
                        index,
                        &all[index * (all.len() / count)..][..all.len() / count],
                    ),
                    Doubles::Complex(all) => self.on_doubles(
                        solver,
                        index,
                        &all[index * (all.len() / count)..][..all.len() / count],
                    ),
                };
                add(solver.statistics());
            }
        }
        texts.iter().zip(of_texts).for_each(|(text, outcome)| outcomes[text.0] = outcome);
        total
    }
}

/// The status as C has it, where Python deals with that.
pub fn code(outcome: Outcome) -> PyResult<i8> {
    match outcome {
        Ok(Status::Converged) => Ok(0),
        Ok(Status::InfiniteRoots) => Ok(1),
        Ok(_) => Ok(2),
        Err(Error::NotFinite) => Ok(-2),
        Err(Error::ZeroPolynomial) => Ok(-3),
        Err(Error::TooLarge) => Ok(-4),
        Err(Error::NoMemory) => Err(PyMemoryError::new_err(Error::NoMemory.to_string())),
        Err(error) => Err(PyValueError::new_err(error.to_string())),
    }
}

/// Runs `task` and sets the statuses, of which there is at least one. Returns the statistics.
#[pyfunction]
pub fn run(
    py: Python,
    members: (Arrays, Vec<Text>, PyReadwriteArray1<i8>),
    mut task: Task,
    form: (bool, String),
    settings: Settings,
    progress: Option<Py<PyAny>>,
) -> PyResult<(u64, u64, u64, usize, u64)> {
    let (arrays, texts, mut statuses) = members;
    let (statuses, mut sides) = (statuses.as_slice_mut()?, Vec::new());
    // Only a degree that is too high leaves these as they are.
    let mut outcomes = filled(statuses.len(), Err(Error::TooLarge))?;
    let doubles = match &arrays {
        Arrays::Real(coeffs) => Doubles::Real(coeffs.as_slice()?),
        Arrays::Complex(coeffs) => Doubles::Complex(coeffs.as_slice()?),
    };
    let mut job = match &mut task {
        Task::Solve(roots, radii, guessed) => Job::Solve(
            roots.as_slice_mut()?,
            radii.as_mut().map(|radii| radii.as_slice_mut()).transpose()?,
            *guessed,
        ),
        Task::Interval(roots, lower, upper) => Job::Interval(roots.as_slice_mut()?, *lower, *upper),
        Task::Locate(roots, _, curve) => {
            let roots = roots.as_slice_mut()?;
            sides = filled(roots.len(), Side::Unknown)?;
            Job::Locate(roots, &mut sides, CURVES[*curve])
        }
    };
    let done = watch::run(py, &mut settings.solver(form), progress, |solver, position| {
        job.run(solver, (doubles, &texts), &mut outcomes, position)
    })?;
    if let Task::Locate(_, numbers, _) = &mut task {
        numbers.as_slice_mut()?.iter_mut().zip(sides).for_each(|(number, side)| *number = side as i8);
    }
    for (status, outcome) in statuses.iter_mut().zip(outcomes) {
        *status = code(outcome)?;
    }
    Ok((done.qr_steps, done.evaluations, done.restarted, done.lanes, done.bits))
}
