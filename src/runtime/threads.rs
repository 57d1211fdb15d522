//! Threads: started when a call first needs them, and gone when it returns.

use super::{Context, memory};
use crate::error::Result;
use crate::simd::float_mode::FloatMode;
use rayon_core::{ThreadPool, ThreadPoolBuilder, Yield};
use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Room that starting a thread needs beside its stack, with a wide margin.
const SPAWN_BYTES: usize = 1 << 20;
/// Spins before a waiting thread offers its core to others: about ten microseconds.
const SPINS_BEFORE_YIELD: u32 = 400;
/// A helper stays awake this long for its next job. Waking it takes a tenth of that, and most jobs follow sooner.
const WAKEFUL_TIME: Duration = Duration::from_micros(500);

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
fn room_to_spawn() -> bool {
    memory::probe(SPAWN_BYTES).is_ok()
}

/// The threads of one call, the caller's among them.
pub struct Threads {
    /// At least 1, at most the number of cores.
    pub count: usize,
    /// `None` if the system had no threads to give. Boxed, so that a call without any is quick to drop this.
    helpers: OnceCell<Option<Box<Helpers>>>,
}

/// The fields are dropped in this order: the pool tells its threads to exit, and then they are awaited.
/// Otherwise they would still run library code after the call has returned.
struct Helpers {
    pool: ThreadPool,
    _exits: Exits,
    is_over: Arc<AtomicBool>,
}

impl Helpers {
    /// Keeps the helper that calls it awake after its job, until it has run another.
    fn stay_awake(&self) {
        let (is_over, start) = (Arc::clone(&self.is_over), Instant::now());
        self.pool.spawn(move || {
            spin_until(|| {
                rayon_core::yield_now() == Some(Yield::Executed)
                    || is_over.load(Ordering::Relaxed)
                    || start.elapsed() > WAKEFUL_TIME
            });
        });
    }
}

impl Drop for Helpers {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
    }
}

struct Exits(Vec<JoinHandle<()>>);

impl Drop for Exits {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Threads {
    #[inline]
    pub fn new(count: usize) -> Self {
        Self { count, helpers: OnceCell::new() }
    }

    /// How many are worth using for `terms` terms of a sum or a polynomial in all.
    pub fn worth(&self, terms: usize) -> usize {
        self.count
            .min(terms / if self.helpers.get().is_some() { TERMS_PER_JOB } else { TERMS_PER_TASK })
            .max(1)
    }

    fn start(count: usize) -> Option<Box<Helpers>> {
        let mut exits = Exits(Vec::new());
        let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|helper| {
            room_to_spawn().then_some(()).ok_or(std::io::ErrorKind::OutOfMemory)?;
            exits.0.push(thread::Builder::new().spawn(|| helper.run())?);
            Ok(())
        });
        Some(Box::new(Helpers { pool: builder.build().ok()?, _exits: exits, is_over: Arc::default() }))
    }

    /// Runs `own` on this thread, and meanwhile `help` on a thread of its own for each of `jobs`, in this
    /// thread's floating-point mode. There are fewer jobs than threads. `own` is told whether they run.
    pub fn alongside<Job: Send, R>(
        &self,
        jobs: impl ExactSizeIterator<Item = Job>,
        help: impl Fn(Job) + Sync,
        own: impl FnOnce(bool) -> R,
    ) -> R {
        let (count, finished) = (jobs.len(), &AtomicUsize::new(0));
        let helpers =
            (count > 0 && room_to_spawn()).then(|| self.helpers.get_or_init(|| Self::start(self.count - 1)));
        let Some(Some(helpers)) = helpers else { return own(false) };
        let (mode, help) = (FloatMode::current(), &help);
        helpers.pool.in_place_scope(|scope| {
            for job in jobs {
                scope.spawn(move |_| {
                    let _count = OnDrop(|| _ = finished.fetch_add(1, Ordering::Release));
                    mode.run(|| help(job));
                    helpers.stay_awake();
                });
            }
            let result = own(true);
            // The end of the scope would sleep, and waking takes as long as a short task.
            spin_until(|| finished.load(Ordering::Acquire) == count);
            result
        })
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
    threads: &Threads,
    scratch: &mut [Scratch],
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut Scratch, Task) -> Result<()> + Sync,
    mut report: impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    let (own, others) = scratch.split_first_mut().expect("at least one thread");
    let mut tasks = (1..).zip(tasks);
    if others.is_empty() {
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
    threads.alongside(
        others.iter_mut(),
        |scratch| drain(scratch, &mut |_| Ok(())),
        |_| drain(own, &mut report),
    );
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
    share(&context.threads, &mut vec![(); context.threads.worth(terms)], tasks, work, |_| {
        context.progress.poll()
    })
}

/// Terms of a sum or a polynomial, over all points, that make one task: about 0.1 ms of work,
/// which is also what a thread must be offered to repay its start.
const TERMS_PER_TASK: usize = 1 << 18;
/// What a thread that is awake must be offered.
const TERMS_PER_JOB: usize = 1 << 15;
/// Points in the smallest task. Larger ones hold a multiple, so that vectors stay full.
const POINTS_PER_GROUP: usize = 32;

/// How many points make a task when each costs `terms` terms.
pub fn points_per_task(terms: usize) -> usize {
    (TERMS_PER_TASK / (terms * POINTS_PER_GROUP)).max(1) * POINTS_PER_GROUP
}
