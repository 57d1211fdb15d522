//! Finding the real LAPACK. A library that has served is never closed.

use crate::Pointer;
use crate::call::Integers;
use libc::{RTLD_LAZY, RTLD_NEXT, RTLD_NOLOAD};
use std::ffi::{CStr, CString, c_int};
use std::os::unix::ffi::OsStringExt;

const NARROW_LIBRARIES: [&CStr; 5] =
    [c"liblapack.so.3", c"libopenblas.so.0", c"libflexiblas.so.3", c"liblapack.so", c"liblapack.dylib"];
const WIDE_LIBRARIES: [&CStr; 4] =
    [c"libopenblas64_.so.0", c"liblapack64.so.3", c"libopenblas64.so.0", c"liblapack.so.3"];

#[derive(Clone, Copy)]
pub struct Real {
    pub address: usize,
    /// Of the library's plain names, if it tells.
    pub integers: Option<Integers>,
}

/// The name without its suffix `64_`, if it has that.
pub fn plain_name(symbol: &CStr) -> Option<&[u8]> {
    symbol.to_bytes().strip_suffix(b"64_")
}

/// The routine that the host would have reached without us, or else the one that the user names.
pub fn chosen(symbol: &CStr) -> Option<Real> {
    // A host such as NumPy loads its LAPACK privately, where `RTLD_NEXT` does not look.
    let loaded = || loaded_libraries().iter().find_map(|path| in_library(path, RTLD_NOLOAD, symbol));
    lookup(RTLD_NEXT, symbol).or_else(loaded).or_else(|| in_library(&named_library()?, 0, symbol))
}

/// The routine in a library of the system, unless the user has named one.
pub fn installed(symbol: &CStr) -> Option<Real> {
    let libraries = if plain_name(symbol).is_some() { &WIDE_LIBRARIES[..] } else { &NARROW_LIBRARIES };
    libraries.iter().filter(|_| named_library().is_none()).find_map(|path| in_library(path, 0, symbol))
}

fn named_library() -> Option<CString> {
    CString::new(std::env::var_os("CMVROOTS_LAPACK").filter(|path| !path.is_empty())?.into_vec()).ok()
}

fn open(path: &CStr, flags: c_int) -> Option<Pointer> {
    // SAFETY: the path is a C string. It names a library that is loaded, or a LAPACK.
    Some(unsafe { libc::dlopen(path.as_ptr(), RTLD_LAZY | flags) }).filter(|handle| !handle.is_null())
}

fn in_library(path: &CStr, flags: c_int, symbol: &CStr) -> Option<Real> {
    let handle = open(path, flags)?;
    let found = lookup(handle, symbol);
    if found.is_none() {
        // SAFETY: nothing from this handle is kept.
        unsafe { libc::dlclose(handle) };
    }
    found
}

/// A name with the suffix may also be served by the plain one of a library with wide integers.
fn lookup(handle: Pointer, symbol: &CStr) -> Option<Real> {
    let by_name = |symbol: &CStr| {
        // SAFETY: the handle is open, and the name is a C string.
        let address = unsafe { libc::dlsym(handle, symbol.as_ptr()) };
        let (base, path) = owner(address)?;
        (base != owner(lookup as Pointer)?.0)
            .then(|| Real { address: address as usize, integers: integers_of(&path) })
    };
    let is_wide = |real: &Real| real.integers == Some(Integers::Wide);
    by_name(symbol).or_else(|| by_name(&CString::new(plain_name(symbol)?).ok()?).filter(is_wide))
}

/// The base address and the path of the library that holds `address`.
fn owner(address: Pointer) -> Option<(Pointer, CString)> {
    // SAFETY: zeros are a valid `Dl_info`, and after a success its name is a C string.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let found = !address.is_null() && libc::dladdr(address, &mut info) != 0 && !info.dli_fname.is_null();
        found.then(|| (info.dli_fbase, CStr::from_ptr(info.dli_fname).into()))
    }
}

/// Asks a LAPACK for its version, and sees how much of the answer it writes.
fn integers_of(path: &CStr) -> Option<Integers> {
    #[repr(align(8))]
    struct Room([i32; 2]);
    type Version = unsafe extern "C" fn(&mut Room, &mut Room, &mut Room);
    let [mut major, mut minor, mut patch] = [(); 3].map(|()| Room([-1; 2]));
    // SAFETY: ILAVER writes three integers of either width, and a null address reads as `None`.
    unsafe {
        let address = libc::dlsym(open(path, RTLD_NOLOAD)?, c"ilaver_".as_ptr());
        std::mem::transmute::<Pointer, Option<Version>>(address)?(&mut major, &mut minor, &mut patch);
    }
    Some(if major.0[1] == -1 { Integers::Narrow } else { Integers::Wide })
}

#[cfg(not(target_vendor = "apple"))]
fn loaded_libraries() -> Vec<CString> {
    unsafe extern "C" fn note(info: *mut libc::dl_phdr_info, _: usize, paths: Pointer) -> c_int {
        // SAFETY: the loader passes its record, whose name is NULL or a C string, and our list.
        unsafe {
            if (*info).dlpi_name.as_ref().is_some_and(|&first| first != 0) {
                (*paths.cast::<Vec<CString>>()).push(CStr::from_ptr((*info).dlpi_name).into());
            }
        }
        0
    }
    let mut paths = Vec::new();
    // SAFETY: `note` takes the list that is passed with it.
    unsafe { libc::dl_iterate_phdr(Some(note), (&raw mut paths).cast()) };
    paths
}

/// There `RTLD_NEXT` searches all that are loaded.
#[cfg(target_vendor = "apple")]
fn loaded_libraries() -> Vec<CString> {
    Vec::new()
}
