//! A machine with every name resolved: what the checker gives to the evaluator and the reversifier.

mod build;
mod builtin;
mod rule;
mod term;
mod vocabulary;

use revasm_syntax::TextRange;
use rustc_hash::FxHashMap;

pub use builtin::Builtin;
pub use rule::{Arm, Assignment, Block, Rule, RuleKind};
pub use term::{
    BinaryOp, Binder, Binders, Binding, Collection, Quantifier, Term, TermKind, UnaryOp,
};
pub use vocabulary::{
    BaseType, Definition, Enum, EnumId, Local, LocalId, LocalKind, Member, MemberId, RuleId,
    Symbol, SymbolId, SymbolKind, Type,
};

/// One file. If the file has errors, this holds what could be understood and must not be run.
#[derive(Debug, Default)]
pub struct Machine {
    pub name: Option<String>,
    /// Every declared name, in NFC. Built-ins are not listed.
    pub names: FxHashMap<String, Definition>,
    /// In source order, like the other tables.
    pub symbols: Vec<Symbol>,
    pub enums: Vec<Enum>,
    pub members: Vec<Member>,
    pub locals: Vec<Local>,
    pub rules: Vec<NamedRule>,
    pub invariants: Vec<Invariant>,
    pub init: Option<Section>,
    pub program: Option<Section>,
    pub inverse: Option<Section>,
    pub tests: Vec<Test>,
    /// Each symbol after those that its term uses, except where they use one another.
    pub symbol_order: Vec<SymbolId>,
    /// Each named rule after those that it calls.
    pub rule_order: Vec<RuleId>,
}

/// An `init`, `program` or `inverse` block.
#[derive(Debug)]
pub struct Section {
    pub keyword: TextRange,
    pub range: TextRange,
    pub body: Block,
}

#[derive(Debug)]
pub struct NamedRule {
    pub name: String,
    pub name_range: TextRange,
    pub range: TextRange,
    pub doc: Option<String>,
    pub params: Vec<LocalId>,
    pub body: Block,
    /// It holds nothing but bookkeeping, or only `inverse` reaches it.
    pub bookkeeping: bool,
    pub only_inverse_reaches: bool,
}

#[derive(Debug)]
pub struct Invariant {
    pub name: Option<String>,
    pub range: TextRange,
    pub condition: Term,
}

#[derive(Debug)]
pub struct Test {
    pub name: String,
    pub name_range: TextRange,
    pub range: TextRange,
    pub commands: Vec<Command>,
}

#[derive(Debug)]
pub struct Command {
    pub range: TextRange,
    pub kind: CommandKind,
}

#[derive(Debug)]
pub enum CommandKind {
    /// Gives an input, or an external's answer. An external with no `args` gets it for all arguments.
    Set {
        symbol: SymbolId,
        args: Vec<Term>,
        value: Term,
    },
    Check(Term),
    Run,
    Step(u64),
    StepUntil(Term),
    Back(u64),
    BackAll,
}

impl Machine {
    pub(crate) const SECTIONS: [fn(&mut Self) -> &mut Option<Section>; 3] =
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

    /// Where a name is declared. None for a built-in.
    pub fn name_range(&self, definition: Definition) -> Option<TextRange> {
        Some(match definition {
            Definition::Symbol(id) => self[id].name_range,
            Definition::Enum(id) => self[id].name_range,
            Definition::Member(id) => self[id].name_range,
            Definition::Rule(id) => self[id].name_range,
            Definition::Local(id) => self[id].name_range,
            Definition::Builtin(_) => return None,
        })
    }

    /// For each named rule, whether one of `blocks` calls it, directly or not.
    pub fn reached_from<'a>(&'a self, blocks: impl IntoIterator<Item = &'a Block>) -> Vec<bool> {
        let mut reached = vec![false; self.rules.len()];
        let mut pending: Vec<_> = blocks.into_iter().filter(|_| !self.rules.is_empty()).collect();
        while let Some(block) = pending.pop() {
            Rule::walk(block, &mut |rule| {
                if let RuleKind::Call { rule, .. } = rule.kind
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
            || self.symbols.iter().any(|symbol| symbol.kind == SymbolKind::Ancillary)
            || self.locals.iter().any(|local| local.ancillary)
    }

    /// A type as it is written.
    pub fn type_name(&self, ty: Type) -> String {
        let base = match ty.base {
            BaseType::Enum(id) => &self[id].name,
            base => BaseType::BUILT_IN.iter().find(|it| it.1 == base).map_or("", |it| it.0),
        };
        format!("{base}{}", if ty.optional { "?" } else { "" })
    }
}
