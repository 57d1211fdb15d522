//! Polynomials modulo a prime, with residues held in doubles so that Euclid's algorithm vectorises.

use super::Dyadic;
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::simd::{Lanes, dispatch};

/// Residues are balanced, so with primes below this a sum of four products is exact. The primes
/// stay above half of it, and so above any degree.
const PRIME_BOUND: u64 = 1 << 26;
/// Multiplications between chances to cancel: about a millisecond.
const WORK_PER_POLL: usize = 1 << 22;

/// Constant term first, without zero leading terms.
pub type Residues = Vec<f64>;

#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u64,
    inverse: f64,
}

impl Field {
    /// Primes of the form 8k + 5, modulo which 2 is no square, and so -1 has a known root.
    pub fn all() -> impl Iterator<Item = Self> {
        let primes = (PRIME_BOUND / 16..PRIME_BOUND / 8).rev().map(|k| 8 * k + 5);
        primes
            .filter(|&prime| primal_check::miller_rabin(prime))
            .map(|prime| Self { prime, inverse: 1.0 / prime as f64 })
    }

    pub fn root_of_minus_one(self) -> f64 {
        self.power(2.0, self.prime / 4)
    }

    #[inline(always)]
    pub fn reduce<V: Lanes>(self, value: V) -> V {
        value.times_rounded(value.splat(self.inverse)).mul_add(value.splat(-(self.prime as f64)), value)
    }

    fn power(self, mut base: f64, mut exponent: u64) -> f64 {
        let mut result = 1.0;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.reduce(result * base);
            }
            (base, exponent) = (self.reduce(base * base), exponent >> 1);
        }
        result
    }

    /// The reciprocal of a reduced `value` that is not zero, by Euclid's algorithm on integers.
    pub fn recip(self, value: f64) -> f64 {
        // Modulo the prime, each remainder is its factor times `value`.
        let mut remainders = [self.prime as i32, value.abs() as i32];
        let mut factors = [0, value.signum() as i32];
        while remainders[1] > 1 {
            let quotient = remainders[0] / remainders[1];
            let step = |[older, newer]: [i32; 2]| [newer, older - quotient * newer];
            (remainders, factors) = (step(remainders), step(factors));
        }
        factors[1].into()
    }

    /// The residue of `value` in units of 2^`bottom`.
    pub fn residue(self, value: &Dyadic, bottom: i64) -> f64 {
        if value.is_zero() {
            return 0.0;
        }
        let odd = self.reduce((&value.magnitude % self.prime) as f64);
        self.reduce(if value.negative { -odd } else { odd } * self.power(2.0, (value.shift - bottom) as u64))
    }

    /// Yun's algorithm: the monic square-free factors of `f` with their multiplicities, rising.
    /// None, if `f` is square-free itself.
    pub fn square_free(self, f: Residues, context: &mut Context) -> Result<Vec<(Residues, usize)>> {
        let (mut factors, mut others) = (Vec::new(), self.derivative(&f)?);
        // `rest` holds each root that has this multiplicity or more, once.
        let (mut rest, mut multiplicity) = (f, 0);
        while rest.len() > 1 {
            let factor = self.gcd(copy(&rest)?, copy(&others)?, context)?;
            if factor.len() > 1 {
                rest = self.quotient(rest, &factor, context)?;
                others = self.quotient(others, &factor, context)?;
                if multiplicity > 0 {
                    factors.try_push((factor, multiplicity))?;
                }
            } else if multiplicity == 0 {
                break;
            }
            let slope = self.derivative(&rest)?;
            others.set_length(others.len().max(slope.len()))?;
            others.iter_mut().zip(slope).for_each(|(other, slope)| *other = self.reduce(*other - slope));
            trim(&mut others);
            multiplicity += 1;
        }
        Ok(factors)
    }

    fn derivative(self, f: &[f64]) -> Result<Residues> {
        let mut slope = Vec::new();
        slope.assign(f.iter().enumerate().skip(1).map(|(power, term)| self.reduce(power as f64 * term)))?;
        Ok(slope)
    }

    fn gcd(self, mut a: Residues, mut b: Residues, context: &mut Context) -> Result<Residues> {
        let mut work = 0;
        while !b.is_empty() {
            self.divide(&mut a, &b, &mut work, context)?;
            a.truncate(b.len() - 1);
            trim(&mut a);
            (a, b) = (b, a);
        }
        let inverse = self.recip(a[a.len() - 1]);
        a.iter_mut().for_each(|term| *term = self.reduce(*term * inverse));
        Ok(a)
    }

    fn quotient(self, mut a: Residues, b: &[f64], context: &mut Context) -> Result<Residues> {
        self.divide(&mut a, b, &mut 0, context)?;
        a.drain(..a.len().min(b.len() - 1));
        Ok(a)
    }

    /// Leaves the remainder in the low terms of `a`, one fewer than `b` has, and the quotient above.
    /// Two terms of the quotient go in one pass, which is all that a step of Euclid's usually has.
    fn divide(self, a: &mut [f64], b: &[f64], work: &mut usize, context: &mut Context) -> Result<()> {
        let degree = b.len() - 1;
        let (inverse, mut end) = (self.recip(b[degree]), a.len());
        while end > degree {
            let (upper, paired) = (self.reduce(a[end - 1] * inverse), degree > 0 && end > degree + 1);
            a[end - 1] = upper;
            if paired {
                a[end - 2] = self.reduce(self.reduce(a[end - 2] - upper * b[degree - 1]) * inverse);
            }
            end -= 1 + usize::from(paired);
            let pair = [a[end], if paired { upper } else { 0.0 }];
            if degree > 0 && pair != [0.0; 2] {
                let a = &mut a[end - degree..end];
                a[0] = self.reduce(a[0] - pair[0] * b[0]);
                let done = dispatch!(context.backend, |zero| self.subtract(zero, &mut a[1..], b, pair));
                self.subtract(0.0, &mut a[1 + done..], &b[done..], pair);
                *work += degree;
            }
            if *work > WORK_PER_POLL {
                *work = 0;
                context.progress.poll()?;
            }
        }
        Ok(())
    }

    /// aᵢ -= `lower`·bᵢ₊₁ + `upper`·bᵢ, for as many terms as fill whole vectors. Returns their number.
    #[inline(always)]
    fn subtract<V: Lanes>(self, zero: V, a: &mut [f64], b: &[f64], [lower, upper]: [f64; 2]) -> usize {
        let (lower, upper, done) = (zero.splat(-lower), zero.splat(-upper), a.len() / V::WIDTH * V::WIDTH);
        let pairs = b.chunks_exact(V::WIDTH).zip(b[1..].chunks_exact(V::WIDTH));
        for (a, (b, next)) in a.chunks_exact_mut(V::WIDTH).zip(pairs) {
            self.reduce(zero.load(next).mul_add(lower, zero.load(b).mul_add(upper, zero.load(a)))).store(a);
        }
        done
    }
}

fn trim(f: &mut Residues) {
    f.truncate(f.iter().rposition(|&term| term != 0.0).map_or(0, |last| last + 1));
}

fn copy(f: &[f64]) -> Result<Residues> {
    let mut copy = Vec::new();
    copy.assign(f.iter().copied())?;
    Ok(copy)
}
