//! A coarse set of values: which kinds a term may take, with numbers split by sign.

use bitflags::bitflags;
use revasm_ir::value::Value;
use revasm_ir::{BaseType, Builtin, Type};

bitflags! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    pub struct Kinds: u16 {
        const NIL = 1;
        const BOOL = 1 << 1;
        const ZERO = 1 << 2;
        const POSITIVE_INT = 1 << 3;
        const NEGATIVE_INT = 1 << 4;
        const POSITIVE_FRACTION = 1 << 5;
        const NEGATIVE_FRACTION = 1 << 6;
        const STRING = 1 << 7;
        const MEMBER = 1 << 8;
        const LIST = 1 << 9;
        const SET = 1 << 10;
    }
}

impl Kinds {
    pub const NONE: Self = Self::empty();
    pub const ANY: Self = Self::all();
    pub const POSITIVE: Self = Self::POSITIVE_INT.union(Self::POSITIVE_FRACTION);
    pub const NEGATIVE: Self = Self::NEGATIVE_INT.union(Self::NEGATIVE_FRACTION);
    pub const NAT: Self = Self::ZERO.union(Self::POSITIVE_INT);
    pub const INT: Self = Self::NAT.union(Self::NEGATIVE_INT);
    pub const NUMBER: Self = Self::POSITIVE.union(Self::ZERO).union(Self::NEGATIVE);
    pub const NONZERO: Self = Self::NUMBER.difference(Self::ZERO);
    pub const NONZERO_INT: Self = Self::INT.difference(Self::ZERO);
    pub const NONNEGATIVE: Self = Self::NUMBER.difference(Self::NEGATIVE);
    pub const COLLECTION: Self = Self::LIST.union(Self::SET);
    /// What `<` compares.
    pub const ORDERED: Self = Self::NUMBER.union(Self::STRING);

    pub fn may_be(self, other: Self) -> bool {
        self.intersects(other)
    }

    pub fn is(self, other: Self) -> bool {
        other.contains(self)
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn of_value(value: &Value) -> Self {
        match value {
            Value::Nil => Self::NIL,
            Value::Bool(_) => Self::BOOL,
            Value::Int(0) => Self::ZERO,
            Value::Int(_) | Value::Number(_) => {
                let sign = if *value < Value::Int(0) { Self::NEGATIVE } else { Self::POSITIVE };
                if value.is_integer() { sign & Self::INT } else { sign - Self::INT }
            }
            Value::Member(_) | Value::Made(_) => Self::MEMBER,
            Value::String(_) => Self::STRING,
            Value::List(_) => Self::LIST,
            Value::Set(_) => Self::SET,
        }
    }

    pub fn of_type(ty: Option<Type>) -> Self {
        let Some(ty) = ty else { return Self::ANY };
        Self::NIL.when(ty.optional)
            | match ty.base {
                BaseType::Bool => Self::BOOL,
                BaseType::Nat => Self::NAT,
                BaseType::Int => Self::INT,
                BaseType::Real => Self::NUMBER,
                BaseType::String => Self::STRING,
                BaseType::List => Self::LIST,
                BaseType::Set => Self::SET,
                BaseType::Enum(_) => Self::MEMBER,
                BaseType::Named(_) => Self::ANY,
            }
    }

    /// The values of which a built-in relation holds.
    pub fn of_relation(relation: Builtin) -> Option<Self> {
        Some(match relation {
            Builtin::Bool => Self::BOOL,
            Builtin::Num | Builtin::Nat => Self::NAT,
            Builtin::Int => Self::INT,
            Builtin::Real => Self::NUMBER,
            Builtin::String => Self::STRING,
            Builtin::List => Self::LIST,
            Builtin::Set => Self::SET,
            _ => return None,
        })
    }

    /// The opposites of the numbers among these.
    pub(crate) fn negated(self) -> Self {
        let flipped = Self::NEGATIVE.when(self.may_be(Self::POSITIVE))
            | Self::POSITIVE.when(self.may_be(Self::NEGATIVE));
        (flipped | (self & Self::ZERO)) & Self::grain(self, self)
    }

    /// Integers, if the numbers among both operands are; otherwise any number.
    pub(crate) fn grain(a: Self, b: Self) -> Self {
        if ((a | b) & Self::NUMBER).is(Self::INT) { Self::INT } else { Self::NUMBER }
    }

    pub(crate) fn sum(a: Self, b: Self) -> Self {
        let (a, b) = (a & Self::NUMBER, b & Self::NUMBER);
        let cancels = [
            (Self::ZERO, Self::ZERO),
            (Self::POSITIVE, Self::NEGATIVE),
            (Self::NEGATIVE, Self::POSITIVE),
        ];
        let zero = Self::ZERO.when(cancels.iter().any(|&(x, y)| a.may_be(x) && b.may_be(y)));
        let signs = Self::POSITIVE.when((a | b).may_be(Self::POSITIVE))
            | Self::NEGATIVE.when((a | b).may_be(Self::NEGATIVE));
        (signs | zero) & Self::grain(a, b)
    }

    /// The signs that a product can have.
    pub(crate) fn product(a: Self, b: Self) -> Self {
        let both = |x, y| a.may_be(x) && b.may_be(y);
        Self::POSITIVE
            .when(both(Self::POSITIVE, Self::POSITIVE) || both(Self::NEGATIVE, Self::NEGATIVE))
            | Self::NEGATIVE
                .when(both(Self::POSITIVE, Self::NEGATIVE) || both(Self::NEGATIVE, Self::POSITIVE))
            | Self::ZERO.when((a | b).may_be(Self::ZERO))
    }
}
