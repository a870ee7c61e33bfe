//! A coarse set of values: which kinds a term may take, with numbers split by sign.

use bitflags::bitflags;
use revasm_ir::value::Value;
use revasm_ir::{BaseType, BinaryOp, Builtin, Type};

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

    pub fn negated(self) -> Self {
        let flipped = Self::NEGATIVE.when(self.may_be(Self::POSITIVE))
            | Self::POSITIVE.when(self.may_be(Self::NEGATIVE));
        let numbers = (flipped | (self & Self::ZERO)) & Self::grain(self, self);
        numbers | Self::NIL.when(!self.is(Self::NUMBER))
    }

    /// Integers, if the numbers among both operands are; otherwise any number.
    fn grain(a: Self, b: Self) -> Self {
        if ((a | b) & Self::NUMBER).is(Self::INT) { Self::INT } else { Self::NUMBER }
    }

    fn sum(a: Self, b: Self) -> Self {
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
    fn product(a: Self, b: Self) -> Self {
        let both = |x, y| a.may_be(x) && b.may_be(y);
        Self::POSITIVE
            .when(both(Self::POSITIVE, Self::POSITIVE) || both(Self::NEGATIVE, Self::NEGATIVE))
            | Self::NEGATIVE
                .when(both(Self::POSITIVE, Self::NEGATIVE) || both(Self::NEGATIVE, Self::POSITIVE))
            | Self::ZERO.when((a | b).may_be(Self::ZERO))
    }

    pub fn of_operator(operator: BinaryOp, a: Self, b: Self) -> Self {
        use BinaryOp::*;
        let nonzero = |kinds: Self| kinds - Self::ZERO;
        // Each domain of the operator: what the two operands must be, and what it then gives.
        let domains: &[(Self, Self, Self)] = match operator {
            Implies | Eq | Ne | Lt | Le | Gt | Ge | In | NotIn => return Self::BOOL,
            Index => return Self::ANY,
            Range => &[(Self::INT, Self::INT, Self::SET)],
            Union | Intersect => &[(Self::SET, Self::SET, Self::SET)],
            Add => &[
                (Self::NUMBER, Self::NUMBER, Self::sum(a, b)),
                (Self::STRING, Self::STRING, Self::STRING),
                (Self::LIST, Self::LIST, Self::LIST),
            ],
            Sub => &[
                (Self::NUMBER, Self::NUMBER, Self::sum(a, b.negated())),
                (Self::SET, Self::SET, Self::SET),
            ],
            Mul => &[(Self::NUMBER, Self::NUMBER, Self::product(a, b) & Self::grain(a, b))],
            Divide => &[(Self::NUMBER, nonzero(Self::NUMBER), Self::product(a, nonzero(b)))],
            Div => {
                &[(Self::INT, nonzero(Self::INT), (Self::product(a, b) | Self::ZERO) & Self::INT)]
            }
            Mod => &[(Self::INT, nonzero(Self::INT), (b | Self::ZERO) & Self::INT)],
            Power => {
                let grain = if b.may_be(Self::NEGATIVE) { Self::NUMBER } else { Self::grain(a, a) };
                let result = grain
                    - Self::NEGATIVE.when(!a.may_be(Self::NEGATIVE))
                    - Self::ZERO.when(!a.may_be(Self::ZERO));
                &[(Self::NUMBER, Self::NAT, result), (nonzero(Self::NUMBER), Self::INT, result)]
            }
        };
        let possible =
            domains.iter().filter(|&&(left, right, _)| a.may_be(left) && b.may_be(right));
        let total = domains.iter().any(|&(left, right, _)| a.is(left) && b.is(right));
        possible.fold(Self::NIL.when(!total), |kinds, &(.., result)| kinds | result)
    }

    /// `args` is the union of the arguments' kinds.
    pub fn of_builtin(builtin: Builtin, args: Self) -> Self {
        use Builtin::*;
        let on = |domain: Self, result: Self| {
            result.when(args.may_be(domain)) | Self::NIL.when(!args.is(domain))
        };
        match builtin {
            Bool | Num | Nat | Int | Real | String | List | Set | Subset | Enabled => Self::BOOL,
            Increment => on(Self::NAT, Self::POSITIVE_INT),
            Decrement => on(Self::POSITIVE_INT, Self::NAT),
            Abs => on(Self::NUMBER, Self::grain(args, args) - Self::NEGATIVE),
            Floor | Ceil => {
                on(Self::NUMBER, Self::INT - Self::NEGATIVE.when(!args.may_be(Self::NEGATIVE)))
            }
            Min | Max => on(Self::NUMBER, args & Self::NUMBER),
            Size => on(Self::SET | Self::LIST | Self::STRING, Self::NAT),
            Str => Self::STRING,
            Slice => Self::STRING | Self::LIST | Self::NIL,
            Least | Greatest | Sum | Sqrt | Exp | Ln | Sin | Cos => Self::NUMBER | Self::NIL,
            Tail => Self::LIST | Self::NIL,
            Head | Last | The | Pick => Self::ANY,
        }
    }
}
