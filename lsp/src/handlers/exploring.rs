//! Explore, and the commands on what it has found.

use std::num::NonZero;

use revasm_explore::{Options, Supervisor};
use revasm_ide::commands::Summarized;
use revasm_ide::exploring::{self, ClaimVerdict, FoundRun};
use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::WorkspaceEdit;

use super::arguments::ExploreArguments;
use super::runs::CommandResult;
use crate::protocol::{failure, refused};
use crate::view::View;

pub(crate) fn explore(
    view: &View,
    arguments: ExploreArguments,
    supervisor: Supervisor,
) -> CommandResult {
    let ExploreArguments { set, steps, deadlock, graph, .. } = arguments;
    let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
    let options = Options { set, steps, deadlock, threads, ..Options::default() };
    let (mut answer, findings) =
        exploring::explore(view.file(), &options, graph, supervisor).map_err(refused)?;
    let verdict = |ClaimVerdict { range, holds, label, message }: &ClaimVerdict| json!({"range": view.range(*range), "holds": holds, "label": label, "message": message});
    answer.result["verdicts"] = findings.verdicts.iter().map(verdict).collect();
    view.document.set_findings(findings);
    Ok(answer)
}

/// The launch arguments that debug a counterexample.
pub(crate) fn launch(view: &View, property: Option<&str>) -> CommandResult {
    let result = with_counterexample(view, property, |run| Ok(run.launch.clone()))?;
    Ok(Summarized { summary: format!("launch the debugger with {result}"), result, is_good: true })
}

pub(crate) fn add_test(view: &View, property: Option<&str>) -> Result<WorkspaceEdit> {
    with_counterexample(view, property, |run| {
        let test = run.test.as_ref().ok_or_else(|| failure("no test can repeat this run"))?;
        Ok(view.workspace_edit(&[exploring::add_test(view.file(), test)]))
    })
}

fn with_counterexample<T>(
    view: &View,
    property: Option<&str>,
    work: impl FnOnce(&FoundRun) -> Result<T>,
) -> Result<T> {
    let none = || failure("there is no such counterexample for this text; run Explore first");
    work(view.document.findings().counterexample(property).ok_or_else(none)?)
}
