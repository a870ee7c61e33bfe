//! The few operations that the library functions are reduced to.

use crate::helper::Helper;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Not,
    And,
    Or,
    Implies,
    Iff,
    Xor,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Rounds towards zero.
    Quotient,
    /// Has the sign of the dividend.
    Remainder,
    Power,
    Abs,
    Floor,
    Min,
    Max,
    Sqrt,
    Size,
    Sum,
    Str,
    Range,
    Concat,
    Union,
    Intersect,
    Without,
    Index,
    Slice,
    Helper(Helper),
}
