//! How two values can compare.
//!
//! There are five outcomes, not three: `nil < 1` and `nil >= 1` are both false. That is why
//! `not (a < b)` is `a >= b` only when the two unordered outcomes are ruled out.

use std::cmp::Ordering;

use bitflags::bitflags;
use revasm_ir::BinaryOp;

bitflags! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Outcomes: u8 {
        const LESS = 1;
        /// Equal numbers or equal strings.
        const LEVEL = 1 << 1;
        const GREATER = 1 << 2;
        /// Equal, and of a kind that has no order.
        const SAME = 1 << 3;
        /// Neither equal nor ordered.
        const APART = 1 << 4;
    }
}

impl Outcomes {
    pub const NONE: Self = Self::empty();
    pub const ALL: Self = Self::all();
    pub const EQUAL: Self = Self::LEVEL.union(Self::SAME);
    pub const ORDERED: Self = Self::LESS.union(Self::LEVEL).union(Self::GREATER);

    pub const COMPARISONS: [BinaryOp; 6] =
        [BinaryOp::Eq, BinaryOp::Ne, BinaryOp::Lt, BinaryOp::Le, BinaryOp::Gt, BinaryOp::Ge];

    /// The outcomes that make a comparison true.
    pub fn of(operator: BinaryOp) -> Option<Self> {
        Some(match operator {
            BinaryOp::Eq => Self::EQUAL,
            BinaryOp::Ne => !Self::EQUAL,
            BinaryOp::Lt => Self::LESS,
            BinaryOp::Le => Self::LESS | Self::LEVEL,
            BinaryOp::Gt => Self::GREATER,
            BinaryOp::Ge => Self::GREATER | Self::LEVEL,
            _ => return None,
        })
    }

    pub fn may_be(self, other: Self) -> bool {
        self.intersects(other)
    }

    /// True if all of these outcomes are `wanted`, false if none is.
    pub fn within(self, wanted: Self) -> Option<bool> {
        if self.may_be(wanted) { (!self.may_be(!wanted)).then_some(true) } else { Some(false) }
    }

    /// With the two sides exchanged.
    pub fn mirrored(self) -> Self {
        (self & !(Self::LESS | Self::GREATER))
            | Self::LESS.when(self.may_be(Self::GREATER))
            | Self::GREATER.when(self.may_be(Self::LESS))
    }

    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub(crate) fn of_ordering(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::LESS,
            Ordering::Equal => Self::LEVEL,
            Ordering::Greater => Self::GREATER,
        }
    }
}
