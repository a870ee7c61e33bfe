//! Semantic tokens: what each name is, and which text is bookkeeping.

use revasm_engine::ir::{Definition, LocalKind, Machine, SymbolKind};
use revasm_engine::{Access, Reference};
use revasm_syntax::SyntaxKind::*;
use revasm_syntax::{SyntaxKind, TextRange, TextSize, lex};

use crate::file::File;
use crate::keywords::temporal_operator;
use crate::{rewrites, tree};

macro_rules! legend {
    ($name:ident { $($variant:ident $text:literal),+ $(,)? }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $name {
            /// In the order of their numbers.
            pub const NAMES: &[&str] = &[$($text),+];
        }
    };
}

legend!(Class {
    Namespace "namespace", Type "type", Enum "enum", EnumMember "enumMember", Parameter "parameter",
    Variable "variable", Function "function", Method "method", Keyword "keyword", Comment "comment",
    String "string", Number "number", Operator "operator",
});

legend!(Modifier {
    Declaration "declaration", Readonly "readonly", Modification "modification",
    DefaultLibrary "defaultLibrary", Static "static", Dynamic "dynamic", Derived "derived",
    External "external", Ancillary "ancillary", Input "input", Relational "relational",
    Bookkeeping "bookkeeping",
});

impl Modifier {
    fn bit_if(self, applies: bool) -> u32 {
        u32::from(applies) << self as u32
    }
}

/// Never spans lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClassifiedToken {
    pub range: TextRange,
    pub class: Class,
    /// One bit for each [`Modifier`].
    pub modifiers: u32,
}

/// The tokens that meet `within`. An editor with a grammar of its own colours keywords and literals
/// more finely than we could, so it gets those only where they are to be dimmed.
pub fn tokens(file: &File, within: TextRange, editor_has_grammar: bool) -> Vec<ClassifiedToken> {
    let root = file.root();
    let mut bookkeeping = rewrites::bookkeeping(file).iter().peekable();
    let mut names = file.names().iter().peekable();
    let mut tokens = Vec::new();
    for lexed in lex(file.text()).into_iter().take_while(|it| it.range.start() < within.end()) {
        let range = lexed.range;
        if range.end() <= within.start() || matches!(lexed.kind, WHITESPACE | UNKNOWN) {
            continue;
        }
        while bookkeeping.next_if(|it| it.end() <= range.start()).is_some() {}
        while names.next_if(|it| it.range.end() <= range.start()).is_some() {}
        let is_dimmed = bookkeeping.peek().is_some_and(|it| it.contains_range(range));
        let found = match names.peek().filter(|name| name.range == range) {
            Some(name) => Some(classify_name(file.machine(), name)),
            // The lexer cannot tell the unreserved keywords and the built-in types from other names.
            None if lexed.kind == NAME => {
                tree::token_after(&root, range.start()).and_then(|token| {
                    match token.parent()?.kind() {
                        _ if token.kind() != NAME => Some((Class::Keyword, 0)),
                        TYPE => Some((Class::Type, Modifier::DefaultLibrary.bit_if(true))),
                        APPLY_TERM if temporal_operator(&token).is_some() => {
                            Some((Class::Keyword, 0))
                        }
                        COMMAND => Some((Class::Variable, 0)),
                        HEADER | INVARIANT | PROPERTY => {
                            Some((Class::Namespace, Modifier::Declaration.bit_if(true)))
                        }
                        _ => None,
                    }
                })
            }
            None if lexed.kind == MADE_ELEMENT => Some((Class::EnumMember, 0)),
            None if editor_has_grammar && !is_dimmed => None,
            None => Some((classify_plain(lexed.kind), 0)),
        };
        let Some((class, modifiers)) = found else { continue };
        let modifiers = modifiers | Modifier::Bookkeeping.bit_if(is_dimmed);
        tokens.extend(lines_of(file.text(), range).map(|range| ClassifiedToken {
            range,
            class,
            modifiers,
        }));
    }
    tokens
}

fn classify_name(machine: &Machine, name: &Reference) -> (Class, u32) {
    use Modifier::*;
    let (class, modifiers) = match name.definition {
        Definition::Symbol(id) if machine[id].values_of.is_some() => (Class::Type, 0),
        Definition::Symbol(id) => {
            let symbol = &machine[id];
            let kind = match symbol.kind {
                SymbolKind::Input => Input,
                SymbolKind::Static => Static,
                SymbolKind::Derived => Derived,
                SymbolKind::Dynamic => Dynamic,
                SymbolKind::Ancillary => Ancillary,
                SymbolKind::External => External,
            };
            let class = if symbol.params.is_empty() { Class::Variable } else { Class::Function };
            (
                class,
                kind.bit_if(true)
                    | Readonly.bit_if(symbol.kind.is_static())
                    | Relational.bit_if(symbol.is_relational()),
            )
        }
        Definition::Local(id) => {
            let local = &machine[id];
            let class =
                if local.kind == LocalKind::Parameter { Class::Parameter } else { Class::Variable };
            (class, Relational.bit_if(local.relational) | Ancillary.bit_if(local.ancillary))
        }
        Definition::Builtin(it) => {
            (Class::Function, DefaultLibrary.bit_if(true) | Relational.bit_if(it.is_relational()))
        }
        Definition::Enum(_) => (Class::Enum, 0),
        Definition::Member(_) => (Class::EnumMember, 0),
        Definition::Rule(_) => (Class::Method, 0),
    };
    let access = Declaration.bit_if(name.access == Access::Declaration)
        | Modification.bit_if(name.access == Access::Write);
    (class, modifiers | access)
}

fn classify_plain(kind: SyntaxKind) -> Class {
    match kind {
        NUMBER => Class::Number,
        STRING => Class::String,
        _ if kind.is_comment() => Class::Comment,
        _ if kind.is_keyword() => Class::Keyword,
        _ => Class::Operator,
    }
}

fn lines_of(text: &str, range: TextRange) -> impl Iterator<Item = TextRange> {
    let mut start = range.start();
    let lines = text[range].split(['\n', '\r']).map(move |line| {
        let range = TextRange::at(start, TextSize::of(line));
        start = range.end() + TextSize::new(1);
        range
    });
    lines.filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::check;

    fn listed(file: &File, editor_has_grammar: bool) -> String {
        let line = |token: ClassifiedToken| {
            let set =
                Modifier::NAMES.iter().zip(0..).filter(|(_, bit)| token.modifiers >> bit & 1 == 1);
            let modifiers: String = set.map(|(name, _)| format!(".{name}")).collect();
            format!(
                "{} {}{modifiers}\n",
                &file.text()[token.range],
                Class::NAMES[token.class as usize]
            )
        };
        tokens(file, file.root().text_range(), editor_has_grammar).into_iter().map(line).collect()
    }

    #[test]
    fn kinds_of_symbols_differ_and_bookkeeping_is_marked() {
        check(
            "input n static F(x) = abs(x) derived d: Bool = true external e dynamic k\nancillary κ\nprogram\n  k := n\n  κ := 1\nend\ntest \"t\" run end",
            |file, _| listed(file, true),
            expect![[r#"
                n variable.declaration.readonly.input
                F function.declaration.readonly.static
                x parameter.declaration
                abs function.defaultLibrary
                x parameter
                d variable.declaration.derived.relational
                Bool type.defaultLibrary
                e variable.declaration.external
                k variable.declaration.dynamic
                ancillary keyword.bookkeeping
                κ variable.declaration.ancillary.bookkeeping
                k variable.modification.dynamic
                n variable.readonly.input
                κ variable.modification.ancillary.bookkeeping
                := operator.bookkeeping
                1 number.bookkeeping
                test keyword
                run keyword
            "#]],
        );
    }

    #[test]
    fn an_editor_with_no_grammar_gets_everything_line_by_line() {
        check(
            "/* a\r\nb */ static s = \"x\" + 1 +",
            |file, _| listed(file, false),
            expect![[r#"
            /* a comment
            b */ comment
            static keyword
            s variable.declaration.readonly.static
            = operator
            "x" string
            + operator
            1 number
            + operator
        "#]],
        );
    }
}
