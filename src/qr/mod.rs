//! The CMV-based fast QR of Bevilacqua, Del Corso and Gemignani: O(n²) time, O(n) memory.
//!
//! | In the paper | Here |
//! |---|---|
//! | Section 2: the permuted companion matrix Ĉ, equation (2.3) | `companion` |
//! | Section 4: the band Â and the generators z, w, f, g, equation (4.1) | `matrix` |
//! | `Fast_QR`, line 1: the shift | `shifts` |
//! | `Fast_QR`, lines 2 to 4: Q as in (3.1), the new band, the new generators | `step` |
//! | Section 4: the early zero shifts, deflation, and the window from pst + 1 to n - qst | `iteration` |
//!
//! The rest is ours. `estimates` prepares the input, by `sections`, `balance` and `peel`, and `strategy`
//! says how many digits are wanted. `pipeline` runs a step in each lane, `passes` continues that over
//! threads, and `lockstep` runs a matrix in each lane. `restore` keeps rounding errors from growing.
//! `docs/architecture.md` defines level, piece, section and pass.

mod balance;
mod companion;
mod estimates;
pub mod iteration;
pub mod lockstep;
pub mod matrix;
pub mod passes;
mod peel;
mod pipeline;
pub mod restore;
mod sections;
mod shifts;
pub mod step;
pub mod strategy;

pub use balance::balance_lanes;
pub use estimates::QrEstimator;
pub use iteration::backend_for;
pub use lockstep::Lockstep;
