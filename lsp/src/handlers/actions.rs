//! Code actions: the diagnostics' quick fixes, the rewrites of the whole file, and runs.

use revasm_engine::Diagnostic;
use revasm_ide::commands::Refusal;
use revasm_ide::hints;
use revasm_ide::rewrites::{self, Rewrite};
use revasm_syntax::{TextEdit, apply_edits};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionDisabled, CodeActionKind, CodeActionOrCommand,
    CodeActionResponse, CodeActionTriggerKind, Range, WorkspaceEdit,
};

use super::arguments::RewriteArguments;
use super::{Answer, diagnostics};
use crate::protocol::capabilities::RUN_ACTION;
use crate::protocol::commands::ServerCommand;
use crate::protocol::refused;
use crate::view::View;

/// A selection of the whole file may hold any number of diagnostics.
const MAX_FIXED: usize = 100;
/// Preferring a fix costs a check of the whole file.
const MAX_PREFERRED: usize = 20;

pub(crate) fn actions(
    view: &View,
    (range, context): (Range, CodeActionContext),
) -> Answer<CodeActionResponse> {
    let is_wanted = |kind: CodeActionKind| {
        let covers = |only: &CodeActionKind| {
            format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()))
        };
        context
            .only
            .as_ref()
            .is_none_or(|only| only.iter().any(|it| it.as_str().is_empty() || covers(it)))
    };
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QUICKFIX) {
        // Some editors name the diagnostics of the cursor's whole line.
        let named = context.diagnostics.iter().take(MAX_FIXED).map(|it| it.range);
        let spans: Vec<_> = named.chain([range]).map(|range| view.span(range)).collect();
        let is_meant =
            |it: &&Diagnostic| spans.iter().any(|&span| it.range.intersect(span).is_some());
        actions.extend(
            view.document
                .diagnostics()
                .filter(is_meant)
                .take(MAX_FIXED)
                .enumerate()
                .flat_map(|(index, it)| fixes(view, it, index < MAX_PREFERRED)),
        );
    }
    // Editors ask at each move of the cursor, and show a light bulb if there is any answer.
    let is_asked_for =
        context.only.is_some() || context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    if is_asked_for || hints::is_at_section_keyword(view.file(), view.span(range)) {
        if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
            actions.extend(Rewrite::ALL.map(|rewrite| offer(view, rewrite)));
        }
        if is_wanted(RUN_ACTION) && !view.support.client_commands {
            actions.extend(runs(view, range));
        }
    }
    actions.retain(|action| action.disabled.is_none() || view.support.disabled_actions);
    Ok(Some(actions.into_iter().filter_map(|action| for_client(view, action)).collect()))
}

fn runs(view: &View, range: Range) -> impl Iterator<Item = CodeAction> {
    let mut lenses = hints::runs_at(view.file(), view.span(range));
    // Of several counterexamples, the one on the cursor's line, or else the first.
    let (findings, line) = (view.document.findings(), range.start.line);
    let here = findings.counterexamples.iter().find(|run| view.range(run.range).start.line == line);
    let run = here.or(findings.counterexamples.first()).filter(|run| run.test.is_some());
    lenses.extend(run.map(|run| hints::Lens::AddCounterexample(run.property.clone())));
    lenses.into_iter().filter_map(|lens| super::hints::command(view, lens)).map(|command| {
        CodeAction {
            title: command.title.clone(),
            kind: Some(RUN_ACTION),
            command: Some(command),
            ..Default::default()
        }
    })
}

fn fixes(view: &View, diagnostic: &Diagnostic, may_prefer: bool) -> Vec<CodeAction> {
    let plain = diagnostic.fixes.iter().map(|fix| CodeAction {
        title: fix.title.clone(),
        edit: Some(view.workspace_edit(&fix.edits)),
        ..Default::default()
    });
    let again =
        || CodeAction { title: "Reversify again".to_string(), ..offer(view, Rewrite::Lean) };
    let all = plain
        .chain(rewrites::is_mended_by_reversifying(view.file(), diagnostic).then(again))
        .enumerate();
    let is_preferred = may_prefer
        && view.support.preferred_actions
        && (diagnostic.fixes.is_empty() || view.file().analysis().has_preferred_fix(diagnostic));
    let complete = |(index, action)| CodeAction {
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostics::convert(view, diagnostic)]),
        is_preferred: (index == 0 && is_preferred).then_some(true),
        ..action
    };
    all.map(complete).collect()
}

/// The edit waits for `codeAction/resolve` if the client can send that.
fn offer(view: &View, rewrite: Rewrite) -> CodeAction {
    let mut action = CodeAction {
        title: rewrite.title().to_string(),
        kind: Some(CodeActionKind::REFACTOR_REWRITE),
        ..Default::default()
    };
    let request = RewriteArguments {
        uri: view.document.uri.clone(),
        action: rewrite,
        version: view.document.version,
    };
    if let Some(reason) = rewrite.obstacle(view.file()) {
        action.disabled = Some(CodeActionDisabled { reason: reason.to_string() });
    } else if view.support.lazy_actions || !view.support.action_literals {
        action.data = Some(json!(request));
    } else {
        match edit(view, &request) {
            Ok(edit) => action.edit = Some(edit),
            Err(error) => {
                action.disabled = Some(CodeActionDisabled { reason: error.message.into() })
            }
        }
    }
    action
}

/// The oldest clients know only commands.
fn for_client(view: &View, action: CodeAction) -> Option<CodeActionOrCommand> {
    if view.support.action_literals {
        return Some(action.into());
    }
    if let Some(command) = action.command {
        return Some(command.into());
    }
    let command = match (action.edit, action.data) {
        (Some(edit), _) => ServerCommand::ApplyEdit.call(&action.title, json!({"edit": edit})),
        (None, request) => ServerCommand::Reversify.call(&action.title, request?),
    };
    view.support.apply_edit.then(|| command.into())
}

fn edits<'a>(view: &'a View, request: &RewriteArguments) -> Result<&'a [TextEdit]> {
    if request.version.is_some() && request.version != view.document.version {
        return Err(Error {
            message: "the text has changed since this action was offered".into(),
            ..Error::content_modified()
        });
    }
    request
        .action
        .edits(view.file())
        .map_err(|error| refused(Refusal::because_of(view.file(), error)))
}

pub(crate) fn edit(view: &View, request: &RewriteArguments) -> Result<WorkspaceEdit> {
    Ok(view.workspace_edit(edits(view, request)?))
}

/// `revasm/rewrite`
pub(crate) fn rewrite(view: &View, request: &RewriteArguments) -> Result<Value> {
    let edits = edits(view, request)?;
    Ok(
        json!({"edits": view.edits(edits), "text": apply_edits(view.file().text(), edits), "version": view.document.version}),
    )
}
