//! A machine with every name resolved, and the values that it computes with.
//!
//! The checker makes a [`Machine`]; the evaluator and the reversifier read it. Rules and terms refer
//! to names by id, and to their own text by [`NodeId`], so nothing here depends on the layout.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod builtin;
mod builtin_values;
pub mod cancellation;
mod declarations;
mod enabled;
mod ids;
pub mod limits;
mod machine;
mod operator;
mod places;
mod property;
mod rule;
mod term;
mod term_building;
#[cfg(test)]
mod tests;
mod type_sets;
mod types;
mod typing;
pub mod value;
mod value_reader;
mod value_text;

pub use builtin::Builtin;
pub use builtin_values::apply_builtin;
pub use declarations::{
    Command, CommandKind, Definition, Enum, Invariant, Local, LocalKind, Member, NamedRule,
    Section, Symbol, SymbolKind, Test,
};
pub use ids::{EnumId, LocalId, MemberId, NodeId, RuleId, SymbolId};
pub use index_vec::IndexVec;
pub use machine::Machine;
pub use operator::{BinaryOp, Collection, Quantifier, UnaryOp};
pub use places::{Places, SourceFile};
pub use property::{Fairness, Formula, Paths, Property};
pub use revasm_syntax::{FileId, MAX_DEPTH, Place, TextRange};
pub use rule::{Arm, Assignment, Block, Rule, RuleKind};
pub use term::{Binder, Binders, Binding, Term, TermKind};
pub use type_sets::{TypeSet, TypeSets};
pub use types::{BaseType, Type};
pub use value_reader::ValueReader;
