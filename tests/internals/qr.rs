use crate::dispatch::dispatch;
use crate::polynomials::{from_roots, gaussian, relative_error, seeded};
use cmvroots::internals::number::spread_direction;
use cmvroots::internals::qr::iteration::{Qr, fill, split_at};
use cmvroots::internals::qr::lockstep::Lockstep;
use cmvroots::internals::qr::matrix::Matrix;
use cmvroots::internals::qr::passes::Passes;
use cmvroots::internals::qr::restore::Restorer;
use cmvroots::internals::qr::step;
use cmvroots::internals::qr::strategy::Strategy;
use cmvroots::internals::runtime::{Context, Threads};
use cmvroots::internals::simd::{Backend, Cx, Lanes, Reals};
use num_complex::Complex64;
use std::ops::Range;

type Dense = Vec<Vec<Complex64>>;

fn dense(matrix: &Matrix, window: &Range<usize>) -> Dense {
    window.clone().map(|i| window.clone().map(|j| matrix.entry(i, j)).collect()).collect()
}

/// RQ + ρI by plain Givens rotations on the whole matrix.
fn dense_step(matrix: &Dense, shift: Complex64) -> Dense {
    let (mut a, n, mut rotations) = (matrix.clone(), matrix.len(), Vec::new());
    (0..n).for_each(|i| a[i][i] -= shift);
    for (j, i) in (0..n).flat_map(|j| (j + 1..n).map(move |i| (j, i))) {
        let norm = a[j][j].norm().hypot(a[i][j].norm());
        if norm > 0.0 {
            let (c, s) = (a[j][j] / norm, a[i][j] / norm);
            (a[j], a[i]) =
                a[j].iter().zip(&a[i]).map(|(x, y)| (c.conj() * x + s.conj() * y, c * y - s * x)).unzip();
            rotations.push((j, i, c, s));
        }
    }
    for (j, i, c, s) in rotations {
        for row in &mut a {
            (row[j], row[i]) = (row[j] * c + row[i] * s, row[i] * c.conj() - row[j] * s.conj());
        }
    }
    (0..n).for_each(|i| a[i][i] += shift);
    a
}

/// Q is unique only up to phases. These leave moduli, and products around cycles, unchanged.
fn assert_similar_by_phases(a: &Dense, b: &Dense, what: &str) {
    let n = a.len();
    let size = a.iter().flatten().map(|entry| entry.norm()).fold(1.0, f64::max);
    for (i, j, k) in (0..n * n * n).map(|index| (index % n, index / n % n, index / n / n)) {
        assert!((a[i][j].norm() - b[i][j].norm()).abs() < 1e-11 * size, "{what}: entry ({i}, {j})");
        let cycle = |m: &Dense| m[i][j] * m[j][k] * m[k][i];
        assert!((cycle(a) - cycle(b)).norm() < 1e-11 * size.powi(3), "{what}: cycle ({i}, {j}, {k})");
    }
}

fn loaded(monic: &[Complex64]) -> Matrix {
    let mut matrix = Matrix::default();
    matrix.load(monic, true).unwrap();
    matrix
}

fn pass(backend: Backend, matrix: &Matrix, window: &Range<usize>, shifts: &[Complex64]) {
    Passes::with(backend, matrix, &Threads::new(1), |passes| passes.run(window, shifts, 0.0));
}

/// A filled matrix in which `above` large and `below` small roots have split off around `inner` others.
fn split_matrix(above: usize, inner: usize, below: usize) -> (Matrix, Range<usize>) {
    let moduli =
        [(above, 2.5), (inner, 1.0), (below, 0.4)].map(|(count, modulus)| vec![modulus; count]).concat();
    let roots: Vec<Complex64> = (0..).zip(moduli).map(|(k, modulus)| spread_direction(k) * modulus).collect();
    let (size, window) = (roots.len(), above..above + inner);
    let matrix = loaded(&from_roots(&roots)[..size]);
    (0..60).for_each(|_| pass(Backend::Scalar, &matrix, &(0..size), &[Complex64::ZERO]));
    for k in [window.start, window.end].into_iter().filter(|k| (1..size).contains(k)) {
        assert!(split_at(&matrix, k, size, Strategy::bare(size)));
    }
    (matrix, window)
}

#[test]
fn a_step_equals_a_dense_step_from_the_companion_matrix_on() {
    let mut random = seeded(1);
    for (size, keeps_fifth) in (2..=17).flat_map(|size| [(size, true), (size, false)]) {
        let mut matrix = loaded(&gaussian(&mut random, size));
        matrix.keeps_fifth = keeps_fifth;
        let shifts = [vec![Complex64::ZERO; size / 2], gaussian(&mut random, 4)].concat();
        for (step, shift) in shifts.into_iter().enumerate() {
            let expected = dense_step(&dense(&matrix, &(0..size)), shift);
            pass(Backend::Scalar, &matrix, &(0..size), &[shift]);
            assert_similar_by_phases(
                &dense(&matrix, &(0..size)),
                &expected,
                &format!("size {size}, step {step}"),
            );
        }
    }
}

#[test]
fn a_step_on_an_inner_window_equals_a_dense_step_and_spares_the_rest() {
    let mut random = seeded(2);
    for (above, inner, below) in
        (0..4).flat_map(|a| (2..10).flat_map(move |n| (0..3).map(move |b| (a, n, b))))
    {
        let (matrix, window) = split_matrix(above, inner, below);
        let outside = || [dense(&matrix, &(0..above)), dense(&matrix, &(window.end..window.end + below))];
        let untouched = outside();
        for shift in gaussian(&mut random, 3) {
            let expected = dense_step(&dense(&matrix, &window), shift);
            pass(Backend::Scalar, &matrix, &window, &[shift]);
            assert_similar_by_phases(&dense(&matrix, &window), &expected, &format!("window {window:?}"));
        }
        assert_eq!(outside(), untouched);
    }
}

#[test]
fn a_pipelined_pass_equals_its_plain_steps() {
    let mut random = seeded(3);
    for backend in Backend::every_width() {
        for (above, inner, count) in (0..3).flat_map(|a| {
            [3, 4, 9, 22].into_iter().flat_map(move |n| (1..=backend.width()).map(move |c| (a, n, c)))
        }) {
            let ((pipelined, window), (plain, _)) =
                (split_matrix(above, inner, 1), split_matrix(above, inner, 1));
            let shifts = gaussian(&mut random, count);
            pass(backend, &pipelined, &window, &shifts);
            shifts.iter().for_each(|&shift| pass(Backend::Scalar, &plain, &window, &[shift]));
            let what = format!("{backend:?}, {window:?}, {count} shifts");
            assert_similar_by_phases(&dense(&pipelined, &window), &dense(&plain, &window), &what);
        }
    }
}

#[test]
fn a_pass_over_threads_gives_the_bits_of_passes_on_one() {
    let (size, backend, mut random) = (701, Backend::choose(4), seeded(4));
    let monic = gaussian(&mut random, size);
    let (threaded, alone) = (loaded(&monic), loaded(&monic));
    Passes::with(backend, &threaded, &Threads::new(4), |passes| {
        assert!(passes.capacity(size) > backend.width());
        for _ in 0..5 {
            let shifts = gaussian(&mut random, passes.capacity(size));
            passes.run(&(0..size), &shifts, 0.0);
            shifts.chunks(backend.width()).for_each(|shifts| pass(backend, &alone, &(0..size), shifts));
        }
    });
    let moduli = |matrix| dense(matrix, &(0..size)).concat().into_iter().map(|entry| entry.norm());
    assert!(moduli(&threaded).zip(moduli(&alone)).all(|(a, b)| a == b));
}

#[test]
fn the_trimmed_fill_equals_whole_sweeps() {
    let mut random = seeded(5);
    for (backend, size) in Backend::every_width().flat_map(|backend| [5, 60, 61].map(|size| (backend, size)))
    {
        let monic: Vec<Complex64> = (0..size)
            .map(spread_direction)
            .zip(gaussian(&mut random, size))
            .map(|(a, b)| a + b * 0.1)
            .collect();
        let (trimmed, whole) = (loaded(&monic), loaded(&monic));
        let context = &mut Context::quiet(backend);
        Passes::with(backend, &trimmed, &Threads::new(1), |passes| {
            fill(passes, &monic, Strategy::bare(size), (&mut context.progress, &mut context.counts))
        })
        .unwrap();
        (0..size / 2).for_each(|_| pass(Backend::Scalar, &whole, &(0..size), &[Complex64::ZERO]));
        assert_similar_by_phases(
            &dense(&trimmed, &(0..size)),
            &dense(&whole, &(0..size)),
            &format!("{backend:?}, {size}"),
        );
    }
}

/// Roots of unity, each moved a little: well conditioned at any degree.
fn spread_roots(size: usize, seed: u64) -> Vec<Complex64> {
    let noise = gaussian(&mut seeded(seed), size);
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by_key(|k| k.reverse_bits());
    let root = |k: usize| {
        Complex64::cis(std::f64::consts::TAU * k as f64 / size as f64) + noise[k] / (8 * size) as f64
    };
    order.into_iter().map(root).collect()
}

#[test]
fn every_backend_finds_the_eigenvalues_in_few_steps() {
    for (backend, size) in
        Backend::every_width().flat_map(|backend| (1..=20).chain([63, 64]).map(move |size| (backend, size)))
    {
        let (roots, mut found) = (spread_roots(size, 6), vec![Complex64::ZERO; size]);
        let context = &mut Context::quiet(backend);
        Qr::default().eigenvalues(&from_roots(&roots)[..size], false, &mut found, context).unwrap();
        assert!(relative_error(&roots, &found) < 1e-12, "{backend:?}, size {size}");
        assert!(context.counts.qr_steps <= 7 * size as u64, "{backend:?}, size {size}");
    }
}

#[test]
fn rough_estimates_take_under_three_steps_each_and_have_the_errors_of_the_matrix() {
    for (backend, size, real) in Backend::every_width().flat_map(|backend| {
        [(16, false), (17, true), (100, false), (100, true)].map(|(size, real)| (backend, size, real))
    }) {
        let (count, context) = (400 / size, &mut Context::quiet(backend));
        for seed in 0..count as u64 {
            let mut roots = spread_roots(size, seed);
            if real {
                // Pairs, and -1 for an odd size.
                let upper =
                    |k: usize| Complex64::cis(std::f64::consts::PI * (2 * k + 1) as f64 / size as f64);
                let mut pairs: Vec<usize> = (0..size / 2).collect();
                pairs.sort_by_key(|k| k.reverse_bits());
                let moved = pairs.into_iter().map(|k| upper(k) + roots[k] / (8 * size) as f64);
                roots =
                    moved.flat_map(|root| [root, root.conj()]).chain([-Complex64::ONE]).take(size).collect();
            }
            let mut monic = from_roots(&roots)[..size].to_vec();
            monic.iter_mut().filter(|_| real).for_each(|term| term.im = 0.0);
            let mut found = vec![Complex64::ZERO; size];
            Qr::default().eigenvalues(&monic, true, &mut found, context).unwrap();
            // The errors are those of the dropped couplings, which a search on the polynomial would not leave.
            let error = relative_error(&roots, &found);
            assert!(
                (1e-11..2e-3 / size as f64).contains(&error),
                "{backend:?}, size {size}, seed {seed}: {error}"
            );
        }
        let steps = context.counts.qr_steps as f64 / (count * size) as f64;
        assert!((1.5..3.0).contains(&steps), "{backend:?}, size {size}: {steps}");
    }
}

/// The eigenvalues for each of `monics`, which are no more than there are lanes.
fn in_lockstep(backend: Backend, monics: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
    let (size, mut qr) = (monics[0].len(), Lockstep::default());
    let mut rows = vec![vec![Complex64::ZERO; monics.len()]; size];
    let wanted: [f32; 16] = std::array::from_fn(|lane| f32::from(lane < monics.len()));
    qr.prepare(2 * backend.width(), size).unwrap();
    dispatch!(backend, |zero| {
        let like = zero.narrow(zero);
        let mut matrices = qr.matrices(like, size);
        for power in 0..size {
            matrices.monic.store(power, Cx::gather_by(like, monics, |monic| monic[power]));
        }
        matrices.solve(like.load(&wanted));
        for (index, row) in rows.iter_mut().enumerate() {
            matrices.eigenvalues.load(index).scatter(row);
        }
    });
    (0..monics.len()).map(|lane| rows.iter().map(|row| row[lane]).collect()).collect()
}

#[test]
fn each_lane_in_lockstep_finds_its_own_eigenvalues() {
    for (backend, size) in
        Backend::every_width().flat_map(|backend| [1, 2, 3, 4, 7, 16, 32].map(|size| (backend, size)))
    {
        let roots: Vec<_> = (0..2 * backend.width()).map(|lane| spread_roots(size, lane as u64)).collect();
        let monics: Vec<_> = roots.iter().map(|roots| from_roots(roots)[..size].to_vec()).collect();
        let found = in_lockstep(backend, &monics);
        for (lane, roots) in roots.iter().enumerate() {
            let error = relative_error(roots, &found[lane]);
            // Floats leave about 1e-6, and a coupling of `TOLERANCE` up to ten times that.
            assert!(error < 2e-5, "{backend:?}, size {size}, lane {lane}: {error}");
        }
        let last = monics.len() - 1;
        assert_eq!(in_lockstep(backend, &monics[last..])[0], found[last], "{backend:?}, size {size}");
    }
}

#[test]
fn restoring_removes_a_defect_by_a_move_of_its_size() {
    let (size, mut random) = (41, seeded(7));
    let (matrix, window, mut restorer) =
        (loaded(&from_roots(&spread_roots(size, 7))[..size]), 0..size, Restorer::default());
    (0..size).for_each(|k| pass(Backend::Scalar, &matrix, &window, &[spread_direction(k)]));
    let sound = dense(&matrix, &window);
    for (i, noise) in (0..size - 2).step_by(2).zip(gaussian(&mut random, size)) {
        matrix.set_entry(i, 3, matrix.entry(i, i + 2) + noise * 1e-7);
    }
    let distance = || {
        dense(&matrix, &window)
            .concat()
            .iter()
            .zip(sound.concat())
            .map(|(a, b)| (a - b).norm())
            .fold(0.0, f64::max)
    };
    // A - A⁻ᴴ has rank two just if Aᴴ(A - L Wᵀ) = I.
    let defect = || {
        let a = dense(&matrix, &window);
        let low_rank = |i: usize, j: usize| {
            Complex64::from(step::generated(matrix.left(i).map(Into::into), matrix.right(j)))
        };
        let product = |i: usize, j: usize| {
            (0..size).map(|k| a[k][i].conj() * (a[k][j] - low_rank(k, j))).sum::<Complex64>()
        };
        (0..size * size)
            .map(|k| (product(k / size, k % size) - f64::from(k / size == k % size)).norm())
            .fold(0.0, f64::max)
    };
    assert!(defect() > 1e-8);
    restorer.reserve(size).unwrap();
    restorer.restore(&matrix, &window);
    assert!(defect() < 1e-12 && distance() < 1e-5, "{}, {}", defect(), distance());
}
