//! Tables 1 to 3 and the pictures of Bevilacqua, Del Corso and Gemignani, "A CMV-based
//! eigensolver for companion matrices". `docs/accuracy.md` explains the columns.

#[path = "../tests/solver/polynomials.rs"]
mod polynomials;

use cmvroots::{Complex64, Method, Solver};
use plotters::prelude::*;
use polynomials::{Random, complex, distances, paper_p1, paper_p2, paper_p3, product, seeded};
use rand::Rng;
use std::error::Error;
use std::path::Path;

/// n, and the published nne/ε (for Table 3 its largest), err, werr and averit.
type Published = (usize, [f64; 4]);
type Generator = fn(usize, &mut Random) -> Vec<f64>;

#[rustfmt::skip]
const FAMILIES: [(&str, Generator, usize, &[Published]); 9] = [
    ("P1", |n, _| paper_p1(n), 1, &[
        (64, [4.14e4, 4.12e-14, 7.47e-3, 4.55]), (128, [1.65e5, 1.16e-13, 5.29e-3, 4.53]),
        (256, [6.57e5, 2.84e-13, 3.24e-3, 4.51]), (512, [2.62e6, 8.87e-13, 2.54e-3, 4.51]),
        (1024, [1.05e7, 2.61e-12, 1.87e-3, 4.51])]),
    ("P2", |n, _| paper_p2(n), 1, &[
        (64, [2.36e5, 3.94e-12, 7.52e-2, 3.66]), (128, [1.62e6, 1.03e-10, 2.86e-1, 3.44]),
        (256, [1.13e7, 1.21e-9, 4.84e-1, 3.23]), (512, [8.01e7, 2.73e-8, 1.53, 3.06]),
        (1024, [5.77e8, 5.45e-6, 4.26e1, 2.97])]),
    ("P3, λ = 0.9", |n, _| paper_p3(n, 0.9), 1, &[
        (64, [1.10e4, 4.12e-15, 1.69e-3, 2.94]), (128, [2.20e4, 1.07e-14, 2.18e-3, 2.67]),
        (256, [4.41e4, 2.83e-14, 2.88e-3, 2.57]), (512, [8.83e4, 3.83e-14, 1.96e-3, 2.53]),
        (1024, [1.77e5, 4.19e-14, 1.07e-3, 2.51])]),
    ("P3, λ = 0.999", |n, _| paper_p3(n, 0.999), 1, &[
        (64, [1.08e6, 6.48e-15, 2.71e-5, 3.03]), (128, [2.16e6, 9.97e-15, 2.08e-5, 2.71]),
        (256, [4.34e6, 2.50e-14, 2.59e-5, 2.58]), (512, [8.68e6, 3.66e-14, 1.90e-5, 2.54]),
        (1024, [1.74e7, 4.25e-14, 1.10e-5, 2.52])]),
    ("P4, Bernoulli", |n, _| bernoulli(n), 1, &[
        (10, [5.01e5, 2.75e-14, 2.47e-4, 3.50]), (20, [1.34e13, 2.47e-13, 8.31e-11, 3.50]),
        (30, [5.94e25, 2.02e-12, 1.53e-22, 3.77])]),
    ("P4, Chebyshev", |n, _| chebyshev(n), 1, &[
        (10, [4.82e6, 5.34e-12, 4.99e-3, 3.40]), (20, [1.69e14, 3.52e-5, 9.41e-4, 3.40]),
        (30, [6.27e21, 1.89e-1, 1.36e-7, 4.03])]),
    ("P4, exponential", |n, _| exponential(n), 1, &[
        (10, [2.93e8, 3.12e-14, 4.79e-7, 3.20]), (20, [9.83e25, 1.27e-11, 5.81e-22, 3.35]),
        (30, [8.49e47, 3.77e-8, 2.00e-40, 3.30])]),
    ("P5", random_decades, 50, &[
        (32, [1.49e20, 7.50e-3, 1.94e-1, 3.67]), (64, [3.66e19, 5.33e-4, 2.40e-3, 3.65]),
        (128, [7.43e19, 4.48e-3, 1.47e-1, 3.41])]),
    ("P6", symmetrised, 50, &[
        (16, [5.47e19, 1.71e-2, 6.16e-3, 3.53]), (32, [2.49e22, 1.34e-2, 9.48e-3, 3.61]),
        (64, [2.13e20, 4.76e-2, 1.51e-2, 3.42]), (128, [6.96e23, 1.40e-1, 8.71, 3.33])]),
];

/// The Bernoulli numbers come from the tangent numbers, whose recurrence has no cancellation.
fn bernoulli(n: usize) -> Vec<f64> {
    let mut tangent = vec![1.0; n / 2 + 1];
    (2..=n / 2).for_each(|k| tangent[k] = (k - 1) as f64 * tangent[k - 1]);
    for (k, j) in (2..=n / 2).flat_map(|k| (k..=n / 2).map(move |j| (k, j))) {
        tangent[j] = (j - k) as f64 * tangent[j - 1] + (j - k + 2) as f64 * tangent[j];
    }
    let number = |m: usize| match (m, 2f64.powi(m as i32)) {
        (0, _) => 1.0,
        (1, _) => -0.5,
        _ if m % 2 == 1 => 0.0,
        (_, power) => -(-1f64).powi(m as i32 / 2) * m as f64 * tangent[m / 2] / (power * (power - 1.0)),
    };
    let binomial = |j: usize| (0..j).fold(1.0, |value, k| value * (n - k) as f64 / (k + 1) as f64);
    (0..=n).map(|j| binomial(j) * number(n - j)).collect()
}

fn chebyshev(n: usize) -> Vec<f64> {
    let (mut lower, mut upper) = (vec![0.0; n + 1], vec![0.0; n + 1]);
    (lower[0], upper[1]) = (1.0, 1.0);
    for _ in 1..n {
        let next = (0..=n).map(|k| if k > 0 { 2.0 * upper[k - 1] } else { 0.0 } - lower[k]).collect();
        lower = std::mem::replace(&mut upper, next);
    }
    upper
}

fn exponential(n: usize) -> Vec<f64> {
    (0..=n).map(|j| (1..=j).fold(1.0, |term, k| term * 2.0 / k as f64)).collect()
}

fn random_decades(n: usize, random: &mut Random) -> Vec<f64> {
    (0..=n).map(|_| random.random_range(-1.0..1.0) * 10f64.powf(random.random_range(-3.0..3.0))).collect()
}

fn symmetrised(n: usize, random: &mut Random) -> Vec<f64> {
    let factor = complex(&random_decades(n, random));
    let reversed: Vec<Complex64> = factor.iter().rev().copied().collect();
    product(&factor, &reversed).iter().map(|term| term.re).collect()
}

/// The roots, the mean of their radii, and the QR steps per root.
fn solve(coeffs: &[f64], refine: bool) -> (Vec<Complex64>, f64, f64) {
    let (mut solver, degree) = (Solver::new(), coeffs.len() - 1);
    (solver.options.method, solver.options.refine) = (Method::Qr, refine);
    let (mut roots, mut radii) = (vec![Complex64::ZERO; degree], vec![0.0; degree]);
    _ = solver.solve(&complex(coeffs), &mut roots, Some(&mut radii)).unwrap();
    (roots, mean(&radii), solver.statistics().qr_steps as f64 / degree as f64)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The paper's nne/ε: the size of the representation times the condition number, in the infinity
/// norm, of the eigenvector matrix. That is Vandermonde's, with columns of length 1.
fn expected_error(coeffs: &[f64], roots: &[Complex64]) -> f64 {
    let n = roots.len();
    let largest = coeffs.iter().fold(0.0, |largest: f64, term| largest.max(term.abs()));
    let band = coeffs[n.saturating_sub(3)..n]
        .iter()
        .chain(&coeffs[..1])
        .map(|term| (term / coeffs[n]).abs())
        .sum::<f64>();
    let representation = band.max(1.0) + largest / coeffs[0].abs() + largest / coeffs[n].abs();
    let (mut row_sums, mut inverse_norm) = (vec![0.0; n], 0.0f64);
    for &root in roots {
        // Outside the unit circle the reversed polynomial gives the same column, upside down.
        let outside = root.norm() > 1.0;
        let (x, term) =
            (if outside { root.inv() } else { root }, |k: usize| coeffs[if outside { n - k } else { k }]);
        let length = (0..n).map(|k| x.norm().powi(2 * k as i32)).sum::<f64>().sqrt();
        // A row of the inverse holds the coefficients of p(z)/(z - x), over their value at x.
        let (mut quotient, mut value, mut size) = (Complex64::ZERO, Complex64::ZERO, 0.0);
        for k in (0..n).rev() {
            row_sums[if outside { n - 1 - k } else { k }] += x.norm().powi(k as i32) / length;
            quotient = quotient * x + term(k + 1);
            (value, size) = (value * x + quotient, size + quotient.norm());
        }
        inverse_norm = inverse_norm.max(length * size / value.norm());
    }
    representation * row_sums.into_iter().fold(0.0, f64::max) * inverse_norm
}

fn tables() {
    println!(
        "| Family | n | nne/ε | paper | err | paper | werr | paper | averit | paper | refined err |\n|---|{}",
        "--:|".repeat(10)
    );
    for (name, generate, trials, rows) in FAMILIES {
        for &(n, published) in rows {
            let (mut random, mut worst) = (seeded(n as u64), [0.0f64; 5]);
            for coeffs in (0..trials).map(|_| generate(n, &mut random)) {
                let ((bare, _, steps), (refined, bound, _)) = (solve(&coeffs, false), solve(&coeffs, true));
                let (nne, err) = (expected_error(&coeffs, &refined), mean(&distances(&refined, &bare)));
                let figures = [nne, err, err / (nne * f64::EPSILON), steps, bound];
                worst = std::array::from_fn(|column| worst[column].max(figures[column]));
            }
            let pair = |column: usize| format!("{:.1e} | {:.1e}", worst[column], published[column]);
            let averit = format!("{:.2} | {:.2}", worst[3], published[3]);
            println!(
                "| {name} | {n} | {} | {} | {} | {averit} | {:.1e} |",
                pair(0),
                pair(1),
                pair(2),
                worst[4]
            );
        }
    }
}

fn pictures(file: &Path) -> Result<(), Box<dyn Error>> {
    let sets = [
        ("P2, n = 128", paper_p2(128)),
        ("P3, λ = 0.9, n = 128", paper_p3(128, 0.9)),
        ("P3, λ = 0.999, n = 128", paper_p3(128, 0.999)),
        ("Bernoulli 20", bernoulli(20)),
        ("Chebyshev 20", chebyshev(20)),
        ("Exponential 20", exponential(20)),
        ("Exponential 30", exponential(30)),
    ];
    let page = SVGBackend::new(file, (1040, 540)).into_drawing_area();
    page.fill(&WHITE)?;
    for (panel, (title, coeffs)) in page.split_evenly((2, 4)).iter().zip(sets) {
        let (bare, refined) = (solve(&coeffs, false).0, solve(&coeffs, true).0);
        let mut moduli: Vec<f64> = refined.iter().map(|root| root.norm()).collect();
        moduli.sort_by(f64::total_cmp);
        // The second largest: P3 has one root far outside the picture.
        let reach = 1.15 * moduli[moduli.len() - 2];
        let mut chart = (ChartBuilder::on(panel)
            .caption(title, ("sans-serif", 15))
            .margin(8)
            .x_label_area_size(22)
            .y_label_area_size(36))
        .build_cartesian_2d(-reach..reach, -reach..reach)?;
        chart.configure_mesh().disable_mesh().x_labels(5).y_labels(5).draw()?;
        let visible = |roots: Vec<Complex64>| {
            roots.into_iter().filter(move |root| root.norm() < reach).map(|root| (root.re, root.im))
        };
        chart.draw_series(visible(refined).map(|point| Circle::new(point, 3, BLACK)))?;
        chart.draw_series(visible(bare).map(|point| Circle::new(point, 1, RED.filled())))?;
    }
    Ok(page.present()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    tables();
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("paper.svg");
    pictures(&file)?;
    println!("\nThe pictures are in {}", file.display());
    Ok(())
}
