//! A line on the terminal that shows how far a long run has come.

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use revasm_engine::limits::grouped;
use revasm_engine::run::Control;

use crate::interrupt;
use crate::outcome::tell_inline;

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// Does `work` so that Ctrl-C stops it, with progress if that is `wanted` and can be seen.
pub fn watched<T>(wanted: bool, work: impl FnOnce(Control) -> T) -> T {
    let control = Control::stopped_by(&interrupt::REQUESTED);
    let Some(line) = ProgressLine::new().filter(|_| wanted) else { return work(control) };
    let show =
        |step| line.show(|elapsed| format!("step {} after {} s", grouped(step), elapsed.as_secs()));
    work(Control { progress: Some(&show), ..control })
}

/// It is erased when it is dropped.
///
/// The line is not padded to the terminal's width, as indicatif's is: the echo of Ctrl-C would wrap
/// such a line, and it could no longer be erased.
pub struct ProgressLine {
    start: Instant,
    due: Cell<Duration>,
    width: Cell<usize>,
}

impl ProgressLine {
    /// `None` unless standard error is a terminal.
    pub fn new() -> Option<Self> {
        let line = || Self { start: Instant::now(), due: Cell::new(DELAY), width: Cell::new(0) };
        io::stderr().is_terminal().then(line)
    }

    /// `text` is given the time so far, and is called only when the line is due to change.
    pub fn show(&self, text: impl FnOnce(Duration) -> String) {
        let elapsed = self.start.elapsed();
        if elapsed >= self.due.get() {
            self.due.set(elapsed + INTERVAL);
            let line = format!("{}; Ctrl-C stops ", text(elapsed));
            self.width.set(self.width.get().max(line.len()));
            tell_inline(&format!("\r{line:0$}", self.width.get()));
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.width.get() > 0 {
            tell_inline(&format!("\r{}\r", " ".repeat(self.width.get() + "^C".len())));
        }
    }
}
