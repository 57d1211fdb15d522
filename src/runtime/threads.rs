//! Scoped threads: none outlives the call that starts it.

use super::{Context, memory};
use crate::error::Result;
use crate::simd::float_mode::FloatMode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Room that starting a thread needs beside its stack, with a wide margin.
const SPAWN_BYTES: usize = 1 << 20;
/// Spins before a waiting thread offers its core to others: about ten microseconds.
const SPINS_BEFORE_YIELD: u32 = 400;

/// The threads to use when `requested` are asked for, 0 meaning all cores.
pub fn usable(requested: usize) -> usize {
    // Counting the cores allocates too.
    if requested == 1 || !room_to_spawn() {
        return 1;
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    if requested == 0 { cores } else { requested.min(cores) }
}

/// Whether there is room to open a scope or start a thread, both of which allocate.
pub fn room_to_spawn() -> bool {
    memory::probe(SPAWN_BYTES).is_ok()
}

/// Starts `work` in the current floating-point mode, unless the system has no thread to give.
pub fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, ()>> {
    let mode = FloatMode::current();
    room_to_spawn().then(|| thread::Builder::new().spawn_scoped(scope, move || mode.run(work)).ok())?
}

/// Waits until the threads have exited, and passes on a panic. A scope by itself waits only for
/// their work, and would leave them running library code after the call has returned.
pub fn join(helpers: Vec<ScopedJoinHandle<()>>) {
    for helper in helpers {
        helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
}

/// Calls its function on leaving the scope, also by a panic, so that no thread waits forever.
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

/// Waits for another running thread, which is expected soon.
pub fn spin_until(ready: impl Fn() -> bool) {
    let mut spins = 0;
    while !ready() {
        if spins < SPINS_BEFORE_YIELD {
            spins += 1;
            std::hint::spin_loop();
        } else {
            thread::yield_now();
        }
    }
}

/// Runs `work` on each task, on one thread per element of `scratch`, this thread among them.
///
/// After each of its own tasks this thread calls `report` with the number handed out so far.
/// The first error stops the handing out, and is returned.
pub fn share<Scratch: Send, Task>(
    scratch: &mut [Scratch],
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut Scratch, Task) -> Result<()> + Sync,
    mut report: impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    let (own, others) = scratch.split_first_mut().expect("at least one thread");
    let mut tasks = (1..).zip(tasks);
    if others.is_empty() || !room_to_spawn() {
        return tasks.try_for_each(|(number, task)| work(own, task).and_then(|()| report(number)));
    }
    // The tasks left, or the error that ended them.
    let queue = Mutex::new(Ok(tasks));
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let drain = |scratch: &mut Scratch, report: &mut dyn FnMut(usize) -> Result<()>| {
        let next = || lock().as_mut().ok()?.next();
        while let Some((number, task)) = next() {
            if let Err(error) = work(scratch, task).and_then(|()| report(number)) {
                *lock() = Err(error);
            }
        }
    };
    let finished = AtomicUsize::new(0);
    thread::scope(|scope| {
        let helpers = others.iter_mut().filter_map(|scratch| {
            spawn(scope, || {
                let _count = OnDrop(|| _ = finished.fetch_add(1, Ordering::Release));
                drain(scratch, &mut |_| Ok(()));
            })
        });
        let helpers: Vec<_> = helpers.collect();
        drain(own, &mut report);
        // Joining would sleep, and waking takes as long as a short task.
        spin_until(|| finished.load(Ordering::Acquire) == helpers.len());
        join(helpers);
    });
    lock().as_ref().map(|_| ()).map_err(|&error| error)
}

/// `share` for tasks that need no scratch space and cannot fail, worth `terms` terms in all.
pub fn for_each<Task>(
    context: &mut Context,
    terms: usize,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(Task) + Sync,
) -> Result<()> {
    let work = |(): &mut (), task| {
        work(task);
        Ok(())
    };
    share(&mut vec![(); worth(context.threads, terms)], tasks, work, |_| context.progress.poll())
}

/// Terms of a sum or a polynomial, over all points, that make one task: about 0.1 ms of work,
/// which is also what a thread must be offered to repay its start.
const TERMS_PER_TASK: usize = 1 << 18;
/// Points in the smallest task. Larger ones hold a multiple, so that vectors stay full.
const POINTS_PER_GROUP: usize = 32;

/// How many points make a task when each costs `terms` terms.
pub fn points_per_task(terms: usize) -> usize {
    (TERMS_PER_TASK / (terms * POINTS_PER_GROUP)).max(1) * POINTS_PER_GROUP
}

/// How many of `threads` are worth starting for `terms` terms in all.
pub fn worth(threads: usize, terms: usize) -> usize {
    threads.min(terms / TERMS_PER_TASK).max(1)
}
