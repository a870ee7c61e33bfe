//! A line on the terminal that shows how far a long run has come.

use std::cell::{Cell, OnceCell};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use revasm_engine::limits::grouped;
use revasm_engine::run::Control;

use crate::interrupt;

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// Does `work` so that Ctrl-C stops it, with progress if that is `wanted` and can be seen.
pub fn watched<T>(wanted: bool, work: impl FnOnce(Control) -> T) -> T {
    let control = Control::stopped_by(&interrupt::REQUESTED);
    if !wanted || !io::stderr().is_terminal() {
        return work(control);
    }
    let (line, due) = (OnceCell::new(), Cell::new(Instant::now() + DELAY));
    let show = |step| {
        if Instant::now() >= due.get() {
            due.set(Instant::now() + INTERVAL);
            let line = line.get_or_init(spinner);
            line.set_message(format!("step {}", grouped(step)));
            line.tick();
        }
    };
    let result = work(Control { progress: Some(&show), ..control });
    if let Some(line) = line.get() {
        line.finish_and_clear();
    }
    result
}

fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg}, {elapsed}; Ctrl-C stops");
    ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
}
