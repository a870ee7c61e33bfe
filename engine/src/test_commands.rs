//! The commands of a test that takes a run's steps.

use std::collections::HashMap;

use revasm_ir::limits::TEST_STEPS;
use revasm_ir::value::Value;
use revasm_ir::{Machine, SymbolId};

use crate::recorded_run::RecordedRun;
use crate::run::Location;

/// Like [`crate::write_test`], for a run whose answers are just those that each step uses, and whose picks
/// decide every choice. It is not taken again, and `closing` stands in place of the checks.
pub fn write_decided_test(
    machine: &Machine,
    name: &str,
    run: &RecordedRun,
    ending: Ending,
    closing: Vec<String>,
) -> String {
    let mut latest = HashMap::new();
    let changes = run
        .answers
        .iter()
        .filter(|it| latest.insert(&it.location, &it.value) != Some(&it.value))
        .map(|answer| AnswerChange {
            step: answer.step,
            location: answer.location.clone(),
            value: answer.value.clone(),
        });
    test_block(machine, name, &commands(machine, run, changes.collect(), ending, closing))
}

/// `name`, with a number after it if the file has a test of that name.
pub fn unused_test_name(machine: &Machine, name: &str) -> String {
    let mut names =
        std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name} {number}")));
    names.find(|name| machine.tests.iter().all(|test| test.name != *name)).unwrap_or_default()
}

pub(crate) fn test_block(machine: &Machine, name: &str, lines: &[String]) -> String {
    let body: String = lines.iter().map(|line| format!("  {line}\n")).collect();
    format!("test {}\n{body}end\n", Value::string(name).display(machine))
}

/// Sets the inputs, and takes the steps with their answers and picks. `checks` come before a step
/// that fails.
pub(crate) fn commands(
    machine: &Machine,
    run: &RecordedRun,
    changes: Vec<AnswerChange>,
    ending: Ending,
    checks: Vec<String>,
) -> Vec<String> {
    let input = |(id, value): &(SymbolId, Value)| {
        format!("set {} = {}", machine[*id].name, value.display(machine))
    };
    let mut lines: Vec<_> = run.inputs.iter().map(input).collect();
    let last_step = run.steps + u64::from(ending == Ending::FailingStep);
    let picks = run.picks.iter().filter(|(step, _)| *step <= last_step).map(|(step, pick)| {
        (*step, format!("pick {} = {}", pick.name, pick.value.display(machine)))
    });
    let mut decisions: Vec<_> =
        changes.iter().map(|change| (change.step, change.command(machine))).chain(picks).collect();
    decisions.sort_by_key(|(step, _)| *step);
    let last_before_checks = run.steps + u64::from(ending != Ending::FailingStep);
    let after_checks =
        decisions.split_off(decisions.partition_point(|it| it.0 <= last_before_checks));

    // What opens a test comes before `init`, so something must end the commands that are for it.
    let for_init = decisions.partition_point(|(step, _)| *step == 0);
    let needs_end = for_init > 0 || (machine.init.is_some() && !run.picks.is_empty());
    lines.extend(decisions.drain(..for_init).map(|(_, command)| command));
    lines.extend(needs_end.then(|| "init".to_owned()));
    let mut taken = 0;
    for (step, command) in decisions {
        lines.extend(step_commands(step - 1 - taken));
        taken = step - 1;
        lines.push(command);
    }
    match run.steps - taken {
        rest if ending == Ending::Terminal && rest < TEST_STEPS => lines.push("run".to_owned()),
        rest => lines.extend(step_commands(rest)),
    }
    lines.extend(checks);
    if ending == Ending::FailingStep {
        lines.extend(after_checks.into_iter().map(|(_, command)| command));
        lines.push("step // fails".to_owned());
    }
    lines
}

/// What follows the run's last state.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Terminal,
    FailingStep,
    MoreSteps,
}

/// An external gives this answer from `step` on.
pub(crate) struct AnswerChange {
    /// 0 is `init`.
    pub step: u64,
    pub location: Location,
    pub value: Value,
}

impl AnswerChange {
    fn command(&self, machine: &Machine) -> String {
        format!("set {} = {}", self.location.display(machine), self.value.display(machine))
    }
}

/// More than one only if `count` is past what a command may take.
fn step_commands(count: u64) -> impl Iterator<Item = String> {
    (0..count.div_ceil(TEST_STEPS)).map(move |done| {
        match TEST_STEPS.min(count - done * TEST_STEPS) {
            1 => "step".to_owned(),
            steps => format!("step {steps}"),
        }
    })
}
