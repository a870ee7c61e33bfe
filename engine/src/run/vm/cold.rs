//! The ops that `hot` leaves: rare ones, and common ones on large or unexpected values.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Outcome, Vm};
use crate::run::code::{Code, Op, Reg};
use crate::run::{Control, FaultCode, random};
use revasm_ir::limits::LimitError;
use revasm_ir::value::{self, Collector, Value};
use revasm_ir::{BinaryOp, Collection, SymbolId};

/// The parts of a value that take about one unit of fuel to handle.
const PARTS_PER_FUEL: usize = 8;

impl Vm {
    /// Runs one op, and gives the address of the next.
    #[inline(never)]
    pub(super) fn run_cold(
        &mut self,
        code: &Code,
        address: usize,
        control: &Control,
    ) -> Outcome<usize> {
        self.spend(1, control).and_then(|()| self.run_op(code, address)).map_err(|mut fault| {
            if fault.code == FaultCode::Limit {
                *fault =
                    fault.at(self.machine.place(code.nodes[address]), "the limit was passed here");
            }
            fault
        })
    }

    fn run_op(&mut self, code: &Code, address: usize) -> Outcome<usize> {
        let next = address + 1;
        let jump_if = |taken: bool, target: u32| Ok(if taken { target as usize } else { next });
        match code.ops[address] {
            Op::Move { to, from } => self.registers.copy(to, from),
            Op::Add { to, a, b } => self.binary(BinaryOp::Add, to, a, b)?,
            Op::Sub { to, a, b } => self.binary(BinaryOp::Sub, to, a, b)?,
            Op::Mul { to, a, b } => self.binary(BinaryOp::Mul, to, a, b)?,
            Op::Div { to, a, b } => self.binary(BinaryOp::Div, to, a, b)?,
            Op::Mod { to, a, b } => self.binary(BinaryOp::Mod, to, a, b)?,
            Op::Shift { bits, to, a } => self.with_constant(BinaryOp::Div, to, a, 1 << bits)?,
            Op::Mask { bits, to, a } => self.with_constant(BinaryOp::Mod, to, a, 1 << bits)?,
            Op::Binary { op, to, a, b } => self.binary(op, to, a, b)?,
            Op::Builtin { function, to, list } => {
                self.gather(&code.lists[list as usize]);
                self.put(to, revasm_ir::apply_builtin(function, &self.scratch, &self.machine)?);
            }
            Op::Build { kind, to, list } => {
                let elements =
                    code.lists[list as usize].iter().map(|&it| self.get(it).into_owned());
                let build = if kind == Collection::Set { Value::set } else { Value::list };
                self.put(to, build(elements.collect())?);
            }
            Op::Read { to, symbol, key } => {
                let value = self.read_at(symbol, key);
                self.put(to, value);
            }
            Op::JumpRead { when, symbol, key, target } => {
                return jump_if(self.read_at(symbol, key).is_true() == when, target);
            }
            Op::ReadPair { to, symbol, list } | Op::ReadTuple { to, symbol, list } => {
                self.gather(&code.lists[list as usize]);
                self.put(to, self.read(symbol, &self.scratch));
            }
            Op::JumpEq { when, a, b, target } => {
                self.charge(a);
                return jump_if((self.get(a) == self.get(b)) == when, target);
            }
            Op::JumpLt { when, a, b, target } => {
                return jump_if(self.compare(a, b).is_some_and(Ordering::is_lt) == when, target);
            }
            Op::JumpLe { when, a, b, target } => {
                return jump_if(self.compare(a, b).is_some_and(Ordering::is_le) == when, target);
            }
            Op::Open { cursor, from } => {
                let len = self.get(from).items().map_or(0, |items| items.len() as i64);
                self.open(cursor, from, len);
            }
            Op::OpenRange { cursor, low, high } => {
                self.open(
                    cursor,
                    low,
                    value::range_len(&self.get(low), &self.get(high)).unwrap_or(0),
                );
            }
            Op::Next { to, cursor, target } => return jump_if(self.advance(to, cursor)?, target),
            Op::BeginCollection { kind } => self.collectors.push(Collector::new(kind)),
            Op::Collect { from } => {
                self.charge(from);
                let element = self.get(from).into_owned();
                self.collectors.last_mut().map_or(Ok(()), |it| it.push(element))?;
            }
            Op::EndCollection { to } => {
                let collection = self.collectors.pop().map_or(Ok(Value::Nil), Collector::finish)?;
                self.put(to, collection);
            }
            Op::Key { to, place } => {
                let place = &code.places[place as usize];
                self.gather(&place.context);
                let (step, context) = (self.coming_step(), self.scratch.iter());
                let key = random::key(self.seed, step, place.id, context, &self.machine);
                self.put(to, Value::Int(key as i64));
            }
            Op::Seek { cursor, key } => match self.int(cursor + 2) {
                i64::MAX => return Err(LimitError::Candidates.into()),
                len => self.put(cursor + 1, Value::Int(random::winner(self.int(key) as u64, len))),
            },
            Op::Consider { ballot, target } => return jump_if(!self.wins(ballot), target),
            Op::Call { to, call } => return self.call(code, call, to, next),
            Op::Ask { to, symbol, call } => return self.ask(code, symbol, call, to, address),
            Op::Force { symbol } if self.settled[symbol.index()] => {}
            Op::Force { symbol } => return self.force(code, symbol, next),
            Op::Return { from } => return self.finish_call(code, from),
            Op::Check { site } | Op::CheckInt { site, .. } | Op::CheckWord { site, .. } => {
                self.check_types(&code.sites[site as usize])?;
            }
            Op::SetVariable { site, .. } | Op::Set { site, .. } | Op::SetTuple { site } => {
                self.pending.push(code, site, &self.registers);
            }
            Op::Increase { by, a, site, .. } => {
                let assignment = &code.sites[site as usize];
                self.with_constant(BinaryOp::Add, assignment.value, a, (by / 2).into())?;
                self.check_types(assignment)?;
                self.pending.push(code, site, &self.registers);
            }
            Op::BeginSeq => self.begin_seq(),
            Op::ContinueSeq => self.continue_seq(code)?,
            Op::EndSeq => self.end_seq(code)?,
            Op::Bookkeeping { begins: true } => self.bookkeeping_depth += 1,
            Op::Bookkeeping { begins: false } => self.bookkeeping_depth -= 1,
            Op::Fail { failure } => return Err(self.failure(&code.failures[failure as usize])),
            Op::Note { note } => self.note(code, note),
            Op::Hit { watch } => self.observer.hit(watch as usize),
            Op::Jump { .. } | Op::JumpIs { .. } | Op::Switch { .. } | Op::Halt => {
                unreachable!("the hot loop runs these whatever their operands")
            }
        }
        Ok(next)
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Reg) -> Cow<'_, Value> {
        self.registers.get(register)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, register: Reg, value: Value) {
        self.registers.set(register, value);
    }

    /// A cursor's or a ballot's number.
    fn int(&self, register: Reg) -> i64 {
        if let Value::Int(number) = *self.get(register) { number } else { 0 }
    }

    /// Pays for handling a value, so that a few ops on large ones soon lead to a poll.
    fn charge(&mut self, register: Reg) {
        self.fuel -= (self.registers.weight(register) / PARTS_PER_FUEL) as isize;
    }

    pub(super) fn gather(&mut self, list: &[Reg]) {
        self.scratch.clear();
        for &register in list {
            self.charge(register);
            self.scratch.push(self.registers.get(register).into_owned());
        }
    }

    fn read_at(&mut self, symbol: SymbolId, key: Reg) -> Value {
        self.charge(key);
        self.read(symbol, std::slice::from_ref(&self.get(key)))
    }

    fn binary(&mut self, op: BinaryOp, to: Reg, a: Reg, b: Reg) -> Outcome {
        self.put(to, value::binary(op, &self.get(a), &self.get(b))?);
        [to, a, b].into_iter().for_each(|register| self.charge(register));
        Ok(())
    }

    fn with_constant(&mut self, op: BinaryOp, to: Reg, a: Reg, b: i64) -> Outcome {
        self.charge(a);
        self.put(to, value::binary(op, &self.get(a), &Value::Int(b))?);
        Ok(())
    }

    fn compare(&mut self, a: Reg, b: Reg) -> Option<Ordering> {
        self.charge(a);
        value::compare(&self.get(a), &self.get(b))
    }

    fn open(&mut self, cursor: Reg, source: Reg, len: i64) {
        self.registers.copy(cursor, source);
        self.put(cursor + 1, Value::Int(0));
        self.put(cursor + 2, Value::Int(len));
    }

    fn advance(&mut self, to: Reg, cursor: Reg) -> Outcome<bool> {
        let position = self.int(cursor + 1);
        if position >= self.int(cursor + 2) {
            return Ok(false);
        }
        let element = match self.get(cursor).items() {
            Some(items) => items.get(position as usize).cloned().unwrap_or_default(),
            None => value::binary(BinaryOp::Add, &self.get(cursor), &Value::Int(position))?,
        };
        self.put(to, element);
        self.put(cursor + 1, Value::Int(position + 1));
        self.charge(to);
        Ok(true)
    }

    fn wins(&mut self, ballot: Reg) -> bool {
        let (key, count) = (self.int(ballot) as u64, self.int(ballot + 1));
        let wins = count == self.int(ballot + 2);
        if wins {
            self.put(ballot + 2, Value::Int(random::next_winner(key, count)));
        }
        self.put(ballot + 1, Value::Int(count + 1));
        wins
    }
}
