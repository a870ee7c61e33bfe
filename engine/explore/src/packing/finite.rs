//! Numbers the values of a type that is finite, and the same in every state.

use revasm_ir::value::Value;
use revasm_ir::{BaseType, MemberId, Type, TypeSet};
use revasm_vm::Program;

/// Keeps a value's number within the bytes that one read takes.
const MAX_VALUES: u64 = 1 << 48;

pub(super) struct FiniteType {
    values: Values,
    /// `nil` takes the last number.
    optional: bool,
    pub count: u64,
}

enum Values {
    Booleans,
    Integers {
        low: i64,
    },
    Members {
        first: u32,
    },
    /// In ascending order.
    Listed(Vec<Value>),
}

impl FiniteType {
    pub(super) fn new(ty: Option<Type>, program: &Program) -> Option<Self> {
        let Type { base, optional } = ty?;
        let (values, count) = match base {
            BaseType::Bool => (Values::Booleans, 2),
            BaseType::Enum(id) if program.machine()[id].elements.is_some() => return None,
            BaseType::Enum(id) => {
                let members = &program.machine()[id].members;
                (Values::Members { first: members.start }, members.len() as u64)
            }
            BaseType::Named(id) => match program.type_sets().get(id)? {
                &TypeSet::Range(Value::Int(low), Value::Int(high)) => {
                    (Values::Integers { low }, high.abs_diff(low).checked_add(1)?)
                }
                TypeSet::Range(..) => return None,
                TypeSet::Listed(items) => {
                    (Values::Listed(items.iter().cloned().collect()), items.len() as u64)
                }
            },
            BaseType::Nat
            | BaseType::Int
            | BaseType::Real
            | BaseType::String
            | BaseType::List
            | BaseType::Set => return None,
        };
        let lists_nil = matches!(&values, Values::Listed(all) if all.contains(&Value::Nil));
        let optional = optional && !lists_nil;
        (count < MAX_VALUES).then(|| Self { values, optional, count: count + u64::from(optional) })
    }

    pub(super) fn bits(&self) -> usize {
        self.count.next_power_of_two().ilog2() as usize
    }

    /// The evaluator enforces types, so a value that a state holds always has a number.
    #[inline]
    pub(super) fn number(&self, value: &Value) -> u64 {
        match (&self.values, value) {
            (_, Value::Nil) if self.optional => self.count - 1,
            (Values::Booleans, Value::Bool(truth)) => u64::from(*truth),
            (Values::Integers { low }, Value::Int(small)) => small.abs_diff(*low),
            (Values::Members { first }, Value::Member(member)) => u64::from(member.raw() - first),
            (Values::Listed(all), _) => {
                all.binary_search(value).expect("types are enforced") as u64
            }
            _ => unreachable!("types are enforced"),
        }
    }

    #[inline]
    pub(super) fn value(&self, number: u64) -> Value {
        match &self.values {
            _ if self.optional && number == self.count - 1 => Value::Nil,
            Values::Booleans => Value::Bool(number == 1),
            Values::Integers { low } => Value::Int(low + number as i64),
            Values::Members { first } => Value::Member(MemberId::from_raw(first + number as u32)),
            Values::Listed(all) => all[number as usize].clone(),
        }
    }
}
