//! The machine: its tables of declarations, and where each node is written.

use std::ops::Index;
use std::sync::Arc;

use index_vec::IndexVec;
use revasm_syntax::{FileId, Place, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtin::Builtin;
use crate::declarations::{
    CommandKind, Definition, Enum, Invariant, Local, Member, NamedRule, Section, Symbol,
    SymbolKind, Test,
};
use crate::ids::{EnumId, LocalId, MemberId, NodeId, RuleId, SymbolId};
use crate::places::Places;
use crate::property::{Fairness, Property};
use crate::rule::{Block, Rule, RuleKind};
use crate::types::{BaseType, Type};

/// If its text has errors, this holds what could be understood and must not be run.
#[derive(Debug, Default, Clone)]
pub struct Machine {
    pub name: Option<String>,
    /// Every declared name, in NFC. Built-ins are not listed.
    pub names: FxHashMap<String, Definition>,
    /// In source order, like the other tables.
    pub symbols: IndexVec<SymbolId, Symbol>,
    pub enums: IndexVec<EnumId, Enum>,
    pub members: IndexVec<MemberId, Member>,
    pub locals: IndexVec<LocalId, Local>,
    pub rules: IndexVec<RuleId, NamedRule>,
    /// For each `ancillary rule`, the used rule that it stands in for. The copy has that rule's id.
    pub originals: FxHashMap<RuleId, NamedRule>,
    pub invariants: Vec<Invariant>,
    pub properties: Vec<Property>,
    pub fairness: Vec<Fairness>,
    pub init: Option<Section>,
    pub program: Option<Section>,
    pub inverse: Option<Section>,
    pub tests: Vec<Test>,
    /// Each symbol after those that its term uses, except where they use one another.
    pub symbol_order: Vec<SymbolId>,
    /// Each named rule after those that it calls, except where they call one another.
    pub rule_order: Vec<RuleId>,
    pub places: Arc<Places>,
}

macro_rules! index_by_id {
    ($($table:ident[$id:ty]: $entry:ty),+) => {$(
        impl Index<$id> for Machine {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id]
            }
        }
    )+};
}

index_by_id!(
    symbols[SymbolId]: Symbol,
    enums[EnumId]: Enum,
    members[MemberId]: Member,
    locals[LocalId]: Local,
    rules[RuleId]: NamedRule
);

impl Machine {
    pub const SECTIONS: [fn(&mut Self) -> &mut Option<Section>; 3] =
        [|it| &mut it.init, |it| &mut it.program, |it| &mut it.inverse];

    pub fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId::new)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// What a name means outside any binder.
    pub fn lookup(&self, name: &str) -> Option<Definition> {
        let declared = self.names.get(revasm_syntax::normalize(name).as_ref()).copied();
        declared.or_else(|| Builtin::named(name).map(Definition::Builtin))
    }

    /// Where a node is written. Empty for a generated one.
    pub fn place(&self, node: NodeId) -> Place {
        self.places.whole(node).unwrap_or_default()
    }

    /// Where a node's name, keyword or `:=` is written. Empty for a generated one.
    pub fn focus(&self, node: NodeId) -> Place {
        self.places.focus(node).unwrap_or_default()
    }

    /// Whether a node is written in a used file.
    pub fn is_in_module(&self, node: NodeId) -> bool {
        self.place(node).file != FileId::ROOT
    }

    /// Whether a used file declares the rule, even if a copy stands in for it.
    pub fn is_used_rule(&self, rule: RuleId) -> bool {
        self.originals.contains_key(&rule) || self.is_in_module(self[rule].node)
    }

    pub fn has_modules(&self) -> bool {
        self.places.files.len() > 1
    }

    /// [`Self::place`], for a caller that knows the file.
    pub fn range(&self, node: NodeId) -> TextRange {
        self.place(node).range
    }

    /// The user's text for a node. Empty for a generated one.
    pub fn text(&self, node: NodeId) -> &str {
        self.places.text(self.place(node))
    }

    /// Where the parameters of a symbol or a rule end, or its name if it has none.
    pub fn signature_end(&self, declaration: NodeId, params: &[LocalId]) -> TextSize {
        let scope = params.first().map(|&first| self.place(self[first].node));
        scope.map_or_else(|| self.focus(declaration).end(), Place::start)
    }

    /// The node that declares a name. `None` for a built-in.
    pub fn declaration(&self, definition: Definition) -> Option<NodeId> {
        Some(match definition {
            Definition::Symbol(id) => self[id].node,
            Definition::Enum(id) => self[id].node,
            Definition::Member(id) => self[id].node,
            Definition::Rule(id) => self.originals.get(&id).unwrap_or(&self[id]).node,
            Definition::Local(id) => self[id].node,
            Definition::Builtin(_) => return None,
        })
    }

    /// Where a name is declared. `None` for a built-in.
    pub fn name_place(&self, definition: Definition) -> Option<Place> {
        self.declaration(definition).map(|node| self.focus(node))
    }

    /// The blocks of `init`, `program` and the named rules that are not bookkeeping.
    pub fn principal_bodies(&self) -> impl Iterator<Item = &Block> {
        let sections = self.init.iter().chain(&self.program).map(|section| &section.body);
        sections.chain(self.rules.iter().filter(|rule| !rule.bookkeeping).map(|rule| &rule.body))
    }

    /// Whether an `If` is written as `case`, so that its first arm does not start it.
    pub fn is_case(&self, rule: &Rule) -> bool {
        matches!(rule.kind, RuleKind::If(_)) && self.text(rule.node).starts_with("case")
    }

    /// The blocks of the tests' `exec` commands.
    pub fn exec_bodies(&self) -> impl Iterator<Item = &Block> {
        let commands = self.tests.iter().flat_map(|test| &test.commands);
        commands
            .filter_map(|it| if let CommandKind::Exec(body) = &it.kind { Some(body) } else { None })
    }

    /// The parameters that `enabled` gives arguments for.
    pub fn principal_params(&self, rule: RuleId) -> impl Iterator<Item = LocalId> {
        self[rule].params.iter().copied().filter(|&param| !self[param].ancillary)
    }

    pub fn has_domains(&self) -> bool {
        self.enums.iter().any(|it| it.elements.is_some())
    }

    /// Whether `test` holds of a rule in `block`, or in a named rule that it calls, directly or not.
    pub fn reaches(&self, block: &[Rule], mut test: impl FnMut(&Rule) -> bool) -> bool {
        let (mut pending, mut seen, mut found) = (vec![block], FxHashSet::default(), false);
        while let Some(block) = pending.pop().filter(|_| !found) {
            Rule::walk(block, &mut |rule| {
                found = found || test(rule);
                pending.extend(
                    rule.callee().filter(|&it| seen.insert(it)).map(|it| &self[it].body[..]),
                );
            });
        }
        found
    }

    /// For each named rule, whether one of `blocks` calls it, directly or not.
    pub fn reached_from<'a, B>(&'a self, blocks: impl IntoIterator<Item = &'a B>) -> Vec<bool>
    where
        B: AsRef<[Rule]> + ?Sized + 'a,
    {
        let mut reached = vec![false; self.rules.len()];
        let mut pending: Vec<_> =
            blocks.into_iter().map(B::as_ref).filter(|_| !self.rules.is_empty()).collect();
        while let Some(block) = pending.pop() {
            Rule::walk(block, &mut |rule| {
                if let Some(rule) = rule.callee()
                    && !std::mem::replace(&mut reached[rule.index()], true)
                {
                    pending.push(&self[rule].body);
                }
            });
        }
        reached
    }

    /// Whether the file has an `inverse`, or declares anything `ancillary`.
    pub fn has_bookkeeping(&self) -> bool {
        self.inverse.is_some()
            || !self.originals.is_empty()
            || self.symbols.iter().any(|symbol| symbol.kind == SymbolKind::Ancillary)
            || self.locals.iter().any(|local| local.ancillary)
    }

    /// A type as it is written.
    pub fn type_name(&self, ty: Type) -> String {
        let base = match ty.base {
            BaseType::Enum(id) => &self[id].name,
            BaseType::Named(id) => &self[id].name,
            base => BaseType::BUILT_IN.iter().find(|it| it.1 == base).map_or("", |it| it.0),
        };
        format!("{base}{}", if ty.optional { "?" } else { "" })
    }
}
