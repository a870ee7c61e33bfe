//! The things that names stand for.

use std::ops::{Index, Range};

use revasm_syntax::TextRange;

use super::{Builtin, Machine, NamedRule, Term};

macro_rules! table_id {
    ($id:ident, $table:ident, $entry:ty) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl $id {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Machine {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.index()]
            }
        }
    };
}

table_id!(SymbolId, symbols, Symbol);
table_id!(EnumId, enums, Enum);
table_id!(MemberId, members, Member);
table_id!(LocalId, locals, Local);
table_id!(RuleId, rules, NamedRule);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Definition {
    Symbol(SymbolId),
    Enum(EnumId),
    Member(MemberId),
    Rule(RuleId),
    Local(LocalId),
    Builtin(Builtin),
}

#[derive(Debug)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub name_range: TextRange,
    pub range: TextRange,
    pub doc: Option<String>,
    pub params: Vec<LocalId>,
    pub ty: Option<Type>,
    /// The `= term`: a body, a default or a way to answer, by `kind`.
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

#[derive(Debug)]
pub struct Enum {
    pub name: String,
    pub name_range: TextRange,
    pub range: TextRange,
    pub doc: Option<String>,
    /// The numbers of its members, which are consecutive.
    pub members: Range<u32>,
}

#[derive(Debug)]
pub struct Member {
    pub name: String,
    pub name_range: TextRange,
    pub owner: EnumId,
}

/// A parameter or a bound name. Each one in a file has an id of its own.
#[derive(Debug)]
pub struct Local {
    pub name: String,
    pub name_range: TextRange,
    pub kind: LocalKind,
    /// The text in which the name can be used.
    pub scope: TextRange,
    pub ty: Option<Type>,
    pub relational: bool,
    pub ancillary: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Parameter,
    Let,
    Binder,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type {
    pub base: BaseType,
    /// `T?`, which also allows `nil`.
    pub optional: bool,
}

impl Type {
    pub const BOOL: Type = Type { base: BaseType::Bool, optional: false };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum BaseType {
    Bool,
    Nat,
    Int,
    Real,
    String,
    List,
    Set,
    Enum(EnumId),
}

impl BaseType {
    pub const BUILT_IN: &[(&str, BaseType)] = &[
        ("Bool", Self::Bool),
        ("Nat", Self::Nat),
        ("Int", Self::Int),
        ("Real", Self::Real),
        ("String", Self::String),
        ("List", Self::List),
        ("Set", Self::Set),
    ];
}
