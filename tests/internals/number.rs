use crate::dispatch::dispatch;
use astro_float::{BigFloat, Consts, RoundingMode::ToEven};
use cmvroots::internals::number::{
    Fixed, ROUNDOFF as U, angle_in_turns, log_of_modulus, spread_direction, spread_turn,
};
use cmvroots::internals::simd::{Backend, Cx, Reals};

const BITS: usize = 256;

fn long(value: f64) -> BigFloat {
    BigFloat::from_f64(value, BITS)
}

/// The distance of the sum of `limbs` from `exact`.
fn error(limbs: &[f64], exact: &BigFloat) -> f64 {
    let difference = limbs.iter().fold(exact.clone(), |rest, &limb| rest.sub(&long(limb), BITS, ToEven));
    difference.abs().to_string().parse().unwrap()
}

/// The worst errors of e^±x and of e^{2πix}, in roundings. The lanes do not meet, so two backends tell all: with and without FMA.
fn worst_errors<const N: usize>() -> [f64; 2] {
    let (consts, mut worst) = (&mut Consts::new().unwrap(), [0f64; 2]);
    let tau = consts.pi(BITS, ToEven).mul(&long(2.0), BITS, ToEven);
    for part in (0..40).map(|index| 2.0 * spread_turn(index) - 1.0).chain([1.0, -1.0, 0.2, 0.6]) {
        let (x, turns) = (0.4 * part, 0.625 * part);
        let angle = tau.mul(&long(turns), BITS, ToEven);
        let [up, down] = [x, -x].map(|x| long(x).exp(BITS, ToEven, consts));
        let exact = [up, down, angle.cos(BITS, ToEven, consts), angle.sin(BITS, ToEven, consts)];
        for backend in [1, 8].map(Backend::choose) {
            let found = dispatch!(backend, |zero| {
                let (up, down) = Fixed::<_, N>::exact(zero.splat(x)).exp_and_recip();
                let turn = Fixed::<_, N>::exact(zero.splat(turns)).cis_of_turns();
                [up, down, turn.re, turn.im].map(|value| value.0.map(|limb| limb.to_array()[0]))
            });
            for (index, (limbs, exact)) in found.iter().zip(&exact).enumerate() {
                worst[index / 2] = worst[index / 2].max(error(limbs, exact) / Fixed::<f64, N>::ROUNDING);
            }
        }
    }
    worst
}

#[test]
fn exponentials_keep_their_bounds_in_each_precision() {
    for (worst, bounds) in [
        (worst_errors::<1>(), [4.0; 2]),
        (worst_errors::<2>(), [100.0, 130.0]),
        (worst_errors::<3>(), [200.0, 400.0]),
    ] {
        assert!(worst[0] <= bounds[0] && worst[1] <= bounds[1], "{worst:?}");
    }
}

#[test]
fn the_logarithm_is_right_in_each_octant() {
    let on_axes = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0), (0.7, 0.7), (-0.7, -0.7)]
        .map(|(re, im)| num_complex::Complex64::new(re, im));
    for z in (0..500).map(|k| spread_direction(k) * (0.25 * spread_turn(k * k) - 0.125).exp()).chain(on_axes)
    {
        // The other u is for the C library.
        assert!((angle_in_turns(Cx::from(z)) - z.arg() / std::f64::consts::TAU).abs() <= 2.0 * U, "{z}");
        assert!((log_of_modulus(Cx::from(z)) - z.norm().ln()).abs() <= 5.0 * U, "{z}");
    }
}
