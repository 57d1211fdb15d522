//! The arguments of one call: which may be answered, and the outputs that LAPACK defines.

use crate::Pointer;
use cmvroots::Complex64;
use cmvroots::companion::{Matrix, Shape, order_as_lapack};
use std::marker::PhantomData;
use std::ptr::null_mut;

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Geev,
    Geevx,
    Hseqr,
}

/// The width of the caller's integers.
#[derive(Clone, Copy, PartialEq)]
pub enum Integers {
    Narrow,
    Wide,
}

impl Integers {
    /// Safety: `place` is NULL or holds such an integer.
    unsafe fn read(self, place: Pointer) -> Option<i64> {
        // SAFETY: the caller vouches for a pointer that is not NULL.
        unsafe {
            match self {
                Self::Narrow => place.cast::<i32>().as_ref().map(|&value| value.into()),
                Self::Wide => place.cast::<i64>().as_ref().copied(),
            }
        }
    }

    /// Safety: `place` holds such an integer.
    pub unsafe fn write(self, place: Pointer, value: i64) {
        // SAFETY: the caller vouches for the pointer.
        unsafe {
            match self {
                Self::Narrow => place.cast::<i32>().write(value as i32),
                Self::Wide => place.cast::<i64>().write(value),
            }
        }
    }
}

pub trait Float: Copy + Into<f64> {
    fn nearest(value: f64) -> Self;
}

impl Float for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Float for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
}

/// What a family lacks is NULL.
pub struct Call<F> {
    family: Family,
    complex: bool,
    jobs: [Pointer; 4],
    order: Pointer,
    /// ILO and IHI: inputs of `?hseqr`, outputs of `?geevx`.
    active: [Pointer; 2],
    /// With its leading dimension.
    matrix: [Pointer; 2],
    /// W twice, or WR and WI.
    eigenvalues: [Pointer; 2],
    /// The leading dimensions of the arrays of vectors.
    vector_strides: [Pointer; 2],
    /// SCALE and ABNRM.
    balancing: [Pointer; 2],
    /// With its length.
    work: [Pointer; 2],
    pub info: Pointer,
    float: PhantomData<F>,
}

impl<F: Float> Call<F> {
    #[inline(always)]
    pub fn new(family: Family, complex: bool, arguments: &[Pointer]) -> Self {
        let pair = |first: usize, second: usize| [arguments[first], arguments[second]];
        let (letters, matrix) = match family {
            Family::Geev => (2, 3),
            Family::Geevx => (4, 5),
            Family::Hseqr => (2, 5),
        };
        // The last array of eigenvalues. The arrays of vectors follow it.
        let last = matrix + if complex { 2 } else { 3 };
        let (none, vectors_end) = ([null_mut(); 2], last + if family == Family::Hseqr { 2 } else { 4 });
        let (active, balancing, work) = match family {
            Family::Geev => (none, none, vectors_end + 1),
            Family::Geevx => (pair(last + 5, last + 6), pair(last + 7, last + 8), last + 11),
            Family::Hseqr => (pair(3, 4), none, vectors_end + 1),
        };
        Self {
            family,
            complex,
            jobs: std::array::from_fn(|index| if index < letters { arguments[index] } else { null_mut() }),
            order: arguments[letters],
            active,
            matrix: pair(matrix, matrix + 1),
            eigenvalues: pair(matrix + 2, last),
            vector_strides: pair(last + 2, vectors_end),
            balancing,
            work: pair(work, work + 1),
            info: arguments[arguments.len() - 1],
            float: PhantomData,
        }
    }

    /// Writes all outputs and returns the order, or touches nothing.
    ///
    /// Safety: each pointer is NULL, or valid as LAPACK documents it with such `integers`.
    pub unsafe fn answer(&self, integers: Integers) -> Option<usize> {
        let (allowed, work_per_row): (&[&[u8]], usize) = match self.family {
            Family::Geev => (&[b"N", b"N"], if self.complex { 2 } else { 3 }),
            // LAPACK's own tests require that these, unbalanced, give the very bits of a call with vectors.
            Family::Geevx if self.complex => (&[b"PSB", b"N", b"N", b"N"], 2),
            Family::Geevx => (&[b"NPSB", b"N", b"N", b"N"], 2),
            Family::Hseqr => (&[b"E", b"N"], 1),
        };
        let (hessenberg, parts) = (self.family == Family::Hseqr, 1 + usize::from(self.complex));
        let require = |valid: bool| valid.then_some(());
        // SAFETY: each pointer is checked for NULL before use. The matrix is read only within its
        // order and leading dimension, and each output has the size that LAPACK gives it.
        unsafe {
            for (job, letters) in self.jobs.iter().zip(allowed) {
                require(letters.contains(&job.cast::<u8>().as_ref()?.to_ascii_uppercase()))?;
            }
            let read = |place: Pointer| integers.read(place);
            let ends = hessenberg.then(|| self.active.map(read));
            let Shape { order, active, stride } =
                Shape::new(read(self.order), ends, read(self.matrix[1]), self.vector_strides.map(read))
                    .ok()?;
            require(active.len() >= 2 && read(self.work[1])? >= (work_per_row * order) as i64)?;
            let arrays = [self.matrix[0], self.eigenvalues[0], self.eigenvalues[1], self.work[0], self.info];
            let balancing =
                self.active.iter().chain(&self.balancing).filter(|_| self.family == Family::Geevx);
            require(arrays.iter().chain(balancing).all(|array| !array.is_null()))?;

            let entry = |i: usize, j: usize| {
                if hessenberg && i > j + 1 {
                    return Complex64::ZERO;
                }
                let place = self.matrix[0].cast::<F>().add((i + j * stride) * parts);
                Complex64::new(
                    place.read().into(),
                    if self.complex { place.add(1).read().into() } else { 0.0 },
                )
            };
            let matrix =
                Matrix { order, active: active.clone(), real: !self.complex, balanced: hessenberg, entry };
            let mut eigenvalues = matrix.eigenvalues().ok()??;
            order_as_lapack(&mut eigenvalues[active], !self.complex);
            let in_range = |part: f64| F::nearest(part).into().is_finite();
            require(eigenvalues.iter().all(|value| in_range(value.re) && in_range(value.im)))?;

            let write = |array: Pointer, index: usize, value: f64| {
                array.cast::<F>().add(index).write(F::nearest(value))
            };
            if self.family == Family::Geevx {
                // The matrix is not balanced, and these say so.
                let column_sum = |j: usize| {
                    (0..order)
                        .map(|i| entry(i, j))
                        .filter(|&entry| entry != Complex64::ZERO)
                        .map(Complex64::norm)
                        .sum()
                };
                write(self.balancing[1], 0, (0..order).map(column_sum).fold(0.0, f64::max));
                (0..order).for_each(|i| write(self.balancing[0], i, 1.0));
                integers.write(self.active[0], 1);
                integers.write(self.active[1], order as i64);
            }
            for (i, eigenvalue) in eigenvalues.iter().enumerate() {
                write(self.eigenvalues[0], i * parts, eigenvalue.re);
                write(self.eigenvalues[1], i * parts + parts - 1, eigenvalue.im);
            }
            (0..parts).for_each(|part| {
                write(self.work[0], part, if part == 0 { (work_per_row * order) as f64 } else { 0.0 })
            });
            integers.write(self.info, 0);
            Some(order)
        }
    }
}
