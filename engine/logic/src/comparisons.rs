//! How two terms can compare, given the facts.

use revasm_ir::Term;
use revasm_ir::value::{self, Value};

use crate::facts::{Bound, Facts};
use crate::kinds::Kinds;
use crate::outcomes::Outcomes;

impl Facts<'_> {
    pub fn outcomes(&self, left: &Term, right: &Term) -> Outcomes {
        let (left_value, right_value) = (self.constant(left), self.constant(right));
        if let (Some(left), Some(right)) = (&left_value, &right_value) {
            let unordered = if left == right { Outcomes::SAME } else { Outcomes::APART };
            return value::compare(left, right).map_or(unordered, Outcomes::of_ordering);
        }
        let (a, b) = (self.kinds(left), self.kinds(right));
        let both = |kinds| a.may_be(kinds) && b.may_be(kinds);
        let always_ordered = (a | b).is(Kinds::NUMBER) || (a | b).is(Kinds::STRING);
        let mut possible = Outcomes::ORDERED.when(both(Kinds::STRING))
            | self.as_numbers(left, right).when(both(Kinds::NUMBER))
            | Outcomes::SAME.when((a & b).may_be(Kinds::ANY - Kinds::ORDERED))
            | Outcomes::APART.when(!always_ordered && (a | b) != Kinds::NIL);

        let is_excluded = |term: &Term, value: Option<Value>| {
            value.is_some_and(|value| self.unequal.contains(&(term.clone(), value)))
        };
        if !a.may_be(b) || is_excluded(left, right_value) || is_excluded(right, left_value) {
            possible &= !Outcomes::EQUAL;
        }
        if left == right {
            possible &= Outcomes::EQUAL;
        }
        let assumed = |left: &Term, right: &Term| {
            self.compared.get(&(left.clone(), right.clone())).copied().unwrap_or(Outcomes::ALL)
        };
        possible & assumed(left, right) & assumed(right, left).mirrored()
    }

    /// How the two can compare if both are numbers.
    pub fn as_numbers(&self, left: &Term, right: &Term) -> Outcomes {
        let ((left_base, left_offset), (right_base, right_offset)) =
            (left.split_offset(), right.split_offset());
        if left_base == right_base {
            return Outcomes::of_ordering(left_offset.cmp(&right_offset));
        }
        let below = |high: Option<Bound>, low: Option<Bound>| match high.zip(low) {
            Some((high, low)) if high.value < low.value => Outcomes::LESS,
            Some((high, low)) if high.value == low.value => {
                Outcomes::LESS | Outcomes::LEVEL.when(!high.strict && !low.strict)
            }
            _ => Outcomes::ORDERED,
        };
        let ([left_low, left_high], [right_low, right_high]) =
            (self.bounds(left), self.bounds(right));
        below(left_high, right_low) & below(right_high, left_low).mirrored()
    }

    /// The lower and the upper bound on `term`, if it is a number.
    pub(crate) fn bounds(&self, term: &Term) -> [Option<Bound>; 2] {
        if let Some(value) = self.constant(term).filter(Value::is_number) {
            return [
                Some(Bound { value: value.clone(), strict: false }),
                Some(Bound { value, strict: false }),
            ];
        }
        let (kinds, known) = (self.kinds(term) & Kinds::NUMBER, self.known.get(term));
        let side = |assumed: Option<&Bound>, beyond_zero: Kinds, inward: i64| {
            let by_sign = (!kinds.may_be(beyond_zero))
                .then(|| Bound { value: Value::Int(0), strict: !kinds.may_be(Kinds::ZERO) });
            let bound = tighter(by_sign, assumed.cloned(), inward > 0)?;
            match bound.value {
                Value::Int(int) if bound.strict && kinds.is(Kinds::INT) => {
                    Some(Bound { value: Value::Int(int.saturating_add(inward)), strict: false })
                }
                _ => Some(bound),
            }
        };
        [
            side(known.and_then(|it| it.low.as_ref()), Kinds::NEGATIVE, 1),
            side(known.and_then(|it| it.high.as_ref()), Kinds::POSITIVE, -1),
        ]
    }
}

pub(crate) fn tighter(a: Option<Bound>, b: Option<Bound>, is_lower: bool) -> Option<Bound> {
    let (Some(first), Some(second)) = (&a, &b) else { return a.or(b) };
    let by_value =
        if is_lower { first.value.cmp(&second.value) } else { second.value.cmp(&first.value) };
    if by_value.then(first.strict.cmp(&second.strict)).is_ge() { a } else { b }
}
