//! Small values as machine words, which is how registers, updates and columns hold them. Words are
//! copied and compared without looking at their kind, and need no drop.

use revasm_ir::MemberId;
use revasm_ir::value::Value;

/// An even word is twice an integer. The odd ones are `nil`, the Booleans, then the enum members.
pub(crate) type Word = i64;

/// Stands for a value that has no word, and so is kept elsewhere.
pub(crate) const LARGE: Word = -1;
pub(crate) const NIL: Word = 1;
pub(crate) const FALSE: Word = 3;
pub(crate) const TRUE: Word = 5;
const FIRST_MEMBER: Word = 7;

#[inline(always)]
pub(crate) fn is_int(word: Word) -> bool {
    word & 1 == 0
}

#[inline(always)]
pub(crate) fn encode(value: &Value) -> Word {
    match *value {
        Value::Int(small) => small.checked_mul(2).unwrap_or(LARGE),
        Value::Nil => NIL,
        Value::Bool(false) => FALSE,
        Value::Bool(true) => TRUE,
        Value::Member(member) => FIRST_MEMBER + 2 * Word::from(member.raw()),
        _ => LARGE,
    }
}

/// `None` for [`LARGE`].
#[inline(always)]
pub(crate) fn decode(word: Word) -> Option<Value> {
    match word {
        _ if is_int(word) => Some(Value::Int(word >> 1)),
        FIRST_MEMBER.. => {
            Some(Value::Member(MemberId::from_raw(((word - FIRST_MEMBER) >> 1) as u32)))
        }
        FALSE | TRUE => Some(Value::Bool(word == TRUE)),
        NIL => Some(Value::Nil),
        _ => None,
    }
}
