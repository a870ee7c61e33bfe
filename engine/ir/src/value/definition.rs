//! The kinds of value, and their order.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_ratio::RBig;

use super::made::MadeElement;
use super::number::Number;
use super::text::Text;
use super::tree::{Element, Tree};
use crate::ids::MemberId;
use crate::limits::{LimitError, STRING_BYTES};

/// The elements of a list or a set.
pub type Items = Tree<Value>;

/// Each value has one representation, so structural equality is the language's `=`.
/// `Ord` is the language's order of iteration.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Nil,
    Bool(bool),
    Int(i64),
    Member(MemberId),
    Made(MadeElement),
    /// A fraction, or an integer that does not fit `Int`.
    Number(Number),
    String(Text),
    List(Items),
    /// In ascending order, with no repeats.
    Set(Items),
}

const _: () = assert!(size_of::<Value>() <= 16);

impl Value {
    /// Fails if the string is past the limit.
    pub(crate) fn checked_string(text: String) -> Result<Self, LimitError> {
        if text.len() > STRING_BYTES {
            return Err(LimitError::String);
        }
        Ok(Self::String(Text::new(text.into())))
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
        self.exact().map(|exact| exact.to_f64().value())
    }

    /// Whether this is a set with `element` in it.
    pub fn has_element(&self, element: &Self) -> bool {
        matches!(self, Self::Set(items) if items.search(element).is_ok())
    }

    /// This set, with or without `element`. Any other value stays as it is.
    pub fn with_element(&self, element: &Self, present: bool) -> Self {
        let Self::Set(items) = self else { return self.clone() };
        Self::Set(match (items.search(element), present) {
            (Err(index), true) => items.edit(index, Some(element)),
            (Ok(index), false) => items.edit(index, None),
            _ => items.clone(),
        })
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
    pub fn weight(&self) -> usize {
        1 + match self {
            Self::Number(number) => number.bytes(),
            Self::String(text) => text.as_str().len(),
            Self::List(items) | Self::Set(items) => items.weight(),
            _ => 0,
        }
    }

    pub(super) fn exact(&self) -> Option<Cow<'_, RBig>> {
        match self {
            Self::Int(small) => Some(Cow::Owned(RBig::from(*small))),
            Self::Number(number) => Some(Cow::Borrowed(number.exact())),
            _ => None,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Nil => 0,
            Self::Bool(_) => 1,
            Self::Int(_) | Self::Number(_) => 2,
            Self::String(_) => 3,
            Self::Member(_) | Self::Made(_) => 4,
            Self::List(_) => 5,
            Self::Set(_) => 6,
        }
    }

    fn cmp_other_than_ints(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a.cmp(b),
            (Self::Member(a), Self::Member(b)) => a.cmp(b),
            (Self::Made(a), Self::Made(b)) => a.cmp(b),
            (Self::Made(a), Self::Member(b)) if a.sorts_after(*b) => Ordering::Greater,
            (Self::Made(_), Self::Member(_)) => Ordering::Less,
            (Self::Member(_), Self::Made(_)) => other.cmp_other_than_ints(self).reverse(),
            (Self::String(a), Self::String(b)) => a.as_str().cmp(b.as_str()),
            (Self::List(a), Self::List(b)) | (Self::Set(a), Self::Set(b)) => a.cmp(b),
            _ if self.is_number() && other.is_number() => self.exact().cmp(&other.exact()),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl Element for Value {
    #[inline]
    fn weight(&self) -> usize {
        self.weight()
    }

    fn items(&self) -> Option<&Items> {
        self.items()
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
