//! The C boundary. The comments on exported items are the text of `cmvroots.h`.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod batch;
mod digits;
mod fortran;
mod handle;
mod interval;
mod lapack;
mod locate;
mod solve;
mod status;

use crate::Error;
use crate::exact::Texts;
use crate::runtime::memory::Buffer;
use status::{CMV_ERR_INTERNAL, CMV_ERR_NULL, CMV_ERR_TOO_LARGE, CMV_MAX_DEGREE};
use std::ffi::{CStr, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A negative status.
struct Failure(c_int);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(status::of_error(error))
    }
}

/// Runs the body of an exported function, and lets no panic out.
fn guard(body: impl FnOnce() -> Result<c_int, Failure>) -> c_int {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(status) | Err(Failure(status))) => status,
        Err(_) => CMV_ERR_INTERNAL,
    }
}

fn check_degree(degree: usize) -> Result<(), Failure> {
    if degree > CMV_MAX_DEGREE { Err(Failure(CMV_ERR_TOO_LARGE)) } else { Ok(()) }
}

/// Calls `body` with the `degree` + 1 coefficients in `re`, and in `im` unless that is NULL.
///
/// Safety: each is NULL or has that many pointers, and each of those is NULL or a C string.
unsafe fn with_texts<R>(
    degree: usize,
    [re, im]: [*const *const c_char; 2],
    body: impl FnOnce(&Texts) -> Result<R, Failure>,
) -> Result<R, Failure> {
    check_degree(degree)?;
    let count = degree + 1;
    let (re, im) = (Array::<*const c_char>::required(re, count)?, Array::optional(im, count));
    // SAFETY: the caller vouches for the sizes and the strings, which are checked for NULL.
    unsafe {
        let parts = [re.read(), im.as_ref().unwrap_or(&re).read()];
        if parts.iter().any(|texts| texts.iter().any(|text| text.is_null())) {
            return Err(Failure(CMV_ERR_NULL));
        }
        let text = &|index: usize, part: usize| CStr::from_ptr(parts[part][index]).to_bytes();
        body(&Texts { count, complex: im.is_some(), text })
    }
}

/// Refuses a batch whose arrays would be too long to exist.
fn check_batch(count: usize, degree: usize) -> Result<(), Failure> {
    check_degree(degree)?;
    let bytes = count.checked_mul((degree + 1) * size_of::<crate::Complex64>());
    bytes.filter(|&bytes| isize::try_from(bytes).is_ok()).map(drop).ok_or(Failure(CMV_ERR_TOO_LARGE))
}

/// A C array of `length` items. An empty one may be NULL.
struct Array<T>(*mut T, usize);

impl<T> Array<T> {
    fn required<Part>(start: *const Part, length: usize) -> Result<Self, Failure> {
        if length == 0 {
            return Ok(Self(std::ptr::dangling_mut(), 0));
        }
        Self::optional(start, length).ok_or(Failure(CMV_ERR_NULL))
    }

    fn optional<Part>(start: *const Part, length: usize) -> Option<Self> {
        (!start.is_null()).then_some(Self(start.cast_mut().cast(), length))
    }

    fn overlaps<Other>(&self, other: &Array<Other>) -> bool {
        self.0.addr() < other.0.wrapping_add(other.1).addr()
            && other.0.addr() < self.0.wrapping_add(self.1).addr()
    }

    /// Safety: the array is readable, and is not written while the slice lives.
    unsafe fn read(&self) -> &[T] {
        // SAFETY: the pointer is not NULL, and the caller vouches for the rest.
        unsafe { std::slice::from_raw_parts(self.0, self.1) }
    }

    /// The coefficients of a batch: in `copy` if they are `overlapping` an output. A failure goes to all `statuses`.
    ///
    /// Safety: the array is readable, and is not written while the slice lives unless it is `overlapping`.
    /// `statuses` is writable.
    unsafe fn read_apart<'a>(
        &'a self,
        overlapping: bool,
        copy: &'a mut Vec<T>,
        statuses: &mut Option<Array<c_int>>,
    ) -> Result<&'a [T], Failure>
    where
        T: Copy,
    {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            if overlapping && let Err(error) = copy.assign(self.read().iter().copied()) {
                statuses.iter_mut().for_each(|statuses| statuses.write().fill(status::of_error(error)));
                return Err(error.into());
            }
            Ok(if overlapping { copy } else { self.read() })
        }
    }

    /// Safety: the array is writable, and is not otherwise used while the slice lives.
    unsafe fn write(&mut self) -> &mut [T] {
        // SAFETY: the pointer is not NULL, and the caller vouches for the rest.
        unsafe { std::slice::from_raw_parts_mut(self.0, self.1) }
    }
}
