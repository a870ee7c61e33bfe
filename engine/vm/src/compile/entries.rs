//! The things that can be compiled into a program, each to an [`Entry`].

use std::ops::Range;

use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, Rule, Term};

use super::compiler::Compiler;
use crate::bytecode::{CompiledTerm, Entry, Fallback, Requirement, add};
use crate::program::Program;
use crate::watch::Watch;

/// What becomes of the file's own bookkeeping.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bookkeeping {
    Kept,
    Skipped,
    /// Kept, in an `inverse`: that has no meaning without it, and so no fallback.
    Undone,
}

/// The step with generated bookkeeping, and the generated inverse.
#[derive(Debug, Clone)]
pub struct Reversal {
    pub forwards: Entry,
    pub back: Entry,
    /// The numbers of the assignments of both.
    pub assignments: Range<usize>,
}

impl Program {
    /// Rules of the user's file.
    pub fn compile_rules(&mut self, block: &[Rule], bookkeeping: Bookkeeping) -> Entry {
        self.compile_with_fallback(block, bookkeeping, false)
    }

    /// Like [`Self::compile_rules`], for [`crate::Evaluator::preview`].
    pub fn compile_preview(&mut self, block: &[Rule], bookkeeping: Bookkeeping) -> Entry {
        self.compile_with_fallback(block, bookkeeping, true)
    }

    fn compile_with_fallback(
        &mut self,
        block: &[Rule],
        bookkeeping: Bookkeeping,
        records_events: bool,
    ) -> Entry {
        let machine = self.machine.clone();
        let mut compile = |skips_bookkeeping| {
            let mut compiler = Compiler::new(&machine, self);
            compiler.skips_bookkeeping = skips_bookkeeping;
            compiler.records_events = records_events;
            compiler.section(block)
        };
        let entry = compile(bookkeeping == Bookkeeping::Skipped);
        if bookkeeping != Bookkeeping::Kept || !machine.has_bookkeeping() {
            return entry;
        }
        let fallback = Fallback { entry: compile(true), of_generated: false };
        Entry { fallback: Some(add(&mut self.code.fallbacks, fallback)), ..entry }
    }

    /// The `program` and `inverse` of the vocabulary. `written` is the step as the user wrote it.
    pub fn compile_reversal(&mut self, written: Entry) -> Reversal {
        let (machine, first) = (self.vocabulary.clone(), self.code.assignments.len());
        let Machine { program, inverse, .. } = &*machine;
        let [forwards, back] = [program, inverse].map(|section| {
            Compiler::new(&machine, self).section(section.as_ref().map_or(&[], |it| &it.body))
        });
        let fallback =
            add(&mut self.code.fallbacks, Fallback { entry: written, of_generated: true });
        let forwards = Entry { fallback: Some(fallback), ..forwards };
        Reversal { forwards, back, assignments: first..self.code.assignments.len() }
    }

    /// A term, with values for its free names.
    pub fn compile_term(&mut self, term: &Term, locals: &[(LocalId, Value)]) -> CompiledTerm {
        Compiler::new(&self.vocabulary.clone(), self).query(term, locals)
    }

    /// Code that fails at the first of the conditions that is false.
    pub fn compile_requirements<'t>(
        &mut self,
        conditions: impl IntoIterator<Item = (Requirement, &'t Term)>,
    ) -> Entry {
        Compiler::new(&self.machine.clone(), self).requirements(conditions)
    }

    /// `None` if the file has no invariant.
    pub fn compile_invariants(&mut self) -> Option<Entry> {
        let machine = self.machine.clone();
        let all = machine.invariants.iter().enumerate();
        let conditions = all.map(|(index, it)| (Requirement::Invariant(index), &it.condition));
        (!machine.invariants.is_empty()).then(|| self.compile_requirements(conditions))
    }

    /// Code that tells which of the watches the coming step of `block` would meet. `None` if no
    /// watch needs any. With `makes_all_choices`, it reaches each `choose` that the step does, which
    /// matters to a chooser that goes by their order.
    pub fn compile_probe(
        &mut self,
        block: &[Rule],
        watches: &[Watch],
        makes_all_choices: bool,
    ) -> Option<Entry> {
        Compiler::new(&self.machine.clone(), self).probe(block, watches, makes_all_choices)
    }
}
