//! The C boundary. The comments on exported items are the text of `cmvroots.h`.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod batch;
mod fortran;
mod handle;
mod lapack;
mod solve;
mod status;

use crate::Error;
use status::{CMV_ERR_INTERNAL, CMV_ERR_NULL, CMV_ERR_TOO_LARGE, CMV_MAX_DEGREE};
use std::ffi::c_int;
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

    /// Safety: the array is writable, and is not otherwise used while the slice lives.
    unsafe fn write(&mut self) -> &mut [T] {
        // SAFETY: the pointer is not NULL, and the caller vouches for the rest.
        unsafe { std::slice::from_raw_parts_mut(self.0, self.1) }
    }
}
