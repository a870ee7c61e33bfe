//! The commands that run a document. A fault of the machine is a result; a fault of the file or of
//! the call is an error.

use revasm_engine::run::{Control, Fault, FaultCode, Mode, Report, Setup, Stop, Tester};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::arguments::{Count, RunArguments};
use super::outline;
use crate::features::green_lights;
use crate::features::runs::{Run, steps};
use crate::features::symbols::one_line;
use crate::protocol::{View, failure};

const MAX_SHOWN_CHARS: usize = 1000;

/// A command's answer, and the same in a sentence for the user.
pub(crate) struct Outcome {
    pub answer: Value,
    pub summary: String,
    pub is_good: bool,
}

/// The run in state 0, or how it stopped before there was a state.
pub(crate) fn start(
    view: &View,
    arguments: &RunArguments,
    mode: Mode,
    control: Control,
) -> Result<std::result::Result<Run, Stop>> {
    refuse_errors(view)?;
    let setup =
        Setup { set: arguments.set.clone(), seed: arguments.seed, mode, ..Setup::default() };
    match Run::start(view.file(), &setup, control) {
        Err(fault) if matches!(fault.code, FaultCode::NotRunnable | FaultCode::BadSetting) => {
            Err(view.refusal(fault.range(), &fault.message))
        }
        outcome => Ok(outcome.map_err(Stop::from)),
    }
}

fn refuse_errors(view: &View) -> Result<()> {
    view.file()
        .first_error()
        .map_or(Ok(()), |error| Err(view.refusal(Some(error.range), &error.message)))
}

pub(crate) fn without_state(view: &View, stop: &Stop) -> Outcome {
    let answer = json!(Report::without_state(view.file().machine(), stop));
    Outcome { answer, summary: ending(view, stop, 0), is_good: false }
}

pub(crate) fn run(view: &View, arguments: &RunArguments, control: Control) -> Result<Outcome> {
    let mode = if arguments.back.is_some() { Mode::Reversible } else { Mode::Forwards };
    let mut run = match start(view, arguments, mode, control)? {
        Ok(run) => run,
        Err(stop) => return Ok(without_state(view, &stop)),
    };
    if run.can_go_on() {
        run.forwards(arguments.steps.unwrap_or(view.settings.max_steps), control);
    }
    let taken = run.steps();
    let back = arguments.back.map(|Count(count)| run.back(count, control));
    let mut summary = ending(view, &run.stop, taken);
    summary.extend(back.map(|count| format!(", then {} back", steps(count))));
    summary.extend(
        Some(run.state_in_brief())
            .filter(|it| !it.is_empty())
            .map(|state| format!(". State: {state}")),
    );
    Ok(Outcome {
        answer: json!(run.report(taken, back)),
        summary,
        is_good: run.stop.fault().is_none(),
    })
}

fn ending(view: &View, stop: &Stop, taken: u64) -> String {
    let taken = steps(taken);
    match (stop, stop.fault()) {
        (_, Some(fault)) => format!("failed after {taken}: {}", placed(view, fault)),
        (Stop::Terminal, _) => format!("terminal after {taken}"),
        (Stop::Interrupted, _) => format!("interrupted after {taken}"),
        _ => format!("stopped at the limit of {taken}"),
    }
}

fn placed(view: &View, fault: &Fault) -> String {
    view.placed(fault.range(), &fault.message)
}

pub(crate) fn verify(view: &View, arguments: &RunArguments, control: Control) -> Result<Outcome> {
    refuse_errors(view)?;
    if view.file().machine().inverse.is_none() {
        return Err(failure("the file has no `inverse` block to verify; Reversify writes one"));
    }
    let (stop, taken) = match start(view, arguments, Mode::Forwards, control)? {
        Ok(mut run) => {
            run.verify(arguments.steps.unwrap_or(view.settings.max_steps), control);
            (run.stop.clone(), run.steps())
        }
        Err(stop) => (stop, 0),
    };
    let ok = matches!(stop, Stop::Terminal | Stop::Limit);
    let message = match stop.fault() {
        Some(fault) if fault.code == FaultCode::WrongInverse => fault.message.clone(),
        _ if ok => format!(
            "the inverse undoes every step of this run ({}). That checks one run, not all runs",
            ending(view, &stop, taken)
        ),
        _ => format!("the run could not be checked to its end ({})", ending(view, &stop, taken)),
    };
    let mut answer = json!({"ok": ok, "steps": taken, "message": message});
    let range = stop.fault().and_then(Fault::range);
    if let Some(range) = range {
        answer["range"] = json!(view.range(range));
    }
    if let Some(error) = json!(Report::without_state(view.file().machine(), &stop)).get("error") {
        answer["error"] = error.clone();
    }
    let is_wrong = stop.fault().is_some_and(|fault| fault.code == FaultCode::WrongInverse);
    Ok(Outcome { answer, summary: view.placed(range.filter(|_| is_wrong), &message), is_good: ok })
}

pub(crate) fn test(view: &View, arguments: &RunArguments, control: Control) -> Result<Outcome> {
    refuse_errors(view)?;
    let mut tester = Tester::new(view.file().analysis());
    tester.max_steps = arguments.steps.unwrap_or(view.settings.max_steps);
    tester.seed = arguments.seed.unwrap_or_default();
    let tests = view.file().machine().tests.iter();
    let (mut answers, mut failures) = (Vec::new(), Vec::new());
    for test in tests.filter(|test| arguments.name.as_ref().is_none_or(|name| *name == test.name)) {
        let result = tester.run(test, control);
        let (range, passed) =
            (view.range(view.file().machine().range(test.node)), result.fault.is_none());
        let mut answer =
            json!({"name": test.name, "range": range, "passed": passed, "steps": result.steps});
        if let Some(fault) = &result.fault {
            let place = result
                .command
                .map(|node| view.file().machine().range(node))
                .or(fault.range())
                .unwrap_or(view.file().machine().focus(test.node).range);
            let mut message = with_details(view, fault);
            // An editor shows only the start of it beside the line.
            if let Some(expectation) = &result.expectation {
                message = format!("{expectation}: {message}");
            }
            failures.push(format!(
                "\"{}\" fails at {}",
                test.name,
                view.placed(Some(place), &message)
            ));
            answer["message"] = message.into();
            answer["failureRange"] = json!(view.range(place));
        }
        answers.push(answer);
    }
    let counts = format!("{} passed, {} failed", answers.len() - failures.len(), failures.len());
    let summary = failures.first().map_or(counts.clone(), |first| format!("{counts}. {first}"));
    Ok(Outcome { answer: answers.into(), summary, is_good: failures.is_empty() })
}

/// The labels hold the values of a failed check's parts.
fn with_details(view: &View, fault: &Fault) -> String {
    let details = fault.labels.iter().map(|label| {
        format!("\n`{}`: {}", one_line(&view.file().text()[label.place.range], 60), label.text)
    });
    std::iter::once(fault.message.clone()).chain(details).collect()
}

pub(crate) fn green_light(view: &View) -> Result<Outcome> {
    let Some(light) = view.file().green_light() else {
        refuse_errors(view)?;
        return Err(failure("the file has no `program`"));
    };
    let summary = green_lights::caption(light, MAX_SHOWN_CHARS);
    Ok(Outcome { answer: outline::green_light(light), summary, is_good: true })
}
