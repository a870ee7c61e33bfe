//! Values, and the total operations on them. Only a resource limit makes one fail.

mod builtin;
mod display;
pub(crate) mod heap;
mod items;
mod number;
mod operator;
mod parse;
mod set;
#[cfg(test)]
mod tests;
mod text;

use std::cmp::Ordering;

pub use builtin::builtin;
pub use items::Items;
pub use number::Number;
pub(crate) use number::{floor_div, floor_mod};
pub use operator::{binary, unary};
pub(crate) use operator::{compare, range_len};
pub(crate) use parse::Reader;
pub(crate) use set::Collector;
pub use text::Text;

use crate::ir::{BaseType, EnumId, Machine, MemberId, Type};
pub use crate::limits::LimitError;

/// Each value has one representation, so structural equality is the language's `=`.
/// `Ord` is the language's order of iteration.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Nil,
    Bool(bool),
    Int(i64),
    Member(MemberId),
    /// A fraction, or an integer that does not fit `Int`.
    Number(Number),
    String(Text),
    List(Items),
    /// In ascending order, with no repeats.
    Set(Items),
}

const _: () = assert!(size_of::<Value>() <= 16);

impl Value {
    /// Reads a literal such as `1_000`, `0.25` or `1e-6`. Any other text gives `nil`.
    pub fn parse_number(literal: &str) -> Result<Self, LimitError> {
        number::parse(literal)
    }

    pub fn string(text: &str) -> Self {
        Self::String(Text::new(text.into()))
    }

    pub fn list(elements: Vec<Value>) -> Result<Self, LimitError> {
        Items::new(elements).checked().map(Self::List)
    }

    pub fn set(mut elements: Vec<Value>) -> Result<Self, LimitError> {
        elements.sort();
        elements.dedup();
        Items::new(elements).checked().map(Self::Set)
    }

    /// The set that an enum's name stands for.
    pub fn members(id: EnumId, machine: &Machine) -> Self {
        let members = machine[id].members.clone().map(|member| Self::Member(MemberId(member)));
        Self::Set(Items::new(members.collect()))
    }

    /// What a symbol of this type holds when its declaration gives no default.
    pub fn default_of(ty: Option<Type>, machine: &Machine) -> Self {
        let Some(Type { base, optional: false }) = ty else { return Self::Nil };
        match base {
            BaseType::Bool => Self::Bool(false),
            BaseType::Nat | BaseType::Int | BaseType::Real => Self::Int(0),
            BaseType::String => Self::string(""),
            BaseType::List => Self::List(Items::new(Vec::new())),
            BaseType::Set => Self::Set(Items::new(Vec::new())),
            BaseType::Enum(id) => machine[id]
                .members
                .clone()
                .next()
                .map_or(Self::Nil, |it| Self::Member(MemberId(it))),
        }
    }

    pub fn fits(&self, ty: Type, machine: &Machine) -> bool {
        match (ty.base, self) {
            (_, Self::Nil) => ty.optional,
            (BaseType::Nat, _) => self.is_nat(),
            (BaseType::Int, _) => self.is_integer(),
            (BaseType::Real, _) => self.is_number(),
            (BaseType::Enum(id), Self::Member(member)) => machine[id].members.contains(&member.0),
            (BaseType::Bool, Self::Bool(_))
            | (BaseType::String, Self::String(_))
            | (BaseType::List, Self::List(_))
            | (BaseType::Set, Self::Set(_)) => true,
            _ => false,
        }
    }

    #[inline]
    pub fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Number(_))
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Self::Int(_) => true,
            Self::Number(number) => number.exact().is_int(),
            _ => false,
        }
    }

    pub fn is_nat(&self) -> bool {
        self.is_integer() && *self >= Self::Int(0)
    }

    /// The nearest binary64 to a number.
    pub fn to_f64(&self) -> Option<f64> {
        number::exact(self).map(|exact| exact.to_f64().value())
    }

    /// The elements of a list or a set.
    pub fn items(&self) -> Option<&Items> {
        match self {
            Self::List(items) | Self::Set(items) => Some(items),
            _ => None,
        }
    }

    /// Its parts, as [`crate::limits::VALUE_SIZE`] counts them.
    #[inline]
    pub(crate) fn weight(&self) -> usize {
        1 + match self {
            Self::Number(number) => number.bytes(),
            Self::String(text) => text.as_str().len(),
            Self::List(items) | Self::Set(items) => items.weight(),
            _ => 0,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Nil => 0,
            Self::Bool(_) => 1,
            Self::Int(_) | Self::Number(_) => 2,
            Self::String(_) => 3,
            Self::Member(_) => 4,
            Self::List(_) => 5,
            Self::Set(_) => 6,
        }
    }

    fn cmp_other_than_ints(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a.cmp(b),
            (Self::Member(a), Self::Member(b)) => a.cmp(b),
            (Self::String(a), Self::String(b)) => a.as_str().cmp(b.as_str()),
            (Self::List(a), Self::List(b)) | (Self::Set(a), Self::Set(b)) => a.cmp(b),
            _ if self.is_number() && other.is_number() => {
                number::exact(self).cmp(&number::exact(other))
            }
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.cmp(b),
            _ => self.cmp_other_than_ints(other),
        }
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
