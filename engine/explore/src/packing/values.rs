//! Any value as bytes, each in just one way.

use revasm_ir::value::Value;
use revasm_ir::{EnumId, Machine, MemberId, ValueReader};

const NIL: u8 = 0;
const FALSE: u8 = 1;
const TRUE: u8 = 2;
const INT: u8 = 3;
const MEMBER: u8 = 4;
const STRING: u8 = 5;
const LIST: u8 = 6;
const SET: u8 = 7;
/// Canonical text, for fractions and very large integers.
const TEXT: u8 = 8;
const MADE: u8 = 9;
/// This tag and those above it are the integers from 0 on.
const ZERO: u8 = 16;

/// Seven bits to a byte, the lowest first.
pub(super) fn write_count(out: &mut Vec<u8>, mut count: u64) {
    while count >= 0x80 {
        out.push(count as u8 | 0x80);
        count >>= 7;
    }
    out.push(count as u8);
}

pub(super) fn read_count(bytes: &mut &[u8]) -> u64 {
    let length = 1 + bytes.iter().take_while(|&&byte| byte >= 0x80).count();
    take(bytes, length).iter().rfold(0, |count, byte| count << 7 | u64::from(byte & 0x7f))
}

/// Bytes that follow their length.
pub(super) fn read_segment<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
    let length = read_count(bytes);
    take(bytes, length as usize)
}

fn take<'a>(bytes: &mut &'a [u8], length: usize) -> &'a [u8] {
    let taken;
    (taken, *bytes) = bytes.split_at(length);
    taken
}

pub(super) fn write_value(out: &mut Vec<u8>, value: &Value, machine: &Machine) {
    let mut tagged = |tag, count| {
        out.push(tag);
        write_count(out, count);
    };
    match value {
        Value::Nil => out.push(NIL),
        Value::Bool(truth) => out.push(if *truth { TRUE } else { FALSE }),
        Value::Int(small @ 0..240) => out.push(ZERO + *small as u8),
        Value::Int(small) => tagged(INT, (small << 1 ^ small >> 63) as u64),
        Value::Member(member) => tagged(MEMBER, member.raw().into()),
        Value::Made(element) => {
            tagged(MADE, element.domain().raw().into());
            write_count(out, element.number().into());
        }
        Value::String(text) => {
            tagged(STRING, text.as_str().len() as u64);
            out.extend(text.as_str().bytes());
        }
        Value::Number(_) => {
            let text = value.display(machine).to_string();
            tagged(TEXT, text.len() as u64);
            out.extend(text.bytes());
        }
        Value::List(items) | Value::Set(items) => {
            tagged(if matches!(value, Value::Set(_)) { SET } else { LIST }, items.len() as u64);
            items.iter().for_each(|element| write_value(out, element, machine));
        }
    }
}

/// Reads what [`write_value`] wrote.
pub(super) fn read_value(bytes: &mut &[u8], machine: &Machine) -> Value {
    const WRITTEN: &str = "it was written from a value";
    match take(bytes, 1)[0] {
        NIL => Value::Nil,
        tag @ (FALSE | TRUE) => Value::Bool(tag == TRUE),
        INT => {
            let folded = read_count(bytes);
            Value::Int((folded >> 1) as i64 ^ -((folded & 1) as i64))
        }
        MEMBER => Value::Member(MemberId::from_raw(read_count(bytes) as u32)),
        MADE => {
            let domain = EnumId::from_raw(read_count(bytes) as u32);
            Value::made(domain, read_count(bytes) as u32, machine).expect(WRITTEN)
        }
        STRING => Value::string(str::from_utf8(read_segment(bytes)).expect(WRITTEN)),
        TEXT => {
            let text = str::from_utf8(read_segment(bytes)).expect(WRITTEN);
            ValueReader::value(text, machine).expect(WRITTEN)
        }
        tag @ (LIST | SET) => {
            let elements = (0..read_count(bytes)).map(|_| read_value(bytes, machine)).collect();
            if tag == SET { Value::set(elements) } else { Value::list(elements) }.expect(WRITTEN)
        }
        tag => Value::Int((tag - ZERO).into()),
    }
}
