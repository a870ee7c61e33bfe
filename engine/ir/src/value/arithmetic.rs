//! Exact arithmetic. Machine integers serve while they can.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::definition::Value;
use super::number::Number;
use crate::limits::{LimitError, NUMBER_BITS};
use crate::operator::BinaryOp;

impl Value {
    /// Reads a literal such as `1_000`, `0.25` or `1e-6`. Any other text gives `nil`.
    pub fn parse_number(literal: &str) -> Result<Self, LimitError> {
        parse(literal)
    }
}

fn bits(number: &RBig) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

pub(crate) fn normalize(number: RBig) -> Result<Value, LimitError> {
    if number.is_int()
        && let Ok(small) = i64::try_from(number.numerator())
    {
        return Ok(Value::Int(small));
    }
    if bits(&number) > NUMBER_BITS {
        return Err(LimitError::Number);
    }
    Ok(Value::Number(Number::new(number)))
}

/// `None` for a zero divisor and on overflow.
#[inline]
pub fn floor_div(a: i64, b: i64) -> Option<i64> {
    let quotient = a.checked_div(b)?;
    Some(quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)))
}

/// Has the sign of the divisor. `None` where [`floor_div`] is.
#[inline]
pub fn floor_mod(a: i64, b: i64) -> Option<i64> {
    let rest = a.checked_rem(b)?;
    Some(if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
}

/// An arithmetic operator. Gives `nil` unless both operands are numbers in its domain.
pub(crate) fn arithmetic(op: BinaryOp, a: &Value, b: &Value) -> Result<Value, LimitError> {
    if let (Value::Int(a), Value::Int(b)) = (a, b)
        && let Some(result) = small_arithmetic(op, *a, *b)
    {
        return Ok(Value::Int(result));
    }
    let (Some(a), Some(b)) = (a.exact(), b.exact()) else { return Ok(Value::Nil) };
    let (a, b) = (a.as_ref(), b.as_ref());
    let integers = a.is_int() && b.is_int();
    normalize(match op {
        // Integers need no reduction to lowest terms.
        BinaryOp::Add if integers => (a.numerator() + b.numerator()).into(),
        BinaryOp::Sub if integers => (a.numerator() - b.numerator()).into(),
        BinaryOp::Mul if integers => (a.numerator() * b.numerator()).into(),
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Divide if !b.is_zero() => a / b,
        BinaryOp::Div | BinaryOp::Mod if integers && !b.is_zero() => {
            let (quotient, rest) = big_floor_div_mod(a.numerator(), b.numerator());
            if op == BinaryOp::Div { quotient.into() } else { rest.into() }
        }
        BinaryOp::Power if b.is_int() => return power(a, b.numerator()),
        _ => return Ok(Value::Nil),
    })
}

fn small_arithmetic(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Sub => a.checked_sub(b),
        BinaryOp::Mul => a.checked_mul(b),
        BinaryOp::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
        BinaryOp::Div => floor_div(a, b),
        BinaryOp::Mod => floor_mod(a, b),
        BinaryOp::Power => a.checked_pow(b.try_into().ok()?),
        _ => None,
    }
}

fn big_floor_div_mod(a: &IBig, b: &IBig) -> (IBig, IBig) {
    let (quotient, rest) = dashu_base::DivRem::div_rem(a, b);
    if !rest.is_zero() && rest.sign() != b.sign() {
        (quotient - IBig::ONE, rest + b)
    } else {
        (quotient, rest)
    }
}

fn power(base: &RBig, exponent: &IBig) -> Result<Value, LimitError> {
    let negative = exponent.sign() == Sign::Negative;
    if exponent.is_zero() {
        return Ok(Value::Int(1));
    }
    if base.is_zero() {
        return Ok(if negative { Value::Nil } else { Value::Int(0) });
    }
    let magnitude = exponent.unsigned_abs();
    let base_bits = base.numerator().unsigned_abs().bit_len().max(base.denominator().bit_len());
    if base_bits == 1 {
        return if magnitude.bit(0) { normalize(base.clone()) } else { Ok(Value::Int(1)) };
    }
    // Refuse before computing: the result has at least this many bits.
    let count = isize::try_from(&magnitude).map_err(|_| LimitError::Number)?;
    if (base_bits - 1).saturating_mul(count.unsigned_abs()) > NUMBER_BITS {
        return Err(LimitError::Number);
    }
    let result = base.pow(count as _);
    normalize(if negative { RBig::ONE / result } else { result })
}

fn parse(literal: &str) -> Result<Value, LimitError> {
    if let Ok(small) = literal.parse::<u32>() {
        return Ok(Value::Int(small.into()));
    }
    let literal = literal.replace('_', "");
    let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((&literal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    // A decimal digit is more than three bits, so longer texts are not worth reading.
    if whole.trim_start_matches('0').len() + fraction.len() > NUMBER_BITS || exponent.len() > 100 {
        return Err(LimitError::Number);
    }
    let (Ok(digits), Ok(exponent)) =
        (format!("{whole}{fraction}").parse::<UBig>(), exponent.parse::<IBig>())
    else {
        return Ok(Value::Nil);
    };
    if digits.is_zero() {
        return Ok(Value::Int(0));
    }
    let exponent = exponent - IBig::from(fraction.len());
    let magnitude = usize::try_from((&exponent).unsigned_abs()).ok();
    let magnitude = magnitude.filter(|&it| it <= NUMBER_BITS).ok_or(LimitError::Number)?;
    let scale = UBig::from(10u8).pow(magnitude);
    normalize(match exponent.sign() {
        Sign::Negative => RBig::from_parts(digits.into(), scale),
        Sign::Positive => (digits * scale).into(),
    })
}

/// Applies `function` to the nearest binary64, and reads the result back exactly.
pub(crate) fn through_binary64(
    value: &Value,
    function: fn(f64) -> f64,
) -> Result<Value, LimitError> {
    let result = value.to_f64().and_then(|near| RBig::try_from(function(near)).ok());
    result.map_or(Ok(Value::Nil), normalize)
}
