//! Code actions: the diagnostics' quick fixes.

use tower_lsp::lsp_types::*;

use super::{Answer, diagnostics};
use crate::protocol::View;

pub(crate) fn actions(
    view: &View,
    (range, _): (Range, CodeActionContext),
) -> Answer<CodeActionResponse> {
    let span = view.span(range);
    let mut actions = Vec::new();
    for diagnostic in view.document.diagnostics().filter(|it| it.range.intersect(span).is_some()) {
        actions.extend(diagnostic.fixes.iter().map(|fix| {
            CodeActionOrCommand::from(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::convert(view, diagnostic)]),
                edit: Some(view.workspace_edit(&fix.edits)),
                ..Default::default()
            })
        }));
    }
    Ok(Some(actions))
}
