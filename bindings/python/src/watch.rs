//! Solving without the GIL, while still answering Ctrl-C and reporting progress.

use cmvroots::Solver;
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Taking the GIL may wait 5 ms for another thread, so it is taken only this often.
const INTERVAL: Duration = Duration::from_millis(50);

/// What the work and its watcher share.
#[derive(Default)]
pub struct Position {
    /// In a loop over a stack: the members that are done, and their number.
    in_stack: Mutex<Option<(usize, usize)>>,
    /// The last report, in the units of the whole work.
    reached: Mutex<(usize, usize)>,
    raised: OnceLock<PyErr>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Position {
    /// Has these numbers reported in place of the solver's own.
    pub fn set(&self, in_stack: Option<(usize, usize)>) {
        *lock(&self.in_stack) = in_stack;
    }

    pub fn is_cancelled(&self) -> bool {
        self.raised.get().is_some()
    }

    /// Takes a report of the solver, and returns one for the whole work that never goes back.
    fn advance(&self, own: (usize, usize)) -> (usize, usize) {
        let ((done, total), mut reached) = (lock(&self.in_stack).unwrap_or(own), lock(&self.reached));
        *reached = (done.max(reached.0), total);
        *reached
    }
}

/// Runs `body`, and raises what a signal handler or `progress` raised meanwhile.
pub fn run<R: Send>(
    py: Python,
    solver: &mut Solver,
    progress: Option<Py<PyAny>>,
    body: impl FnOnce(&mut Solver, &Position) -> R + Send,
) -> PyResult<R> {
    let position = Arc::new(Position::default());
    let (shared, report, mut last) =
        (Arc::clone(&position), progress.as_ref().map(|report| report.clone_ref(py)), None);
    solver.set_progress(move |done, total| {
        let (done, total) = shared.advance((done, total));
        if shared.is_cancelled() {
            return ControlFlow::Break(());
        }
        if done == total || last.get_or_insert_with(Instant::now).elapsed() < INTERVAL {
            return ControlFlow::Continue(());
        }
        let outcome = Python::attach(|py| {
            py.check_signals()?;
            report.iter().try_for_each(|report| report.call1(py, (done, total)).map(drop))
        });
        last = Some(Instant::now());
        outcome.map_or_else(|error| ControlFlow::Break(_ = shared.raised.set(error)), ControlFlow::Continue)
    });
    let result = py.detach(|| body(solver, &position));
    if let Some(error) = position.raised.get() {
        return Err(error.clone_ref(py));
    }
    if let Some(report) = progress {
        let total = lock(&position.reached).1;
        report.call1(py, (total, total))?;
    }
    Ok(result)
}
