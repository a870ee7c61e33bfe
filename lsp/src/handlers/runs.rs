//! The commands that run a document, with their results as JSON.

use revasm_engine::run::Control;
use revasm_ide::commands::{self, RunOptions, Summarized, TestOutcome};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::arguments::{Count, RunArguments};
use super::outline;
use crate::protocol::refused;
use crate::view::View;

pub(crate) type CommandResult = Result<Summarized<Value>>;

pub(crate) fn options(view: &View, arguments: &RunArguments) -> RunOptions {
    let max_steps = arguments.steps.unwrap_or(view.settings.max_steps);
    RunOptions { set: arguments.set.clone(), seed: arguments.seed, max_steps }
}

pub(crate) fn run(view: &View, arguments: &RunArguments, control: Control) -> CommandResult {
    let back = arguments.back.map(|Count(count)| count.unwrap_or(u64::MAX));
    commands::run(view.file(), &options(view, arguments), back, control).map_err(refused)
}

pub(crate) fn verify(view: &View, arguments: &RunArguments, control: Control) -> CommandResult {
    let Summarized { result, summary, is_good } =
        commands::verify(view.file(), &options(view, arguments), control).map_err(refused)?;
    let mut answer = json!({"ok": is_good, "steps": result.steps, "message": result.message});
    if let Some(range) = result.range {
        answer["range"] = json!(view.range(range));
    }
    if let Some(error) = result.error {
        answer["error"] = error;
    }
    Ok(Summarized { result: answer, summary, is_good })
}

pub(crate) fn test(view: &View, arguments: &RunArguments, control: Control) -> CommandResult {
    let (options, name) = (options(view, arguments), arguments.name.as_deref());
    let Summarized { result, summary, is_good } =
        commands::test(view.file(), &options, name, control).map_err(refused)?;
    let convert = |TestOutcome { name, range, steps, failure }| {
        let (range, passed) = (view.range(range), failure.is_none());
        let mut answer = json!({"name": name, "range": range, "passed": passed, "steps": steps});
        if let Some((place, message)) = failure {
            answer["message"] = message.into();
            answer["failureRange"] = json!(view.range(view.file().analysis().range_in_root(place)));
        }
        answer
    };
    Ok(Summarized { result: result.into_iter().map(convert).collect(), summary, is_good })
}

pub(crate) fn green_light(view: &View) -> CommandResult {
    let Summarized { result, summary, is_good } =
        commands::green_light(view.file()).map_err(refused)?;
    Ok(Summarized { result: outline::green_light(result), summary, is_good })
}
