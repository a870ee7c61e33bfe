//! Help while typing: completion, signatures, renaming and formatting.

use revasm_ide::{completion, formatting, rename, signature};
use tower_lsp::lsp_types::*;

use super::Answer;
use crate::protocol::{failure, kinds};
use crate::view::View;

pub(crate) fn completion(view: &View, position: Position) -> Answer<CompletionResponse> {
    let Some(found) = completion::complete(view.file(), view.offset(position)) else {
        return Ok(None);
    };
    let range = view.range(found.word);
    let convert = |(order, item): (usize, completion::Completion)| {
        let snippet = item.snippet.filter(|_| view.support.snippets);
        CompletionItem {
            kind: Some(kinds::completion(item.kind, &view.support.completion_kinds)),
            detail: item.detail,
            documentation: View::documentation(
                &item.documentation,
                view.support.markdown_in_completion,
            ),
            sort_text: Some(format!("{order:03}")),
            insert_text_format: snippet.as_ref().map(|_| InsertTextFormat::SNIPPET),
            text_edit: Some(
                TextEdit::new(range, snippet.unwrap_or_else(|| item.label.clone())).into(),
            ),
            label: item.label,
            ..Default::default()
        }
    };
    let items = found.items.into_iter().enumerate().map(convert).collect();
    // The client must not go on filtering this list: the next key may finish a keyword.
    Ok(Some(CompletionList { is_incomplete: true, items }.into()))
}

pub(crate) fn signature_help(view: &View, position: Position) -> Answer<SignatureHelp> {
    let Some(help) = signature::help(view.file(), view.offset(position)) else { return Ok(None) };
    let label = help.signature.label;
    let column = |at: usize| view.support.column_unit.width(&label[..at]);
    let parameters = help.signature.params.into_iter().map(|range| ParameterInformation {
        label: match view.support.label_offsets {
            true => ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
            false => ParameterLabel::Simple(label[range].to_string()),
        },
        documentation: None,
    });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        documentation: View::documentation(&help.documentation, view.support.markdown_in_signature),
        active_parameter: None,
        label,
    };
    let active_parameter = Some(help.active as u32);
    Ok(Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter,
    }))
}

pub(crate) fn prepare_rename(view: &View, position: Position) -> Answer<PrepareRenameResponse> {
    let range = rename::prepare(view.file(), view.offset(position)).map_err(failure)?;
    Ok(Some(PrepareRenameResponse::Range(view.range(range))))
}

/// The whole document, or the edits that start `within` a range. There is one style, so the
/// client's options do not matter.
pub(crate) fn format(view: &View, within: Option<Range>) -> Answer<Vec<TextEdit>> {
    let Some(mut edits) = formatting::edits(view.file()) else { return Ok(None) };
    if let Some(span) = within.map(|range| view.span(range)) {
        edits.retain(|edit| edit.range.end() >= span.start() && edit.range.start() < span.end());
    }
    Ok(Some(view.edits(&edits)))
}
