//! What is known about the values of a term, in all runs.

use crate::model::{DomainId, Model, Ty};

/// Beyond this a bound is no longer sure to be exact in an `f64`.
const LARGEST_BOUND: f64 = 1e15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Facts {
    /// It may be `undef` in a run that ASMETA carries on with.
    pub(crate) undef: bool,
    /// It may be nil where ASMETA stops with an error, as for `undef + 1`.
    pub(crate) partial: bool,
    /// It may contain `undef`.
    pub(crate) holes: bool,
    /// It may have another shape than its declared type.
    pub(crate) mixed: bool,
    /// Integer bounds of the number, or of all numbers inside the collection. `low > high` if none.
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Facts {
    pub(crate) const NONE: Facts = Facts {
        undef: false,
        partial: false,
        holes: false,
        mixed: false,
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };
    pub(super) const UNDEF: Facts = Facts { undef: true, ..Facts::NONE };
    pub(super) const NUMBER: Facts =
        Facts { low: f64::NEG_INFINITY, high: f64::INFINITY, ..Facts::NONE };
    pub(super) const NATURAL: Facts = Facts { low: 0.0, ..Facts::NUMBER };
    pub(super) const ANY: Facts =
        Facts { undef: true, partial: true, holes: true, mixed: true, ..Facts::NUMBER };

    pub(super) fn between(low: f64, high: f64) -> Facts {
        let low = if low < -LARGEST_BOUND { f64::NEG_INFINITY } else { low.min(LARGEST_BOUND) };
        let high = if high > LARGEST_BOUND { f64::INFINITY } else { high.max(-LARGEST_BOUND) };
        Facts { low, high, ..Facts::NONE }
    }

    pub(super) fn of_literal(digits: &str) -> Facts {
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let low: f64 = whole.parse().unwrap_or(f64::INFINITY);
        Facts::between(
            low,
            if fraction.bytes().all(|digit| digit == b'0') { low } else { low + 1.0 },
        )
    }

    pub(crate) fn join(self, other: Facts) -> Facts {
        Facts {
            undef: self.undef || other.undef,
            partial: self.partial || other.partial,
            holes: self.holes || other.holes,
            mixed: self.mixed || other.mixed,
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// Like `join`, but a bound that moves goes to the next of 0 and infinity.
    pub(super) fn widen(self, other: Facts) -> Facts {
        let mut joined = self.join(other);
        if self.has_numbers() && joined.low < self.low {
            joined.low = if joined.low >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        }
        if self.has_numbers() && joined.high > self.high {
            joined.high = f64::INFINITY;
        }
        joined
    }

    pub(super) fn with_bounds(self, bounds: Facts) -> Facts {
        Facts { low: bounds.low, high: bounds.high, ..self }
    }

    pub(super) fn has_numbers(self) -> bool {
        self.low <= self.high
    }

    pub(crate) fn may_be_nil(self) -> bool {
        self.undef || self.partial
    }

    pub(crate) fn is_never_negative(self) -> bool {
        self.low >= 0.0
    }

    pub(super) fn lies_within(self, bounds: Facts) -> bool {
        bounds.low <= self.low && self.high <= bounds.high
    }

    /// The number of integers between the bounds.
    pub(super) fn width(self) -> f64 {
        if self.has_numbers() { self.high - self.low + 1.0 } else { 0.0 }
    }

    /// Of an element, given these of its collection.
    pub(super) fn element(self) -> Facts {
        Facts { undef: self.holes, partial: self.partial, ..self }
    }

    /// Of a collection, given these of its elements.
    pub(super) fn collection(self) -> Facts {
        Facts { undef: false, holes: self.holes || self.undef, ..self }
    }
}

/// The types that revasm can declare.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Bool,
    Int,
    Real,
    String,
    List,
    Set,
    Enum(DomainId),
}

impl Shape {
    pub(crate) fn of(model: &Model, ty: &Ty) -> Option<Shape> {
        Some(match model.base(ty) {
            Ty::Any | Ty::Undef => return None,
            Ty::Boolean => Shape::Bool,
            Ty::Natural | Ty::Integer => Shape::Int,
            Ty::Real => Shape::Real,
            Ty::String => Shape::String,
            Ty::Seq(_) | Ty::Tuple(_) => Shape::List,
            Ty::Set(_) | Ty::Map(..) => Shape::Set,
            // An enum needs a member.
            Ty::Named(domain) if model.domains[*domain].members.is_empty() => return None,
            Ty::Named(domain) => Shape::Enum(*domain),
        })
    }

    /// Whether all values of `actual`, `undef` apart, have the shape of `declared`.
    pub(super) fn admits(model: &Model, declared: &Ty, actual: &Ty) -> bool {
        match (Shape::of(model, declared), Shape::of(model, actual)) {
            (None, _) | (Some(Shape::Real), Some(Shape::Int)) => true,
            (wanted, found) => wanted == found || *actual == Ty::Undef,
        }
    }
}
