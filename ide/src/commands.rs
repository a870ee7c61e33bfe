//! Run, Verify and Test, each with its result as data and as a sentence for the user.
//!
//! A machine that fails gives a result. A file with errors, or a bad setting, gives a [`Refusal`].

use revasm_engine::ir::Machine;
use revasm_engine::run::{Control, Fault, FaultCode, Mode, Report, Setup, Stop, Tester};
use revasm_engine::{Diagnostic, GreenLight};
use revasm_syntax::{Place, TextRange};
use serde_json::{Value, json};

use crate::file::File;
use crate::green_lights;
use crate::modules::describe_line;
use crate::runs::{Run, steps};
use crate::symbols::one_line;

const MAX_GREEN_LIGHT_CHARS: usize = 1000;

pub struct RunOptions {
    /// Inputs and externals, each with the text of its term.
    pub set: Vec<(String, String)>,
    pub seed: Option<u64>,
    pub max_steps: u64,
}

/// Why a command cannot start.
#[derive(Debug)]
pub struct Refusal {
    pub message: String,
}

impl Refusal {
    pub fn because_of(file: &File, error: &Diagnostic) -> Self {
        let place = Some(error.place()).filter(|place| place.range != TextRange::default());
        Self { message: with_line(file.machine(), place, &error.message) }
    }
}

pub struct Summarized<T> {
    pub result: T,
    pub summary: String,
    /// Whether nothing has failed.
    pub is_good: bool,
}

/// The object that `revasm run --json` prints.
pub type RunReport = Summarized<Value>;

pub struct Verification {
    pub steps: u64,
    pub message: String,
    /// Where the run or the inverse has failed.
    pub range: Option<TextRange>,
    /// The `error` of the run's report.
    pub error: Option<Value>,
}

pub struct TestOutcome {
    pub name: String,
    pub range: TextRange,
    pub steps: u64,
    pub failure: Option<(Place, String)>,
}

/// The run in state 0, or how it stopped before there was a state.
pub fn start(
    file: &File,
    options: &RunOptions,
    mode: Mode,
    control: Control,
) -> Result<Result<Run, Stop>, Refusal> {
    refuse_errors(file)?;
    let setup = Setup { set: options.set.clone(), seed: options.seed, mode, ..Setup::default() };
    match Run::start(file, &setup, control) {
        Err(fault) if matches!(fault.code, FaultCode::NotRunnable | FaultCode::BadSetting) => {
            Err(Refusal { message: describe_fault(file.machine(), &fault) })
        }
        outcome => Ok(outcome.map_err(Stop::from)),
    }
}

pub fn report_without_state(file: &File, stop: &Stop) -> RunReport {
    let result = json!(Report::without_state(file.machine(), stop));
    Summarized { result, summary: describe_end(file.machine(), stop, 0), is_good: false }
}

/// The report of a run that the user is stepping through.
pub fn report_step(run: &mut Run, control: Control) -> RunReport {
    run.look_ahead(control);
    let summary = match run.can_go_on() {
        true => format!("step {}", run.steps()),
        false => describe_end(run.machine(), &run.stop, run.steps()),
    };
    report(run, summary, run.steps(), None)
}

/// Runs to the end, and then takes `back` steps back, or as many as there are.
pub fn run(
    file: &File,
    options: &RunOptions,
    back: Option<u64>,
    control: Control,
) -> Result<RunReport, Refusal> {
    let mode = if back.is_some() { Mode::Reversible } else { Mode::Forwards };
    let mut run = match start(file, options, mode, control)? {
        Ok(run) => run,
        Err(stop) => return Ok(report_without_state(file, &stop)),
    };
    if run.can_go_on() {
        run.forwards(options.max_steps, control);
    }
    let taken = run.steps();
    let back = back.map(|count| run.back(count, control));
    let mut summary = describe_end(file.machine(), &run.stop, taken);
    summary.extend(back.map(|count| format!(", then {} back", steps(count))));
    Ok(report(&run, summary, taken, back))
}

fn report(run: &Run, mut summary: String, taken: u64, back: Option<u64>) -> RunReport {
    let state = run.state_in_brief();
    if !state.is_empty() {
        summary += &format!(". State: {state}");
    }
    let is_good = run.stop.fault().is_none();
    Summarized { result: json!(run.report(taken, back)), summary, is_good }
}

pub fn verify(
    file: &File,
    options: &RunOptions,
    control: Control,
) -> Result<Summarized<Verification>, Refusal> {
    refuse_errors(file)?;
    let machine = file.machine();
    if machine.inverse.is_none() {
        let message = "the file has no `inverse` block to verify; Reversify writes one".into();
        return Err(Refusal { message });
    }
    let (stop, taken) = match start(file, options, Mode::Forwards, control)? {
        Ok(mut run) => {
            run.verify(options.max_steps, control);
            (run.stop.clone(), run.steps())
        }
        Err(stop) => (stop, 0),
    };
    let is_good = matches!(stop, Stop::Terminal | Stop::Limit);
    let wrong_step = stop.fault().filter(|fault| fault.code == FaultCode::WrongInverse);
    let end = describe_end(machine, &stop, taken);
    let message = match wrong_step {
        Some(fault) => fault.message.clone(),
        None if is_good => format!(
            "the inverse undoes every step of this run ({end}). That checks one run, not all runs"
        ),
        None => format!("the run could not be checked to its end ({end})"),
    };
    let summary = with_line(machine, wrong_step.and_then(Fault::place), &message);
    let range = stop.fault().and_then(Fault::place).map(|it| file.analysis().range_in_root(it));
    let error = json!(Report::without_state(machine, &stop)).get("error").cloned();
    let result = Verification { steps: taken, message, range, error };
    Ok(Summarized { result, summary, is_good })
}

/// Runs the tests of this name, or all.
pub fn test(
    file: &File,
    options: &RunOptions,
    name: Option<&str>,
    control: Control,
) -> Result<Summarized<Vec<TestOutcome>>, Refusal> {
    refuse_errors(file)?;
    let machine = file.machine();
    let mut tester = Tester::new(file.analysis());
    tester.max_steps = options.max_steps;
    tester.seed = options.seed.unwrap_or_default();
    let mut outcomes = Vec::new();
    for test in machine.tests.iter().filter(|test| name.is_none_or(|name| name == test.name)) {
        let result = tester.run(test, control);
        let failure = result.fault.as_ref().map(|fault| {
            let place = result.command.map(|node| machine.place(node)).or(fault.place());
            let mut message = with_values(machine, fault);
            // An editor shows only the start of the message beside the line.
            if let Some(expectation) = &result.expectation {
                message = format!("{expectation}: {message}");
            }
            (place.unwrap_or(machine.focus(test.node)), message)
        });
        let range = machine.range(test.node);
        outcomes.push(TestOutcome { name: test.name.clone(), range, steps: result.steps, failure });
    }
    let failures: Vec<_> =
        outcomes.iter().filter_map(|it| Some((&it.name, it.failure.as_ref()?))).collect();
    let mut summary =
        format!("{} passed, {} failed", outcomes.len() - failures.len(), failures.len());
    if let Some((name, (place, message))) = failures.first() {
        summary += &format!(". \"{name}\" fails at {}", with_line(machine, Some(*place), message));
    }
    Ok(Summarized { is_good: failures.is_empty(), result: outcomes, summary })
}

pub fn green_light(file: &File) -> Result<Summarized<&GreenLight>, Refusal> {
    let Some(light) = green_lights::of_program(file) else {
        refuse_errors(file)?;
        return Err(Refusal { message: "the file has no `program`".into() });
    };
    let summary = green_lights::caption(light, MAX_GREEN_LIGHT_CHARS);
    Ok(Summarized { result: light, summary, is_good: true })
}

pub(crate) fn refuse_errors(file: &File) -> Result<(), Refusal> {
    file.first_error().map_or(Ok(()), |error| Err(Refusal::because_of(file, error)))
}

fn describe_end(machine: &Machine, stop: &Stop, taken: u64) -> String {
    let taken = steps(taken);
    match (stop, stop.fault()) {
        (_, Some(fault)) => format!("failed after {taken}: {}", describe_fault(machine, fault)),
        (Stop::Terminal, _) => format!("terminal after {taken}"),
        (Stop::Interrupted, _) => format!("interrupted after {taken}"),
        _ => format!("stopped at the limit of {taken}"),
    }
}

pub(crate) fn describe_fault(machine: &Machine, fault: &Fault) -> String {
    with_line(machine, fault.place(), &fault.message)
}

/// The fault's message, and a line for the value of each part of a failed check.
fn with_values(machine: &Machine, fault: &Fault) -> String {
    let values = fault.labels.iter().map(|label| {
        format!("\n`{}`: {}", one_line(machine.places.text(label.place), 60), label.text)
    });
    std::iter::once(fault.message.clone()).chain(values).collect()
}

fn with_line(machine: &Machine, place: Option<Place>, message: &str) -> String {
    let Some(place) = place else { return message.to_string() };
    format!("{}: {message}", describe_line(machine, place))
}
