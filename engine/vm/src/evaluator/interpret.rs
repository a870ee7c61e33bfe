//! Running one entry of a program, up to its update set or its fault.

use revasm_ir::limits::LimitError;
use revasm_ir::value::Value;
use revasm_ir::{LocalId, Term};

use super::definition::{Context, Evaluator};
use crate::bytecode::{Bytecode, CompiledTerm, Entry, Fallback, Op};
use crate::chooser::Chooser;
use crate::control::Control;
use crate::fault::{Fault, FaultCode, Outcome};
use crate::preview::Preview;
use crate::program::Program;

impl Evaluator {
    /// Collects an update set, which `commit` or `discard` must end. A fault leaves none.
    #[inline(never)]
    pub fn prepare(&mut self, context: &mut Context, entry: Entry) -> Outcome {
        self.add_registers(context.program);
        self.fuel -= entry.cost;
        self.collect(&context.program.code, context, entry)
    }

    /// Runs code, and applies none of its updates.
    #[inline]
    pub fn dry_run(&mut self, context: &mut Context, entry: Entry) -> Outcome {
        self.prepare(context, entry)?;
        self.discard();
        Ok(())
    }

    pub fn value_of(&mut self, context: &mut Context, term: CompiledTerm) -> Outcome<Value> {
        self.dry_run(context, term.entry)?;
        Ok(self.get(term.result).into_owned())
    }

    /// Compiles a term, runs it, and takes its code out of the program again.
    pub fn evaluate(
        &mut self,
        program: &mut Program,
        chooser: &mut dyn Chooser,
        term: &Term,
        locals: &[(LocalId, Value)],
        control: Control,
    ) -> Outcome<Value> {
        let (size, registers) = (program.code.size(), program.registers.len());
        let term = program.compile_term(term, locals);
        let value = self.value_of(&mut Context { program, chooser, control }, term);
        program.code.truncate(size);
        program.registers.resize(registers);
        self.state.registers.resize(registers);
        value
    }

    /// Catches up with what has been compiled since the last call.
    #[inline]
    pub(super) fn add_registers(&mut self, program: &Program) {
        if self.state.registers.len() < program.registers.len() {
            self.state.registers.extend_to(&program.registers);
        }
    }

    /// [`Self::prepare`], with a copy of the interpreter in the caller.
    #[inline(always)]
    pub(super) fn collect(
        &mut self,
        code: &Bytecode,
        context: &mut Context,
        entry: Entry,
    ) -> Outcome {
        self.may_clash = entry.may_clash;
        self.evaluations += 1;
        match self.interpret(code, context, entry) {
            Ok(()) if !entry.may_clash && !self.pending.is_too_large() => Ok(()),
            outcome => self.conclude(context, entry.fallback, outcome),
        }
    }

    /// Runs code up to its `Halt`.
    #[inline(always)]
    fn interpret(&mut self, code: &Bytecode, context: &mut Context, entry: Entry) -> Outcome {
        let mut address = entry.address as usize;
        loop {
            address = self.run_hot(code, address);
            match code.ops[address] {
                Op::Halt => return Ok(()),
                _ => address = self.run_cold(code, context, address)?,
            }
        }
    }

    /// Finds the first fault. Clashes are looked for only now, but came before any other.
    #[inline(never)]
    fn conclude(
        &mut self,
        context: &mut Context,
        fallback: Option<u32>,
        outcome: Outcome,
    ) -> Outcome {
        let code = &context.program.code;
        let fault = match outcome {
            Err(fault) if fault.code == FaultCode::Interrupted => fault,
            Err(fault) => self.check_open_parts(code).err().unwrap_or(fault),
            Ok(()) if self.pending.is_too_large() => LimitError::Updates.into(),
            Ok(()) => match self.check_open_parts(code) {
                Ok(()) => return Ok(()),
                Err(clash) => clash,
            },
        };
        self.roll_back();
        self.calls.unwind();
        self.collectors.clear();
        self.candidates = Vec::new();
        self.discard();
        match fallback {
            Some(index) => self.fall_back(context, code.fallbacks[index as usize], fault),
            None => Err(fault),
        }
    }

    /// Fails with the fault of the step without bookkeeping, or else with `fault`.
    #[cold]
    fn fall_back(
        &mut self,
        context: &mut Context,
        fallback: Fallback,
        fault: Box<Fault>,
    ) -> Outcome {
        if fault.code == FaultCode::Interrupted {
            return Err(fault);
        }
        if let Some(preview) = &mut self.preview {
            *preview = Preview::default();
        }
        self.dry_run(context, fallback.entry)?;
        // Right bookkeeping can have these, by computing early what the rules never get to.
        let may_be_early = matches!(fault.code, FaultCode::Limit | FaultCode::Unanswered);
        if may_be_early || !fallback.of_generated {
            return Err(fault);
        }
        let step = self.coming_step();
        Err(Fault::internal(format!("the generated bookkeeping fails in step {step}: {fault}"))
            .into())
    }
}
