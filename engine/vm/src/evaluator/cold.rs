//! The ops that `hot` leaves: rare ones, and common ones on large or unexpected values.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::definition::{Context, Evaluator};
use crate::bytecode::{Bytecode, Op, Reg};
use crate::chooser::Chooser;
use crate::fault::{FaultCode, Outcome};
use crate::random;
use revasm_ir::value::{self, Collector, Value};
use revasm_ir::{BinaryOp, Collection, SymbolId};

/// The parts of a value that take about one unit of fuel to handle.
const PARTS_PER_FUEL: usize = 8;

impl Evaluator {
    /// Runs one op, and gives the address of the next.
    #[inline(never)]
    pub(super) fn run_cold(
        &mut self,
        code: &Bytecode,
        context: &mut Context,
        address: usize,
    ) -> Outcome<usize> {
        let outcome = self
            .spend(1, &context.control)
            .and_then(|()| self.run_op(code, context.chooser, address));
        outcome.map_err(|mut fault| {
            if fault.code == FaultCode::Limit {
                *fault =
                    fault.at(self.machine.place(code.nodes[address]), "the limit was passed here");
            }
            fault
        })
    }

    fn run_op(
        &mut self,
        code: &Bytecode,
        chooser: &mut dyn Chooser,
        address: usize,
    ) -> Outcome<usize> {
        let next = address + 1;
        let jump_if = |taken: bool, target: u32| Ok(if taken { target as usize } else { next });
        match code.ops[address] {
            Op::Move { to, from } => self.state.registers.copy(to, from),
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
                self.put(to, self.state.read(symbol, &self.scratch));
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
            Op::Key { to, source } => {
                let source = &code.key_sources[source as usize];
                self.gather(&source.context);
                let (step, context) = (self.coming_step(), self.scratch.iter());
                let key = random::key(chooser.seed(), step, source.salt, context, &self.machine);
                self.put(to, Value::Int(key as i64));
            }
            Op::Seek { cursor, choice } => {
                self.seek(chooser, &code.choices[choice as usize], cursor)?
            }
            Op::BeginChoice { choice, target } => {
                return jump_if(self.begin_choice(chooser, &code.choices[choice as usize]), target);
            }
            Op::Consider { choice } => self.consider(&code.choices[choice as usize]),
            Op::EndChoice { choice, target } => {
                return jump_if(!self.end_choice(chooser, &code.choices[choice as usize])?, target);
            }
            Op::Call { to, call } => return self.call(code, call, to, next),
            Op::Ask { to, symbol, call } => {
                return self.ask(code, chooser, symbol, call, to, address);
            }
            Op::Force { symbol } if self.computed[symbol.index()] => {}
            Op::Force { symbol } => return self.force(code, symbol, next),
            Op::Return { from } => return self.finish_call(code, from),
            Op::Check { assignment }
            | Op::CheckInt { assignment, .. }
            | Op::CheckRange { assignment, .. }
            | Op::CheckWord { assignment, .. } => {
                self.check_types(&code.assignments[assignment as usize])?;
            }
            Op::SetVariable { assignment, .. }
            | Op::Set { assignment, .. }
            | Op::SetTuple { assignment } => {
                self.pending.push(code, assignment, &self.state.registers);
            }
            Op::Increase { by, a, assignment, .. } => {
                let compiled = &code.assignments[assignment as usize];
                self.with_constant(BinaryOp::Add, compiled.value, a, (by / 2).into())?;
                self.check_types(compiled)?;
                self.pending.push(code, assignment, &self.state.registers);
            }
            Op::BeginSeq => self.begin_seq(),
            Op::ContinueSeq => self.continue_seq(code)?,
            Op::EndSeq => self.end_seq(code)?,
            Op::EndLastSeq => self.end_last_seq(code)?,
            Op::NextRound { counts_bookkeeping, round, target } => {
                return jump_if(self.end_round(code, round, counts_bookkeeping)?, target);
            }
            Op::MakeElement { to, domain } => {
                let element = self.make_element(domain)?;
                self.put(to, element);
            }
            Op::Fail { failure } => return Err(self.failure(&code.failures[failure as usize])),
            Op::Event { point } => self.record_event(code, point),
            Op::Count { node } => *self.observer.reached.entry(node).or_default() += 1,
            Op::Hit { watch } => self.observer.hit(watch as usize),
            Op::Jump { .. } | Op::JumpIs { .. } | Op::Switch { .. } | Op::Halt => {
                unreachable!("the hot loop runs these whatever their operands")
            }
        }
        Ok(next)
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Reg) -> Cow<'_, Value> {
        self.state.registers.get(register)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, register: Reg, value: Value) {
        self.state.registers.set(register, value);
    }

    /// A number that a cursor or a choice keeps.
    pub(super) fn int(&self, register: Reg) -> i64 {
        if let Value::Int(number) = *self.get(register) { number } else { 0 }
    }

    /// Pays for handling a value, so that a few ops on large ones soon lead to a poll.
    fn charge(&mut self, register: Reg) {
        self.fuel -= (self.state.registers.weight(register) / PARTS_PER_FUEL) as isize;
    }

    pub(super) fn gather(&mut self, list: &[Reg]) {
        self.scratch.clear();
        for &register in list {
            self.charge(register);
            self.scratch.push(self.state.registers.get(register).into_owned());
        }
    }

    fn read_at(&mut self, symbol: SymbolId, key: Reg) -> Value {
        self.charge(key);
        self.state.read(symbol, std::slice::from_ref(&self.get(key)))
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
        self.state.registers.copy(cursor, source);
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
}
