//! Solving without the GIL, while still answering Ctrl-C and reporting progress.

use cmvroots::Solver;
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Taking the GIL may wait 5 ms for another thread, so it is taken only this often.
const INTERVAL: Duration = Duration::from_millis(50);

/// Runs `body`, and raises what a signal handler or `progress` raised meanwhile.
pub fn run<R: Send>(
    py: Python,
    solver: &mut Solver,
    progress: Option<Py<PyAny>>,
    body: impl FnOnce(&mut Solver) -> R + Send,
) -> PyResult<R> {
    let raised = Arc::new(OnceLock::<PyErr>::new());
    let (slot, mut last) = (Arc::clone(&raised), None);
    solver.set_progress(move |done, total| {
        let due = if done == total {
            progress.is_some()
        } else {
            last.get_or_insert_with(Instant::now).elapsed() >= INTERVAL
        };
        if !due {
            return ControlFlow::Continue(());
        }
        let outcome = Python::attach(|py| {
            py.check_signals()?;
            progress.iter().try_for_each(|progress| progress.call1(py, (done, total)).map(drop))
        });
        last = Some(Instant::now());
        outcome.map_or_else(|error| ControlFlow::Break(_ = slot.set(error)), ControlFlow::Continue)
    });
    let result = py.detach(|| body(solver));
    raised.get().map_or(Ok(result), |error| Err(error.clone_ref(py)))
}
