//! What the editor shows in and around the text.

use revasm_ide::{folding, hover, tokens};
use revasm_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::*;

use super::Answer;
use crate::view::View;

/// A selection range nests as JSON, and parsers refuse great depth.
const MAX_SELECTION_STEPS: usize = 100;

pub(crate) fn hover(view: &View, position: Position) -> Answer<Hover> {
    Ok(hover::hover(view.file(), view.offset(position)).map(|(range, markup)| Hover {
        contents: HoverContents::Markup(View::content(&markup, view.support.markdown_in_hover)),
        range: Some(view.range(range)),
    }))
}

pub(crate) fn folds(view: &View, (): ()) -> Answer<Vec<FoldingRange>> {
    let knows_comments = view
        .support
        .folding_kinds
        .as_ref()
        .is_none_or(|it| it.contains(&FoldingRangeKind::Comment));
    let convert = |fold: folding::Fold| {
        let Range { start, end } = view.range(fold.range);
        let kind = (fold.is_comment && knows_comments).then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    };
    let mut folds: Vec<_> = folding::folds(view.file()).into_iter().map(convert).collect();
    // A line has one folding mark, which goes to the outermost region.
    folds.sort_by_key(|fold| fold.start_line);
    folds.dedup_by_key(|fold| fold.start_line);
    if let Some(limit) = view.support.folding_limit.filter(|&limit| folds.len() > limit as usize) {
        folds.sort_by_key(|fold| std::cmp::Reverse(fold.end_line - fold.start_line));
        folds.truncate(limit as usize);
    }
    Ok(Some(folds))
}

pub(crate) fn selections(view: &View, positions: Vec<Position>) -> Answer<Vec<SelectionRange>> {
    let chain = |position| {
        let inside_out = folding::selections(view.file(), view.offset(position));
        let link = |parent: Option<_>, range| {
            Some(SelectionRange { range: view.range(range), parent: parent.map(Box::new) })
        };
        inside_out.into_iter().take(MAX_SELECTION_STEPS).rev().fold(None, link).unwrap_or_default()
    };
    Ok(Some(positions.into_iter().map(chain).collect()))
}

pub(crate) fn tokens(view: &View, within: Option<Range>) -> Answer<SemanticTokens> {
    let whole = TextRange::up_to(TextSize::of(view.file().text()));
    let found = tokens::tokens(
        view.file(),
        within.map_or(whole, |it| view.span(it)),
        view.support.has_grammar,
    );
    let mut previous = Position::default();
    let encode = |token: tokens::ClassifiedToken| {
        let start = view.position(token.range.start());
        let before = std::mem::replace(&mut previous, start);
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: view.support.column_unit.width(&view.file().text()[token.range]),
            token_type: token.class as u32,
            token_modifiers_bitset: token.modifiers,
        }
    };
    Ok(Some(SemanticTokens { result_id: None, data: found.into_iter().map(encode).collect() }))
}
