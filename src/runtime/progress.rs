//! Progress reports and cancellation. Each part of the work has a span of the whole, and reports a fraction of that.

use crate::error::{Error, Result};
use crate::simd::float_mode::FloatMode;
use std::ops::ControlFlow;

/// Takes `done` and `total`.
pub type Callback<'a> = &'a mut (dyn FnMut(usize, usize) -> ControlFlow<()> + 'a);

pub struct Progress<'a> {
    /// The callback, and the mode that it runs in: the caller's.
    listener: Option<(Callback<'a>, FloatMode)>,
    total: usize,
    done: usize,
    /// The current span's share of the whole.
    start: f64,
    end: f64,
    fraction: f64,
    /// The part of `total` that one unit of a span stands for.
    pub unit: f64,
    /// While this is set, reports only give the caller a chance to cancel, and spans are ignored.
    pub is_held: bool,
}

impl<'a> Progress<'a> {
    /// Must be called while the caller's floating-point mode is still in force.
    #[inline]
    pub fn new(callback: Option<Callback<'a>>, total: usize) -> Self {
        Self {
            listener: callback.map(|callback| (callback, FloatMode::current())),
            total,
            done: 0,
            start: 0.0,
            end: 0.0,
            fraction: 0.0,
            unit: 1.0,
            is_held: false,
        }
    }

    /// Ends the current span and starts one that covers `units` of the total.
    pub fn begin_span(&mut self, units: f64) {
        if self.is_held {
            return;
        }
        (self.start, self.end, self.fraction) = (self.end, self.end + units * self.unit, 0.0);
    }

    /// Starts a span that covers all that has not been reported yet.
    pub fn reopen_span(&mut self) {
        if self.is_held {
            return;
        }
        let reached = self.start + (self.end - self.start) * self.fraction;
        (self.start, self.end, self.fraction) = (reached, reached.max(self.total as f64), 0.0);
    }

    pub fn is_watched(&self) -> bool {
        self.listener.is_some()
    }

    /// The part of the current span that is done.
    pub fn fraction(&self) -> f64 {
        self.fraction
    }

    /// Reports that `fraction` of the span is done. Reports never go back, and stay below the
    /// total until `finish`.
    pub fn report(&mut self, fraction: f64) -> Result<()> {
        if self.listener.is_none() || self.is_held {
            return self.call();
        }
        self.fraction = fraction.clamp(self.fraction, 1.0);
        let reached = self.start + (self.end - self.start) * self.fraction;
        self.done = (reached as usize).min(self.total.saturating_sub(1));
        self.call()
    }

    /// Gives the caller a chance to cancel.
    pub fn poll(&mut self) -> Result<()> {
        self.report(self.fraction)
    }

    #[inline]
    pub fn finish(&mut self) -> Result<()> {
        self.done = self.total;
        self.call()
    }

    #[inline]
    fn call(&mut self) -> Result<()> {
        let Some((callback, mode)) = &mut self.listener else {
            return Ok(());
        };
        match mode.run(|| callback(self.done, self.total)) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }
}
