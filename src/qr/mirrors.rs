//! For a real polynomial, the conjugate of an eigenvalue is one too. As a shift it deflates in
//! about one step, where an estimate from the trailing block takes over two.

use num_complex::Complex64;

/// The largest matrix that runs in lockstep. With several shifts a pass, mirrors measure no gain.
const LARGEST_SIZE: usize = 32;
/// Eigenvalues this close, relatively, are taken for the same: well above a rough one's error.
const SAME_EIGENVALUE: f64 = 1e-4;

/// The conjugates that have not been found yet. The first `tried` have served as shifts.
#[derive(Clone, Copy)]
pub struct Mirrors {
    in_use: bool,
    values: [Complex64; LARGEST_SIZE],
    tried: usize,
    count: usize,
}

impl Mirrors {
    pub fn new(real: bool, size: usize) -> Self {
        Self { in_use: real && size <= LARGEST_SIZE, values: [Complex64::ZERO; _], tried: 0, count: 0 }
    }

    pub fn found(&mut self, eigenvalue: Complex64) {
        let is_same =
            |other: &Complex64| (other - eigenvalue).l1_norm() < SAME_EIGENVALUE * eigenvalue.l1_norm();
        if !self.in_use || is_same(&eigenvalue.conj()) {
            return;
        }
        if let Some(index) = self.values[..self.count].iter().position(is_same) {
            self.values.copy_within(index + 1..self.count, index);
            (self.count, self.tried) = (self.count - 1, self.tried - usize::from(index < self.tried));
        } else {
            self.values[self.count] = eigenvalue.conj();
            self.count += 1;
        }
    }

    /// A conjugate that has not been tried yet.
    pub fn untried(&mut self) -> Option<Complex64> {
        let mirror = *self.values[..self.count].get(self.tried)?;
        self.tried += 1;
        Some(mirror)
    }
}
