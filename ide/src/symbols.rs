//! A file's declarations, for the outline, for symbol search and for the call hierarchy.

use revasm_engine::ir::{self, Definition};
use revasm_syntax::ast::{AstNode, Declaration, Term};
use revasm_syntax::{SyntaxKind, SyntaxToken, TextRange, TextSize, string_value};

use crate::file::File;
use crate::markup::abridge;
use crate::signature::Signature;
use crate::tree;

/// What a name is, as far as an icon can tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Machine,
    Constant,
    Variable,
    Function,
    Enum,
    Member,
    Rule,
    Section,
    Invariant,
    Test,
    Type,
    Keyword,
}

impl NameKind {
    pub fn of(machine: &ir::Machine, definition: Definition) -> Self {
        match definition {
            Definition::Symbol(id) if machine[id].values_of.is_some() => Self::Type,
            Definition::Symbol(id) if !machine[id].params.is_empty() => Self::Function,
            Definition::Symbol(id) if machine[id].kind.is_static() => Self::Constant,
            Definition::Symbol(_) | Definition::Local(_) => Self::Variable,
            Definition::Enum(_) => Self::Enum,
            Definition::Member(_) => Self::Member,
            Definition::Rule(_) => Self::Rule,
            Definition::Builtin(_) => Self::Function,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OutlineEntry {
    pub name: String,
    pub detail: Option<String>,
    pub kind: NameKind,
    pub range: TextRange,
    pub name_range: TextRange,
    pub members: Vec<OutlineEntry>,
}

pub fn all(file: &File) -> Vec<OutlineEntry> {
    file.analysis().parse().file().declarations().filter_map(|it| describe(file, &it)).collect()
}

/// The declaration that holds the byte at `offset`.
pub(crate) fn around(file: &File, offset: TextSize) -> Option<OutlineEntry> {
    let token = tree::token_after(&file.root(), offset)?;
    describe(file, &token.parent_ancestors().find_map(Declaration::cast)?)
}

fn describe(file: &File, declaration: &Declaration) -> Option<OutlineEntry> {
    let range = declaration.range();
    let keyword = || tree::own_tokens(declaration.syntax()).next();
    let plain = |name: String, token: SyntaxToken, kind| OutlineEntry {
        name,
        detail: None,
        kind,
        range,
        name_range: token.text_range(),
        members: Vec::new(),
    };
    let word = |token: SyntaxToken, kind| plain(token.text().to_string(), token, kind);
    let declared = |token: SyntaxToken| {
        let definition = file.name_at(token.text_range().start())?.definition;
        let detail = Some(Signature::of(file.machine(), definition).label);
        Some(OutlineEntry { detail, ..word(token, NameKind::of(file.machine(), definition)) })
    };
    let member =
        |it: SyntaxToken| OutlineEntry { range: it.text_range(), ..word(it, NameKind::Member) };
    let excerpt = |term: Option<Term>| term.map(|it| one_line(&file.text()[it.range()], 60));
    match declaration {
        Declaration::Header(header) => Some(word(header.name()?, NameKind::Machine)),
        Declaration::Symbol(symbol) => declared(symbol.name()?),
        Declaration::Rule(rule) => declared(rule.name()?),
        Declaration::Enum(it) => Some(OutlineEntry {
            members: it.members().map(member).collect(),
            ..declared(it.name()?)?
        }),
        Declaration::Domain(it) => Some(OutlineEntry {
            members: it.members().map(member).collect(),
            ..declared(it.name()?)?
        }),
        Declaration::Type(it) => declared(it.name()?),
        Declaration::Use(_) => None,
        Declaration::Property(it) => Some(OutlineEntry {
            detail: excerpt(it.formula()),
            ..word(it.name()?, NameKind::Invariant)
        }),
        Declaration::Fairness(it) => Some(OutlineEntry {
            detail: excerpt(it.condition()),
            ..word(keyword()?, NameKind::Invariant)
        }),
        Declaration::Section(_) => Some(word(keyword()?, NameKind::Section)),
        Declaration::Invariant(invariant) => {
            let detail = excerpt(invariant.condition());
            Some(OutlineEntry {
                detail,
                ..word(invariant.name().or_else(keyword)?, NameKind::Invariant)
            })
        }
        Declaration::Test(test) => {
            let token = test.name().or_else(keyword)?;
            let is_string = token.kind() == SyntaxKind::STRING;
            let name =
                if is_string { one_line(&string_value(token.text()), 200) } else { String::new() };
            // Editors reject a symbol with a blank name.
            let name = if name.is_empty() { "test".to_string() } else { name };
            Some(OutlineEntry { detail: Some("test".into()), ..plain(name, token, NameKind::Test) })
        }
    }
}

pub fn one_line(text: &str, max_chars: usize) -> String {
    abridge(&text.split_whitespace().take(max_chars).collect::<Vec<_>>().join(" "), max_chars)
}

/// How well `name` answers what was typed, lower being better: whole, as a start, as a part, or
/// with its letters in order.
pub fn match_rank(typed: &str, name: &str) -> Option<u8> {
    let fold = |text| revasm_syntax::normalize(text).to_lowercase();
    let (typed, name) = (fold(typed), fold(name));
    let mut letters = name.chars();
    if !typed.chars().all(|wanted| letters.any(|letter| letter == wanted)) {
        return None;
    }
    let misses = [name != typed, !name.starts_with(&typed), !name.contains(&typed)];
    Some(misses.into_iter().map(u8::from).sum())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::check;

    #[test]
    fn every_named_declaration_is_listed_even_in_a_broken_file() {
        check(
            "machine M\ninput n = 1\ndynamic\ndynamic f(i): Nat\nenum E = {A, B}\ninvariant n >\n  0\nrule r(x) if\nprogram\ntest \"a\\nb\" end\ntest \"\" end",
            |file, _| {
                let line = |it: &OutlineEntry| {
                    let members: Vec<_> = it.members.iter().map(|member| &member.name).collect();
                    format!("{:?} {} {:?} {members:?}\n", it.kind, it.name, it.detail)
                };
                all(file).iter().map(line).collect()
            },
            expect![[r#"
                Machine M None []
                Constant n Some("input n") []
                Function f Some("dynamic f(i): Nat") []
                Enum E Some("enum E") ["A", "B"]
                Invariant invariant Some("n > 0") []
                Rule r Some("rule r(x)") []
                Section program None []
                Test a b Some("test") []
                Test test Some("test") []
            "#]],
        );
    }

    #[test]
    fn closer_matches_rank_first() {
        let ranks = ["lev", "Level", "slev", "leave", "vel"].map(|name| match_rank("lev", name));
        assert_eq!(ranks, [Some(0), Some(1), Some(2), Some(3), None]);
    }
}
