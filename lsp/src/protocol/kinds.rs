//! The icons for our kinds of names. A client that lists none knows only the protocol's first set.

use revasm_ide::symbols::NameKind;
use tower_lsp::lsp_types::{CompletionItemKind, SymbolKind};

pub(crate) fn symbol(kind: NameKind, known: &[SymbolKind]) -> SymbolKind {
    match kind {
        NameKind::Machine => SymbolKind::MODULE,
        NameKind::Constant => SymbolKind::CONSTANT,
        NameKind::Variable => SymbolKind::VARIABLE,
        NameKind::Function | NameKind::Test => SymbolKind::FUNCTION,
        NameKind::Enum | NameKind::Type => SymbolKind::ENUM,
        NameKind::Member if known.contains(&SymbolKind::ENUM_MEMBER) => SymbolKind::ENUM_MEMBER,
        NameKind::Member => SymbolKind::CONSTANT,
        NameKind::Rule => SymbolKind::METHOD,
        NameKind::Section | NameKind::Keyword => SymbolKind::NAMESPACE,
        NameKind::Invariant => SymbolKind::BOOLEAN,
    }
}

pub(crate) fn completion(kind: NameKind, known: &[CompletionItemKind]) -> CompletionItemKind {
    let or_value = |kind| if known.contains(&kind) { kind } else { CompletionItemKind::VALUE };
    match kind {
        NameKind::Constant => or_value(CompletionItemKind::CONSTANT),
        NameKind::Member => or_value(CompletionItemKind::ENUM_MEMBER),
        NameKind::Variable => CompletionItemKind::VARIABLE,
        NameKind::Function => CompletionItemKind::FUNCTION,
        NameKind::Enum => CompletionItemKind::ENUM,
        NameKind::Rule => CompletionItemKind::METHOD,
        NameKind::Type => CompletionItemKind::CLASS,
        NameKind::Keyword
        | NameKind::Machine
        | NameKind::Section
        | NameKind::Invariant
        | NameKind::Test => CompletionItemKind::KEYWORD,
    }
}
