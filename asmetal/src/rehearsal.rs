//! Runs the imported tests, to find the monitored functions that they read without a `set`.
//!
//! ASMETA's validator takes such a function as `undef`. Saying so for every function that a
//! scenario does not set at once would make all their types nullable, so a run picks them out.

use std::time::{Duration, Instant};

use revasm_engine::Analysis;
use revasm_engine::run::{Control, Tester};

/// A test that takes longer is left as it is. It names the missing answer when it is run.
const TIME: Duration = Duration::from_secs(5);
const STEPS: u64 = 100_000;

pub(crate) struct Rehearsal {
    deadline: Instant,
}

impl Rehearsal {
    pub(crate) fn new() -> Self {
        Rehearsal { deadline: Instant::now() + TIME }
    }

    /// For each test that stops for want of an answer, the external's name.
    pub(crate) fn unanswered(&self, analysis: &Analysis) -> Vec<String> {
        let machine = analysis.machine();
        let mut tester = Tester::new(analysis);
        tester.max_steps = STEPS;
        let out_of_time = || Instant::now() >= self.deadline;
        let control = Control { out_of_time: Some(&out_of_time), ..Control::default() };
        let tests = machine.tests.iter().take_while(|_| !out_of_time());
        let questions = tests.filter_map(|test| tester.run(test, control).fault?.question);
        questions.map(|location| machine[location.symbol].name.to_string()).collect()
    }
}
