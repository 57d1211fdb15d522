//! What the dynamic loader can tell. All of it but `unloads` waits for the loader's lock, which a
//! thread holds while it runs the constructors of a library.

use crate::Pointer;
use libc::{RTLD_LAZY, RTLD_NEXT, RTLD_NOLOAD};
use std::ffi::{CStr, CString};

/// A library and those that it depends on. It stays loaded at least until this is dropped.
pub struct Scope(Pointer);

impl Scope {
    /// The libraries after this one, in the order in which names are bound.
    pub fn next() -> Self {
        Self(RTLD_NEXT)
    }

    /// The program, and the libraries whose names all others see.
    pub fn global() -> Option<Self> {
        Self::open(std::ptr::null(), 0)
    }

    /// Loads the library if need be.
    pub fn load(path: &CStr) -> Option<Self> {
        Self::open(path.as_ptr(), 0)
    }

    /// The library that holds `address`.
    pub fn around(address: usize) -> Option<Self> {
        Self::open(owner(address)?.1.as_ptr(), RTLD_NOLOAD)
    }

    /// Each loaded library, in the order of loading.
    pub fn each_loaded() -> impl Iterator<Item = Self> {
        list::paths().into_iter().filter_map(|path| Self::open(path.as_ptr(), RTLD_NOLOAD))
    }

    fn open(path: *const libc::c_char, flags: libc::c_int) -> Option<Self> {
        // SAFETY: the path is NULL or a C string. It names a library that is loaded, or a LAPACK.
        let handle = unsafe { libc::dlopen(path, RTLD_LAZY | flags) };
        (!handle.is_null()).then(|| Self(handle))
    }

    pub fn find(&self, symbol: &str) -> Option<usize> {
        // SAFETY: the handle is open, and the name is a C string.
        Some(unsafe { libc::dlsym(self.0, CString::new(symbol).ok()?.as_ptr()) } as usize)
            .filter(|&address| address != 0)
    }

    /// Never lets the library be unloaded.
    pub fn keep(self) {
        std::mem::forget(self);
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        if self.0 != RTLD_NEXT {
            // SAFETY: the handle came from `dlopen`, and is closed once.
            unsafe { libc::dlclose(self.0) };
        }
    }
}

/// Whether `address` lies in this library, or in another copy of it.
pub fn is_ours(address: usize) -> bool {
    let is_copy = |path: &CStr| {
        path.to_string_lossy().rsplit('/').next().is_some_and(|file| file.starts_with("libcmvroots_lapack"))
    };
    owner(address)
        .zip(owner(is_ours as *const () as usize))
        .is_some_and(|(theirs, ours)| theirs.0 == ours.0 || is_copy(&theirs.1))
}

/// The base address and the path of the library that holds `address`.
fn owner(address: usize) -> Option<(Pointer, CString)> {
    // SAFETY: zeros are a valid `Dl_info`, and after a success its name is a C string.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let found = libc::dladdr(address as Pointer, &mut info) != 0 && !info.dli_fname.is_null();
        found.then(|| (info.dli_fbase, CStr::from_ptr(info.dli_fname).into()))
    }
}

pub use list::unloads;

#[cfg(not(target_vendor = "apple"))]
mod list {
    use crate::Pointer;
    use std::ffi::{CStr, CString, c_int};

    /// Shows `visit` the loader's record of each library, until it returns true.
    fn for_each(mut visit: &mut dyn FnMut(&libc::dl_phdr_info) -> bool) {
        unsafe extern "C" fn relay(info: *mut libc::dl_phdr_info, _: usize, visit: Pointer) -> c_int {
            // SAFETY: the loader passes its record, and the pointer that it was given.
            unsafe { (*visit.cast::<&mut dyn FnMut(&libc::dl_phdr_info) -> bool>())(&*info).into() }
        }
        // SAFETY: `relay` takes the closure that is passed with it.
        unsafe { libc::dl_iterate_phdr(Some(relay), (&raw mut visit).cast()) };
    }

    pub fn paths() -> Vec<CString> {
        let mut paths = Vec::new();
        for_each(&mut |info| {
            // SAFETY: the name is NULL or a C string.
            let path = (!info.dlpi_name.is_null()).then(|| unsafe { CStr::from_ptr(info.dlpi_name) });
            paths.extend(path.filter(|path| !path.is_empty()).map(CString::from));
            false
        });
        paths
    }

    /// How many libraries have been unloaded. While that stays the same, every address stays valid.
    pub fn unloads() -> u64 {
        let mut count = 0;
        for_each(&mut |info| {
            count = info.dlpi_subs;
            true
        });
        count
    }
}

/// There `RTLD_NEXT` searches all libraries that are loaded.
#[cfg(target_vendor = "apple")]
mod list {
    pub fn paths() -> Vec<std::ffi::CString> {
        Vec::new()
    }

    pub fn unloads() -> u64 {
        0
    }
}
