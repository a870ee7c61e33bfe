//! Moving about: definitions, references, highlights and calls.

use revasm_ide::navigation::{self, Highlight, Target};
use revasm_ide::symbols::{self, OutlineEntry};
use revasm_ide::{File, calls};
use revasm_syntax::TextSize;
use tower_lsp::lsp_types::*;

use super::Answer;
use crate::protocol::kinds;
use crate::view::View;

pub(crate) fn definition(view: &View, position: Position) -> Answer<GotoDefinitionResponse> {
    go_to(view, position, navigation::definition, view.support.definition_links)
}

pub(crate) fn type_definition(view: &View, position: Position) -> Answer<GotoDefinitionResponse> {
    go_to(view, position, navigation::type_definition, false)
}

fn go_to(
    view: &View,
    position: Position,
    find: fn(&File, TextSize) -> Option<Target>,
    as_link: bool,
) -> Answer<GotoDefinitionResponse> {
    Ok(find(view.file(), view.offset(position)).map(|target| match as_link {
        false => view.location_of(target.name).into(),
        true => GotoDefinitionResponse::Link(vec![LocationLink {
            origin_selection_range: Some(view.range(target.origin)),
            target_uri: view.location_of(target.name).uri,
            target_range: view.location_of(target.declaration).range,
            target_selection_range: view.location_of(target.name).range,
        }]),
    }))
}

pub(crate) fn highlights(view: &View, position: Position) -> Answer<Vec<DocumentHighlight>> {
    let found = navigation::highlights(view.file(), view.offset(position)).into_iter();
    let highlights = found.map(|(range, kind)| DocumentHighlight {
        range: view.range(range),
        kind: Some(match kind {
            Highlight::Read => DocumentHighlightKind::READ,
            Highlight::Write => DocumentHighlightKind::WRITE,
            Highlight::Other => DocumentHighlightKind::TEXT,
        }),
    });
    Ok(Some(highlights.collect()))
}

pub(crate) fn prepare_calls(view: &View, position: Position) -> Answer<Vec<CallHierarchyItem>> {
    Ok(calls::prepare(view.file(), view.offset(position))
        .map(|symbol| vec![call_item(view, symbol)]))
}

pub(crate) fn incoming_calls(
    view: &View,
    item: CallHierarchyItem,
) -> Answer<Vec<CallHierarchyIncomingCall>> {
    let convert = |calls: calls::Calls| CallHierarchyIncomingCall {
        from_ranges: view.ranges(&calls.ranges),
        from: call_item(view, calls.other),
    };
    Ok(find_again(view, &item)
        .map(|of| calls::incoming(view.file(), &of).into_iter().map(convert).collect()))
}

pub(crate) fn outgoing_calls(
    view: &View,
    item: CallHierarchyItem,
) -> Answer<Vec<CallHierarchyOutgoingCall>> {
    let convert = |calls: calls::Calls| CallHierarchyOutgoingCall {
        from_ranges: view.ranges(&calls.ranges),
        to: call_item(view, calls.other),
    };
    Ok(find_again(view, &item)
        .map(|of| calls::outgoing(view.file(), &of).into_iter().map(convert).collect()))
}

/// By name, since the hierarchy stays on screen while the text is edited.
fn find_again(view: &View, item: &CallHierarchyItem) -> Option<OutlineEntry> {
    let offset = view.offset(item.selection_range.start);
    let namesakes = symbols::all(view.file()).into_iter().filter(|symbol| symbol.name == item.name);
    let same_kind = namesakes.filter(|symbol| kinds::symbol(symbol.kind, &[]) == item.kind);
    same_kind.min_by_key(|symbol| u32::from(symbol.name_range.start()).abs_diff(offset.into()))
}

fn call_item(view: &View, symbol: OutlineEntry) -> CallHierarchyItem {
    CallHierarchyItem {
        kind: kinds::symbol(symbol.kind, &[]),
        uri: view.document.uri.clone(),
        range: view.range(symbol.range),
        selection_range: view.range(symbol.name_range),
        name: symbol.name,
        detail: symbol.detail,
        tags: None,
        data: None,
    }
}
