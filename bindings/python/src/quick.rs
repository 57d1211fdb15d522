//! The whole of a function's work for one polynomial of an ordinary kind. The Python code would take
//! fifty times as long as a small solve. `None` leaves all other input, and every failure and warning, to that code.

use crate::stack::CURVES;
use crate::watch;
use cmvroots::companion::order_as_lapack;
use cmvroots::{Basis, Coefficient, Complex64, Method, Side, Solver, Status};
use numpy::{
    Complex32, PyArray1, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyComplex, PyFloat, PyInt, PyList, PyRange, PyTuple, PyType};

const LARGEST_EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// Coefficients that doubles hold exactly.
#[derive(Default)]
struct Terms {
    values: Vec<Complex64>,
    complex: bool,
    single: bool,
}

impl Terms {
    /// From a vector, or from a list, a tuple or the like.
    fn of(input: &Bound<PyAny>) -> Option<Self> {
        static TYPED_ARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        if let Ok(list) = input.cast_exact::<PyList>() {
            return Self::of_items(list.iter()).or_else(|| Self::of_scalars(input));
        }
        if let Ok(tuple) = input.cast_exact::<PyTuple>() {
            return Self::of_items(tuple.iter()).or_else(|| Self::of_scalars(input));
        }
        if input.is_exact_instance_of::<PyUntypedArray>() {
            return Self::of_vector(input);
        }
        let is_typed_array = input.get_type().is(TYPED_ARRAY.import(input.py(), "array", "array").ok()?);
        (is_typed_array || input.is_exact_instance_of::<PyRange>()).then(|| Self::by_numpy(input))?
    }

    /// From a sequence of NumPy's scalars, all of one type.
    fn of_scalars(input: &Bound<PyAny>) -> Option<Self> {
        static NUMPY_NUMBER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let kind = input.get_item(0).ok()?.get_type();
        let is_numpy = kind.is_subclass(NUMPY_NUMBER.import(input.py(), "numpy", "number").ok()?).ok()?;
        let is_uniform =
            is_numpy && input.try_iter().ok()?.all(|item| item.is_ok_and(|item| item.get_type().is(&kind)));
        is_uniform.then(|| Self::by_numpy(input))?
    }

    /// From a sequence that NumPy converts without rounding.
    fn by_numpy(input: &Bound<PyAny>) -> Option<Self> {
        static AS_ARRAY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let terms =
            Self::of_vector(&AS_ARRAY.import(input.py(), "numpy", "asarray").ok()?.call1((input,)).ok()?)?;
        // A range across 2^63 becomes doubles.
        let may_be_rounded = input.is_exact_instance_of::<PyRange>()
            && terms.values.iter().any(|term| term.re > LARGEST_EXACT as f64);
        (!may_be_rounded).then_some(terms)
    }

    fn of_vector(input: &Bound<PyAny>) -> Option<Self> {
        let array = input.cast_exact::<PyUntypedArray>().ok().filter(|array| array.ndim() == 1)?;
        if let Some(values) = array.cast::<PyArray1<f64>>().ok().and_then(|array| array.to_vec().ok()) {
            return Some(Self {
                values: values.into_iter().map(Complex64::from).collect(),
                ..Self::default()
            });
        }
        let (kind, size) = (array.dtype().kind(), array.dtype().itemsize());
        b"biufcO".contains(&kind).then_some(())?;
        let list = input.call_method0(intern!(input.py(), "tolist")).ok()?;
        let terms = Self::of_items(list.cast_exact::<PyList>().ok()?.iter())?;
        Some(Self { single: matches!((kind, size), (b'f', ..=4) | (b'c', ..=8)), ..terms })
    }

    fn of_items<'py>(items: impl ExactSizeIterator<Item = Bound<'py, PyAny>>) -> Option<Self> {
        static NUMPY_INTEGER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let mut terms = Self::default();
        terms.values.try_reserve_exact(items.len()).ok()?;
        for item in items {
            terms.values.push(if let Ok(float) = item.cast::<PyFloat>() {
                float.value().into()
            } else if item.is_instance_of::<PyInt>()
                || item.is_instance(NUMPY_INTEGER.import(item.py(), "numpy", "integer").ok()?).ok()?
            {
                (item.extract::<i64>().ok().filter(|integer| integer.unsigned_abs() <= LARGEST_EXACT)? as f64)
                    .into()
            } else {
                let complex = item.cast::<PyComplex>().ok()?;
                terms.complex = true;
                Complex64::new(complex.real(), complex.imag())
            });
        }
        Some(terms)
    }

    /// The terms, constant first and without zero leading ones, and a solver for their basis. `descending`
    /// and `chebyshev` are for input that does not know its own form.
    fn read(input: &Bound<PyAny>, mut descending: bool, mut chebyshev: bool) -> Option<(Self, Solver)> {
        static CLASSES: [PyOnceLock<Py<PyType>>; 3] = [const { PyOnceLock::new() }; 3];
        let py = input.py();
        let is = |which: usize, module: &str, name: &str| {
            CLASSES[which].import(py, module, name).is_ok_and(|class| input.get_type().is(class))
        };
        let mut terms = if let Some(terms) = Self::of(input) {
            terms
        } else if is(0, "numpy", "poly1d") {
            (descending, chebyshev) = (true, false);
            Self::of(&input.getattr(intern!(py, "coeffs")).ok()?)?
        } else {
            (descending, chebyshev) = (false, is(1, "numpy.polynomial", "Chebyshev"));
            (chebyshev || is(2, "numpy.polynomial", "Polynomial")).then_some(())?;
            let part = |name| Self::of(&input.getattr(name).ok()?);
            (part(intern!(py, "domain"))?.values == part(intern!(py, "window"))?.values).then_some(())?;
            part(intern!(py, "coef"))?
        };
        if descending {
            terms.values.reverse();
        }
        terms.values.truncate(terms.values.iter().rposition(|&term| term != Complex64::ZERO)? + 1);
        let mut solver = Solver::new();
        solver.options.method = Method::Aberth;
        solver.options.basis = if chebyshev { Basis::Chebyshev } else { Basis::Monomial };
        Some((terms, solver))
    }

    fn real_parts(&self) -> Vec<f64> {
        self.values.iter().map(|term| term.re).collect()
    }
}

/// Real roots as an array, unless single precision overflows.
fn real_array<'py>(py: Python<'py>, roots: Vec<f64>, single: bool) -> Option<Bound<'py, PyAny>> {
    if !single {
        return Some(PyArray1::from_slice(py, &roots).into_any());
    }
    let roots: Vec<_> = roots.into_iter().map(|root| root as f32).collect();
    roots.iter().all(|root| root.is_finite()).then(|| PyArray1::from_slice(py, &roots).into_any())
}

fn solve<T: Coefficient>(py: Python, solver: &mut Solver, coeffs: &[T]) -> PyResult<Option<Vec<Complex64>>> {
    let mut roots = vec![Complex64::ZERO; coeffs.len() - 1];
    // Without its zero roots, a polynomial can take the kernel for small degrees.
    let is_zero = |&&term: &&T| solver.options.basis == Basis::Monomial && term.into() == Complex64::ZERO;
    let zeros = coeffs.iter().take_while(is_zero).count();
    let outcome =
        watch::run(py, solver, None, |solver, _| solver.solve(&coeffs[zeros..], &mut roots[zeros..], None))?;
    Ok((outcome == Ok(Status::Converged)).then_some(roots))
}

/// `roots`, which reads the leading term first and orders `by_modulus`; `polyroots`; or `chebroots`.
#[pyfunction]
pub fn quick_roots<'py>(
    input: &Bound<'py, PyAny>,
    by_modulus: bool,
    chebyshev: bool,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = input.py();
    let Some((terms, mut solver)) = Terms::read(input, by_modulus, chebyshev) else { return Ok(None) };
    let roots = if terms.complex {
        solve(py, &mut solver, &terms.values)
    } else {
        solve(py, &mut solver, &terms.real_parts())
    };
    let Some(mut roots) = roots? else { return Ok(None) };
    let rounded = |root: &Complex64| Complex32::new(root.re as f32, root.im as f32);
    if by_modulus {
        order_as_lapack(&mut roots, !terms.complex);
    }
    if terms.single {
        roots
            .iter_mut()
            .for_each(|root| *root = Complex64::new(rounded(root).re.into(), rounded(root).im.into()));
    }
    if !by_modulus {
        roots.sort_unstable_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    }
    Ok(if !roots.iter().all(|root| root.is_finite()) {
        None
    } else if !terms.complex && roots.iter().all(|root| root.im == 0.0) {
        real_array(py, roots.iter().map(|root| root.re).collect(), terms.single)
    } else if terms.single {
        Some(PyArray1::from_slice(py, &roots.iter().map(rounded).collect::<Vec<_>>()).into_any())
    } else {
        Some(PyArray1::from_slice(py, &roots).into_any())
    })
}

/// `real_roots`.
#[pyfunction]
pub fn quick_real_roots<'py>(
    input: &Bound<'py, PyAny>,
    lower: f64,
    upper: f64,
) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
    let Some((terms, mut solver)) = Terms::read(input, true, false).filter(|(terms, _)| !terms.complex)
    else {
        return Ok(None);
    };
    let (coeffs, mut roots) = (terms.real_parts(), vec![0.0; terms.values.len() - 1]);
    let outcome = watch::run(input.py(), &mut solver, None, |solver, _| {
        solver.solve_interval(&coeffs, lower..=upper, &mut roots)
    })?;
    let Ok((Status::Converged, count)) = outcome else { return Ok(None) };
    Ok(Some(PyArray1::from_slice(input.py(), &roots[..count])))
}

type Located<'py> = (Bound<'py, PyArray1<Complex64>>, Bound<'py, PyArray1<i8>>, bool);

/// `locate`, and whether every side is negative.
#[pyfunction]
pub fn quick_locate<'py>(input: &Bound<'py, PyAny>, curve: usize) -> PyResult<Option<Located<'py>>> {
    let Some((terms, mut solver)) = Terms::read(input, true, false) else { return Ok(None) };
    let (py, degree) = (input.py(), terms.values.len() - 1);
    let (mut roots, mut sides) = (vec![Complex64::ZERO; degree], vec![Side::Unknown; degree]);
    let outcome = watch::run(py, &mut solver, None, |solver, _| match terms.complex {
        true => solver.locate(&terms.values, CURVES[curve], &mut roots, &mut sides),
        false => solver.locate(&terms.real_parts(), CURVES[curve], &mut roots, &mut sides),
    })?;
    let numbers: Vec<_> = sides.iter().map(|&side| side as i8).collect();
    let all_negative = sides.iter().all(|&side| side == Side::Negative);
    let arrays = || (PyArray1::from_slice(py, &roots), PyArray1::from_slice(py, &numbers), all_negative);
    Ok((outcome == Ok(Status::Converged)).then(arrays))
}
