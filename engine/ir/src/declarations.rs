//! What a file declares. The focus of each one's node is its name, or else its keyword.

use std::ops::Range;

use crate::builtin::Builtin;
use crate::ids::{EnumId, LocalId, MemberId, NodeId, RuleId, SymbolId};
use crate::rule::Block;
use crate::term::{Term, TermKind};
use crate::types::{BaseType, Type};
use crate::value::Value;

/// What a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Definition {
    Symbol(SymbolId),
    Enum(EnumId),
    Member(MemberId),
    Rule(RuleId),
    Local(LocalId),
    Builtin(Builtin),
}

impl Term {
    /// What the name at the head of this term stands for. `None` if it is written without one.
    pub fn named(&self) -> Option<Definition> {
        match self.kind() {
            TermKind::Literal(Value::Member(id)) => Some(Definition::Member(*id)),
            TermKind::Local(id) => Some(Definition::Local(*id)),
            TermKind::Apply(id, _) => Some(Definition::Symbol(*id)),
            TermKind::Builtin(builtin, _) => Some(Definition::Builtin(builtin.as_named())),
            TermKind::Pick { .. } => Some(Definition::Builtin(Builtin::Pick)),
            TermKind::Enabled(id, _) => Some(Definition::Rule(*id)),
            TermKind::Members(id) => Some(Definition::Enum(*id)),
            TermKind::Literal(_)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => None,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// The type whose set of values it is, if a `type` or a `domain` declares it.
    pub values_of: Option<BaseType>,
    pub node: NodeId,
    pub doc: Option<String>,
    pub params: Vec<LocalId>,
    pub ty: Option<Type>,
    /// The `= term`: a body, a default or a way to answer, by `kind`. The checker writes the
    /// default that comes from a declared `type`.
    pub term: Option<Term>,
    /// Its term reaches an external, or it is one.
    pub asks: bool,
    /// Its term reaches a function that calls itself.
    pub recurses: bool,
}

impl Symbol {
    pub fn is_relational(&self) -> bool {
        self.ty == Some(Type::BOOL)
    }

    /// The set that a `type` is declared with.
    pub fn type_definition(&self) -> Option<&Term> {
        self.term.as_ref().filter(|_| matches!(self.values_of, Some(BaseType::Named(_))))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Input,
    Static,
    Derived,
    Dynamic,
    Ancillary,
    External,
}

impl SymbolKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Static => "static",
            Self::Derived => "derived",
            Self::Dynamic => "dynamic",
            Self::Ancillary => "ancillary",
            Self::External => "external",
        }
    }

    /// With its article, to follow "is".
    pub fn description(self) -> &'static str {
        match self {
            Self::Input => "an input",
            Self::Static => "a static function",
            Self::Derived => "a derived function",
            Self::Dynamic => "a dynamic symbol",
            Self::Ancillary => "an ancillary symbol",
            Self::External => "an external",
        }
    }

    /// Whether it is the same in every state of a run.
    pub fn is_static(self) -> bool {
        matches!(self, Self::Input | Self::Static)
    }

    /// Whether it is part of the state, and so can be assigned.
    pub fn is_stored(self) -> bool {
        matches!(self, Self::Dynamic | Self::Ancillary)
    }
}

/// An `enum` or a `domain`.
#[derive(Debug, Clone)]
pub struct Enum {
    pub name: String,
    pub node: NodeId,
    pub doc: Option<String>,
    /// The numbers of its members, which are consecutive.
    pub members: Range<u32>,
    /// For a domain, the dynamic variable that holds the set of its present elements. It has the
    /// domain's name, and only `extend` and `retract` change it.
    pub elements: Option<SymbolId>,
}

impl Enum {
    pub fn keyword(&self) -> &'static str {
        if self.elements.is_some() { "domain" } else { "enum" }
    }

    pub fn member_ids(&self) -> impl Iterator<Item = MemberId> + use<> {
        self.members.clone().map(MemberId::from_raw)
    }
}

#[derive(Debug, Clone)]
pub struct Member {
    pub name: String,
    pub node: NodeId,
    pub owner: EnumId,
}

/// A parameter or a bound name.
#[derive(Debug, Clone)]
pub struct Local {
    pub name: String,
    /// Its place is the text in which the name can be used.
    pub node: NodeId,
    pub kind: LocalKind,
    /// What its name means just outside its scope, and so cannot be named inside.
    pub hides: Option<Definition>,
    pub ty: Option<Type>,
    pub relational: bool,
    pub ancillary: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Parameter,
    Let,
    Binder,
    /// Bound by `extend`.
    NewElement,
    /// Holds the list that a pattern takes apart, or the subject of a `case` term. The user's text
    /// cannot name it.
    Unnamed,
}

/// An `init`, `program` or `inverse` block.
#[derive(Debug, Clone)]
pub struct Section {
    pub node: NodeId,
    pub body: Block,
}

#[derive(Debug, Clone)]
pub struct NamedRule {
    pub name: String,
    pub node: NodeId,
    pub doc: Option<String>,
    pub params: Vec<LocalId>,
    pub body: Block,
    /// It holds nothing but bookkeeping, or only `inverse` reaches it.
    pub bookkeeping: bool,
    pub only_inverse_reaches: bool,
    /// It reaches itself through calls.
    pub recursive: bool,
}

#[derive(Debug, Clone)]
pub struct Invariant {
    pub name: Option<String>,
    pub node: NodeId,
    pub condition: Term,
}

#[derive(Debug, Clone)]
pub struct Test {
    pub name: String,
    pub node: NodeId,
    pub commands: Vec<Command>,
}

impl Test {
    /// The `set`s and `pick`s that come before `init` fires.
    pub fn opening(&self) -> &[Command] {
        let is_opening =
            |it: &&Command| matches!(it.kind, CommandKind::Set { .. } | CommandKind::Pick { .. });
        &self.commands[..self.commands.iter().take_while(is_opening).count()]
    }
}

#[derive(Debug, Clone)]
pub struct Command {
    pub node: NodeId,
    pub kind: CommandKind,
}

#[derive(Debug, Clone)]
pub enum CommandKind {
    /// Gives an input, or an external's answer. An external with no `args` gets it for all arguments.
    Set {
        symbol: SymbolId,
        args: Vec<Term>,
        value: Term,
    },
    /// A `choose` that binds `name` takes `value`, in `init` or else in the next step.
    Pick {
        name: String,
        value: Term,
        for_init: bool,
    },
    Init,
    Exec(Block),
    Check(Term),
    Run,
    Step(u64),
    StepUntil(Term),
    Back(u64),
    BackAll,
}

impl BaseType {
    /// `None` for a built-in type.
    pub fn definition(self) -> Option<Definition> {
        match self {
            Self::Enum(id) => Some(Definition::Enum(id)),
            Self::Named(id) => Some(Definition::Symbol(id)),
            Self::Bool
            | Self::Nat
            | Self::Int
            | Self::Real
            | Self::String
            | Self::List
            | Self::Set => None,
        }
    }
}
