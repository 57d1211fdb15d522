//! `cmvroots._core`: calls into the solver. The Python files beside it check and shape the input.

mod watch;

use cmvroots::companion::order_as_lapack;
use cmvroots::{Basis, Coefficient, Complex64, Error, Method, Options, Solver, Status};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

/// As `Settings` in Python has them.
#[derive(FromPyObject)]
struct Settings {
    descending: bool,
    basis: String,
    method: String,
    refine: bool,
    threads: usize,
    max_lanes: usize,
    max_bits: u64,
}

impl Settings {
    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.descending, options.refine, options.threads) = (self.descending, self.refine, self.threads);
        (options.max_lanes, options.max_bits) = (self.max_lanes, self.max_bits);
        options.basis = if self.basis == "chebyshev" { Basis::Chebyshev } else { Basis::Monomial };
        options.method = match self.method.as_str() {
            "qr" => Method::Qr,
            "aberth" => Method::Aberth,
            _ => Method::Auto,
        };
        options
    }
}

#[derive(FromPyObject)]
enum Coefficients<'py> {
    Real(PyReadonlyArray1<'py, f64>),
    Complex(PyReadonlyArray1<'py, Complex64>),
    /// One polynomial: its real parts, and its imaginary parts if it has any.
    Text(Vec<String>, Option<Vec<String>>),
}

/// The status as C has it. The zero polynomial, which Python deals with, is -3.
fn code(outcome: Result<Status, Error>) -> PyResult<i8> {
    match outcome {
        Ok(Status::Converged) => Ok(0),
        Ok(Status::InfiniteRoots) => Ok(1),
        Ok(_) => Ok(2),
        Err(Error::ZeroPolynomial) => Ok(-3),
        Err(Error::NoMemory) => Err(PyMemoryError::new_err(Error::NoMemory.to_string())),
        Err(error) => Err(PyValueError::new_err(error.to_string())),
    }
}

/// Solves polynomials that lie back to back, one for each of `statuses`. With `guessed` or text
/// there is one, and with `guessed` its doubles are complex.
#[pyfunction]
fn solve(
    py: Python,
    coeffs: Coefficients,
    outputs: (PyReadwriteArray1<Complex64>, Option<PyReadwriteArray1<f64>>, PyReadwriteArray1<i8>),
    guessed: bool,
    settings: Settings,
    progress: Option<Py<PyAny>>,
) -> PyResult<(u64, u64, u64, usize, u64)> {
    let (mut roots, mut radii, mut statuses) = outputs;
    let (roots, statuses) = (roots.as_slice_mut()?, statuses.as_slice_mut()?);
    let radii = radii.as_mut().map(|radii| radii.as_slice_mut()).transpose()?;
    let (mut solver, mut outcomes) = (Solver::new(), Vec::new());
    outcomes.try_reserve_exact(statuses.len()).or_else(|error| code(Err(error.into())).map(|_| ()))?;
    outcomes.resize(statuses.len(), Err(Error::Cancelled));
    solver.options = settings.options();
    fn doubles<T: Coefficient>(
        solver: &mut Solver,
        coeffs: &[T],
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
        outcomes: &mut [Result<Status, Error>],
    ) -> Result<Status, Error> {
        match outcomes {
            [_] => solver.solve(coeffs, roots, radii),
            _ => {
                solver.solve_batch(roots.len() / outcomes.len().max(1), coeffs, roots, radii, Some(outcomes))
            }
        }
    }
    let (solver, each) = (&mut solver, &mut outcomes[..]);
    let outcome = match &coeffs {
        Coefficients::Real(coeffs) => {
            let coeffs = coeffs.as_slice()?;
            watch::run(py, solver, progress, |solver| doubles(solver, coeffs, roots, radii, each))
        }
        Coefficients::Complex(coeffs) => {
            let coeffs = coeffs.as_slice()?;
            watch::run(py, solver, progress, |solver| {
                if guessed {
                    solver.refine(coeffs, roots, radii)
                } else {
                    doubles(solver, coeffs, roots, radii, each)
                }
            })
        }
        Coefficients::Text(re, im) => watch::run(py, solver, progress, |solver| {
            if guessed {
                solver.refine_exact(re, im.as_deref(), roots, radii)
            } else {
                solver.solve_exact(re, im.as_deref(), roots, radii)
            }
        }),
    }?;
    code(outcome)?;
    if let [only] = &mut outcomes[..] {
        *only = outcome;
    }
    for (status, outcome) in statuses.iter_mut().zip(outcomes) {
        *status = code(outcome)?;
    }
    let done = solver.statistics();
    Ok((done.qr_steps, done.evaluations, done.restarted, done.lanes, done.bits))
}

/// Reorders each run of `degree` roots as `numpy.roots` tends to.
#[pyfunction]
fn order_by_modulus(
    py: Python,
    mut roots: PyReadwriteArray1<Complex64>,
    degree: usize,
    real: bool,
) -> PyResult<()> {
    let roots = roots.as_slice_mut()?;
    py.detach(|| roots.chunks_mut(degree.max(1)).for_each(|roots| order_as_lapack(roots, real)));
    Ok(())
}

/// The whole of a stand-in's work for its usual input: a list of floats and small integers, or a
/// vector of doubles. `None` leaves other input, and every failure, to the Python code.
#[pyfunction]
fn quick<'py>(
    input: &Bound<'py, PyAny>,
    descending: bool,
    chebyshev: bool,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let mut solver = Solver::new();
    (solver.options.descending, solver.options.basis) =
        (descending, if chebyshev { Basis::Chebyshev } else { Basis::Monomial });
    solver.options.method = Method::Aberth;
    let py = input.py();
    let roots = if let Some(real) = vector::<f64>(input).or_else(|| plain_numbers(input)) {
        stand_in(py, &mut solver, &real, true)?
    } else if let Some(complex) = vector::<Complex64>(input) {
        stand_in(py, &mut solver, &complex, false)?
    } else {
        None
    };
    Ok(roots)
}

fn vector<T: Element + Copy>(input: &Bound<PyAny>) -> Option<Vec<T>> {
    input.cast_exact::<PyArray1<T>>().ok()?.to_vec().ok()
}

fn plain_numbers(input: &Bound<PyAny>) -> Option<Vec<f64>> {
    const LARGEST_EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
    let number = |item: Bound<PyAny>| match item.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) => {
            let integer: i64 = item.cast_exact::<PyInt>().ok()?.extract().ok()?;
            (integer.unsigned_abs() <= LARGEST_EXACT).then_some(integer as f64)
        }
    };
    match input.cast_exact::<PyList>() {
        Ok(list) => list.iter().map(number).collect(),
        Err(_) => input.cast_exact::<PyTuple>().ok()?.iter().map(number).collect(),
    }
}

fn stand_in<'py, T: Coefficient>(
    py: Python<'py>,
    solver: &mut Solver,
    coeffs: &[T],
    real: bool,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let descending = solver.options.descending;
    let leading = if descending { coeffs.first() } else { coeffs.last() };
    if leading.is_none_or(|&leading| leading.into() == Complex64::ZERO) {
        return Ok(None);
    }
    let mut roots = vec![Complex64::ZERO; coeffs.len() - 1];
    let outcome = watch::run(py, solver, None, |solver| solver.solve(coeffs, &mut roots, None))?;
    if !matches!(outcome, Ok(Status::Converged | Status::InfiniteRoots)) {
        return Ok(None);
    }
    if descending {
        order_as_lapack(&mut roots, real);
    } else {
        roots.sort_unstable_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    }
    Ok(Some(if real && roots.iter().all(|root| root.im == 0.0) {
        PyArray1::from_slice(py, &roots.iter().map(|root| root.re).collect::<Vec<_>>()).into_any()
    } else {
        PyArray1::from_slice(py, &roots).into_any()
    }))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(order_by_modulus, module)?)?;
    module.add_function(wrap_pyfunction!(quick, module)?)
}
