//! An SMT solver as a child process, with a time limit. It knows nothing of what the queries mean.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod process;

use std::path::Path;
use std::time::{Duration, Instant};

use process::Process;

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
/// The environment variable that names the solver, if nothing else does.
pub const VARIABLE: &str = "REVASM_SOLVER";
const TIME_RAN_OUT: &str = "the time ran out";

pub struct Solver {
    words: Vec<String>,
    timeout: Duration,
    start: Instant,
    /// `None` after one was ended. The next exchange starts another.
    process: Option<Process>,
}

impl Solver {
    /// `command` is a path, or words with spaces between them; no shell reads it. The time limit
    /// counts from now. The error says how to install a solver.
    pub fn start(command: Option<&str>, timeout: Duration) -> Result<Self, String> {
        let from_environment = std::env::var(VARIABLE).ok();
        let named = [command, from_environment.as_deref()].into_iter().flatten();
        let words = words(named.map(str::trim).find(|it| !it.is_empty()).unwrap_or("z3"), timeout);
        let process = Process::start(&words).map_err(|error| {
            format!(
                "cannot start the solver `{}`: {error}\n\
                 install Z3, as with `pip install z3-solver` or `apt install z3`, \
                 or name a solver with `--solver` or in ${VARIABLE}",
                words[0]
            )
        })?;
        Ok(Self { words, timeout, start: Instant::now(), process: Some(process) })
    }

    /// Tells, from then on, whether the time limit has passed.
    pub fn timer(&self) -> impl Fn() -> bool + use<> {
        let (start, timeout) = (self.start, self.timeout);
        move || start.elapsed() >= timeout
    }

    /// Sends commands, and gives all that the solver prints for them, or why it did not. That may
    /// take `share` of the time limit. After an error, the solver has forgotten all commands.
    pub fn exchange(
        &mut self,
        commands: &str,
        share: f64,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<String, String> {
        let (is_over, start, allowed) = (self.timer(), Instant::now(), self.timeout.mul_f64(share));
        let stop = || match is_cancelled() {
            true => Some("it was interrupted"),
            false => (is_over() || start.elapsed() >= allowed).then_some(TIME_RAN_OUT),
        };
        if let Some(reason) = stop() {
            return Err(reason.to_owned());
        }
        let process = self.process.take().map_or_else(|| Process::start(&self.words), Ok);
        let process =
            process.map_err(|error| format!("the solver did not start again: {error}"))?;
        let reply = process.exchange(commands, &stop)?;
        self.process = Some(process);
        Ok(reply)
    }
}

/// A known solver with no arguments gets those that make it read standard input.
fn words(command: &str, timeout: Duration) -> Vec<String> {
    let mut words: Vec<_> = match Path::new(command).is_file() {
        true => vec![command.to_owned()],
        false => command.split_whitespace().map(str::to_owned).collect(),
    };
    // Z3's own limit ends it even if this process is killed.
    let seconds = timeout.as_secs().saturating_add(5).min(1_000_000);
    match (words.len(), Path::new(&words[0]).file_stem().and_then(|it| it.to_str())) {
        (1, Some("z3")) => words.extend(["-in".to_owned(), format!("-T:{seconds}")]),
        (1, Some("cvc5")) => words.push("--lang=smt2".to_owned()),
        _ => {}
    }
    words
}
