//! The icons for our kinds of names. A client that lists none knows only the protocol's first set.

use tower_lsp::lsp_types::{CompletionItemKind, SymbolKind};

use crate::features::symbols::Kind;

pub(crate) fn symbol(kind: Kind, known: &[SymbolKind]) -> SymbolKind {
    match kind {
        Kind::Machine => SymbolKind::MODULE,
        Kind::Constant => SymbolKind::CONSTANT,
        Kind::Variable => SymbolKind::VARIABLE,
        Kind::Function | Kind::Test => SymbolKind::FUNCTION,
        Kind::Enum | Kind::Type => SymbolKind::ENUM,
        Kind::Member if known.contains(&SymbolKind::ENUM_MEMBER) => SymbolKind::ENUM_MEMBER,
        Kind::Member => SymbolKind::CONSTANT,
        Kind::Rule => SymbolKind::METHOD,
        Kind::Section | Kind::Keyword => SymbolKind::NAMESPACE,
        Kind::Invariant => SymbolKind::BOOLEAN,
    }
}

pub(crate) fn completion(kind: Kind, known: &[CompletionItemKind]) -> CompletionItemKind {
    let or_value = |kind| if known.contains(&kind) { kind } else { CompletionItemKind::VALUE };
    match kind {
        Kind::Constant => or_value(CompletionItemKind::CONSTANT),
        Kind::Member => or_value(CompletionItemKind::ENUM_MEMBER),
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Enum => CompletionItemKind::ENUM,
        Kind::Rule => CompletionItemKind::METHOD,
        Kind::Type => CompletionItemKind::CLASS,
        Kind::Keyword | Kind::Machine | Kind::Section | Kind::Invariant | Kind::Test => {
            CompletionItemKind::KEYWORD
        }
    }
}
