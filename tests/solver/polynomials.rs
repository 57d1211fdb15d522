//! Seeded inputs and reference arithmetic, shared by the unit tests, `tests` and `benches`.
#![allow(dead_code)]

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

pub type Random = rand_pcg::Pcg64;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn gaussian_real(random: &mut Random, count: usize) -> Vec<f64> {
    (0..count).map(|_| random.sample(StandardNormal)).collect()
}

pub fn gaussian(random: &mut Random, count: usize) -> Vec<Complex64> {
    (0..count).map(|_| Complex64::new(random.sample(StandardNormal), random.sample(StandardNormal))).collect()
}

/// Gaussian coefficients times powers of ten drawn from ±`decades`.
pub fn graded(random: &mut Random, count: usize, decades: f64) -> Vec<f64> {
    let values = gaussian_real(random, count).into_iter();
    values.map(|value| value * 10f64.powf(random.random_range(-decades..decades))).collect()
}

/// Gaussian coefficients times a factor with two roots `gap` apart: real ones, or a conjugate pair.
pub fn with_close_pair(random: &mut Random, degree: usize, gap: f64) -> Vec<f64> {
    let centre = random.random_range(0.3..1.5) * if random.random() { 1.0 } else { -1.0 };
    let half = if random.random() { Complex64::new(gap / 2.0, 0.0) } else { Complex64::new(0.0, gap / 2.0) };
    let coeffs =
        product(&complex(&gaussian_real(random, degree - 1)), &from_roots(&[centre + half, centre - half]));
    coeffs.iter().map(|term| term.re).collect()
}

/// A low-pass filter: a sinc under a Hamming window.
pub fn low_pass(degree: usize, cutoff: f64) -> Vec<f64> {
    let tap = |k: usize| {
        let angle = std::f64::consts::PI * (k as f64 - degree as f64 / 2.0).abs();
        let ideal = if angle == 0.0 { cutoff } else { (cutoff * angle).sin() / angle };
        ideal * (0.54 + 0.46 * (2.0 * angle / degree as f64).cos())
    };
    (0..=degree).map(tap).collect()
}

/// A Ricker wavelet, out to `reach` times its width. Beyond 8 its spectrum falls into rounding noise.
pub fn ricker(degree: usize, reach: f64) -> Vec<f64> {
    let times = (0..=degree).map(|k| reach * (2.0 * k as f64 / degree as f64 - 1.0));
    times.map(|time| (1.0 - time * time) * (-time * time / 2.0).exp()).collect()
}

/// A triangle, without its zero ends: the square of a boxcar, but for rounding.
pub fn bartlett(degree: usize) -> Vec<f64> {
    (0..=degree).map(|k| (1 + k.min(degree - k)) as f64 / (1 + degree / 2) as f64).collect()
}

/// Coefficients that are zero but for these `terms`, the last of which is the leading one.
pub fn sparse(terms: &[(usize, f64)]) -> Vec<f64> {
    let mut coeffs = vec![0.0; terms[terms.len() - 1].0 + 1];
    terms.iter().for_each(|&(power, value)| coeffs[power] += value);
    coeffs
}

/// The paper's family P1, of degree 2n: roots on two circles that nearly coincide.
pub fn paper_p1(n: usize) -> Vec<f64> {
    let ratio = n as f64 / (n + 1) as f64;
    sparse(&[(0, 1.0), (n, ratio + 1.0 / ratio), (2 * n, 1.0)])
}

/// The paper's family P2, of degree 2n.
pub fn paper_p2(n: usize) -> Vec<f64> {
    (0..=2 * n).map(|k| if k == n { n + 1 } else { n + k.min(2 * n - k) } as f64 / n as f64).collect()
}

/// The paper's family P3, of degree n + 1.
pub fn paper_p3(n: usize, lambda: f64) -> Vec<f64> {
    sparse(&[(0, lambda - 1.0), (1, lambda + 1.0), (n, -lambda - 1.0), (n + 1, 1.0 - lambda)])
}

pub fn complex(values: &[f64]) -> Vec<Complex64> {
    values.iter().map(Complex64::from).collect()
}

pub fn product(first: &[Complex64], second: &[Complex64]) -> Vec<Complex64> {
    let mut coeffs = vec![Complex64::ZERO; first.len() + second.len() - 1];
    for (i, a) in first.iter().enumerate() {
        second.iter().zip(&mut coeffs[i..]).for_each(|(b, sum)| *sum += a * b);
    }
    coeffs
}

/// The monic polynomial with these roots: exact while its coefficients fit in doubles.
pub fn from_roots(roots: &[Complex64]) -> Vec<Complex64> {
    roots.iter().fold(vec![Complex64::ONE], |coeffs, root| product(&coeffs, &[-root, Complex64::ONE]))
}

/// For each of `expected`, its distance to the nearest of `found`: infinite if there is none.
pub fn distances(expected: &[Complex64], found: &[Complex64]) -> Vec<f64> {
    let mut sorted: Vec<Complex64> = found.iter().copied().filter(|root| root.is_finite()).collect();
    sorted.sort_by(|a, b| a.re.total_cmp(&b.re));
    let nearest = |root: &Complex64| {
        let (before, after) = sorted.split_at(sorted.partition_point(|other| other.re < root.re));
        let mut best = f64::INFINITY;
        for side in [&mut before.iter().rev() as &mut dyn Iterator<Item = _>, &mut after.iter()] {
            for other in side {
                if (other.re - root.re).abs() > best {
                    break;
                }
                best = best.min((other - root).norm());
            }
        }
        best
    };
    expected.iter().map(nearest).collect()
}

/// The largest relative distance from a point of either set to the other set.
pub fn relative_error(expected: &[Complex64], found: &[Complex64]) -> f64 {
    let one_way = |from: &[Complex64], to| {
        let relative =
            |(distance, root): (f64, &Complex64)| if distance == 0.0 { 0.0 } else { distance / root.norm() };
        distances(from, to)
            .into_iter()
            .zip(from)
            .map(relative)
            .fold(0.0, |worst, error| if error.is_nan() { f64::INFINITY } else { error.max(worst) })
    };
    one_way(expected, found).max(one_way(found, expected))
}
