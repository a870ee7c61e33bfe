//! Inlay hints and code lenses, as the settings and the client want them.

use revasm_ide::hints::{self, Hint, Lens};
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::Answer;
use crate::protocol::commands::ServerCommand;
use crate::view::View;

pub(crate) fn inlay_hints(view: &View, range: Range) -> Answer<Vec<InlayHint>> {
    let (file, within) = (view.file(), view.span(range));
    let mut hints = Vec::new();
    if view.settings.green_light_hints {
        hints.extend(hints::green_light(file, within));
    }
    if view.settings.assignment_number_hints {
        hints.extend(hints::assignment_numbers(file, within));
    }
    let findings = view.document.findings();
    hints.extend(findings.hints(within));
    hints.sort_by_key(|hint| hint.offset);
    let convert = |hint: Hint| InlayHint {
        position: view.position(hint.offset),
        label: hint.label.into(),
        tooltip: (!hint.tooltip.is_empty())
            .then(|| View::content(&hint.tooltip, view.support.markdown_in_hover).into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    };
    Ok(Some(hints.into_iter().map(convert).collect()))
}

pub(crate) fn lenses(view: &View, (): ()) -> Answer<Vec<CodeLens>> {
    let mut lenses =
        if view.settings.code_lenses { hints::lenses(view.file()) } else { Vec::new() };
    if view.settings.code_lenses {
        lenses.extend(view.document.findings().lenses());
    }
    // The green light is shown once: as a hint, or else as a lens.
    lenses.retain(|(_, lens)| {
        !(view.settings.green_light_hints && matches!(lens, Lens::GreenLight(_)))
    });
    let convert = |(range, lens)| {
        Some(CodeLens { range: view.range(range), command: Some(command(view, lens)?), data: None })
    };
    Ok(Some(lenses.into_iter().filter_map(convert).collect()))
}

pub(super) fn command(view: &View, lens: Lens) -> Option<Command> {
    let mut argument = json!({"uri": view.document.uri});
    let (title, of_client, of_server) = match &lens {
        Lens::GreenLight(caption) => (caption.as_str(), None, Some(ServerCommand::GreenLight)),
        Lens::Run => ("Run", Some("run"), Some(ServerCommand::Run)),
        Lens::Debug => ("Debug", Some("debug"), None),
        Lens::Reversify => (
            "Reversify",
            Some("reversify"),
            view.support.apply_edit.then_some(ServerCommand::Reversify),
        ),
        Lens::Verify => ("Verify", Some("verify"), Some(ServerCommand::Verify)),
        Lens::Explore => ("Explore", Some("explore"), Some(ServerCommand::Explore)),
        Lens::DebugCounterexample(name) => {
            argument["name"] = json!(name);
            ("Debug this counterexample", Some("debugCounterexample"), None)
        }
        Lens::AddCounterexample(name) => {
            argument["name"] = json!(name);
            let of_server = view.support.apply_edit.then_some(ServerCommand::AddCounterexample);
            ("Add as a test", Some("addCounterexample"), of_server)
        }
        Lens::AllTests => ("Run all tests", None, Some(ServerCommand::Test)),
        Lens::Test(name) => {
            argument["name"] = name.as_str().into();
            ("Run test", Some("test"), Some(ServerCommand::Test))
        }
    };
    // VS Code draws `$(name)` in a title as an icon.
    let title = title.replace("$(", "$\u{200b}(");
    if let Some(name) = of_client.filter(|_| view.support.client_commands) {
        return Some(Command::new(title, format!("revasm.client.{name}"), Some(vec![argument])));
    }
    argument["show"] = true.into();
    Some(of_server?.call(&title, argument))
}
