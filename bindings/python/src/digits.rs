//! Roots as text, for `cmvroots.mp`.

use crate::stack::{Settings, code};
use crate::watch;
use pyo3::prelude::*;

/// The status, and the parts of each root. The leading coefficient comes first.
#[pyfunction]
pub fn solve_digits(
    py: Python,
    re: Vec<String>,
    im: Option<Vec<String>>,
    basis: String,
    digits: usize,
    settings: Settings,
) -> PyResult<(i8, Vec<[String; 2]>)> {
    let solver = &mut settings.solver((true, basis));
    let found = watch::run(py, solver, None, |solver, _| solver.solve_digits(&re, im.as_deref(), digits))?;
    let status = code(found.as_ref().map(|found| found.0).map_err(|&error| error))?;
    Ok((status, found.map(|found| found.1).unwrap_or_default()))
}
