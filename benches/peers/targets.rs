//! The ratios that the project holds itself to, each from one race.

use crate::contenders::{Contender, Input, one_call, reused};
use crate::race::{Family, Outcome, duration, joined, race, sample_size};
use cmvroots::Method;

/// The worst relative error that counts as full accuracy, 2^-50.
const FULL_ACCURACY: f64 = 4.0 * f64::EPSILON;

/// Prints a row for `ours` against `theirs`, which should take `least` times as long.
fn report(work: &str, against: &str, ours: Outcome, theirs: Outcome, least: f64) {
    let ratio = theirs.seconds / ours.seconds;
    let verdict = if ratio >= least && ours.error <= FULL_ACCURACY { "" } else { " **missed**" };
    let times = format!("{} | {against} | {}", duration(ours.seconds), duration(theirs.seconds));
    println!("| {work} | {times} | {ratio:.*}{verdict} | {least} |", if ratio < 10.0 { 2 } else { 0 });
}

fn duel(ours: (&mut Contender, &[Input]), theirs: (&mut Contender, &[Input]), seconds: f64) -> [Outcome; 2] {
    let outcomes = race(&mut [(ours.0, ours.1), (theirs.0, theirs.1)], 3, seconds);
    [outcomes[0], outcomes[1]]
}

fn find<'a>(peers: &'a mut [Contender], name: &str) -> Option<&'a mut Contender> {
    peers.iter_mut().find(|peer| peer.name.eq_ignore_ascii_case(name))
}

pub fn run(peers: &mut [Contender]) {
    large_degrees(peers);
    for (family, name, one_call_least, batch_least) in
        [(Family::Complex, "zgeev", 1.5, 6.0), (Family::Real, "dgeev", 1.0, 3.0)]
    {
        let Some(peer) = find(peers, name) else { continue };
        let outcomes = (4..=64).map(|degree| {
            let inputs = family.inputs(degree, sample_size(degree));
            (degree, duel((&mut one_call(), &inputs), (peer, &inputs), 0.6))
        });
        let ratio = |[ours, theirs]: &[Outcome; 2]| {
            if ours.error > FULL_ACCURACY { 0.0 } else { theirs.seconds / ours.seconds }
        };
        if let Some((degree, [ours, theirs])) = outcomes.min_by(|a, b| ratio(&a.1).total_cmp(&ratio(&b.1))) {
            report(
                &format!("One call, worst of degrees 4 to 64: {degree}"),
                name,
                ours,
                theirs,
                one_call_least,
            );
        }
        for degree in [4, 8, 16] {
            let inputs = family.inputs(degree, 256);
            let [ours, theirs] =
                duel((&mut reused("", Method::Auto, 1), &[joined(&inputs)]), (peer, &inputs), 2.0);
            report(&format!("Batch, degree {degree}"), name, ours, theirs, batch_least);
        }
    }
    threads();
}

fn large_degrees(peers: &mut [Contender]) {
    let goals = [
        (Method::Qr, 64, "zgeev", 4.0),
        (Method::Qr, 256, "zgeev", 15.0),
        (Method::Qr, 1024, "zgeev", 40.0),
        (Method::Qr, 1024, "eiscor", 5.0),
        (Method::Qr, 1024, "FPML", 1.0),
        (Method::Aberth, 64, "zgeev", 20.0),
        (Method::Aberth, 256, "zgeev", 80.0),
        (Method::Aberth, 1024, "zgeev", 180.0),
        (Method::Aberth, 256, "FPML", 3.0),
        (Method::Aberth, 1024, "FPML", 3.0),
    ];
    for (method, degree, name, least) in goals {
        let Some(peer) = find(peers, name) else { continue };
        let mut ours = if method == Method::Qr { one_call() } else { reused("Aberth", method, 1) };
        let inputs = Family::Complex.inputs(degree, sample_size(degree));
        let work =
            format!("{}, degree {degree}", if method == Method::Qr { "Default (QR)" } else { "Aberth" });
        let [ours, theirs] = duel((&mut ours, &inputs), (peer, &inputs), 3.0);
        report(&work, name, ours, theirs, least);
    }
}

fn threads() {
    let large = Family::Complex.inputs(4096, 1);
    let batch = [joined(&Family::Complex.inputs(8, 20_000))];
    for (work, method, inputs, least) in [
        ("QR, degree 4096", Method::Qr, &large[..], 1.5),
        ("Aberth, degree 4096", Method::Aberth, &large, 1.7),
        ("batch, degree 8", Method::Auto, &batch, 1.7),
    ] {
        let [two, one] =
            duel((&mut reused("", method, 2), inputs), (&mut reused("", method, 1), inputs), 8.0);
        report(&format!("Two threads: {work}"), "one thread", two, one, least);
    }
}

/// Degrees 100,000 and 1,000,000.
pub fn run_huge(peers: &mut [Contender]) {
    let time = |contender: &mut Contender, degree, rounds| {
        race(&mut [(contender, &Family::Complex.inputs(degree, 1))], rounds, 0.0)[0]
    };
    let large = time(&mut one_call(), 100_000, 4);
    if let Some(zgeev) = find(peers, "zgeev") {
        report("Default, degree 100,000", "zgeev, degree 1024", large, time(zgeev, 1024, 3), 1.0);
    }
    let fifteen_times = Outcome { seconds: 15.0 * large.seconds, ..large };
    report(
        "Default, degree 1,000,000",
        "15 × degree 100,000",
        time(&mut one_call(), 1_000_000, 2),
        fifteen_times,
        1.0,
    );
}
