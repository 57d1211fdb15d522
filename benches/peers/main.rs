//! Time and accuracy beside other root finders, on the same inputs in one run.
//!
//! Arguments: any of `PARTS` (default: all), and `NAME=PATH` for each
//! further peer. Prints Markdown tables and writes plots. `docs/performance.md` has the method.
#![allow(unsafe_code)]

mod answers;
mod contenders;
mod hard;
#[path = "../../tests/solver/polynomials.rs"]
mod polynomials;
mod race;
mod ratios;
mod sweep;
mod warm;

use cmvroots::Method;
use std::error::Error;
use std::path::Path;

const PARTS: [&str; 11] =
    ["calls", "aberth", "batches", "duels", "warm", "intervals", "sides", "exact", "hard", "huge", "sweep"];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if !arguments.iter().any(|argument| argument == "--bench") {
        // `cargo test --all-targets` runs benchmarks too, without this flag.
        return Ok(());
    }
    let mut field = vec![contenders::one_call(0), contenders::reused("Aberth", Method::Aberth, 1, 0)];
    let packaged = [
        ("libopenblas-dev", contenders::lapack().map(Vec::from)),
        ("libgsl-dev", contenders::gsl().map(|peer| vec![peer])),
        ("libmps-dev", contenders::mpsolve().map(|peer| vec![peer.contender()])),
    ];
    for (package, peers) in packaged {
        match peers {
            Some(peers) => field.extend(peers),
            None => println!("SKIPPED: the peers from {package}, which is not installed"),
        }
    }
    let (mut parts, mut real_finders) = (Vec::new(), Vec::new());
    for argument in arguments.iter().filter(|argument| *argument != "--bench") {
        match argument.split_once('=') {
            Some((name, path)) if let Some(peer) = contenders::interval_plug_in(path) => {
                real_finders.push((name.to_owned(), peer))
            }
            Some((name, path)) => field.push(
                contenders::plug_in(name, path).ok_or(format!("no peer_roots or peer_interval in {path}"))?,
            ),
            None if PARTS.contains(&argument.as_str()) => parts.push(argument.as_str()),
            None => return Err(format!("{argument} is neither NAME=PATH nor one of {PARTS:?}").into()),
        }
    }
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR"));
    for part in PARTS.into_iter().filter(|part| parts.is_empty() || parts.contains(part)) {
        match part {
            "calls" => ratios::single_calls(&mut field, directory)?,
            "aberth" => ratios::aberth_calls(&mut field),
            "warm" => [warm::guesses, warm::close_pairs].iter().for_each(|table| table()),
            "intervals" if real_finders.is_empty() => {
                println!("SKIPPED: intervals, which need a further peer")
            }
            "intervals" => answers::intervals(&mut real_finders),
            "sides" => answers::sides(),
            "batches" => ratios::batches(&mut field),
            "duels" => ratios::duels(&mut field),
            "exact" => contenders::mpsolve().iter().for_each(hard::exact),
            "hard" => hard::multiple_and_noisy(),
            "huge" => hard::huge(),
            _ => sweep::run(&mut field, directory)?,
        }
    }
    println!("\nAny plots are in {}", directory.display());
    Ok(())
}
