//! Small values as machine words, which is how registers, updates and columns hold them. Words are
//! copied and compared without looking at their kind, and need no drop.

use revasm_ir::value::{MadeElement, Value};
use revasm_ir::{EnumId, MemberId};

/// An even word is twice an integer. The odd ones are `nil`, the Booleans, the enum members, and
/// then the made elements.
pub(crate) type Word = i64;

/// Stands for a value that has no word, and so is kept elsewhere.
pub(crate) const LARGE: Word = -1;
pub(crate) const NIL: Word = 1;
pub(crate) const FALSE: Word = 3;
pub(crate) const TRUE: Word = 5;
const FIRST_MEMBER: Word = 7;
/// The 61 bits between its two hold a made element's fields: `members_end`, `domain`, `number`.
const MADE: Word = 1 << 62 | 1;
const NUMBER_BITS: u32 = 25;
const DOMAIN_BITS: u32 = 14;
const MEMBER_BITS: u32 = 22;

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
        Value::Made(element) => encode_made(element),
        _ => LARGE,
    }
}

fn encode_made(element: MadeElement) -> Word {
    let (end, domain, number) = (element.members_end(), element.domain().raw(), element.number());
    if end >> MEMBER_BITS != 0 || domain >> DOMAIN_BITS != 0 || number >> NUMBER_BITS != 0 {
        return LARGE;
    }
    let owner = Word::from(end) << DOMAIN_BITS | Word::from(domain);
    MADE | (owner << NUMBER_BITS | Word::from(number)) << 1
}

fn decode_made(word: Word) -> Value {
    let field = |shift: u32, bits: u32| (word >> (shift + 1) & ((1 << bits) - 1)) as u32;
    let domain = EnumId::from_raw(field(NUMBER_BITS, DOMAIN_BITS));
    let end = field(NUMBER_BITS + DOMAIN_BITS, MEMBER_BITS);
    Value::Made(MadeElement::new(domain, end, field(0, NUMBER_BITS)))
}

/// `None` for [`LARGE`].
#[inline(always)]
pub(crate) fn decode(word: Word) -> Option<Value> {
    match word {
        _ if is_int(word) => Some(Value::Int(word >> 1)),
        MADE.. => Some(decode_made(word)),
        FIRST_MEMBER.. => {
            Some(Value::Member(MemberId::from_raw(((word - FIRST_MEMBER) >> 1) as u32)))
        }
        FALSE | TRUE => Some(Value::Bool(word == TRUE)),
        NIL => Some(Value::Nil),
        _ => None,
    }
}
