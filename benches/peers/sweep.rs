//! Time and accuracy of every contender, by family and degree.

use crate::contenders::Contender;
use crate::race::{Family, Outcome, duration, race, sample_size};
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

/// A contender that takes longer than this skips the higher degrees.
const PATIENCE_SECONDS: f64 = 0.3;
pub const COLOURS: [RGBColor; 9] = [
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(120, 120, 120),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(110, 60, 170),
];

/// A contender's name, colour, and outcome by degree.
type Curve = (String, RGBColor, Vec<(usize, Outcome)>);

pub fn run(contenders: &mut [Contender], directory: &Path) -> Result<(), Box<dyn Error>> {
    for family in [Family::Complex, Family::Graded] {
        let takes_part = |contender: &Contender| {
            contender.name != "dhseqr" && (family != Family::Complex || !contender.real_only)
        };
        let mut field: Vec<(&mut Contender, Curve)> = (contenders
            .iter_mut()
            .filter(|contender| takes_part(contender))
            .zip(COLOURS.into_iter().cycle()))
        .map(|(contender, colour)| {
            let name = contender.name.clone();
            (contender, (name, colour, Vec::new()))
        })
        .collect();
        let names: Vec<&str> = field.iter().map(|(_, curve)| curve.0.as_str()).collect();
        println!(
            "\n### {}\n\n| Degree | {} |\n|{}",
            family.title(),
            names.join(" | "),
            "--:|".repeat(names.len() + 1)
        );
        for degree in (1..=14).map(|bits| 1 << bits) {
            let inputs = family.inputs(degree, sample_size(degree));
            let is_in =
                |curve: &Curve| curve.2.last().is_none_or(|(_, last)| last.seconds < PATIENCE_SECONDS);
            let (mut entries, curves): (Vec<_>, Vec<_>) = (field.iter_mut())
                .filter(|(_, curve)| is_in(curve))
                .map(|(contender, curve)| ((&mut **contender, &inputs[..]), curve))
                .unzip();
            for (curve, outcome) in curves.into_iter().zip(race(&mut entries, 1, 0.5)) {
                curve.2.push((degree, outcome));
            }
            let cells: Vec<String> = field.iter().map(|(_, curve)| cell(curve, degree)).collect();
            println!("| {degree} | {} |", cells.join(" | "));
        }
        let curves: Vec<Curve> = field.into_iter().map(|(_, curve)| curve).collect();
        plot(&directory.join(format!("{family:?}.svg").to_lowercase()), family.title(), &curves)?;
    }
    Ok(())
}

fn cell(curve: &Curve, degree: usize) -> String {
    match curve.2.last().filter(|last| last.0 == degree) {
        None => String::new(),
        Some((_, outcome)) if outcome.error.is_infinite() => format!("{}, failed", duration(outcome.seconds)),
        Some((_, outcome)) => format!("{}, {:.0e}", duration(outcome.seconds), outcome.error),
    }
}

fn plot(file: &Path, title: &str, curves: &[Curve]) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(file, (960, 420)).into_drawing_area();
    page.fill(&WHITE)?;
    let panels = page.titled(title, ("sans-serif", 20))?.split_evenly((1, 2));
    for (panel, is_time) in panels.iter().zip([true, false]) {
        let (range, label) =
            if is_time { (1e-7..1e2, "seconds") } else { (1e-17..1e1, "worst relative error") };
        let mut chart = (ChartBuilder::on(panel).margin(14).x_label_area_size(40).y_label_area_size(64))
            .build_cartesian_2d((2.0..16384.0).log_scale(), range.log_scale())?;
        (chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 14))
            .x_desc("degree")
            .y_desc(label))
        .x_label_formatter(&|degree| format!("{degree}"))
        .y_label_formatter(&|value| format!("{value:.0e}"))
        .draw()?;
        for (name, colour, outcomes) in curves {
            let value = |outcome: &Outcome| if is_time { outcome.seconds } else { outcome.error.min(1e1) };
            let (points, style) = (
                outcomes.iter().map(|(degree, outcome)| (*degree as f64, value(outcome))),
                colour.stroke_width(2),
            );
            chart
                .draw_series(LineSeries::new(points, style))?
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        if is_time {
            let mut legend = chart.configure_series_labels();
            legend
                .position(SeriesLabelPosition::UpperLeft)
                .label_font(("sans-serif", 14))
                .background_style(WHITE)
                .draw()?;
        }
    }
    Ok(page.present()?)
}
