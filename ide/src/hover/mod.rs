//! Hover: on names, on rules and their assignments, and on the words of the language.

mod names;
mod rules;
#[cfg(test)]
mod tests;

use revasm_syntax::SyntaxKind::{ASSIGN, MADE_ELEMENT, NAME, TYPE};
use revasm_syntax::{SyntaxToken, TextRange, TextSize};

use crate::file::File;
use crate::keywords::{TYPES, keyword, temporal_operator};
use crate::markup::Markup;
use crate::{green_lights, tree};

/// What to show, and the text that it is about.
pub fn hover(file: &File, offset: TextSize) -> Option<(TextRange, Markup)> {
    let token = tree::token_at(&file.root(), offset)?;
    let range = token.text_range();
    let markup = match file.name_at(range.start()).filter(|name| name.range == range) {
        Some(name) => names::describe(file, name.definition),
        None if token.kind() == MADE_ELEMENT => {
            let meaning = "An element that `extend` makes. A domain's are numbered in that order.";
            Markup::default().code(token.text()).text(meaning)
        }
        None if token.kind() == ASSIGN => {
            rules::assignment(file, range).unwrap_or_else(|| word(&token))
        }
        None if token.kind().is_keyword() || token.kind().is_contextual_keyword() => {
            rules::green_light(file, &token).unwrap_or_default().section(word(&token))
        }
        None => word(&token),
    };
    (!markup.is_empty()).then_some((range, markup))
}

/// Does the slow work that a hover leaves out or has to wait for. Call it when the typing pauses.
pub fn prepare(file: &File) {
    green_lights::of_program(file);
    if let Some(&(_, number)) = file.assignments().first()
        && let Some(notes) = rules::notes(file)
    {
        notes.lean(number);
    }
}

fn word(token: &SyntaxToken) -> Markup {
    let entry = match token.kind() {
        NAME if token.parent().is_some_and(|node| node.kind() == TYPE) => {
            TYPES.into_iter().find(|(name, _)| *name == token.text())
        }
        NAME => temporal_operator(token).map(|meaning| (token.text(), meaning)),
        _ => keyword(token.text()).map(|keyword| (keyword.form, keyword.meaning)),
    };
    entry.map(|(form, meaning)| Markup::default().code(form).text(meaning)).unwrap_or_default()
}
