//! Calls of functions, externals and named rules. None of them uses the native stack.

use super::{Outcome, Vm};
use crate::ir::SymbolId;
use crate::limits::{self, LimitError};
use crate::run::Location;
use crate::run::code::{Code, Index, Reg};
use crate::value::Value;

pub(super) struct Stack {
    pub frames: Vec<Frame>,
    /// The registers of the functions that were entered again while they ran.
    set_aside: Vec<Value>,
    /// For each function, how many frames it has.
    active: Vec<u32>,
    /// How many bodies of externals are running.
    answering: usize,
}

pub(super) struct Frame {
    routine: Index,
    to: Reg,
    resume_at: u32,
    kind: Kind,
    pub note: Option<Index>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Plain,
    Constant,
    External,
}

impl Stack {
    pub(super) fn new(symbols: usize) -> Self {
        Self { frames: Vec::new(), set_aside: Vec::new(), active: vec![0; symbols], answering: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + size_of_val(&self.set_aside[..])
    }

    pub(super) fn is_answering(&self) -> bool {
        self.answering > 0
    }

    pub(super) fn unwind(&mut self) {
        if !self.frames.is_empty() {
            *self = Self::new(self.active.len());
        }
    }
}

impl Vm {
    pub(super) fn call(
        &mut self,
        code: &Code,
        call: Index,
        to: Reg,
        next: usize,
    ) -> Outcome<usize> {
        let call = &code.calls[call as usize];
        self.gather(&call.args);
        let (routine, note) = (call.routine, call.note);
        self.enter(code, Frame { routine, to, resume_at: next as u32, kind: Kind::Plain, note })
    }

    pub(super) fn force(&mut self, code: &Code, symbol: SymbolId, next: usize) -> Outcome<usize> {
        let (routine, resume_at) = (symbol.0, next as u32);
        self.scratch.clear();
        self.enter(
            code,
            Frame { routine, to: symbol.0, resume_at, kind: Kind::Constant, note: None },
        )
    }

    pub(super) fn ask(
        &mut self,
        code: &Code,
        symbol: SymbolId,
        call: Index,
        to: Reg,
        address: usize,
    ) -> Outcome<usize> {
        self.gather(&code.calls[call as usize].args);
        if let Some(answer) = self.answers.get(symbol, &self.scratch, self.coming_step()).cloned() {
            if let Some(preview) = &mut self.preview {
                preview.add_answer(Location { symbol, args: self.scratch.clone() }, &answer);
            }
            self.put(to, answer);
        } else if self.machine[symbol].term.is_some() {
            // The body is read in the state that the step starts from.
            if self.calls.answering == 0 {
                self.exchange_seq_updates(true);
            }
            self.calls.answering += 1;
            let (routine, resume_at) = (symbol.0, address as u32 + 1);
            return self
                .enter(code, Frame { routine, to, resume_at, kind: Kind::External, note: None });
        } else {
            let location = Location { symbol, args: self.scratch.clone() };
            let question = self.unanswered(location, code.ranges[address]);
            if self.bookkeeping_depth == 0 {
                return Err(question);
            }
            self.put_off.get_or_insert(question);
            self.put(to, Value::default_of(self.machine[symbol].ty, &self.machine));
        }
        Ok(address + 1)
    }

    /// Takes the arguments from `scratch`.
    fn enter(&mut self, code: &Code, frame: Frame) -> Outcome<usize> {
        let (stack, routine) = (&mut self.calls, &code.routines[frame.routine as usize]);
        if stack.frames.len() >= limits::RECURSION_DEPTH {
            return Err(LimitError::Recursion.into());
        }
        if let Some(active) = stack.active.get_mut(frame.routine as usize) {
            if *active > 0 {
                let take = |&register: &Reg| std::mem::take(&mut self.registers[register as usize]);
                stack.set_aside.extend(routine.registers.iter().map(take));
                self.fuel -= routine.registers.len() as isize / 4;
            }
            *active += 1;
        }
        stack.frames.push(frame);
        for (&param, arg) in routine.params.iter().zip(self.scratch.drain(..)) {
            self.registers[param as usize] = arg;
        }
        Ok(routine.address as usize)
    }

    pub(super) fn finish_call(&mut self, code: &Code, from: Reg) -> Outcome<usize> {
        let result = self.get(from).clone();
        if let Some(&Frame { kind: Kind::External, routine, .. }) = self.calls.frames.last() {
            self.finish_answer(code, SymbolId(routine), &result)?;
        }
        let stack = &mut self.calls;
        let frame = stack.frames.pop().expect("only a routine that was called returns");
        if let Some(active) = stack.active.get_mut(frame.routine as usize) {
            *active -= 1;
            if *active > 0 {
                let registers = &code.routines[frame.routine as usize].registers;
                let saved = stack.set_aside.drain(stack.set_aside.len() - registers.len()..);
                for (&register, value) in registers.iter().zip(saved) {
                    self.registers[register as usize] = value;
                }
            }
        }
        if frame.kind == Kind::Constant {
            self.settled[frame.routine as usize] = true;
        }
        self.put(frame.to, result);
        Ok(frame.resume_at as usize)
    }

    fn finish_answer(&mut self, code: &Code, symbol: SymbolId, answer: &Value) -> Outcome {
        let fits = self.machine[symbol].ty.is_none_or(|ty| answer.fits(ty, &self.machine));
        if !fits || self.preview.is_some() {
            let params = &code.routines[symbol.index()].params;
            let args = params.iter().map(|&param| self.get(param).clone()).collect();
            let location = Location { symbol, args };
            if self.bookkeeping_depth == 0 || self.put_off.is_none() {
                self.check_value(&location, answer, "the answer for")?;
            }
            if let Some(preview) = &mut self.preview {
                preview.add_answer(location, answer);
            }
        }
        self.calls.answering -= 1;
        if self.calls.answering == 0 {
            self.exchange_seq_updates(false);
        }
        Ok(())
    }
}
