//! The types that a declaration can name.

use crate::ids::{EnumId, SymbolId};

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
    /// A declared `type`: the values of the static set that this symbol holds.
    Named(SymbolId),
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
