//! Exponentials in fixed point and logarithms in doubles, in every lane at once, by Taylor series.

use super::fixed::{Digits, Fixed, FixedCx};
use crate::simd::{Cx, Lanes};

const TAU: Digits =
    Digits([1_768_559_438_007_110, 19_405_303_125_084, 7_563_010_197_522, 123_438_756_684_704]);
pub const RECIP_TAU: Digits =
    Digits([44_798_133_900_177, 5_817_517_069_812, 137_770_596_054_745, -99_616_144_956_400]);
pub const LN_2: Digits =
    Digits([195_103_586_505_167, 133_778_733_511_576, 4_342_055_649_523, 73_832_410_428_974]);

/// The pairs of terms that take the exponential series below one rounding, for each number of limbs: up to 0.4,
/// and up to π/4.
const PAIRS_FOR_EXP: [usize; 3] = [7, 12, 16];
const PAIRS_FOR_CIS: [usize; 3] = [9, 14, 19];

impl<V: Lanes, const N: usize> Fixed<V, N> {
    const RECIP_FACTORIALS: [[f64; N]; 2 * PAIRS_FOR_CIS[2]] = {
        let (mut table, mut term, mut k) = ([[0.0; N]; _], Digits::ONE, 0);
        while k < table.len() {
            (table[k], term, k) = (term.limbs(), term.over(k as u32 + 1), k + 1);
        }
        table
    };

    /// Σ sᵏ/(2k)! and x Σ sᵏ/(2k+1)! for s = `square` and x = `self`: cosh and sinh, or cos and sin.
    #[inline(always)]
    fn even_and_odd(self, square: Self, pairs: usize) -> (Self, Self) {
        let like = self.0[0];
        let (mut even, mut odd) = (Self::zero(like), Self::zero(like));
        for &[first, second] in Self::RECIP_FACTORIALS.as_chunks().0[..pairs].iter().rev() {
            even = Self::splat(like, first).plus_products([(even, square)]);
            odd = Self::splat(like, second).plus_products([(odd, square)]);
        }
        (even.carried(), odd.carried() * self)
    }

    /// eˣ and e⁻ˣ for |x| up to 0.4, within 100 roundings for two limbs, and 200 for three.
    #[inline(always)]
    pub fn exp_and_recip(self) -> (Self, Self) {
        let (cosh, sinh) = self.even_and_odd(self * self, PAIRS_FOR_EXP[N - 1]);
        ((cosh + sinh).carried(), (cosh - sinh).carried())
    }

    /// e^{2πix} for |x| up to 5/8, within 130 roundings for two limbs, and 400 for three.
    #[inline(always)]
    pub fn cis_of_turns(self) -> FixedCx<V, N> {
        let like = self.0[0];
        like.apart(
            #[inline(always)]
            || {
                let quarters = like.times_rounded(like.splat(4.0));
                let angle = (self - Self::short(quarters * like.splat(0.25)))
                    * Self::splat(like, const { TAU.limbs() });
                let (cos, sin) = angle.even_and_odd(-(angle * angle), PAIRS_FOR_CIS[N - 1]);
                // The cosine and sine of the whole quarters.
                let (c, s) =
                    (like.splat(1.0) - quarters.abs(), quarters * (like.splat(2.0) - quarters.abs()));
                Cx { re: cos.signed(c) - sin.signed(s), im: sin.signed(c) + cos.signed(s) }
            },
        )
    }
}

/// x Σ sᵏ/(2k+1) for s = `square`: artanh, or arctan. `TERMS` is even.
#[inline(always)]
fn odd_series<V: Lanes, const TERMS: usize>(x: V, square: V) -> V {
    let (fourth, mut even, mut odd) = (square * square, x.splat(0.0), x.splat(0.0));
    for pair in (0..TERMS / 2).rev() {
        even = even.mul_add(fourth, x.splat(1.0 / (4 * pair + 1) as f64));
        odd = odd.mul_add(fourth, x.splat(1.0 / (4 * pair + 3) as f64));
    }
    x * odd.mul_add(square, even)
}

/// ln|z| within 4u, where that is within 0.125 of zero.
#[inline(always)]
pub fn log_of_modulus<V: Lanes>(z: Cx<V>) -> V {
    let (square, one) = (z.norm_sqr(), z.re.splat(1.0));
    let ratio = (square - one) / (square + one);
    odd_series::<_, 10>(ratio, ratio * ratio)
}

/// arg(z)/2π within u, for a z near the unit circle.
#[inline(always)]
pub fn angle_in_turns<V: Lanes>(z: Cx<V>) -> V {
    const TAN_SIXTEENTH: f64 = std::f64::consts::SQRT_2 - 1.0;
    let (zero, x, y) = (z.re.splat(0.0), z.re.abs(), z.im.abs());
    let (lesser, greater) = (x.min(y), x.max(y));
    // Measured from the nearest multiple of an eighth, the tangent is small enough for the series.
    let edge = greater * zero.splat(TAN_SIXTEENTH);
    let tangent =
        lesser.if_below(edge, lesser, lesser - greater) / lesser.if_below(edge, greater, lesser + greater);
    let turns = odd_series::<_, 20>(tangent, -(tangent * tangent))
        .mul_add(zero.splat(1.0 / std::f64::consts::TAU), lesser.if_below(edge, zero, zero.splat(0.125)));
    let turns = x.if_below(y, zero.splat(0.25) - turns, turns);
    let turns = z.re.if_below(zero, zero.splat(0.5) - turns, turns);
    z.im.if_below(zero, -turns, turns)
}
