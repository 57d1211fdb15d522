//! p = c · Π Fₖᵏ, where the Fₖ have simple roots and share none.
//!
//! The factors are found modulo primes, scaled to p's leading coefficient so that they are Gaussian
//! integers, and joined by the Chinese remainder theorem. Their product is then checked exactly.
//! A prime can only merge roots, never part them, so one prime can show that p is square-free.

use super::modular::{Field, Residues};
use super::{Dyadic, Polynomial, Term, room_for};
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};

pub struct Factor {
    pub polynomial: Polynomial,
    pub multiplicity: usize,
}

type Gaussian = [IBig; 2];

/// Integers this many bits shorter than the modulus are probably complete, and worth the check. With 4, a sparse
/// factor looked complete after one prime in a few hundred, and the checks took most of the time.
const SPARE_BITS: usize = 16;
/// Covers twice the coefficients, in the spacing of the check.
const SPACING_MARGIN: usize = 4;
/// The check takes integers of at most this many bits: some seconds that cannot be cancelled.
const LONGEST_CHECK: f64 = (1u64 << 28) as f64;

/// How long the search for factors may take.
#[derive(Clone, Copy, PartialEq)]
pub enum Patience {
    /// Until more precision would have found the multiple roots sooner, to the last bit of a double.
    ForDoubles,
    Full,
}

/// The factors, or `None` if p is square-free, if the patience runs out, or if they are too long to check.
pub fn square_free_factors(
    p: &Polynomial,
    patience: Patience,
    context: &mut Context,
) -> Result<Option<Vec<Factor>>> {
    let (mut lifted, mut spent) = (Lifted::default(), 0.0);
    let (n, bits) = (p.terms.len() as f64, p.parts().map(|part| part.magnitude.bit_len()).sum::<usize>());
    for field in Field::all() {
        let Some(images) = images(p, field, context)? else { continue };
        if images.is_empty() {
            return Ok(None);
        }
        if lifted.join(field, &images)?
            && let Some(factors) = lifted.factors()?
        {
            match is_product(p, &factors, context)? {
                Some(true) => return Ok(Some(factors)),
                Some(false) => {}
                None => return Ok(None),
            }
        }
        // Measured nanoseconds. A k-fold root takes k nodes through k rounds in 53k bits.
        spent += n * n / 2.0 + n * (200.0 + lifted.modulus.bit_len() as f64 / 8.0) + bits as f64 / 16.0;
        let precision_takes =
            |image: &Image| image.terms.len() as f64 * (image.multiplicity as f64).powi(3) * 20.0 * n;
        if patience == Patience::ForDoubles
            && spent
                > 1e6 + images.iter().filter(|image| image.multiplicity > 1).map(precision_takes).sum::<f64>()
        {
            break;
        }
        context.progress.poll()?;
    }
    Ok(None)
}

/// A factor modulo a prime, or modulo a product of primes.
struct Image<T = [f64; 2]> {
    terms: Vec<T>,
    multiplicity: usize,
}

fn same_shape<A, B>(first: &[Image<A>], second: &[Image<B>]) -> bool {
    let shapes = first.iter().map(|image| (image.terms.len(), image.multiplicity));
    shapes.eq(second.iter().map(|image| (image.terms.len(), image.multiplicity)))
}

fn distinct_roots<T>(images: &[Image<T>]) -> usize {
    images.iter().map(|image| image.terms.len() - 1).sum()
}

/// The factors modulo one prime, or `None` if it is of no use. For a complex p, sending i to each
/// root of -1 gives two residues, and so both parts.
fn images(p: &Polynomial, field: Field, context: &mut Context) -> Result<Option<Vec<Image>>> {
    let (bottom, i, mut found) = (p.bottom(), field.root_of_minus_one(), [Vec::new(), Vec::new()]);
    let units = [i, -i];
    let units = &units[..if p.is_real() { 1 } else { 2 }];
    for (images, unit) in found.iter_mut().zip(units) {
        let mut f = Residues::new();
        let residue =
            |[re, im]: &Term| field.reduce(field.residue(re, bottom) + unit * field.residue(im, bottom));
        f.assign(p.terms.iter().map(residue))?;
        let leading = f[p.degree()];
        if leading == 0.0 {
            return Ok(None);
        }
        for (factor, multiplicity) in field.square_free(f, context)? {
            let mut terms = Vec::new();
            terms.assign(factor.iter().map(|term| [field.reduce(term * leading), 0.0]))?;
            images.try_push(Image { terms, multiplicity })?;
        }
        if images.is_empty() {
            return Ok(Some(Vec::new()));
        }
    }
    let [mut plus, minus] = found;
    if units.len() == 2 {
        if !same_shape(&plus, &minus) {
            return Ok(None);
        }
        let (half, half_over_i) = (field.recip(2.0), field.recip(field.reduce(2.0 * i)));
        let minus = minus.iter().flat_map(|image| &image.terms);
        for (term, other) in plus.iter_mut().flat_map(|image| &mut image.terms).zip(minus) {
            *term = [(term[0] + other[0]) * half, (term[0] - other[0]) * half_over_i]
                .map(|part| field.reduce(part));
        }
    }
    Ok(Some(plus))
}

#[derive(Default)]
struct Lifted {
    images: Vec<Image<Gaussian>>,
    modulus: UBig,
}

impl Lifted {
    /// Takes in one more prime, unless it has merged roots that an earlier one kept apart.
    fn join(&mut self, field: Field, images: &[Image]) -> Result<bool> {
        if !same_shape(images, &self.images) {
            if distinct_roots(images) < distinct_roots(&self.images) {
                return Ok(false);
            }
            self.modulus = UBig::ONE;
            self.images.reset(images.len())?;
            for image in images {
                let mut terms = Vec::new();
                terms.set_length(image.terms.len())?;
                self.images.push(Image { terms, multiplicity: image.multiplicity });
            }
        }
        let inverse = field.recip(field.reduce((&self.modulus % field.prime) as f64));
        let residues = images.iter().flat_map(|image| image.terms.iter().flatten());
        let bits = self.modulus.bit_len() + u32::BITS as usize;
        for (value, residue) in
            self.images.iter_mut().flat_map(|image| image.terms.iter_mut().flatten()).zip(residues)
        {
            room_for(bits)?;
            let missing = field.reduce(residue - (&*value % field.prime as i64) as f64);
            *value += self.modulus.as_ibig() * field.reduce(missing * inverse) as i64;
        }
        room_for(bits)?;
        self.modulus *= field.prime;
        Ok(true)
    }

    /// The factors without their integer content, if they look complete.
    fn factors(&self) -> Result<Option<Vec<Factor>>> {
        let bits = self.modulus.bit_len();
        let mut values = self.images.iter().flat_map(|image| image.terms.iter().flatten());
        if values.any(|value| value.bit_len() + SPARE_BITS > bits) {
            return Ok(None);
        }
        let mut factors = Vec::new();
        for image in &self.images {
            room_for(bits)?;
            let nonzero = image.terms.iter().flatten().filter(|value| !value.is_zero());
            let content = nonzero.fold(UBig::ZERO, |content, value| content.as_ibig().gcd(value));
            let mut terms = Vec::new();
            terms.reset(image.terms.len())?;
            for term in &image.terms {
                room_for(bits)?;
                terms.push(term.each_ref().map(|value| Dyadic::new(value / &content, 0)));
            }
            factors
                .try_push(Factor { polynomial: Polynomial { terms }, multiplicity: image.multiplicity })?;
        }
        Ok(Some(factors))
    }
}

/// Whether p · Π lead(Fₖ)ᵏ = lead(p) · Π Fₖᵏ, or `None` if that is too long to check. Two integer
/// polynomials are equal if they are at a power of two above twice their coefficients (Kronecker).
fn is_product(p: &Polynomial, factors: &[Factor], context: &mut Context) -> Result<Option<bool>> {
    let norm_bits = |f: &Polynomial| {
        let top = f.parts().map(Dyadic::top).max().unwrap_or(0);
        f.parts().map(|part| part.at(top).abs()).sum::<f64>().log2() + (top - f.bottom()) as f64
    };
    let product_bits: f64 =
        factors.iter().map(|factor| factor.multiplicity as f64 * norm_bits(&factor.polynomial)).sum();
    let spacing = (product_bits + norm_bits(p)) as usize + SPACING_MARGIN;
    if spacing as f64 * p.terms.len() as f64 > LONGEST_CHECK {
        return Ok(None);
    }
    let bits = spacing * (p.terms.len() + 1);
    let whole_and_leading = |f: &Polynomial| {
        [&f.terms[..], &f.terms[f.degree()..]].map(|terms| packed(terms, f.bottom(), spacing))
    };
    room_for(2 * bits)?;
    let [mut left, mut right] = whole_and_leading(p);
    for factor in factors {
        context.progress.poll()?;
        room_for(2 * bits)?;
        let [whole, leading] =
            whole_and_leading(&factor.polynomial).map(|value| power(&value, factor.multiplicity));
        (left, right) = (times(&left, &leading), times(&right, &whole));
    }
    Ok(Some(left == right))
}

/// The value at 2^`spacing`, in units of 2^`bottom`.
fn packed(terms: &[Term], bottom: i64, spacing: usize) -> Gaussian {
    if let [term] = terms {
        return term.each_ref().map(|part| part.integer(bottom));
    }
    let (low, high) = terms.split_at(terms.len() / 2);
    let ([a, b], [c, d]) = (packed(low, bottom, spacing), packed(high, bottom, spacing));
    [a + (c << (low.len() * spacing)), b + (d << (low.len() * spacing))]
}

fn times([a, b]: &Gaussian, [c, d]: &Gaussian) -> Gaussian {
    [a * c - b * d, a * d + b * c]
}

fn power(base: &Gaussian, exponent: usize) -> Gaussian {
    if exponent == 1 {
        return base.clone();
    }
    let root = power(base, exponent / 2);
    let square = times(&root, &root);
    if exponent % 2 == 1 { times(&square, base) } else { square }
}
