//! One exported name: it answers, forwards, or fails as LAPACK does.

use crate::Pointer;
use crate::call::{Call, Float, Integers};
use crate::real::{self, Real};
use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

thread_local! {
    /// Set while the real LAPACK runs. Its drivers call `?hseqr` by name, and so arrive here again.
    static FORWARDING: Cell<bool> = const { Cell::new(false) };
}

struct Forwarding(bool);

impl Drop for Forwarding {
    fn drop(&mut self) {
        FORWARDING.set(self.0);
    }
}

pub struct Routine {
    symbol: &'static CStr,
    /// The host's own LAPACK or the one that the user names; and else one that the system has.
    chosen: OnceLock<Option<Real>>,
    installed: OnceLock<Option<Real>>,
}

/// No lock is held during the search: the loader has its own, under which a library may call us.
fn cached(cell: &OnceLock<Option<Real>>, search: impl FnOnce() -> Option<Real>) -> Option<Real> {
    *cell.get().unwrap_or_else(|| {
        let found = catch_unwind(AssertUnwindSafe(search)).unwrap_or(None);
        cell.get_or_init(|| found)
    })
}

impl Routine {
    pub const fn new(symbol: &'static str) -> Self {
        let Ok(symbol) = CStr::from_bytes_with_nul(symbol.as_bytes()) else { panic!("not a C string") };
        Self { symbol, chosen: OnceLock::new(), installed: OnceLock::new() }
    }

    /// Safety: `call` is valid as LAPACK documents it. `forward` takes the address of the real routine.
    #[inline(always)]
    pub unsafe fn run<F: Float>(&self, call: Call<F>, forward: impl FnOnce(Pointer)) {
        let chosen = cached(&self.chosen, || real::chosen(self.symbol));
        // Under the plain names the caller's integers are as wide as those of its LAPACK.
        let integers = match chosen {
            _ if real::plain_name(self.symbol).is_some() => Some(Integers::Wide),
            Some(real) => real.integers,
            None => Some(Integers::Narrow),
        };
        if let Some(integers) = integers.filter(|_| !FORWARDING.get())
            // SAFETY: the caller's promises are passed on.
            && let Ok(Some(order)) = catch_unwind(AssertUnwindSafe(|| unsafe { call.answer(integers) }))
        {
            return self.trace(order);
        }
        match chosen.or_else(|| cached(&self.installed, || real::installed(self.symbol))) {
            Some(real) => {
                let _restore = Forwarding(FORWARDING.replace(true));
                forward(real.address as Pointer);
            }
            // SAFETY: the caller's promises are passed on.
            None => unsafe { self.fail(call.info, integers.unwrap_or(Integers::Narrow)) },
        }
    }

    fn trace(&self, order: usize) {
        static WANTED: OnceLock<bool> = OnceLock::new();
        if *WANTED.get_or_init(|| std::env::var_os("CMVROOTS_LAPACK_TRACE").is_some_and(|value| value == "1"))
        {
            say(&format!(
                "answered {} for a companion matrix of order {order}",
                self.symbol.to_string_lossy()
            ));
        }
    }

    /// Reports an illegal first argument to the host's XERBLA. Without one it stops, as LAPACK's does.
    ///
    /// Safety: `info` is NULL or holds one of `integers`.
    #[cold]
    unsafe fn fail(&self, info: Pointer, integers: Integers) {
        type Xerbla = unsafe extern "C-unwind" fn(*const c_char, Pointer, usize);
        let symbol = self.symbol.to_string_lossy();
        say(&format!(
            "this call of {symbol} needs the real LAPACK, which was not found: set CMVROOTS_LAPACK to its path"
        ));
        let (name, mut position) = (symbol.split('_').next().unwrap_or_default().to_uppercase(), 0i64);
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

/// In one write, so that the lines of threads do not mix.
fn say(message: &str) {
    _ = std::io::stderr().write_all(format!("cmvroots_lapack: {message}\n").as_bytes());
}
