use crate::dispatch::dispatch;
use cmvroots::internals::simd::{Backend, Lanes, Reals};

#[test]
fn every_backend_compares_as_plain_doubles_do() {
    let values = [f64::NAN, f64::NEG_INFINITY, -1.0, -0.0, 0.0, 2.0];
    for (backend, a, b) in Backend::every_width()
        .flat_map(|backend| values.into_iter().flat_map(move |a| values.map(|b| (backend, a, b))))
    {
        let found = dispatch!(backend, |zero| {
            let (a, b) = (zero.splat(a), zero.splat(b));
            [
                Reals::max(a, b).to_array()[0],
                Reals::min(a, b).to_array()[0],
                a.if_below(b, a, zero).to_array()[0],
            ]
        });
        let expected = [Reals::max(a, b), Reals::min(a, b), a.if_below(b, a, 0.0)];
        assert_eq!(found.map(f64::to_bits), expected.map(f64::to_bits), "{backend:?}: {a}, {b}");
    }
}

#[test]
fn floats_keep_the_order_of_the_lanes() {
    let values: [f64; 16] = std::array::from_fn(|lane| lane as f64 + 0.5);
    for backend in Backend::every_width() {
        let lanes = 2 * backend.width();
        let (floats, doubles) = dispatch!(backend, |zero| {
            let floats = zero.load(&values).narrow(zero.load(&values[lanes / 2..]));
            (floats.to_array(), zero.widen(floats).to_array())
        });
        assert_eq!(floats.map(f64::from)[..lanes], values[..lanes], "{backend:?}");
        assert_eq!(doubles[..lanes], values[..lanes], "{backend:?}");
    }
}

#[test]
fn a_square_of_lanes_is_transposed() {
    for backend in Backend::every_width() {
        let rows = dispatch!(backend, |zero| {
            let rows = std::array::from_fn(|row| zero.lane_numbers() + zero.splat(10.0 * row as f64));
            Lanes::transpose(rows).map(|row| row.to_array())
        });
        for (row, lane) in
            (0..backend.width()).flat_map(|row| (0..backend.width()).map(move |lane| (row, lane)))
        {
            assert_eq!(rows[row][lane], (10 * lane + row) as f64, "{backend:?}");
        }
    }
}
