//! Chebyshev series, before and after the pipeline.
//!
//! With x = (z + 1/z)/2, twice Σ cₖ Tₖ(x) times zⁿ is the polynomial (cₙ, ..., c₁, 2c₀, c₁, ..., cₙ).
//! Each x is there twice, as z and 1/z, which have opposite s = (z - 1/z)/2. So a line through
//! s = 0 that misses every disc leaves each x once on either side. So does the unit circle, for the z that are off it.

use crate::error::Result;
use crate::number::{
    Extended, ROUNDOFF as U, Wide, modulus, round_up, scale_complex, scale_real, spread_turn,
};
use crate::proof::{Root, State};
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// The widest relative radius of a z: that of a root at its last bit. Near x = ±i the map widens a disc
/// by √2, and pairing the conjugates then takes the rest of 2^-50.
pub const TOLERANCE: f64 = 2.001 * U;
/// The line through s = 0 leans from the imaginary axis by this, or up to twice as much. It parts the roots in [-1, 1],
/// whose s is imaginary.
const LEAN: f64 = 1e-3;
/// No line parts the roots at s = 0. Within this of it, or twice this, x is ±1 to within `END_RADIUS`.
const NEAR_END: f64 = 1e-10;
const END_RADIUS: f64 = 4.0 * NEAR_END * NEAR_END;
/// Lines that are tried. One misses a disc at its last bit but for a chance of 10^-12.
const LINES: usize = 6;
/// With the first lines, a z that is this far off the unit circle, or twice this, is kept if it is outside. Conjugate x then
/// come from conjugate z, and round alike. Wide discs of roots in [-1, 1] reach that far, and need the other lines.
const OFF_CIRCLE: f64 = 1e-14;
const LINES_WITH_CIRCLE: usize = 2;

/// Turns c₀, ..., cₙ into cₙ, ..., c₀, ..., cₙ. The middle one is still to be doubled.
pub fn unfold<T: Default>(terms: &mut Vec<T>, copy: impl Fn(&T) -> Result<T>) -> Result<()> {
    let degree = terms.len() - 1;
    terms.set_length(2 * degree + 1)?;
    terms.rotate_right(degree);
    for power in 1..=degree {
        terms[degree - power] = copy(&terms[degree + power])?;
    }
    Ok(())
}

/// The two z of a guess.
pub fn preimages(x: Complex64) -> [Complex64; 2] {
    /// Beyond this z is 2x to the last bit, and a guess may as well be half of that.
    const LARGE: f64 = 1e100;
    let z = if x.l1_norm() > LARGE { x } else { x + (x - 1.0).sqrt() * (x + 1.0).sqrt() };
    [z, z.finv()]
}

/// A root z, seen as x and s in the units of `x`.
#[derive(Clone, Copy)]
pub struct Image {
    x: Root,
    s: Complex64,
    s_size: f64,
    s_radius: f64,
    /// tanh ln|z|, which 1/z has with the other sign, and its radius.
    outward: f64,
    outward_radius: f64,
    /// Re z, which is x if z lies on the unit circle.
    projection: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Kept,
    Dropped,
    End,
    Unknown,
}

/// One attempt to part the z from the 1/z. Each has its own boundaries.
#[derive(Clone, Copy)]
struct Line {
    lean: f64,
    near_end: f64,
    off_circle: Option<f64>,
}

impl Line {
    fn new(index: usize) -> Self {
        let stretch = 1.0 + spread_turn(index);
        Self {
            lean: LEAN * stretch,
            near_end: NEAR_END * stretch,
            off_circle: (index < LINES_WITH_CIRCLE).then_some(OFF_CIRCLE * stretch),
        }
    }
}

impl Image {
    fn of(root: &Root) -> Self {
        let z = Wide::new(root.point, root.exponent);
        let (exponent, [re, im]) = (z.exponent.abs(), [z.mantissa.re, z.mantissa.im].map(Extended::exact));
        // z/2 and the conjugate of 1/2z are real multiples of the mantissa.
        let half = |level: i64| scale_real(0.5, level - exponent);
        let (of_z, of_inverse) =
            (Extended::exact(half(z.exponent)), (re * re + im * im).recip().scale(half(-z.exponent)));
        let (sum, difference) = (of_z + of_inverse, of_z - of_inverse);
        let x = Complex64::new((re * sum).rounded(), (im * difference).rounded());
        let s = Complex64::new(re.rounded() * difference.rounded(), im.rounded() * sum.rounded());
        // Under z(1 + ε), x moves by εs and s by εx, and each by ε²/(1 + ε) of 1/2z.
        let (relative, x_size, s_size) = (root.radius / modulus(root.point), modulus(x), modulus(s));
        let second_order = if relative < 0.5 {
            (2.0 * relative * relative + 64.0 * U * U) * (x_size + s_size)
        } else {
            f64::INFINITY
        };
        let radius =
            |rounding: f64, other: f64| round_up(relative.min(1.0) * other + second_order + rounding);
        let projection = scale_real(z.mantissa.re, z.exponent - exponent);
        Self {
            x: Root { exponent, radius: radius(U * x_size, s_size), ..Root::new(x, State::Settled) },
            s,
            s_size,
            s_radius: radius(2.0 * U * s_size, x_size),
            outward: difference.rounded() / sum.rounded(),
            outward_radius: 2.0 * relative + 4.0 * U,
            projection,
        }
    }

    /// The image of the conjugate root, which for a real series mostly comes next.
    fn conj(&self) -> Self {
        Self { x: Root { point: self.x.point.conj(), ..self.x }, s: self.s.conj(), ..*self }
    }

    /// How far s is from the line, on the side that is kept.
    fn height(&self, line: Line) -> f64 {
        self.s.re + self.s.im * line.lean
    }

    #[inline]
    fn side(&self, line: Line) -> Side {
        let margin = 2.0 * self.s_radius;
        let beyond_end = self.s_size - scale_real(line.near_end, -self.x.exponent);
        let beyond_band = line.off_circle.map(|band| self.outward.abs() - band);
        let by_sign = |value: f64| if value > 0.0 { Side::Kept } else { Side::Dropped };
        if beyond_end < -margin {
            Side::End
        } else if beyond_end <= margin || beyond_band.is_some_and(|way| way.abs() <= self.outward_radius) {
            Side::Unknown
        } else if beyond_band > Some(0.0) {
            by_sign(self.outward)
        } else if self.height(line).abs() <= margin {
            Side::Unknown
        } else {
            by_sign(self.height(line))
        }
    }

    /// The root x. For a `real` series it is real if it may be.
    fn root(&self, real: bool) -> Root {
        let mut root = self.x;
        if real && root.point.im.abs() <= root.radius {
            // Re z is rounded correctly, and x is not.
            let on_circle = (self.projection - root.point.re).abs() <= 2.0 * U * root.point.re.abs();
            root.move_to(if on_circle { self.projection } else { root.point.re }.into());
        }
        root
    }
}

/// Replaces the roots z by the roots x, half as many.
pub fn fold(roots: &mut Vec<Root>, real: bool, images: &mut Vec<Image>) -> Result<()> {
    let degree = roots.len() / 2;
    images.reset(roots.len())?;
    for (index, root) in roots.iter().enumerate() {
        let mirrors = |before: &Root| {
            (before.point.conj(), before.radius, before.exponent) == (root.point, root.radius, root.exponent)
        };
        let known = images.last().filter(|_| mirrors(&roots[index - 1])).map(Image::conj);
        images.push(known.unwrap_or_else(|| Image::of(root)));
    }
    roots.clear();
    let clear_line =
        (0..LINES).map(Line::new).find(|&line| images.iter().all(|image| image.side(line) != Side::Unknown));
    let line = clear_line.unwrap_or(Line::new(LINES_WITH_CIRCLE));
    roots.extend(
        images
            .iter()
            .filter(|image| image.side(line) == Side::Kept)
            .take(degree)
            .map(|image| image.root(real)),
    );
    if clear_line.is_some() {
        for end in [-1.0, 1.0] {
            let there =
                images.iter().filter(|image| image.side(line) == Side::End && image.x.point.re * end > 0.0);
            let root = Root { radius: END_RADIUS, ..Root::new(end.into(), State::Settled) };
            roots.extend(std::iter::repeat_n(root, there.count() / 2));
        }
        return Ok(());
    }
    // Wide discs: the missing roots lie in those that have no side, and each radius covers them all.
    images.retain(|image| matches!(image.side(line), Side::Unknown | Side::End));
    let slope = |image: &Image| image.height(line) / image.s.l1_norm().max(f64::MIN_POSITIVE);
    images.sort_unstable_by(|a, b| slope(b).total_cmp(&slope(a)));
    let plain = |image: &Image| {
        (scale_complex(image.x.point, image.x.exponent), scale_real(image.x.radius, image.x.exponent))
    };
    let centre = plain(&images[0]).0;
    let reach = images.iter().map(plain).map(|(x, radius)| modulus(x - centre) + radius).fold(0.0, f64::max);
    for image in images.iter().take(degree - roots.len()) {
        let x = plain(image).0;
        let radius = if centre.is_finite() { round_up(modulus(x - centre) + reach) } else { f64::INFINITY };
        roots.push(Root { radius, ..Root::new(x, State::Settled) });
    }
    Ok(())
}
