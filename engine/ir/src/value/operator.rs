//! The unary and binary operators.

use std::cmp::Ordering;

use super::arithmetic::arithmetic;
use super::definition::{Items, Value};
use super::set;
use crate::limits::{COLLECTION_SIZE, LimitError};
use crate::operator::{BinaryOp, UnaryOp};

pub fn unary(op: UnaryOp, operand: &Value) -> Result<Value, LimitError> {
    match op {
        UnaryOp::Not => Ok(Value::Bool(!operand.is_true())),
        UnaryOp::Negate => arithmetic(BinaryOp::Sub, &Value::Int(0), operand),
    }
}

pub fn binary(op: BinaryOp, a: &Value, b: &Value) -> Result<Value, LimitError> {
    use BinaryOp::*;
    Ok(match (op, a, b) {
        (Implies, ..) => Value::Bool(!a.is_true() || b.is_true()),
        (Eq, ..) => Value::Bool(a == b),
        (Ne, ..) => Value::Bool(a != b),
        (Lt, ..) => Value::Bool(compare(a, b).is_some_and(Ordering::is_lt)),
        (Le, ..) => Value::Bool(compare(a, b).is_some_and(Ordering::is_le)),
        (Gt, ..) => Value::Bool(compare(a, b).is_some_and(Ordering::is_gt)),
        (Ge, ..) => Value::Bool(compare(a, b).is_some_and(Ordering::is_ge)),
        (In, ..) => Value::Bool(contains(b, a)),
        (NotIn, ..) => Value::Bool(!contains(b, a)),
        (Range, ..) => range(a, b)?,
        (Index, Value::List(items), Value::Int(index)) => {
            let element = usize::try_from(*index).ok().and_then(|index| items.get(index));
            element.cloned().unwrap_or_default()
        }
        (Add, Value::String(a), Value::String(b)) => {
            Value::checked_string([a.as_str(), b.as_str()].concat())?
        }
        (Add, Value::List(a), Value::List(b)) => Value::List(a.concat(b).checked()?),
        (Sub, Value::Set(a), Value::Set(b)) => Value::Set(set::difference(a, b)),
        (Union, Value::Set(a), Value::Set(b)) => Value::Set(set::union(a, b).checked()?),
        (Intersect, Value::Set(a), Value::Set(b)) => Value::Set(set::intersection(a, b)),
        (Index | Union | Intersect, ..) => Value::Nil,
        (Add | Sub | Mul | Divide | Div | Mod | Power, ..) => arithmetic(op, a, b)?,
    })
}

/// The order that `<` sees: only between two numbers or two strings.
pub fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    let strings = matches!((a, b), (Value::String(_), Value::String(_)));
    (strings || (a.is_number() && b.is_number())).then(|| a.cmp(b))
}

fn contains(collection: &Value, element: &Value) -> bool {
    match collection {
        Value::Set(items) => items.search(element).is_ok(),
        Value::List(items) => items.iter().any(|it| it == element),
        _ => false,
    }
}

/// The size of `low..high`, or `i64::MAX` if it is more. `None` unless both are integers.
pub fn range_len(low: &Value, high: &Value) -> Option<i64> {
    (low.is_integer() && high.is_integer()).then(|| match arithmetic(BinaryOp::Sub, high, low) {
        _ if high < low => 0,
        Ok(Value::Int(distance)) => distance.saturating_add(1),
        _ => i64::MAX,
    })
}

fn range(low: &Value, high: &Value) -> Result<Value, LimitError> {
    let Some(len) = range_len(low, high) else { return Ok(Value::Nil) };
    if len > COLLECTION_SIZE as i64 {
        return Err(LimitError::Collection);
    }
    if (len as usize).saturating_mul(low.weight()) > crate::limits::VALUE_SIZE {
        return Err(LimitError::ValueSize);
    }
    let elements = (0..len).map(|offset| arithmetic(BinaryOp::Add, low, &Value::Int(offset)));
    Items::new(elements.collect::<Result<_, _>>()?).checked().map(Value::Set)
}
