//! Calls of functions, externals and named rules. None of them uses the native stack.

use super::registers::Stash;
use super::{Outcome, Vm};
use crate::run::Location;
use crate::run::code::{Code, Index, Reg};
use revasm_ir::SymbolId;
use revasm_ir::limits::{self, LimitError};
use revasm_ir::value::Value;

pub(super) struct Stack {
    pub frames: Vec<Frame>,
    /// The registers of the functions that were entered again while they ran.
    set_aside: Stash,
    /// Arguments or a result, on their way.
    passing: Stash,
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
        Self {
            frames: Vec::new(),
            set_aside: Stash::default(),
            passing: Stash::default(),
            active: vec![0; symbols],
            answering: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + self.set_aside.bytes()
    }

    pub(super) fn is_answering(&self) -> bool {
        self.answering > 0
    }

    pub(super) fn unwind(&mut self) {
        let mut active = std::mem::take(&mut self.active);
        for frame in &self.frames {
            if let Some(count) = active.get_mut(frame.routine as usize) {
                *count = 0;
            }
        }
        *self = Self { active, ..Self::new(0) };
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
        let (routine, note) = (call.routine, call.note);
        self.enter(
            code,
            &call.args,
            Frame { routine, to, resume_at: next as u32, kind: Kind::Plain, note },
        )
    }

    pub(super) fn force(&mut self, code: &Code, symbol: SymbolId, next: usize) -> Outcome<usize> {
        let (routine, resume_at) = (symbol.raw(), next as u32);
        self.enter(
            code,
            &[],
            Frame { routine, to: symbol.raw(), resume_at, kind: Kind::Constant, note: None },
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
        let args = &code.calls[call as usize].args;
        self.gather(args);
        if let Some(answer) = self.answers.get(symbol, &self.scratch, self.coming_step()).cloned() {
            if let Some(preview) = &mut self.preview {
                preview.add_answer(Location { symbol, args: self.scratch.clone() }, &answer);
            }
            self.put(to, answer);
        } else if self.machine[symbol].term.is_some() {
            let (routine, resume_at) = (symbol.raw(), address as u32 + 1);
            let frame = Frame { routine, to, resume_at, kind: Kind::External, note: None };
            let body = self.enter(code, args, frame)?;
            // The body is read in the state that the step starts from.
            if self.calls.answering == 0 {
                self.exchange_seq_updates(true);
            }
            self.calls.answering += 1;
            return Ok(body);
        } else {
            let location = Location { symbol, args: self.scratch.clone() };
            let question = self.unanswered(location, code.nodes[address]);
            if self.bookkeeping_depth == 0 {
                return Err(question);
            }
            self.put_off.get_or_insert(question);
            self.put(to, Value::default_of(self.machine[symbol].ty, &self.machine));
        }
        Ok(address + 1)
    }

    #[inline(always)]
    fn enter(&mut self, code: &Code, args: &[Reg], frame: Frame) -> Outcome<usize> {
        let (stack, routine) = (&mut self.calls, &code.routines[frame.routine as usize]);
        if stack.frames.len() >= limits::RECURSION_DEPTH {
            return Err(LimitError::Recursion.into());
        }
        let mut is_running = false;
        if let Some(active) = stack.active.get_mut(frame.routine as usize) {
            is_running = *active > 0;
            *active += 1;
        }
        stack.frames.push(frame);
        let registers = &mut self.registers;
        if is_running {
            routine.registers.iter().for_each(|&it| stack.set_aside.push(registers, it));
            self.fuel -= routine.registers.len() as isize / 8;
            // An argument may be in the register of another parameter.
            args.iter().for_each(|&arg| stack.passing.push(registers, arg));
            routine.params.iter().rev().for_each(|&param| stack.passing.pop(registers, param));
        } else {
            routine.params.iter().zip(args).for_each(|(&param, &arg)| registers.copy(param, arg));
        }
        Ok(routine.address as usize)
    }

    pub(super) fn finish_call(&mut self, code: &Code, from: Reg) -> Outcome<usize> {
        self.calls.passing.push(&self.registers, from);
        if let Some(&Frame { kind: Kind::External, routine, .. }) = self.calls.frames.last() {
            let answer = self.get(from).into_owned();
            self.finish_answer(code, SymbolId::from_raw(routine), &answer)?;
        }
        let (stack, registers) = (&mut self.calls, &mut self.registers);
        let frame = stack.frames.pop().expect("only a routine that was called returns");
        if let Some(active) = stack.active.get_mut(frame.routine as usize) {
            *active -= 1;
            if *active > 0 {
                let saved = &code.routines[frame.routine as usize].registers;
                saved.iter().rev().for_each(|&it| stack.set_aside.pop(registers, it));
            }
        }
        if frame.kind == Kind::Constant {
            self.settled[frame.routine as usize] = true;
        }
        stack.passing.pop(registers, frame.to);
        Ok(frame.resume_at as usize)
    }

    fn finish_answer(&mut self, code: &Code, symbol: SymbolId, answer: &Value) -> Outcome {
        let fits = self.machine[symbol]
            .ty
            .is_none_or(|ty| answer.fits(ty, &self.machine, &self.type_sets));
        if !fits || self.preview.is_some() {
            let params = &code.routines[symbol.index()].params;
            let args = params.iter().map(|&param| self.get(param).into_owned()).collect();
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
