//! The flag by which a request such as `pause` ends a long computation early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use revasm_engine::run::Control;

/// The reader raises it for an urgent request, and the adapter lowers it when it gets to that one.
#[derive(Clone, Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn lower(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// For work during which the client shows a pause button.
    pub fn control(&self) -> Control<'_> {
        Control::stopped_by(&self.0)
    }

    /// For work during which it does not, so that an endless term must end by itself.
    pub fn within<T>(&self, limit: Duration, work: impl FnOnce(Control) -> T) -> T {
        let began = Instant::now();
        work(Control { out_of_time: Some(&|| began.elapsed() >= limit), ..self.control() })
    }
}
