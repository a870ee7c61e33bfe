//! The common ops, on words. They cannot fail; whatever is unusual is left to `cold`.

use super::definition::Evaluator;
use super::update_set::{PendingUpdate, VARIABLE};
use crate::bytecode::{Bytecode, Op};
use crate::word::{self, LARGE, NIL, TRUE, Word, is_int};
use revasm_ir::value::{Value, floor_div, floor_mod};

#[inline(always)]
fn multiply(a: Word, b: Word) -> Option<Word> {
    (a >> 1).checked_mul(b)
}

#[inline(always)]
fn divide(a: Word, b: Word) -> Option<Word> {
    floor_div(a, b)?.checked_mul(2)
}

#[inline(never)]
fn element(collection: &Value, position: Word) -> Word {
    let element = collection.items().and_then(|items| items.get((position >> 1) as usize));
    element.map_or(LARGE, word::encode)
}

impl Evaluator {
    /// Gives the address of the first op that it could not run.
    #[inline(always)]
    pub(super) fn run_hot(&mut self, code: &Bytecode, mut address: usize) -> usize {
        let (ops, words) = (&code.ops[..], &mut self.state.registers.words[..]);
        macro_rules! unless_cold {
            ($word:expr, $is_fine:expr) => {
                match $word {
                    word if $is_fine(word) => word,
                    _ => return address,
                }
            };
        }
        macro_rules! int {
            ($register:ident) => {
                unless_cold!(words[$register as usize], is_int)
            };
        }
        macro_rules! small {
            ($word:expr) => {
                unless_cold!($word, |word| word != LARGE)
            };
        }
        macro_rules! checked {
            ($result:expr) => {
                match $result {
                    Some(word) => word,
                    None => return address,
                }
            };
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    address = $target as usize;
                    continue;
                }
                // Keeps the test a branch, which is predicted, and not a conditional move.
                std::hint::black_box(());
            };
        }
        loop {
            match ops[address] {
                Op::Move { to, from } => words[to as usize] = small!(words[from as usize]),
                Op::Add { to, a, b } => words[to as usize] = checked!(int!(a).checked_add(int!(b))),
                Op::Sub { to, a, b } => words[to as usize] = checked!(int!(a).checked_sub(int!(b))),
                Op::Mul { to, a, b } => words[to as usize] = checked!(multiply(int!(a), int!(b))),
                Op::Div { to, a, b } => words[to as usize] = checked!(divide(int!(a), int!(b))),
                Op::Mod { to, a, b } => words[to as usize] = checked!(floor_mod(int!(a), int!(b))),
                Op::Shift { to, a, bits } => words[to as usize] = (int!(a) >> bits) & !1,
                Op::Mask { to, a, bits } => words[to as usize] = int!(a) & ((2 << bits) - 1),
                Op::Read { to, symbol, key } => {
                    words[to as usize] =
                        small!(self.state.tables[symbol.index()].word(words[key as usize]));
                }
                Op::ReadPair { to, symbol, list } => {
                    let args = &code.lists[list as usize];
                    let key = [small!(words[args[0] as usize]), small!(words[args[1] as usize])];
                    words[to as usize] = small!(self.state.tables[symbol.index()].sparse_word(key));
                }
                Op::Jump { target } => {
                    address = target as usize;
                    continue;
                }
                Op::JumpIs { when, a, word, target } => {
                    jump_if!((words[a as usize] == Word::from(word)) == when, target);
                }
                Op::JumpEq { when, a, b, target } => {
                    jump_if!((words[a as usize] == small!(words[b as usize])) == when, target);
                }
                Op::JumpLt { when, a, b, target } => {
                    jump_if!((int!(a) < int!(b)) == when, target);
                }
                Op::JumpLe { when, a, b, target } => {
                    jump_if!((int!(a) <= int!(b)) == when, target);
                }
                Op::JumpRead { when, symbol, key, target } => {
                    let word = small!(self.state.tables[symbol.index()].word(words[key as usize]));
                    jump_if!((word == TRUE) == when, target);
                }
                Op::Switch { a, switch } => {
                    let switch = &code.switches[switch as usize];
                    let case = usize::try_from(words[a as usize].wrapping_sub(switch.low)).ok();
                    let target = case.and_then(|case| switch.targets.get(case));
                    address = *target.unwrap_or(&switch.otherwise) as usize;
                    continue;
                }
                Op::Next { to, cursor, target } => {
                    let (position, len) = (cursor + 1, cursor + 2);
                    let at = int!(position);
                    if at < int!(len) {
                        words[to as usize] = match words[cursor as usize] {
                            _ if self.fuel <= 0 => return address,
                            LARGE => {
                                small!(element(&self.state.registers.large[cursor as usize], at))
                            }
                            low => checked!(low.checked_add(at)),
                        };
                        (words[position as usize], self.fuel) = (at + 2, self.fuel - 1);
                        address = target as usize;
                        continue;
                    }
                }
                Op::CheckInt { nat, a, .. } => {
                    if int!(a) < 0 && nat {
                        return address;
                    }
                }
                Op::CheckRange { low, high, a, .. } => {
                    if !(low.into()..=high.into()).contains(&int!(a)) {
                        return address;
                    }
                }
                Op::CheckWord { optional, first, last, a, .. } => {
                    let word = words[a as usize];
                    let is_listed = !is_int(word) && (first.into()..=last.into()).contains(&word);
                    if !(is_listed || optional && word == NIL) {
                        return address;
                    }
                }
                Op::SetVariable { symbol, value, assignment } => {
                    let value = small!(words[value as usize]);
                    self.pending.updates.push(PendingUpdate {
                        symbol,
                        assignment,
                        key: VARIABLE,
                        value,
                    });
                }
                Op::Increase { nat, by, symbol, a, assignment } => {
                    let value = checked!(int!(a).checked_add(by.into()));
                    if value < 0 && nat {
                        return address;
                    }
                    self.pending.updates.push(PendingUpdate {
                        symbol,
                        assignment,
                        key: VARIABLE,
                        value,
                    });
                }
                Op::Set { key, value, assignment } => {
                    let (key, value) = (small!(words[key as usize]), small!(words[value as usize]));
                    let symbol = code.assignments[assignment as usize].symbol;
                    self.pending.updates.push(PendingUpdate { symbol, assignment, key, value });
                }
                _ => return address,
            }
            address += 1;
        }
    }
}
