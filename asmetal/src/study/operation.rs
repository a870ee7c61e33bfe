//! The facts about an operation's result, given those about its arguments.

use super::facts::Facts;
use crate::helper::Helper;
use crate::model::Op;

pub(super) fn result(op: Op, arguments: &[Facts]) -> Facts {
    let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
    let all = arguments.iter().fold(Facts::NONE, |all, &facts| all.join(facts));
    // ASMETA stops when such an operation meets `undef`.
    let strict = Facts { undef: false, partial: all.may_be_nil(), ..all };
    let fallible = Facts { partial: true, ..strict };
    match op {
        Op::Not | Op::And | Op::Or => Facts { undef: all.undef, ..Facts::NONE },
        Op::Implies => Facts { undef: last.undef, ..Facts::NONE },
        Op::Less | Op::AtLeast => Facts { undef: first.undef, ..Facts::NONE },
        Op::Iff
        | Op::Xor
        | Op::Equal
        | Op::Unequal
        | Op::AtMost
        | Op::Greater
        | Op::In
        | Op::NotIn => Facts::NONE,
        Op::Str | Op::Helper(Helper::ContainsText) => Facts::NONE,
        Op::Divide | Op::Quotient | Op::Remainder if last.low <= 0.0 && last.high >= 0.0 => {
            fallible.with_bounds(bounds(op, first, last))
        }
        Op::Negate
        | Op::Add
        | Op::Subtract
        | Op::Multiply
        | Op::Divide
        | Op::Quotient
        | Op::Remainder
        | Op::Abs => strict.with_bounds(bounds(op, first, last)),
        Op::Power | Op::Sqrt | Op::Helper(Helper::Power) => fallible.with_bounds(same_sign(first)),
        Op::Helper(Helper::ToInteger) => fallible.with_bounds(Facts::NUMBER),
        Op::Sum => {
            Facts { partial: strict.partial || all.holes, ..strict.with_bounds(same_sign(first)) }
        }
        Op::Size | Op::Helper(Helper::Count) => Facts { partial: strict.partial, ..Facts::NATURAL },
        Op::Helper(Helper::IndexOf) => {
            Facts { partial: strict.partial, low: -1.0, ..Facts::NUMBER }
        }
        Op::Index | Op::Helper(Helper::Last) => Facts { partial: true, ..first.element() },
        Op::Helper(Helper::Lookup) => Facts { undef: true, ..first.element() },
        Op::Slice | Op::Helper(Helper::Tail) => fallible.with_bounds(first),
        Op::Helper(Helper::InsertAt | Helper::ReplaceAt) => {
            Facts { holes: all.holes || last.undef, ..fallible.with_bounds(first.join(last)) }
        }
        Op::Max if first.has_numbers() && last.has_numbers() => {
            Facts { low: first.low.max(last.low), ..strict }
        }
        Op::Min if first.has_numbers() && last.has_numbers() => {
            Facts { high: first.high.min(last.high), ..strict }
        }
        Op::Floor | Op::Min | Op::Max | Op::Range => strict,
        Op::Concat | Op::Union | Op::Intersect | Op::Without | Op::Helper(_) => strict,
    }
}

fn same_sign(operand: Facts) -> Facts {
    if operand.is_never_negative() { Facts::NATURAL } else { Facts::NUMBER }
}

fn bounds(op: Op, a: Facts, b: Facts) -> Facts {
    if !a.has_numbers() || !b.has_numbers() {
        return Facts::NONE;
    }
    let magnitude = |facts: Facts| facts.low.abs().max(facts.high.abs());
    let up_to =
        |largest: f64, is_natural| Facts::between(if is_natural { 0.0 } else { -largest }, largest);
    let naturals = a.is_never_negative() && b.is_never_negative();
    match op {
        Op::Negate => Facts::between(-a.high, -a.low),
        Op::Abs => up_to(magnitude(a), true),
        Op::Add => Facts::between(a.low + b.low, a.high + b.high),
        Op::Subtract => Facts::between(a.low - b.high, a.high - b.low),
        Op::Multiply => {
            let corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
            // Zero times an infinite bound is zero here.
            let corners = corners.map(|corner| if corner.is_nan() { 0.0 } else { corner });
            Facts::between(
                corners.into_iter().fold(f64::INFINITY, f64::min),
                corners.into_iter().fold(f64::NEG_INFINITY, f64::max),
            )
        }
        Op::Remainder => {
            up_to(magnitude(a).min(magnitude(b) - 1.0).max(0.0), a.is_never_negative())
        }
        // A divisor between -1 and 1 can make anything of the dividend.
        Op::Divide if b.low <= 0.0 && b.high >= 0.0 => up_to(f64::INFINITY, naturals),
        _ => up_to(magnitude(a), naturals),
    }
}
