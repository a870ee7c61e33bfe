//! Calls of functions, externals and named rules. None of them uses the native stack.

use revasm_ir::limits::{self, LimitError};
use revasm_ir::value::Value;
use revasm_ir::{NodeId, SymbolId};

use super::call_stack::{Frame, FrameKind};
use super::definition::Evaluator;
use crate::bytecode::{Bytecode, Index, Reg};
use crate::chooser::{Chooser, Question};
use crate::fault::Outcome;
use crate::location::Location;

impl Evaluator {
    pub(super) fn call(
        &mut self,
        code: &Bytecode,
        call: Index,
        to: Reg,
        next: usize,
    ) -> Outcome<usize> {
        let call = &code.calls[call as usize];
        let routine = call.routine;
        self.enter(
            code,
            &call.args,
            Frame { routine, to, resume_at: next as u32, kind: FrameKind::Plain },
        )
    }

    pub(super) fn force(
        &mut self,
        code: &Bytecode,
        symbol: SymbolId,
        next: usize,
    ) -> Outcome<usize> {
        let (routine, resume_at) = (symbol.raw(), next as u32);
        self.enter(
            code,
            &[],
            Frame { routine, to: symbol.raw(), resume_at, kind: FrameKind::Constant },
        )
    }

    pub(super) fn ask(
        &mut self,
        code: &Bytecode,
        chooser: &mut dyn Chooser,
        symbol: SymbolId,
        call: Index,
        to: Reg,
        address: usize,
    ) -> Outcome<usize> {
        let args = &code.calls[call as usize].args;
        self.gather(args);
        let question = Question { symbol, args: &self.scratch, step: self.coming_step() };
        if let Some(answer) = chooser.answer(&question) {
            if let Some(preview) = &mut self.preview {
                preview.add_answer(Location { symbol, args: self.scratch.clone() }, &answer);
            }
            self.put(to, answer);
        } else if self.machine[symbol].term.is_some() && !self.passes_on(code, symbol, address) {
            let (routine, resume_at) = (symbol.raw(), address as u32 + 1);
            let frame = Frame { routine, to, resume_at, kind: FrameKind::External };
            let body = self.enter(code, args, frame)?;
            // The body is read in the state that the step starts from.
            if self.calls.answering == 0 {
                self.exchange_seq_updates(true);
            }
            self.calls.answering += 1;
            return Ok(body);
        } else {
            let location = Location { symbol, args: self.scratch.clone() };
            return Err(self.unanswered(location, code.nodes[address]));
        }
        Ok(address + 1)
    }

    /// Whether a generated body, which answers only for some arguments, is passing its question on.
    fn passes_on(&self, code: &Bytecode, symbol: SymbolId, address: usize) -> bool {
        code.nodes[address] == NodeId::GENERATED
            && self.calls.frames.last().is_some_and(|frame| frame.routine == symbol.raw())
    }

    #[inline(always)]
    fn enter(&mut self, code: &Bytecode, args: &[Reg], frame: Frame) -> Outcome<usize> {
        let (stack, routine) = (&mut self.calls, &code.routines[frame.routine as usize]);
        if stack.frames.len() >= limits::RECURSION_DEPTH {
            return Err(LimitError::Recursion.into());
        }
        if stack.active.len() <= frame.routine as usize {
            stack.active.resize(code.routines.len(), 0);
        }
        let active = &mut stack.active[frame.routine as usize];
        let is_running = *active > 0;
        *active += 1;
        stack.frames.push(frame);
        let registers = &mut self.state.registers;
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

    pub(super) fn finish_call(&mut self, code: &Bytecode, from: Reg) -> Outcome<usize> {
        self.calls.passing.push(&self.state.registers, from);
        if let Some(&Frame { kind: FrameKind::External, routine, .. }) = self.calls.frames.last() {
            let answer = self.get(from).into_owned();
            self.finish_answer(code, SymbolId::from_raw(routine), &answer)?;
        }
        let (stack, registers) = (&mut self.calls, &mut self.state.registers);
        let frame = stack.frames.pop().expect("only a routine that was called returns");
        if let Some(active) = stack.active.get_mut(frame.routine as usize) {
            *active -= 1;
            if *active > 0 {
                let saved = &code.routines[frame.routine as usize].registers;
                saved.iter().rev().for_each(|&it| stack.set_aside.pop(registers, it));
            }
        }
        if frame.kind == FrameKind::Constant {
            self.computed[frame.routine as usize] = true;
        }
        stack.passing.pop(registers, frame.to);
        Ok(frame.resume_at as usize)
    }

    fn finish_answer(&mut self, code: &Bytecode, symbol: SymbolId, answer: &Value) -> Outcome {
        let fits = self.machine[symbol]
            .ty
            .is_none_or(|ty| answer.fits(ty, &self.machine, &self.type_sets));
        if !fits || self.preview.is_some() {
            let params = &code.routines[symbol.index()].params;
            let args = params.iter().map(|&param| self.get(param).into_owned()).collect();
            let location = Location { symbol, args };
            if let Some(preview) = &mut self.preview {
                preview.add_answer(location.clone(), answer);
            }
            self.check_value(&location, answer, "the answer for")?;
        }
        self.calls.answering -= 1;
        if self.calls.answering == 0 {
            self.exchange_seq_updates(false);
        }
        Ok(())
    }
}
