//! Writes a run as a `test` block that repeats it and checks the state that it reached.

use std::collections::HashMap;

use revasm_check::Analysis;
use revasm_ir::limits::grouped;
use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, NodeId, SymbolId, SymbolKind, TermKind};

use crate::choices_made::Choices;
use crate::recorded_run::RecordedRun;
use crate::run::{Computation, Control, Fault, FaultCode, Location, Pick, Preview, Setup, Stop};
use crate::test_commands::{AnswerChange, Ending, commands, test_block};

/// Of each function. A comment says how many more there are.
const MAX_CHECKED_LOCATIONS: usize = 200;
const MAX_ANSWERS_IN_A_STEP: usize = 10_000;

/// The text of a test that repeats `run`. If the step after the run fails, the test takes it too.
///
/// The run is taken again, to find the answers that each step uses.
pub fn write_test(
    analysis: &Analysis,
    name: &str,
    run: &RecordedRun,
    control: Control,
) -> Result<String, Fault> {
    write_test_with(analysis, name, run, &Setup::default(), control)
}

/// Like [`write_test`], for a run whose `settings` may have made externals random.
pub fn write_test_with(
    analysis: &Analysis,
    name: &str,
    run: &RecordedRun,
    settings: &Setup,
    control: Control,
) -> Result<String, Fault> {
    let machine = analysis.machine();
    let input_text = |(id, value): &(SymbolId, Value)| {
        (machine[*id].name.clone(), value.display(machine).to_string())
    };
    let set = run.inputs.iter().map(input_text).collect();
    let setup = Setup { set, seed: Some(run.seed), ..Setup::default() };
    let set = [&settings.set[..], &setup.set].concat();
    let with_settings = Setup { set, random: settings.random, ..setup.clone() };
    let mut computation = Computation::new(analysis, &with_settings, control)?;
    computation.check_invariants(false);
    for answer in &run.answers {
        computation.repeat_answer(answer, machine, control)?;
    }
    run.give_picks(&mut computation);
    let mut answers = UsedAnswers::new(machine, computation.machine(), run);
    let ending = replay(&mut computation, run.steps, &mut answers, control)?;

    let mut run = run.clone();
    if !answers.choices.is_empty() {
        let pick = |(step, local, value): (u64, LocalId, Value)| {
            (step, Pick { name: machine[local].name.clone(), value, node: NodeId::GENERATED })
        };
        run.picks = answers.picks.drain(..).map(pick).collect();
    }
    let checks = if computation.has_started() { state_checks(&computation) } else { Vec::new() };
    let lines = commands(machine, &run, answers.into_changes(), ending, checks);
    Ok(test_block(machine, name, &lines))
}

fn replay(
    computation: &mut Computation,
    steps: u64,
    answers: &mut UsedAnswers,
    control: Control,
) -> Result<Ending, Fault> {
    if computation.machine().init.is_some() {
        answers.note(0, computation.preview(control))?;
    }
    match computation.start(control) {
        Err(fault) if steps == 0 && is_failure(&fault) => return Ok(Ending::FailingStep),
        outcome => outcome?,
    }
    while computation.step_number() < steps {
        let mut count = steps - computation.step_number();
        if !answers.externals.is_empty() || !answers.choices.is_empty() {
            answers.note(computation.step_number() + 1, computation.preview(control))?;
            count = 1;
        }
        match computation.run(Some(count), control) {
            Stop::Limit => {}
            Stop::Failed(fault) | Stop::HistoryFull(fault) => return Err(fault),
            Stop::Interrupted => return Err(Fault::new(FaultCode::Interrupted, "interrupted")),
            Stop::Terminal | Stop::AtStart | Stop::Watch(_) => break,
        }
    }
    if computation.step_number() < steps {
        let message = format!("the run ends before step {}", grouped(steps));
        return Err(Fault::new(FaultCode::Test, message));
    }
    let coming = computation.preview(control);
    let ending = match &coming.fault {
        Some(fault) if fault.code == FaultCode::Interrupted => return Err(fault.clone()),
        Some(fault) if is_failure(fault) => Ending::FailingStep,
        _ if coming.is_terminal() => Ending::Terminal,
        _ => return Ok(Ending::MoreSteps),
    };
    answers.note(steps + 1, coming)?;
    Ok(ending)
}

fn is_failure(fault: &Fault) -> bool {
    !matches!(fault.code, FaultCode::Unanswered | FaultCode::Interrupted)
}

/// The answers that a test must set, each at the first step that uses it.
struct UsedAnswers {
    /// The externals that would not give a test these answers by themselves.
    externals: Vec<SymbolId>,
    latest: HashMap<Location, Value>,
    changes: Vec<AnswerChange>,
    /// Empty for seed 0, with which a test makes the same choices by itself.
    choices: Choices,
    picks: Vec<(u64, LocalId, Value)>,
}

impl UsedAnswers {
    /// `as_run` is the machine with the bodies that the run gave its externals.
    fn new(machine: &Machine, as_run: &Machine, run: &RecordedRun) -> Self {
        let is_random = |id: SymbolId| {
            let body = machine[id].term.as_ref();
            body.is_some_and(|it| it.any(&mut |part| matches!(part.kind(), TermKind::Pick { .. })))
        };
        let was_answered = |id: SymbolId| {
            machine[id].term != as_run[id].term
                || run.answers.iter().any(|answer| answer.location.symbol == id)
        };
        let externals =
            machine.symbol_ids().filter(|&id| was_answered(id) || (run.seed != 0 && is_random(id)));
        Self {
            externals: externals.collect(),
            latest: HashMap::new(),
            changes: Vec::new(),
            choices: if run.seed == 0 { Choices::default() } else { Choices::of(machine) },
            picks: Vec::new(),
        }
    }

    fn note(&mut self, step: u64, preview: Preview) -> Result<(), Fault> {
        if preview.answers.len() > MAX_ANSWERS_IN_A_STEP && !self.externals.is_empty() {
            let (step, limit) = (grouped(step), grouped(MAX_ANSWERS_IN_A_STEP as u64));
            let message = format!("step {step} uses over {limit} answers, too many for a test");
            return Err(Fault::new(FaultCode::Limit, message));
        }
        if preview.truncated && !self.choices.is_empty() {
            let message =
                format!("step {} fires too many rules to list its choices", grouped(step));
            return Err(Fault::new(FaultCode::Limit, message));
        }
        let made = self.choices.made_in(&preview).into_iter();
        self.picks.extend(made.map(|(local, value)| (step, local, value)));
        for (location, value) in preview.answers {
            if self.externals.contains(&location.symbol)
                && self.latest.insert(location.clone(), value.clone()).as_ref() != Some(&value)
            {
                self.changes.push(AnswerChange { step, location, value });
            }
        }
        Ok(())
    }

    /// An external that gives the same answer for all arguments is set once, with none.
    fn into_changes(mut self) -> Vec<AnswerChange> {
        for &symbol in &self.externals {
            let is_own = |change: &AnswerChange| change.location.symbol == symbol;
            let Some(first) = self.changes.iter().position(is_own) else { continue };
            let value = &self.changes[first].value;
            let own = || self.changes.iter().filter(|change| is_own(change));
            if own().count() > 1 && own().all(|change| change.value == *value) {
                self.changes[first].location.args.clear();
                self.changes.retain(|change| !is_own(change) || change.location.args.is_empty());
            }
        }
        self.changes
    }
}

/// The `check`s of the present state. Bookkeeping is left out, so that the test survives `strip`.
pub fn state_checks(computation: &Computation) -> Vec<String> {
    let machine = computation.machine();
    let mut lines = Vec::new();
    for symbol in machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Dynamic) {
        for (location, value) in computation.locations(symbol, 0).take(MAX_CHECKED_LOCATIONS) {
            let location = location.display(machine);
            lines.push(match (machine[symbol].is_relational(), value.is_true()) {
                (true, true) => format!("check {location}"),
                (true, false) => format!("check not {location}"),
                (false, _) => format!("check {location} = {}", value.display(machine)),
            });
        }
        let unchecked = computation.count(symbol).saturating_sub(MAX_CHECKED_LOCATIONS);
        if unchecked > 0 {
            let (count, name) = (grouped(unchecked as u64), &machine[symbol].name);
            lines.push(format!("// Not checked: {count} more locations of `{name}`."));
        }
    }
    lines
}
