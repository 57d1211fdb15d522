//! Our speed over that of the fastest peer, at each degree and each vector width.

use crate::contenders::{Contender, one_call, reused, side_by_side};
use crate::race::{Family, Outcome, duration, joined, race, sample_size};
use crate::sweep::COLOURS;
use cmvroots::Method;
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

/// The peers that are ever the fastest, and the degree beyond which the dense ones are far behind.
const QUICK_PEERS: [&str; 4] = ["GSL", "dhseqr", "zhseqr", "FPML"];
const LARGEST_DENSE: usize = 64;
const FAMILIES: [Family; 3] = [Family::Real, Family::Complex, Family::Graded];
/// The rows of the table: each has the worst ratio over its degrees.
const SINGLE_ROWS: [(usize, usize); 9] =
    [(2, 2), (3, 15), (16, 32), (33, 63), (64, 128), (256, 256), (512, 1024), (2048, 2048), (4096, 4096)];
const BATCH_ROWS: [(usize, usize); 5] = [(3, 3), (4, 4), (5, 8), (9, 15), (16, 32)];

/// Each degree is timed this often, far apart, as a busy spell can outlast one visit.
const VISITS: usize = 4;

/// How we are called.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Default,
    Aberth,
    Batch,
}

/// A family, a width, and the ratio at each degree.
type Curve = (Family, usize, Vec<(usize, f64)>);

/// The widths to measure: this CPU's, and AVX2 too if it has AVX-512.
fn widths() -> Vec<usize> {
    let mut solver = cmvroots::Solver::new();
    _ = solver.solve(&[1.0], &mut [], None);
    let widest = solver.statistics().lanes;
    if widest == 8 { vec![8, 4] } else { vec![widest] }
}

fn measure(peers: &mut [Contender], families: &[Family], degrees: &[usize], way: Way) -> Vec<Curve> {
    let (widths, mut curves) = (widths(), Vec::new());
    for &family in families {
        let mut best: Vec<_> = degrees.iter().map(|&degree| contest(peers, family, degree, way)).collect();
        for _ in 1..VISITS {
            for (best, &degree) in best.iter_mut().zip(degrees) {
                for (best, outcome) in best.iter_mut().zip(contest(peers, family, degree, way)) {
                    (best.seconds, best.error) =
                        (best.seconds.min(outcome.seconds), best.error.max(outcome.error));
                }
            }
        }
        for (index, &width) in widths.iter().enumerate() {
            let ratio = |(outcomes, &degree): (&Vec<Outcome>, &usize)| {
                let fastest =
                    outcomes[widths.len()..].iter().map(|outcome| outcome.seconds).reduce(f64::min)?;
                Some((degree, outcomes[index].ratio_to(fastest)))
            };
            curves.push((family, width, best.iter().zip(degrees).filter_map(ratio).collect()));
        }
    }
    curves
}

/// Our outcome at each width, and then those of the peers.
fn contest(peers: &mut [Contender], family: Family, degree: usize, way: Way) -> Vec<Outcome> {
    let batch = way == Way::Batch;
    let (widths, inputs) = (widths(), family.inputs(degree, if batch { 256 } else { sample_size(degree) }));
    let whole = [joined(&inputs)];
    // The widest runs with no option set, as `cmv_roots` does.
    let make = |lanes| match way {
        Way::Default => one_call(lanes),
        Way::Aberth => reused("", Method::Aberth, 1, lanes),
        Way::Batch => reused("", Method::Auto, 1, lanes),
    };
    let mut ours: Vec<_> =
        widths.iter().map(|&width| make(if width == widths[0] { 0 } else { width })).collect();
    let mut entries: Vec<_> =
        ours.iter_mut().map(|ours| (ours, if batch { &whole[..] } else { &inputs })).collect();
    let takes_part = |peer: &&mut Contender| {
        QUICK_PEERS.contains(&peer.name.as_str())
            && (family != Family::Complex || !peer.real_only)
            && (degree <= LARGEST_DENSE || peer.name == "FPML")
    };
    entries.extend(peers.iter_mut().filter(takes_part).map(|peer| (peer, &inputs[..])));
    race(&mut entries, 2, 0.15)
}

fn print_table(title: &str, curves: &[Curve], rows: &[(usize, usize)]) {
    let heads: Vec<String> =
        curves.iter().map(|(family, width, _)| format!("{family:?}, {width} lanes")).collect();
    println!("\n| {title} | {} |\n|{}", heads.join(" | "), "--:|".repeat(heads.len() + 1));
    for &(low, high) in rows {
        let cell = |curve: &Curve| {
            let ratios = curve.2.iter().filter(|point| (low..=high).contains(&point.0));
            ratios.map(|point| point.1).reduce(f64::min).map_or(String::new(), |worst| format!("{worst:.2}"))
        };
        let degrees = if low == high { low.to_string() } else { format!("{low} to {high}") };
        println!("| {degrees} | {} |", curves.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }
}

pub fn single_calls(peers: &mut [Contender], directory: &Path) -> Result<(), Box<dyn Error>> {
    // Above 32 the ratios are smooth. The odd step meets every remainder of a vector's width.
    let mut degrees: Vec<usize> =
        (2..=32).chain((33..128).step_by(5)).chain([64, 128]).chain((8..=12).map(|bits| 1 << bits)).collect();
    degrees.sort_unstable();
    let curves = measure(peers, &FAMILIES, &degrees, Way::Default);
    print_table("One call, degree", &curves, &SINGLE_ROWS);
    plot(&directory.join("ratios.svg"), &curves)
}

pub fn aberth_calls(peers: &mut [Contender]) {
    let sampled = [64, 80, 100, 128, 180, 256, 400, 600, 800, 1024, 1500, 2048, 4096];
    let degrees: Vec<_> = [4].into_iter().chain(16..=32).chain((33..64).step_by(5)).chain(sampled).collect();
    let curves = measure(peers, &FAMILIES[..2], &degrees, Way::Aberth);
    let rows = [(4, 4), (16, 32), (33, 63), (64, 128), (180, 400), (600, 1024), (1500, 2048), (4096, 4096)];
    print_table("Aberth, degree", &curves, &rows);
}

pub fn batches(peers: &mut [Contender]) {
    let curves = measure(peers, &FAMILIES[..2], &(3..=32).collect::<Vec<_>>(), Way::Batch);
    print_table("Batch, degree", &curves, &BATCH_ROWS);
}

/// Prints a row for `ours` against `theirs`.
pub fn report(work: &str, against: &str, ours: Outcome, theirs: Outcome) {
    let (ratio, times) =
        (ours.ratio_to(theirs.seconds), [ours, theirs].map(|outcome| duration(outcome.seconds)));
    println!(
        "| {work} | {} | {against} | {} | {ratio:.*} |",
        times[0],
        times[1],
        if ratio < 10.0 { 2 } else { 0 }
    );
}

pub fn print_head() {
    println!("\n| Work | Time | Against | Time | Ratio |\n|---|--:|---|--:|--:|");
}

/// The default against the other peers and methods, and two threads against one.
pub fn duels(peers: &mut [Contender]) {
    print_head();
    for (degree, name) in
        [(64, "zgeev"), (1024, "zgeev"), (1024, "eiscor"), (64, "Aberth"), (1024, "Aberth"), (4096, "Aberth")]
    {
        let Some(peer) = peers.iter_mut().find(|peer| peer.name == name) else { continue };
        let inputs = Family::Complex.inputs(degree, sample_size(degree));
        let outcomes = race(&mut [(&mut one_call(0), &inputs), (peer, &inputs)], 3, 2.0);
        report(&format!("Default, degree {degree}"), name, outcomes[0], outcomes[1]);
    }
    let (large, batch) = (Family::Complex.inputs(4096, 1), [joined(&Family::Complex.inputs(8, 20_000))]);
    for (work, method, inputs) in [
        ("QR, degree 4096", Method::Qr, &large[..]),
        ("Aberth, degree 4096", Method::Aberth, &large),
        ("Aberth, degree 100,000", Method::Aberth, &Family::Complex.inputs(100_000, 1)),
        ("batch, degree 8", Method::Auto, &batch),
    ] {
        for lanes in widths() {
            let [mut two, mut one] = [2, 1].map(|threads| reused("", method, threads, lanes));
            let outcomes = race(
                &mut [(&mut two, inputs), (&mut one, inputs), (&mut side_by_side(method, lanes), inputs)],
                3,
                4.0,
            );
            report(&format!("Two threads: {work}, {lanes} lanes"), "one thread", outcomes[0], outcomes[1]);
            let each = Outcome { seconds: outcomes[2].seconds / 2.0, ..outcomes[2] };
            report("The same as two separate solves", "one thread", each, outcomes[1]);
        }
    }
}

fn plot(file: &Path, curves: &[Curve]) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(file, (960, 420)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut builder = ChartBuilder::on(&page);
    builder
        .caption("One call of the default, against the fastest of GSL, LAPACK and FPML", ("sans-serif", 20));
    let mut chart = (builder.margin(14).x_label_area_size(40).y_label_area_size(56))
        .build_cartesian_2d((2.0..4096.0).log_scale().base(2.0), (0.25..16.0).log_scale().base(2.0))?;
    (chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 14))
        .x_desc("degree")
        .y_desc("times faster"))
    .x_label_formatter(&|degree| format!("{degree}"))
    .y_label_formatter(&|ratio| format!("{ratio}"))
    .draw()?;
    chart.draw_series(LineSeries::new([(2.0, 1.0), (4096.0, 1.0)], BLACK))?;
    for ((family, width, ratios), colour) in curves.iter().zip([0, 1, 2, 3, 6, 5].map(|index| COLOURS[index]))
    {
        let style = colour.stroke_width(2);
        (chart.draw_series(LineSeries::new(
            ratios.iter().map(|&(degree, ratio)| (degree as f64, ratio)),
            style,
        ))?)
        .label(format!("{family:?}, {width} lanes"))
        .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperRight)
        .label_font(("sans-serif", 14))
        .background_style(WHITE)
        .draw()?;
    Ok(page.present()?)
}
