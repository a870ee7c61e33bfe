//! The common ops on small values. They cannot fail; whatever is unusual is left to `cold`.

use super::Vm;
use super::updates::{Pending, Shape};
use crate::run::code::{Code, Op, Reg};
use crate::value::{Value, floor_div, floor_mod};

/// Overwrites a register. An integer replacing an integer needs no drop.
#[inline(always)]
pub(super) fn store(slot: &mut Value, value: Value) {
    match (slot, value) {
        (Value::Int(old), Value::Int(new)) => *old = new,
        (slot, value) => *slot = value,
    }
}

#[inline(always)]
fn copy(value: &Value) -> Value {
    match *value {
        Value::Int(small) => Value::Int(small),
        _ => value.clone(),
    }
}

#[inline(always)]
fn ints(registers: &[Value], a: Reg, b: Reg) -> Option<(i64, i64)> {
    match (&registers[a as usize], &registers[b as usize]) {
        (Value::Int(a), Value::Int(b)) => Some((*a, *b)),
        _ => None,
    }
}

impl Vm {
    /// Gives the address of the first op that it could not run.
    #[inline(always)]
    pub(super) fn run_hot(&mut self, code: &Code, mut address: usize) -> usize {
        let (ops, registers) = (&code.ops[..], &mut self.registers[..]);
        macro_rules! arithmetic {
            ($to:ident, $a:ident, $b:ident, $operation:path) => {{
                let Some((a, b)) = ints(registers, $a, $b) else { return address };
                let Some(result) = $operation(a, b) else { return address };
                store(&mut registers[$to as usize], Value::Int(result));
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $target:ident) => {
                if $condition {
                    address = $target as usize;
                    continue;
                }
            };
        }
        loop {
            match ops[address] {
                Op::Move { to, from } => {
                    let value = copy(&registers[from as usize]);
                    store(&mut registers[to as usize], value);
                }
                Op::Add { to, a, b } => arithmetic!(to, a, b, i64::checked_add),
                Op::Sub { to, a, b } => arithmetic!(to, a, b, i64::checked_sub),
                Op::Mul { to, a, b } => arithmetic!(to, a, b, i64::checked_mul),
                Op::Div { to, a, b } => arithmetic!(to, a, b, floor_div),
                Op::Mod { to, a, b } => arithmetic!(to, a, b, floor_mod),
                Op::Read { to, symbol, key } => {
                    let Value::Int(key) = registers[key as usize] else { return address };
                    let Some(value) = self.tables[symbol.index()].get_small(key) else {
                        return address;
                    };
                    store(&mut registers[to as usize], value);
                }
                Op::Jump { target } => jump_if!(true, target),
                Op::JumpIf { when, a, target } => {
                    jump_if!(registers[a as usize].is_true() == when, target);
                }
                Op::JumpEq { when, a, b, target } => {
                    let equal = match (&registers[a as usize], &registers[b as usize]) {
                        (Value::Int(a), Value::Int(b)) => a == b,
                        (Value::Member(a), Value::Member(b)) => a == b,
                        (Value::Bool(a), Value::Bool(b)) => a == b,
                        (a, Value::Nil) => matches!(a, Value::Nil),
                        _ => return address,
                    };
                    jump_if!(equal == when, target);
                }
                Op::JumpLt { when, a, b, target } => {
                    let Some((a, b)) = ints(registers, a, b) else { return address };
                    jump_if!((a < b) == when, target);
                }
                Op::JumpLe { when, a, b, target } => {
                    let Some((a, b)) = ints(registers, a, b) else { return address };
                    jump_if!((a <= b) == when, target);
                }
                Op::Switch { a, switch } => {
                    let switch = &code.switches[switch as usize];
                    let key = match registers[a as usize] {
                        Value::Int(key) if !switch.members => key.checked_sub(switch.low),
                        Value::Member(key) if switch.members => Some(i64::from(key.0) - switch.low),
                        _ => None,
                    };
                    let case = key.and_then(|key| switch.targets.get(usize::try_from(key).ok()?));
                    let target = *case.unwrap_or(&switch.otherwise);
                    jump_if!(true, target);
                }
                Op::Next { to, cursor, target } => {
                    let [source, Value::Int(position), Value::Int(len)] =
                        &mut registers[cursor as usize..][..3]
                    else {
                        return address;
                    };
                    if position < len {
                        let element = match source {
                            _ if self.fuel <= 0 => None,
                            Value::Int(low) => low.checked_add(*position).map(Value::Int),
                            _ => source.items().and_then(|it| it.get(*position as usize)).map(copy),
                        };
                        let Some(element) = element else { return address };
                        (*position, self.fuel) = (*position + 1, self.fuel - 1);
                        store(&mut registers[to as usize], element);
                        jump_if!(true, target);
                    }
                }
                Op::CheckInt { nat, a, .. } => {
                    if !matches!(registers[a as usize], Value::Int(small) if small >= 0 || !nat) {
                        return address;
                    }
                }
                Op::SetVariable { symbol, value, site } => {
                    let value = copy(&registers[value as usize]);
                    self.pending.push(Pending::new(
                        Shape::Variable,
                        symbol,
                        site,
                        Value::Nil,
                        value,
                    ));
                }
                Op::Set { key, value, site } => {
                    let symbol = code.sites[site as usize].symbol;
                    let (key, value) =
                        (copy(&registers[key as usize]), copy(&registers[value as usize]));
                    self.pending.push(Pending::new(Shape::Unary, symbol, site, key, value));
                }
                _ => return address,
            }
            address += 1;
        }
    }
}
