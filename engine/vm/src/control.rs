//! How a caller bounds and observes work that may be long.

use std::sync::atomic::{AtomicBool, Ordering};

/// It is consulted every few thousand operations, also inside one long step or term.
#[derive(Default, Clone, Copy)]
pub struct Control<'a> {
    /// Work is interrupted while this is set.
    pub stop: Option<&'a AtomicBool>,
    /// Work is interrupted once this gives true. The engine reads no clock, so the caller does.
    pub out_of_time: Option<&'a dyn Fn() -> bool>,
    /// Is told the current step's number. It is called often, so it should be cheap.
    pub progress: Option<&'a dyn Fn(u64)>,
}

impl<'a> Control<'a> {
    pub fn stopped_by(stop: &'a AtomicBool) -> Self {
        Self { stop: Some(stop), ..Self::default() }
    }

    pub fn interrupts(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
            || self.out_of_time.is_some_and(|out_of_time| out_of_time())
    }
}
