//! Finding the real LAPACK: the one that the caller would have got without us.

use crate::call::Integers;
use crate::environment::named_library;
use crate::loader::{Scope, is_ours};
use std::ffi::CStr;
use std::fmt;

const NARROW_LIBRARIES: [&CStr; 5] =
    [c"liblapack.so.3", c"libopenblas.so.0", c"libflexiblas.so.3", c"liblapack.so", c"liblapack.dylib"];
const WIDE_LIBRARIES: [&CStr; 4] =
    [c"libopenblas64_.so.0", c"liblapack64.so.3", c"libopenblas64.so.0", c"liblapack.so.3"];

/// One spelling of a routine's name.
#[derive(Clone, Copy)]
pub struct Name {
    pub prefix: &'static str,
    pub stem: &'static str,
    pub suffix: &'static str,
}

impl Name {
    /// Whether the name promises 64-bit integers. Other names have those of their library.
    pub fn is_wide(self) -> bool {
        self.suffix == "_64_"
    }

    /// The name of another routine of the same library.
    fn sibling(self, stem: &str) -> String {
        format!("{}{stem}{}", self.prefix, if self.suffix.is_empty() { "_" } else { self.suffix })
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}{}", self.prefix, self.stem, self.suffix)
    }
}

/// A routine of a real LAPACK.
#[derive(Clone, Copy)]
pub struct Target {
    pub address: usize,
    /// The address of that library's ILAVER.
    ilaver: Option<usize>,
}

impl Target {
    /// Asks the library for its version, and sees how much of the answer it writes.
    pub fn integers(self) -> Option<Integers> {
        #[repr(align(8))]
        struct Room([i32; 2]);
        type Version = unsafe extern "C" fn(&mut Room, &mut Room, &mut Room);
        let [mut major, mut minor, mut patch] = [(); 3].map(|()| Room([-1; 2]));
        // SAFETY: ILAVER writes three integers of either width.
        unsafe { std::mem::transmute::<usize, Version>(self.ilaver?)(&mut major, &mut minor, &mut patch) };
        Some(if major.0[1] == -1 { Integers::Narrow } else { Integers::Wide })
    }
}

/// The routine that every caller would get: one whose name all libraries see. It is kept loaded.
pub fn global(name: Name) -> Option<Target> {
    Scope::global()?.find(&name.to_string())?;
    let real = exactly(&Scope::next(), name)?;
    Scope::around(real.address).into_iter().for_each(Scope::keep);
    Some(real)
}

/// The routine for the code at `caller`. That is among its own dependencies, if it has a LAPACK there.
/// Else any that is loaded will do, or the one that the user names. No library of the host is kept loaded.
pub fn for_caller(name: Name, caller: usize) -> Option<Target> {
    let scopes = || Scope::around(caller).into_iter().chain([Scope::next()]).chain(Scope::each_loaded());
    (global(name).or_else(|| scopes().find_map(|scope| exactly(&scope, name))))
        .or_else(|| scopes().find_map(|scope| respelt(&scope, name)))
        .or_else(|| load(&named_library()?, name))
}

/// The routine in a library of the system, unless the user has named one.
pub fn installed(name: Name) -> Option<Target> {
    let libraries = if name.is_wide() { &WIDE_LIBRARIES[..] } else { &NARROW_LIBRARIES };
    libraries.iter().filter(|_| named_library().is_none()).find_map(|path| load(path, name))
}

fn load(path: &CStr, name: Name) -> Option<Target> {
    let scope = Scope::load(path)?;
    exactly(&scope, name).or_else(|| respelt(&scope, name)).inspect(|_| scope.keep())
}

fn exactly(scope: &Scope, name: Name) -> Option<Target> {
    lookup(scope, &name.to_string(), &name.sibling("ilaver"))
}

/// `version` is the name of ILAVER in the same spelling.
fn lookup(scope: &Scope, symbol: &str, version: &str) -> Option<Target> {
    let mut address = scope.find(symbol)?;
    if is_ours(address) {
        // The scope has us before its LAPACK, which a name that we lack leads to.
        address = Scope::around(scope.find(version)?)?.find(symbol).filter(|&address| !is_ours(address))?;
    }
    Some(Target { address, ilaver: Scope::around(address).and_then(|library| library.find(version)) })
}

/// The routine under Fortran's usual name, if its integers suit `name`.
fn respelt(scope: &Scope, name: Name) -> Option<Target> {
    let usual = format!("{}_", name.stem.to_lowercase());
    let real = lookup(scope, &usual, "ilaver_")?;
    match (name.is_wide(), name.prefix) {
        (true, _) => (real.integers() == Some(Integers::Wide)).then_some(real),
        (false, "") => Some(real),
        _ => (real.integers() == Some(Integers::Narrow)).then_some(real),
    }
}
