mod lean;
mod promise;
mod text;

use revasm_syntax::apply_edits;

use crate::{Analysis, Style, reversify, strip};

fn reversified(source: &str, style: Style) -> String {
    reversify(&Analysis::new(source), style)
        .unwrap_or_else(|error| panic!("{}", error.message))
        .text
}

fn stripped(source: &str) -> String {
    apply_edits(
        source,
        &strip(&Analysis::new(source)).unwrap_or_else(|error| panic!("{}", error.message)),
    )
}
