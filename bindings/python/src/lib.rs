//! `cmvroots._core`: calls into the solver. The Python files beside it check and shape the input.

mod digits;
mod jit;
mod quick;
mod stack;
mod watch;

use cmvroots::Complex64;
use cmvroots::companion::order_as_lapack;
use numpy::PyReadwriteArray1;
use pyo3::prelude::*;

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

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(stack::run, module)?)?;
    module.add_function(wrap_pyfunction!(order_by_modulus, module)?)?;
    module.add_function(wrap_pyfunction!(digits::solve_digits, module)?)?;
    module.add_function(wrap_pyfunction!(jit::jit_addresses, module)?)?;
    module.add_function(wrap_pyfunction!(quick::quick_real_roots, module)?)?;
    module.add_function(wrap_pyfunction!(quick::quick_locate, module)?)?;
    module.add_function(wrap_pyfunction!(quick::quick_roots, module)?)
}
