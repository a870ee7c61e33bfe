//! What the built-in functions compute.

use crate::builtin::Builtin;
use crate::limits::{LimitError, STRING_BYTES};
use crate::machine::Machine;
use crate::operator::{BinaryOp, UnaryOp};
use crate::value::arithmetic::{arithmetic, normalize, through_binary64};
use crate::value::{Value, unary};

/// Applies a built-in. `pick` is random and so is the evaluator's job: here it gives `nil`.
pub fn apply_builtin(
    function: Builtin,
    args: &[Value],
    machine: &Machine,
) -> Result<Value, LimitError> {
    use Builtin::*;
    const ZERO: &Value = &Value::Int(0);
    const ONE: &Value = &Value::Int(1);
    Ok(match (function, args) {
        (Bool, [x]) => Value::Bool(matches!(x, Value::Bool(_))),
        (Num | Nat, [x]) => Value::Bool(x.is_nat()),
        (Int, [x]) => Value::Bool(x.is_integer()),
        (Real, [x]) => Value::Bool(x.is_number()),
        (String, [x]) => Value::Bool(matches!(x, Value::String(_))),
        (List, [x]) => Value::Bool(matches!(x, Value::List(_))),
        (Set, [x]) => Value::Bool(matches!(x, Value::Set(_))),
        (Increment, [x]) if x.is_nat() => arithmetic(BinaryOp::Add, x, ONE)?,
        (Decrement, [x]) if x.is_nat() && x != ZERO => arithmetic(BinaryOp::Sub, x, ONE)?,
        (Abs, [x]) if x.is_number() && x < ZERO => unary(UnaryOp::Negate, x)?,
        (Floor, [Value::Number(x)]) => normalize(x.exact().floor().into())?,
        (Ceil, [Value::Number(x)]) => normalize(x.exact().ceil().into())?,
        (Abs | Floor | Ceil, [x]) if x.is_number() => x.clone(),
        (Min, [a, b]) if a.is_number() && b.is_number() => a.min(b).clone(),
        (Max, [a, b]) if a.is_number() && b.is_number() => a.max(b).clone(),
        (Least | Greatest, [x]) => extreme(x, function == Least).cloned().unwrap_or_default(),
        (Head, [Value::List(items)]) => items.get(0).cloned().unwrap_or_default(),
        (Last, [Value::List(items)]) if !items.is_empty() => {
            items.get(items.len() - 1).cloned().unwrap_or_default()
        }
        (Tail, [Value::List(items)]) if !items.is_empty() => {
            Value::List(items.slice(1, items.len()))
        }
        (Subset, [Value::Set(a), Value::Set(b)]) => {
            Value::Bool(a.len() <= b.len() && a.iter().all(|it| b.search(it).is_ok()))
        }
        (Subset, _) => Value::Bool(false),
        (Size, [x]) => size(x).map_or(Value::Nil, |size| Value::Int(size as i64)),
        (Sum, [Value::List(items) | Value::Set(items)]) => {
            items.iter().try_fold(Value::Int(0), |sum, it| arithmetic(BinaryOp::Add, &sum, it))?
        }
        (The, [Value::List(items) | Value::Set(items)]) if items.len() == 1 => {
            items.get(0).cloned().unwrap_or_default()
        }
        (Slice, [whole, Value::Int(from), Value::Int(to)]) => {
            slice(whole, *from, *to).unwrap_or_default()
        }
        (Str, [x @ Value::String(_)]) => x.clone(),
        (Str, [x]) => Value::checked_string(x.abridged(machine, STRING_BYTES))?,
        (Sqrt, [x]) if x >= ZERO => through_binary64(x, libm::sqrt)?,
        (Exp, [x]) => through_binary64(x, libm::exp)?,
        (Ln, [x]) => through_binary64(x, libm::log)?,
        (Sin, [x]) => through_binary64(x, libm::sin)?,
        (Cos, [x]) => through_binary64(x, libm::cos)?,
        _ => Value::Nil,
    })
}

/// `None` unless `collection` has elements, and all are numbers.
fn extreme(collection: &Value, least: bool) -> Option<&Value> {
    match collection {
        // Numbers are next to one another in a set's order.
        Value::Set(items) => {
            let (first, last) = (items.get(0)?, items.get(items.len() - 1)?);
            (first.is_number() && last.is_number()).then_some(if least { first } else { last })
        }
        Value::List(items) if items.iter().all(Value::is_number) => {
            if least {
                items.iter().min()
            } else {
                items.iter().max()
            }
        }
        _ => None,
    }
}

fn size(value: &Value) -> Option<usize> {
    match value {
        Value::String(text) => Some(text.code_points()),
        _ => value.items().map(|items| items.len()),
    }
}

fn slice(whole: &Value, from: i64, to: i64) -> Option<Value> {
    let (from, to) = (usize::try_from(from).ok()?, usize::try_from(to).ok()?);
    match whole {
        _ if from > to || to > size(whole)? => None,
        Value::String(text) => Some(Value::string(text.slice(from, to))),
        Value::List(items) => Some(Value::List(items.slice(from, to))),
        _ => None,
    }
}
