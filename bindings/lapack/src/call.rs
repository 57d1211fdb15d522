//! The arguments of one call: which may be answered, and the outputs that LAPACK defines.

use crate::Pointer;
use cmvroots::Complex64;
use cmvroots::companion::{Matrix, Shape, order_as_lapack, order_like};
use std::marker::PhantomData;
use std::ptr::null_mut;

/// A routine's arguments but for the hidden lengths, then NULLs. `?geevx` has the most.
pub type Arguments = [Pointer; 23];

/// With no LAPACK to ask, `WORK(1)` gets this for each row: what the reference drivers ask for with their
/// usual block size of 32. It is enough for vectors too.
const BEST_WORK_PER_ROW: usize = 34;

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

/// The eigenvalues for a call that may be answered, by falling modulus.
pub struct Answer {
    pub shape: Shape,
    pub integers: Integers,
    eigenvalues: Vec<Complex64>,
}

/// What a family lacks is NULL.
pub struct Call<F> {
    pub arguments: Arguments,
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
    /// The positions of WORK, which its length follows, and of INFO.
    work: usize,
    info: usize,
    float: PhantomData<F>,
}

impl<F: Float> Call<F> {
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
            arguments: std::array::from_fn(|index| arguments.get(index).copied().unwrap_or_default()),
            family,
            complex,
            jobs: std::array::from_fn(|index| if index < letters { arguments[index] } else { null_mut() }),
            order: arguments[letters],
            active,
            matrix: pair(matrix, matrix + 1),
            eigenvalues: pair(matrix + 2, last),
            vector_strides: pair(last + 2, vectors_end),
            balancing,
            work,
            info: arguments.len() - 1,
            float: PhantomData,
        }
    }

    pub fn info(&self) -> Pointer {
        self.arguments[self.info]
    }

    fn parts(&self) -> usize {
        1 + usize::from(self.complex)
    }

    /// Safety: the matrix has this entry.
    unsafe fn entry(&self, i: usize, j: usize, stride: usize) -> Complex64 {
        if self.family == Family::Hseqr && i > j + 1 {
            return Complex64::ZERO;
        }
        // SAFETY: the caller vouches for the place.
        unsafe {
            let place = self.matrix[0].cast::<F>().add((i + j * stride) * self.parts());
            Complex64::new(place.read().into(), if self.complex { place.add(1).read().into() } else { 0.0 })
        }
    }

    /// Where the two parts of eigenvalue `i` go.
    fn slot(&self, i: usize) -> [*mut F; 2] {
        [0, 1].map(|part| {
            self.eigenvalues[part].cast::<F>().wrapping_add(i * self.parts() + part * (self.parts() - 1))
        })
    }

    /// Writes nothing.
    ///
    /// Safety: each pointer is NULL, or valid as LAPACK documents it with such `integers`.
    pub unsafe fn solve(&self, integers: Integers) -> Option<Answer> {
        let (allowed, work_per_row): (&[&[u8]], usize) = match self.family {
            Family::Geev => (&[b"N", b"N"], if self.complex { 2 } else { 3 }),
            // LAPACK's own tests require that these, unbalanced, give the very bits of a call with vectors.
            Family::Geevx if self.complex => (&[b"PSB", b"N", b"N", b"N"], 2),
            Family::Geevx => (&[b"NPSB", b"N", b"N", b"N"], 2),
            Family::Hseqr => (&[b"E", b"N"], 1),
        };
        let hessenberg = self.family == Family::Hseqr;
        let require = |valid: bool| valid.then_some(());
        // SAFETY: each pointer is checked for NULL before use. The matrix is read only within its
        // order and leading dimension.
        unsafe {
            for (job, letters) in self.jobs.iter().zip(allowed) {
                require(letters.contains(&job.cast::<u8>().as_ref()?.to_ascii_uppercase()))?;
            }
            let read = |place: Pointer| integers.read(place);
            let ends = hessenberg.then(|| self.active.map(read));
            let Shape { order, active, stride } =
                Shape::new(read(self.order), ends, read(self.matrix[1]), self.vector_strides.map(read))
                    .ok()?;
            require(
                active.len() >= 2 && read(self.arguments[self.work + 1])? >= (work_per_row * order) as i64,
            )?;
            let arrays = [
                self.matrix[0],
                self.eigenvalues[0],
                self.eigenvalues[1],
                self.arguments[self.work],
                self.info(),
            ];
            let balancing =
                self.active.iter().chain(&self.balancing).filter(|_| self.family == Family::Geevx);
            require(arrays.iter().chain(balancing).all(|array| !array.is_null()))?;

            let entry = |i: usize, j: usize| self.entry(i, j, stride);
            let matrix =
                Matrix { order, active: active.clone(), real: !self.complex, balanced: hessenberg, entry };
            let mut eigenvalues = matrix.eigenvalues().ok()??;
            order_as_lapack(&mut eigenvalues[active.clone()], !self.complex);
            let in_range = |part: f64| F::nearest(part).into().is_finite();
            require(eigenvalues.iter().all(|value| in_range(value.re) && in_range(value.im)))?;
            Some(Answer { shape: Shape { order, active, stride }, integers, eigenvalues })
        }
    }

    /// The best size of the workspace, by a query to `lapack`. The caller's arrays are not touched.
    ///
    /// Safety: as for `solve`, which has accepted the call.
    pub unsafe fn query(&self, integers: Integers, lapack: impl FnOnce(&Arguments)) -> Option<f64> {
        let (mut arguments, mut work, mut length, mut info) =
            (self.arguments, [F::nearest(0.0); 2], -1i64, 0i64);
        (arguments[self.work], arguments[self.work + 1]) =
            (work.as_mut_ptr().cast(), (&raw mut length).cast());
        arguments[self.info] = (&raw mut info).cast();
        lapack(&arguments);
        // SAFETY: `info` has room for an integer of either width.
        (unsafe { integers.read(arguments[self.info]) } == Some(0)).then(|| work[0].into())
    }

    /// Writes all outputs.
    ///
    /// Safety: as for `solve`, which gave `answer`.
    pub unsafe fn write(&self, answer: &Answer, best_workspace: Option<f64>) {
        let Shape { order, stride, .. } = answer.shape;
        // SAFETY: `solve` has checked the pointers, and each output has the size that LAPACK gives it.
        unsafe {
            let write = |array: Pointer, index: usize, value: f64| {
                array.cast::<F>().add(index).write(F::nearest(value))
            };
            if self.family == Family::Geevx {
                // The matrix is not balanced, and these say so.
                let column_sum = |j: usize| {
                    (0..order)
                        .map(|i| self.entry(i, j, stride))
                        .filter(|&entry| entry != Complex64::ZERO)
                        .map(Complex64::norm)
                        .sum()
                };
                write(self.balancing[1], 0, (0..order).map(column_sum).fold(0.0, f64::max));
                (0..order).for_each(|i| write(self.balancing[0], i, 1.0));
                answer.integers.write(self.active[0], 1);
                answer.integers.write(self.active[1], order as i64);
            }
            let best = [best_workspace.unwrap_or((BEST_WORK_PER_ROW * order) as f64), 0.0];
            (0..self.parts()).for_each(|part| write(self.arguments[self.work], part, best[part]));
            self.write_eigenvalues(answer);
        }
    }

    /// Puts our eigenvalues in the slots where LAPACK has just put its own, unless it refused the call.
    ///
    /// Safety: as for `solve`, which gave `answer`.
    pub unsafe fn replace_eigenvalues(&self, answer: &mut Answer) -> Option<()> {
        let active = answer.shape.active.clone();
        // SAFETY: `solve` has checked the pointers, and after a success LAPACK has written each slot.
        unsafe {
            // If LAPACK did not converge it has no order to keep.
            if answer.integers.read(self.info()).filter(|&info| info >= 0)? == 0 {
                let read = |[re, im]: [*mut F; 2]| Complex64::new(re.read().into(), im.read().into());
                let theirs: Vec<_> = active.clone().map(|i| read(self.slot(i))).collect();
                order_like(&mut answer.eigenvalues[active], &theirs, !self.complex).ok()?;
            }
            self.write_eigenvalues(answer);
        }
        Some(())
    }

    /// Safety: as for `write`.
    unsafe fn write_eigenvalues(&self, answer: &Answer) {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            for (i, eigenvalue) in answer.eigenvalues.iter().enumerate() {
                let [re, im] = self.slot(i);
                re.write(F::nearest(eigenvalue.re));
                im.write(F::nearest(eigenvalue.im));
            }
            answer.integers.write(self.info(), 0);
        }
    }
}
