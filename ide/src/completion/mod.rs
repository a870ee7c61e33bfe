//! Completion: only what may stand at the cursor, the likeliest first.

mod context;
mod snippets;
#[cfg(test)]
mod tests;

use revasm_engine::ir::{
    BaseType, Builtin, Definition, EnumId, Formula, LocalId, Machine, MemberId, Rule, RuleKind,
    SymbolKind, Type,
};
use revasm_syntax::SyntaxKind::*;
use revasm_syntax::{TextRange, TextSize, is_reserved};
use rustc_hash::FxHashSet;

use self::context::{CursorContext, Expected};
use crate::file::File;
use crate::keywords::{TYPES, keyword};
use crate::markup::Markup;
use crate::signature::{Signature, documentation};
use crate::symbols::{NameKind, match_rank};

/// A longer list is cut to the best matches.
const MAX_ITEMS: usize = 200;

pub struct Completions {
    /// The text that an item replaces.
    pub word: TextRange,
    /// In the order to be shown.
    pub items: Vec<Completion>,
}

pub struct Completion {
    pub label: String,
    pub kind: NameKind,
    pub detail: Option<String>,
    pub documentation: Markup,
    /// In the protocol's snippet syntax.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Likeliest,
    Bound,
    Declared,
    Keyword,
    BuiltIn,
    Bookkeeping,
}

#[derive(Clone, Copy)]
enum CandidateKind {
    Name(Definition),
    Keyword { snippet: &'static str },
    Type { meaning: &'static str },
}

struct Candidates<'a> {
    file: &'a File,
    context: CursorContext,
    found: Vec<(Rank, &'a str, CandidateKind)>,
}

/// The answer holds only for the word as it is now: ask again after each key.
pub fn complete(file: &File, offset: TextSize) -> Option<Completions> {
    let offset = (!file.is_refused()).then_some(offset)?;
    let mut candidates =
        Candidates { file, context: CursorContext::new(file, offset), found: Vec::new() };
    candidates.gather();
    let Candidates { context, mut found, .. } = candidates;
    let typed = &file.text()[TextRange::new(context.word.start(), offset)];
    if offset == context.word.end() && is_finished_keyword(typed, &found) {
        found.clear();
    }
    if found.len() > MAX_ITEMS {
        let mut ranked: Vec<_> =
            found.into_iter().filter_map(|it| Some((match_rank(typed, it.1)?, it))).collect();
        // Keywords and built-ins are few, and must not be crowded out.
        ranked.sort_by_key(|&(closeness, (rank, ..))| {
            (closeness, matches!(rank, Rank::Declared | Rank::Bookkeeping), rank)
        });
        found = ranked.into_iter().take(MAX_ITEMS).map(|(_, candidate)| candidate).collect();
    }
    found.sort_by_key(|&(rank, ..)| rank);
    let rest = file.text()[context.word.end().into()..].trim_start_matches([' ', '\t']);
    let items = found
        .into_iter()
        .map(|(_, label, source)| item(file.machine(), context.expected, rest, label, source));
    Some(Completions { word: context.word, items: items.collect() })
}

/// After such a word, Enter has to start a line, which it would not do while a list is open.
/// `in` is not finished where it can only be the start of `input`.
fn is_finished_keyword(typed: &str, found: &[(Rank, &str, CandidateKind)]) -> bool {
    let is_offered = found
        .iter()
        .any(|&(_, label, source)| label == typed && !matches!(source, CandidateKind::Name(_)));
    is_offered
        || (is_reserved(typed) && !found.iter().any(|(_, label, _)| label.starts_with(typed)))
}

impl<'a> Candidates<'a> {
    fn gather(&mut self) {
        let machine = self.file.machine();
        match self.context.expected {
            Expected::Declaration => self.declarations(),
            Expected::Type => {
                self.found.extend(
                    TYPES.map(|(name, meaning)| {
                        (Rank::BuiltIn, name, CandidateKind::Type { meaning })
                    }),
                );
                self.names(|definition| {
                    let is_type = matches!(definition, Definition::Symbol(id) if machine[id].values_of.is_some());
                    (is_type || matches!(definition, Definition::Enum(_))).then_some(Rank::Declared)
                });
            }
            Expected::Rule => {
                let owner = self.context.declaration_kind();
                let in_init = matches!(owner, Some(INIT_KW | TEST_KW));
                self.names(|definition| match definition {
                    Definition::Symbol(id) if machine[id].kind == SymbolKind::Ancillary => {
                        (!in_init).then_some(Rank::Bookkeeping)
                    }
                    Definition::Symbol(id) => {
                        machine[id].kind.is_stored().then_some(Rank::Declared)
                    }
                    Definition::Rule(_) => Some(Rank::Declared),
                    _ => None,
                });
                self.keywords(snippets::RULES);
                if owner == Some(INVERSE_KW) {
                    self.keywords(snippets::RULES_OF_INVERSE);
                }
                self.words(Rank::Keyword, self.context.awaited_words());
            }
            Expected::Term => self.terms(),
            Expected::AfterTerm => {
                self.words(Rank::Likeliest, self.context.awaited_words());
                self.words(Rank::Keyword, snippets::OPERATORS);
            }
            Expected::Command => {
                self.keywords(snippets::COMMANDS);
                self.words(Rank::Keyword, &["end"]);
            }
            Expected::Settable => self.names(|definition| {
                let Definition::Symbol(id) = definition else { return None };
                matches!(machine[id].kind, SymbolKind::Input | SymbolKind::External)
                    .then_some(Rank::Declared)
            }),
            Expected::Domain => self.names(|definition| {
                matches!(definition, Definition::Enum(id) if machine[id].elements.is_some())
                    .then_some(Rank::Declared)
            }),
            Expected::NamedRule => self.names(|definition| {
                matches!(definition, Definition::Rule(id) if !machine[id].bookkeeping)
                    .then_some(Rank::Declared)
            }),
            Expected::Chosen => self.chosen_names(),
            Expected::Word(word) => self.words(Rank::Likeliest, &[word]),
            Expected::Nothing => {}
        }
    }

    fn chosen_names(&mut self) {
        let (machine, mut seen) = (self.file.machine(), FxHashSet::default());
        for body in machine.principal_bodies() {
            Rule::walk(body, &mut |rule| {
                let RuleKind::Choose { binders, .. } = &rule.kind else { return };
                for binder in binders.each.iter().filter(|binder| !binder.hidden) {
                    let name = machine[binder.local].name.as_str();
                    let kind = CandidateKind::Name(Definition::Local(binder.local));
                    self.found.extend(seen.insert(name).then_some((Rank::Declared, name, kind)));
                }
            });
        }
    }

    fn declarations(&mut self) {
        let (machine, word) = (self.file.machine(), self.context.word);
        let is_first = self.context.previous.is_none();
        self.keywords(snippets::DECLARATIONS);
        self.found.retain(|&(_, keyword, _)| {
            let section = match keyword {
                "machine" => return is_first,
                "init" => &machine.init,
                "program" => &machine.program,
                "inverse" => &machine.inverse,
                _ => &None,
            };
            section.as_ref().is_none_or(|section| machine.focus(section.node).range == word)
        });
    }

    fn terms(&mut self) {
        let machine = self.file.machine();
        let owner = self.context.declaration_kind();
        let is_static =
            matches!(owner, Some(INPUT_KW | STATIC_KW | DYNAMIC_KW | ANCILLARY_KW | TYPE_KW));
        let sees_bookkeeping = matches!(owner, Some(PROGRAM_KW | RULE_KW | INVERSE_KW));
        let expected = self.expected_type();
        let rank = |ty: Option<Type>, otherwise| {
            if expected.is_some() && ty.map(|it| it.base) == expected {
                Rank::Likeliest
            } else {
                otherwise
            }
        };
        self.names(|definition| match definition {
            Definition::Symbol(id) => match machine[id].kind {
                kind if is_static && !kind.is_static() => None,
                SymbolKind::External if matches!(owner, Some(INVERSE_KW | INVARIANT_KW)) => None,
                SymbolKind::Ancillary if owner != Some(INVERSE_KW) => {
                    sees_bookkeeping.then_some(Rank::Bookkeeping)
                }
                _ => Some(rank(machine[id].ty, Rank::Declared)),
            },
            Definition::Member(id) if expected == Some(BaseType::Enum(machine[id].owner)) => {
                Some(Rank::Likeliest)
            }
            Definition::Builtin(Builtin::Pick) => {
                (owner == Some(EXTERNAL_KW)).then_some(Rank::BuiltIn)
            }
            Definition::Builtin(Builtin::Enabled) if is_static => None,
            Definition::Enum(id) if is_static && machine[id].elements.is_some() => None,
            Definition::Builtin(_) => Some(Rank::BuiltIn),
            Definition::Local(_) => Some(Rank::Bound),
            Definition::Rule(_) => None,
            Definition::Member(_) | Definition::Enum(_) => Some(Rank::Declared),
        });
        self.keywords(snippets::TERMS);
        if owner == Some(PROPERTY_KW) {
            self.keywords(snippets::TEMPORAL_OPERATORS);
        }
    }

    /// `Bool` where a condition starts; the enum of `q` after `q :=`, `q =`, `q !=` or `case q of when`.
    fn expected_type(&self) -> Option<BaseType> {
        let previous = self.context.previous.as_ref()?;
        match previous.kind() {
            IF_KW | ELSEIF_KW | WITH_KW | HOLDS_KW | ASSERT_KW | CHECK_KW | UNTIL_KW | WHILE_KW
            | FAIR_KW | INVARIANT_KW | AND_KW | OR_KW | NOT_KW | IMPLIES_KW => Some(BaseType::Bool),
            ASSIGN | EQ | NE | WHEN_KW => {
                let construct = previous.parent_ancestors().find(|it| it.kind() != CASE_ARM)?;
                let head = self.file.names_in(construct.text_range()).first()?;
                let ty = match head.definition {
                    Definition::Symbol(id) => self.file.machine()[id].ty,
                    Definition::Local(id) => self.file.machine()[id].ty,
                    _ => None,
                };
                ty.map(|ty| ty.base).filter(|base| matches!(base, BaseType::Enum(_)))
            }
            _ => None,
        }
    }

    /// Adds each visible name that `rank` accepts.
    fn names(&mut self, rank: impl Fn(Definition) -> Option<Rank>) {
        let (file, machine) = (self.file, self.file.machine());
        let bound = self.context.bound_names().into_iter().filter_map(|token| {
            let Definition::Local(id) = file.name_at(token.text_range().start())?.definition else {
                return None;
            };
            Some((machine[id].name.as_str(), Definition::Local(id)))
        });
        let members = machine
            .members
            .iter()
            .enumerate()
            .map(|(at, it)| (&it.name, Definition::Member(MemberId::new(at))));
        // A domain is offered as an enum, not as the variable that holds its elements.
        let symbols = machine
            .symbol_ids()
            .filter(|&id| !matches!(machine[id].values_of, Some(BaseType::Enum(_))));
        let symbols = symbols.map(|id| (&machine[id].name, Definition::Symbol(id)));
        let rules = machine.rule_ids().map(|id| (&machine[id].name, Definition::Rule(id)));
        let enums = machine
            .enums
            .iter()
            .enumerate()
            .map(|(at, it)| (&it.name, Definition::Enum(EnumId::new(at))));
        let declared =
            members.chain(symbols).chain(rules).chain(enums).map(|(name, it)| (name.as_str(), it));
        let built_in = Builtin::ALL.iter().map(|&it| (it.name(), Definition::Builtin(it)));
        let mut seen = FxHashSet::from_iter([""]);
        for (name, definition) in bound.chain(declared).chain(built_in) {
            if seen.insert(name) {
                self.found.extend(
                    rank(definition).map(|rank| (rank, name, CandidateKind::Name(definition))),
                );
            }
        }
    }

    fn keywords(&mut self, snippets: snippets::Snippets) {
        self.found.extend(
            snippets
                .iter()
                .map(|&(word, snippet)| (Rank::Keyword, word, CandidateKind::Keyword { snippet })),
        );
    }

    fn words(&mut self, rank: Rank, words: &[&'static str]) {
        self.found.extend(
            words.iter().map(|&word| (rank, word, CandidateKind::Keyword { snippet: word })),
        );
    }
}

/// `rest` is the text after the word. A snippet never repeats what already stands there.
fn item(
    machine: &Machine,
    expected: Expected,
    rest: &str,
    label: &str,
    source: CandidateKind,
) -> Completion {
    let ends_line = rest.is_empty() || rest.starts_with(['\n', '\r']) || rest.starts_with("//");
    let (kind, detail, documentation, snippet) = match source {
        CandidateKind::Type { meaning } => {
            (NameKind::Type, None, Markup::default().text(meaning), None)
        }
        CandidateKind::Keyword { snippet } => {
            let meaning = keyword(label).map(|keyword| keyword.meaning);
            let operator = Formula::OPERATORS.into_iter().find(|(name, _)| *name == label);
            let meaning = meaning.or(operator.map(|(_, meaning)| meaning)).unwrap_or_default();
            let fits =
                ends_line || (expected == Expected::Term && rest.starts_with([')', ']', '}', ',']));
            (
                NameKind::Keyword,
                None,
                Markup::default().text(meaning),
                fits.then(|| snippet.to_string()),
            )
        }
        CandidateKind::Name(definition) => {
            let mut snippet = label.to_string();
            if !rest.starts_with('(') {
                snippet += &placeholders(machine, definition);
            }
            match (expected, definition) {
                (Expected::Rule, Definition::Symbol(_)) if ends_line => snippet += " := $0",
                (Expected::Settable | Expected::Chosen, _) if ends_line => snippet += " = $0",
                _ => {}
            }
            let detail = Signature::of(machine, definition).label;
            (
                NameKind::of(machine, definition),
                Some(detail),
                documentation(machine, definition),
                Some(snippet),
            )
        }
    };
    Completion {
        label: label.to_string(),
        kind,
        detail,
        documentation,
        snippet: snippet.filter(|it| it != label),
    }
}

/// Such as `(${1:i}, ${2:j})`. A name has no character that a snippet would have to escape.
fn placeholders(machine: &Machine, definition: Definition) -> String {
    let name = |&id: &LocalId| machine[id].name.as_str();
    let params: Vec<&str> = match definition {
        Definition::Symbol(id) => machine[id].params.iter().map(name).collect(),
        Definition::Rule(id) => machine[id].params.iter().map(name).collect(),
        Definition::Builtin(builtin) => builtin.params().to_vec(),
        _ => Vec::new(),
    };
    let each: Vec<_> =
        params.iter().zip(1..).map(|(name, at)| format!("${{{at}:{name}}}")).collect();
    if each.is_empty() { String::new() } else { format!("({})", each.join(", ")) }
}
