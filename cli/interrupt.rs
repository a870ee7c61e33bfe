//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const STATUS: u8 = 130;
/// Some tools send the signal twice at once, and that is one request.
const ECHO: Duration = Duration::from_millis(500);

pub static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C asks the run to stop, and a second one ends the process.
pub fn listen() {
    let mut first = None;
    // If there is a handler already, it is this one. If there can be none, Ctrl-C just ends the process.
    let _ = ctrlc::set_handler(move || {
        REQUESTED.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(STATUS.into());
        }
    });
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
