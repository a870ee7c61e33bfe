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
///
/// The line is not padded to the terminal's width, as indicatif's is: the echo of Ctrl-C would wrap
/// such a line, and it could no longer be erased.
pub fn watched<T>(wanted: bool, work: impl FnOnce(Control) -> T) -> T {
    let control = Control::stopped_by(&interrupt::REQUESTED);
    if !wanted || !io::stderr().is_terminal() {
        return work(control);
    }
    let start = Instant::now();
    let (due, width) = (Cell::new(DELAY), Cell::new(0));
    let show = |step| {
        let elapsed = start.elapsed();
        if elapsed >= due.get() {
            due.set(elapsed + INTERVAL);
            let line =
                format!("step {} after {} s; Ctrl-C stops ", grouped(step), elapsed.as_secs());
            width.set(width.get().max(line.len()));
            tell_inline(&format!("\r{line:0$}", width.get()));
        }
    };
    let result = work(Control { progress: Some(&show), ..control });
    if width.get() > 0 {
        tell_inline(&format!("\r{}\r", " ".repeat(width.get() + "^C".len())));
    }
    result
}
