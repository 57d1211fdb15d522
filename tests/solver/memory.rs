//! How much is allocated, and what happens when allocation fails.
#![allow(unsafe_code)]

use crate::common::*;
use cmvroots::{Complex64, Error, Method, Solver, Status};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
struct Ledger {
    allocations: usize,
    bytes: isize,
    peak: isize,
    limit: Option<isize>,
}

thread_local!(static LEDGER: Cell<Ledger> = const { Cell::new(Ledger { allocations: 0, bytes: 0, peak: 0, limit: None }) });

struct Counting;

// SAFETY: every request goes to the system's allocator, or fails with NULL.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Ledger { allocations, bytes, peak, limit } = LEDGER.get();
        let bytes = bytes + layout.size() as isize;
        if limit.is_some_and(|limit| bytes > limit) {
            return std::ptr::null_mut();
        }
        LEDGER.set(Ledger { allocations: allocations + 1, bytes, peak: peak.max(bytes), limit });
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LEDGER.set(Ledger { bytes: LEDGER.get().bytes - layout.size() as isize, ..LEDGER.get() });
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn measure<R>(limit: Option<isize>, body: impl FnOnce() -> R) -> (R, Ledger) {
    LEDGER.set(Ledger { limit, ..Ledger::default() });
    (body(), LEDGER.take())
}

#[test]
fn the_workspace_is_under_a_kilobyte_a_root() {
    for degree in [16, 64, 256, 701, 820, 1024, 1640, 3277, 4096, 26_215] {
        let (coeffs, mut roots) = (gaussian(&mut seeded(1), degree + 1), vec![Complex64::ZERO; degree]);
        let (status, ledger) = measure(None, || Solver::new().solve(&coeffs, &mut roots, None));
        assert_eq!(status, Ok(Status::Converged));
        assert!(
            ledger.peak <= 1024 * degree as isize,
            "degree {degree}: {} bytes a root",
            ledger.peak / degree as isize
        );
    }
}

#[test]
fn a_small_polynomial_needs_no_allocation_at_all() {
    for degree in 1..=32 {
        let (coeffs, mut roots) = (gaussian(&mut seeded(4), degree + 1), vec![Complex64::ZERO; degree]);
        let (status, ledger) = measure(None, || solver(Method::Aberth).solve(&coeffs, &mut roots, None));
        assert_eq!((status, ledger.allocations), (Ok(Status::Converged), 0), "degree {degree}");
    }
}

#[test]
fn a_reused_solver_does_not_allocate() {
    let mut random = seeded(2);
    for (degree, method) in
        [2, 4, 16, 64, 300].into_iter().flat_map(|degree| METHODS.map(|method| (degree, method)))
    {
        let (mut solver, mut roots) = (solver(method), vec![Complex64::ZERO; 9 * degree]);
        for round in 0..20 {
            let coeffs = gaussian(&mut random, 9 * (degree + 1));
            let (statuses, ledger) = measure(None, || {
                let single = solver.solve(&coeffs[..=degree], &mut roots[..degree], None);
                [single, solver.solve_batch(degree, &coeffs, &mut roots, None, None)]
            });
            assert_eq!(statuses, [Ok(Status::Converged); 2]);
            assert!(round == 0 || ledger.allocations == 0, "degree {degree}, {method:?}, round {round}");
        }
    }
}

#[test]
fn running_out_of_memory_anywhere_is_an_error_that_spares_the_outputs() {
    let double_roots = from_roots(&complex(&[1.0, 1.0, 2.0, 2.0, 3.0]));
    let mut random = seeded(3);
    for (coeffs, method) in [
        (double_roots, Method::Qr),
        (from_roots(&complex(&[0.3; 30])), Method::Aberth),
        (gaussian(&mut random, 100), Method::Qr),
        (gaussian(&mut random, 1300), Method::Aberth),
    ] {
        let mut roots = vec![Complex64::I; coeffs.len() - 1];
        let (_, unlimited) = measure(None, || solver(method).solve(&coeffs, &mut roots.clone(), None));
        let failures = (0..200).take_while(|step| {
            let limit = unlimited.peak * step / 199;
            assert!(roots.iter().all(|&root| root == Complex64::I));
            let (result, _) = measure(Some(limit), || solver(method).solve(&coeffs, &mut roots, None));
            assert!(matches!(result, Ok(Status::Converged) | Err(Error::NoMemory)));
            result.is_err()
        });
        assert!((100..200).contains(&failures.count()));
    }
}

#[test]
fn long_integers_run_out_of_memory_without_an_abort() {
    let (sevens, threes) = ("7".repeat(3000), "3".repeat(2000));
    let fraction = format!("-{sevens}/{threes}");
    for re in [[&sevens[..], &fraction, "1e-2000", "1/3"], ["1e900", "-3e600", "3e300", "-1"]] {
        let solve =
            |limit| measure(limit, || Solver::new().solve_exact(&re, None, &mut [Complex64::I; 3], None));
        let (expected, unlimited) = solve(None);
        assert!(expected.is_ok());
        assert!((0..300).all(|step| {
            [expected, Err(Error::NoMemory)].contains(&solve(Some(unlimited.peak * step / 300)).0)
        }));
    }
}

#[test]
fn long_roots_run_out_of_memory_without_an_abort() {
    let re = ["10000000000000000000000000000000000000001", "-2e40", "1e40", "1e-30"];
    let solve = |limit| measure(limit, || Solver::new().solve_digits(&re, None, 2000).map(|found| found.0));
    let (expected, unlimited) = solve(None);
    assert_eq!(expected, Ok(Status::Converged));
    assert!(
        (0..200).all(
            |step| [expected, Err(Error::NoMemory)].contains(&solve(Some(unlimited.peak * step / 200)).0)
        )
    );

    let (mut solver, terms) = (Solver::new(), vec!["1"; 20_000]);
    let refused = measure(Some(1 << 30), || solver.solve_digits(&terms, None, 100_000)).0;
    assert_eq!((refused, solver.statistics().evaluations), (Err(Error::NoMemory), 0));
}

#[test]
fn each_limit_on_text_is_met_before_the_memory_is_spent() {
    let (long, denominator) = ("1".repeat(1_000_001), format!("1/{}", "7".repeat(999_000)));
    let reciprocals: Vec<String> = (0..60_000u64).map(|k| format!("1/{}", 1_000_000_007 + k)).collect();
    for (re, bad_index) in [
        (vec!["1", &long], Some(1)),
        (vec!["1e1000001", "1"], Some(0)),
        (vec!["1", "1", "-1d-99999999999999999999999"], Some(2)),
        (vec!["1e1000000"; 1400], None),
        ([vec!["1"; 1400], vec!["1e-1000000"]].concat(), None),
        ([vec!["1"; 1400], vec![&denominator]].concat(), None),
        (reciprocals.iter().map(String::as_str).collect(), None),
    ] {
        let (mut solver, mut roots) = (Solver::new(), vec![Complex64::I; re.len() - 1]);
        let (result, _) = measure(Some(1 << 19), || solver.solve_exact(&re, None, &mut roots, None));
        assert_eq!((result, solver.statistics().bad_index), (Err(Error::TooLarge), bad_index));
    }
}
