//! One exported name: it answers, forwards, or fails as LAPACK does.

use crate::call::{Answer, Arguments, Call, Float, Integers};
use crate::real::{self, Name, Target};
use crate::{Pointer, environment, loader, nesting};
use std::cell::Cell;
use std::ffi::c_char;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{OnceLock, PoisonError, RwLock};

/// Calls the routine at an address with these arguments.
pub type Forward<'a> = &'a dyn Fn(usize, &Arguments);

/// The real routine for a caller, if any is loaded or named, and the caller's integers, if they are known.
#[derive(Clone, Copy)]
struct Route {
    real: Option<Target>,
    integers: Option<Integers>,
}

pub struct Routine {
    name: Name,
    /// The routine that every caller gets, if there was one when this library was loaded.
    global: OnceLock<Target>,
    global_route: OnceLock<Route>,
    /// Else the route for each return address. They hold until `loader::unloads` leaves this count.
    routes: RwLock<(u64, Vec<(usize, Route)>)>,
    installed: OnceLock<Option<Target>>,
}

fn without_panic<T>(body: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(None)
}

impl Routine {
    pub const fn new(name: Name) -> Self {
        Self {
            name,
            global: OnceLock::new(),
            global_route: OnceLock::new(),
            routes: RwLock::new((0, Vec::new())),
            installed: OnceLock::new(),
        }
    }

    /// Looks for the real routine ahead of the first call, which may come while another thread holds the
    /// loader's lock and waits for it.
    pub fn prepare(&self) {
        if let Some(real) = without_panic(|| real::global(self.name)) {
            _ = self.global.set(real);
        }
        // A failed search must not show in the host's next `dlerror`.
        // SAFETY: the call has no preconditions.
        unsafe { libc::dlerror() };
    }

    fn route_to(&self, real: Option<Target>) -> Route {
        let of_library = || real.map_or(Some(Integers::Narrow), Target::integers);
        Route { real, integers: if self.name.is_wide() { Some(Integers::Wide) } else { of_library() } }
    }

    /// No lock is held during a search: the loader has its own, under which a library may call us.
    fn route(&self, caller: usize) -> Route {
        if let Some(&real) = self.global.get() {
            return *self.global_route.get_or_init(|| self.route_to(Some(real)));
        }
        let (unloads, routes) =
            (loader::unloads(), self.routes.read().unwrap_or_else(PoisonError::into_inner));
        if let Some(known) = routes.1.iter().find(|known| known.0 == caller && routes.0 == unloads) {
            return known.1;
        }
        drop(routes);
        let route = self.route_to(without_panic(|| real::for_caller(self.name, caller)));
        let mut routes = self.routes.write().unwrap_or_else(PoisonError::into_inner);
        if routes.0 != unloads {
            *routes = (unloads, Vec::new());
        }
        routes.1.push((caller, route));
        route
    }

    fn installed(&self) -> Option<Target> {
        *self.installed.get().unwrap_or_else(|| {
            let found = without_panic(|| real::installed(self.name));
            self.installed.get_or_init(|| found)
        })
    }

    /// Safety: `call` is valid as LAPACK documents it.
    pub unsafe fn run<F: Float>(&self, call: &Call<F>, caller: usize, forward: Forward) {
        let Route { real, integers } = self.route(caller);
        // SAFETY: the caller's promises are passed on.
        unsafe {
            let answer = without_panic(|| call.solve(integers?).filter(|_| !nesting::is_nested()));
            if let Some(answer) = answer.as_ref().filter(|_| !environment::wants_order_of_lapack()) {
                call.write(answer, best_workspace(call, answer, real, forward));
                return self.trace(answer);
            }
            let Some(real) = real.or_else(|| self.installed()) else {
                return self.fail(call.info(), integers.unwrap_or(Integers::Narrow));
            };
            nesting::enter(&|| forward(real.address, &call.arguments));
            if let Some(mut answer) = answer
                && without_panic(|| call.replace_eigenvalues(&mut answer)).is_some()
            {
                self.trace(&answer);
            }
        }
    }

    fn trace(&self, answer: &Answer) {
        if environment::wants_trace() {
            say(&format!("answered {} for a companion matrix of order {}", self.name, answer.shape.order));
        }
    }

    /// Reports an illegal first argument to the host's XERBLA. Without one it stops, as LAPACK's does.
    ///
    /// Safety: `info` is NULL or holds one of `integers`.
    #[cold]
    unsafe fn fail(&self, info: Pointer, integers: Integers) {
        type Xerbla = unsafe extern "C-unwind" fn(*const c_char, Pointer, usize);
        say(&format!(
            "this call of {} needs the real LAPACK, which was not found: set CMVROOTS_LAPACK to its path",
            self.name
        ));
        let (name, mut position) = (self.name.stem.to_uppercase(), 0i64);
        // SAFETY: the caller vouches for `info`, and XERBLA has this signature in every LAPACK.
        unsafe {
            if !info.is_null() {
                integers.write(info, -1);
            }
            let xerbla = libc::dlsym(libc::RTLD_DEFAULT, c"xerbla_".as_ptr());
            if xerbla.is_null() {
                libc::exit(1);
            }
            integers.write((&raw mut position).cast(), 1);
            std::mem::transmute::<Pointer, Xerbla>(xerbla)(
                name.as_ptr().cast(),
                (&raw mut position).cast(),
                name.len(),
            );
        }
    }
}

/// What the `real` routine would leave in `WORK(1)`. Asking takes longer than a small solve, so each thread
/// keeps the last reply.
///
/// Safety: as for `Call::solve`, which gave `answer`.
unsafe fn best_workspace<F: Float>(
    call: &Call<F>,
    answer: &Answer,
    real: Option<Target>,
    forward: Forward,
) -> Option<f64> {
    thread_local!(static LAST: Cell<([usize; 3], Option<f64>)> = const { Cell::new(([0; 3], None)) });
    let address = real?.address;
    let question = [address, answer.shape.order, answer.shape.active.len()];
    if LAST.get().0 != question {
        // SAFETY: the caller's promises are passed on.
        LAST.set((question, unsafe { call.query(answer.integers, |arguments| forward(address, arguments)) }));
    }
    LAST.get().1
}

/// In one write, so that the lines of threads do not mix.
fn say(message: &str) {
    _ = std::io::stderr().write_all(format!("cmvroots_lapack: {message}\n").as_bytes());
}
