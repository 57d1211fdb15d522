//! Progress reports and cancellation.

use crate::common::*;
use cmvroots::{Complex64, Error, Method, Solver, Status};
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, channel};

/// A solver that cancels at report number `last`, and the reports that it gets.
fn watched(method: Method, threads: usize, last: usize) -> (Solver, Receiver<(usize, usize)>) {
    let (mut solver, (sender, reports), caller) = (solver(method), channel(), std::thread::current().id());
    let mut count = 0;
    solver.options.threads = threads;
    solver.set_progress(move |done, total| {
        assert_eq!(std::thread::current().id(), caller);
        sender.send((done, total)).unwrap();
        count += 1;
        if count == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    (solver, reports)
}

fn assert_fills_a_bar(reports: &[(usize, usize)], total: usize) {
    assert!(reports.is_sorted() && reports.iter().all(|report| report.1 == total));
    assert_eq!(reports.last(), Some(&(total, total)));
    assert!(reports.windows(2).all(|pair| pair[1].0 - pair[0].0 < total / 3), "{reports:?}");
}

#[test]
fn reports_fill_a_bar_and_any_of_them_can_cancel() {
    for (method, degree, threads) in
        [(Method::Qr, 700, 1), (Method::Qr, 700, 2), (Method::Aberth, 500, 1), (Method::Aberth, 5000, 2)]
    {
        let coeffs = gaussian(&mut seeded(1), degree + 1);
        let (mut solver, reports) = watched(method, threads, 0);
        let expected = answer(&mut solver, &coeffs);
        let reports: Vec<_> = reports.try_iter().collect();
        assert_fills_a_bar(&reports, degree);
        for last in [1, 5, if threads == 1 { reports.len() } else { 12 }] {
            let ((mut solver, reports), mut roots) =
                (watched(method, threads, last), vec![Complex64::I; degree]);
            assert_eq!(solver.solve(&coeffs, &mut roots, None), Err(Error::Cancelled));
            assert_eq!((reports.try_iter().count(), roots), (last, vec![Complex64::I; degree]));
            assert_eq!(answer(&mut solver, &coeffs), expected);
        }
    }
}

#[test]
fn the_bar_makes_no_long_jump_for_any_seed() {
    for (seed, method) in (0..30).flat_map(|seed| METHODS.map(|method| (seed, method))) {
        let (mut solver, reports) = watched(method, 1, 0);
        answer(&mut solver, &gaussian(&mut seeded(seed), 501));
        assert_fills_a_bar(&reports.try_iter().collect::<Vec<_>>(), 500);
    }
}

#[test]
fn a_cancelled_batch_says_which_members_were_solved() {
    for (degree, count, threads) in [(4, 20_000, 1), (4, 500_000, 2), (520, 8, 1)] {
        let coeffs = gaussian_real(&mut seeded(2), count * (degree + 1));
        let (mut roots, mut statuses) =
            (vec![Complex64::I; count * degree], vec![Ok(Status::NotConverged); count]);
        let (mut solver, reports) = watched(Method::Aberth, threads, 3);
        assert_eq!(
            solver.solve_batch(degree, &coeffs, &mut roots, None, Some(&mut statuses)),
            Err(Error::Cancelled)
        );
        assert_eq!(statuses[count - 1], Err(Error::Cancelled));
        for (status, roots) in statuses.iter().zip(roots.chunks(degree)) {
            assert_eq!(
                *status,
                if roots[0] == Complex64::I { Err(Error::Cancelled) } else { Ok(Status::Converged) }
            );
        }
        assert_eq!(reports.try_iter().count(), 3);
        assert_eq!(solver.solve_batch(degree, &coeffs, &mut roots, None, None), Ok(Status::Converged));
        if threads == 1 {
            assert_fills_a_bar(&reports.try_iter().collect::<Vec<_>>(), count);
        }
    }
}

#[test]
fn a_solver_moves_between_threads_and_drops_its_callback() {
    let (mut solver, (sender, reports)) = (Solver::new(), channel());
    solver
        .set_progress(move |done, _| sender.send(done).map_or(ControlFlow::Break(()), ControlFlow::Continue));
    let coeffs = gaussian(&mut seeded(3), 50);
    let here = answer(&mut solver, &coeffs);
    assert_eq!(std::thread::spawn(move || answer(&mut solver, &coeffs)).join().unwrap(), here);
    // This would wait for ever if the callback were still alive.
    assert_eq!(reports.iter().last(), Some(49));
}
