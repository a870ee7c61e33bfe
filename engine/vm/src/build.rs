//! Making a program: its inputs, its constants, its defaults and the code of its functions.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use revasm_ir::value::Value;
use revasm_ir::{BaseType, Machine, NodeId, SymbolId, SymbolKind, Term, Type, TypeSets};
use rustc_hash::FxHashSet;

use crate::chooser::Seeded;
use crate::compile::Compiler;
use crate::control::Control;
use crate::evaluator::Evaluator;
use crate::fault::{Fault, FaultCode};
use crate::location::Location;
use crate::program::Program;
use crate::state::State;

/// The memory to spend on static constants before it is known that they are needed.
const SPARE_BYTES: usize = 16 << 20;

/// A program with no rules compiled yet, and a first evaluator for it.
///
/// `vocabulary` is `machine` with generated bookkeeping, or else `machine` again. `inputs` are terms
/// that replace the inputs' own; the last one for an input holds, and `seed` is for a `pick` in it.
pub fn build(
    machine: &Arc<Machine>,
    vocabulary: &Arc<Machine>,
    inputs: &[(SymbolId, Term)],
    seed: u64,
    control: Control,
) -> Result<(Program, Evaluator), Fault> {
    let program = Program::empty(machine.clone(), vocabulary.clone());
    let mut builder =
        Builder { evaluator: Evaluator::new(&program), program, inputs, seed, control };
    builder.check_inputs()?;
    builder.compile_functions();
    builder.compute_constants()?;
    // Now the constants' values can be built in.
    builder.compile_functions();
    builder.compute_defaults()?;
    let Builder { program, mut evaluator, .. } = builder;
    (evaluator.state, evaluator.computed) = (State::new(&program), program.computed.clone());
    evaluator.end_work();
    Ok((program, evaluator))
}

struct Builder<'a> {
    program: Program,
    evaluator: Evaluator,
    inputs: &'a [(SymbolId, Term)],
    seed: u64,
    control: Control<'a>,
}

impl<'a> Builder<'a> {
    fn given(&self, symbol: SymbolId) -> Option<&'a Term> {
        self.inputs.iter().rfind(|(input, _)| *input == symbol).map(|(_, term)| term)
    }

    /// Whether the term given for `input` leads back to it.
    fn is_circular(&self, input: SymbolId) -> bool {
        let (mut pending, mut seen) = (vec![input], FxHashSet::default());
        while let Some(symbol) = pending.pop() {
            if let Some(term) = self.given(symbol).or(self.program.machine[symbol].term.as_ref()) {
                term.walk(&mut |part| {
                    let used = part.as_application().map(|(used, _)| used);
                    pending.extend(used.filter(|&used| seen.insert(used)));
                });
            }
        }
        seen.contains(&input)
    }

    fn check_inputs(&self) -> Result<(), Fault> {
        let machine = &self.program.machine;
        if let Some((input, _)) = self.inputs.iter().find(|(input, _)| self.is_circular(*input)) {
            let message =
                format!("the value given for `{}` depends on itself", machine[*input].name);
            return Err(Fault::new(FaultCode::BadSetting, message));
        }
        let is_missing = |&id: &SymbolId| {
            machine[id].kind == SymbolKind::Input
                && machine[id].term.is_none()
                && self.given(id).is_none()
        };
        let Some(symbol) = machine.symbol_ids().find(is_missing) else { return Ok(()) };
        let message = format!("the input `{}` has no value", machine[symbol].name);
        let fault = Fault::new(FaultCode::MissingInput, message);
        let question = Some(Location { symbol, args: Vec::new() });
        Err(Fault {
            question,
            ..fault.at(machine.focus(machine[symbol].node), "declared with no default")
        })
    }

    fn compile_functions(&mut self) {
        for symbol in self.program.vocabulary.symbol_ids() {
            let (machine, given) = (self.evaluator.declaring(symbol), self.given(symbol));
            if let Some(term) = given.or(machine[symbol].term.as_ref())
                && !machine[symbol].kind.is_stored()
            {
                let start = self.program.code.nodes.len();
                Compiler::new(machine, &mut self.program).function(symbol, term);
                if given.is_some() {
                    self.program.code.nodes[start..].fill(NodeId::GENERATED);
                }
            }
        }
    }

    /// Computes the inputs, and the static constants that take little work. The others wait until
    /// they are needed, which they may never be.
    fn compute_constants(&mut self) -> Result<(), Fault> {
        let machine = self.program.machine.clone();
        let mut of_declared_types = Vec::new();
        for &symbol in machine.symbol_order.iter().filter(|&&id| machine[id].params.is_empty()) {
            let term = Term::apply(symbol, Vec::new());
            if machine[symbol].kind == SymbolKind::Input {
                let value = self.evaluate(&term, self.control)?;
                let location = Location { symbol, args: Vec::new() };
                if matches!(machine[symbol].ty, Some(Type { base: BaseType::Named(_), .. })) {
                    of_declared_types.push((location, value));
                } else {
                    self.evaluator.check_value(&location, &value, "the input")?;
                }
            } else if machine[symbol].kind == SymbolKind::Static
                && self.evaluator.heap.bytes() < SPARE_BYTES
            {
                // With its flag set, it stops as soon as the first fuel is spent.
                let stop = AtomicBool::new(true);
                self.evaluate(&term, Control::stopped_by(&stop)).ok();
            }
        }
        self.program.type_sets = Arc::new(TypeSets::compute(
            &machine,
            |term| self.evaluate(term, self.control),
            |id, message| {
                Fault::new(FaultCode::Type, message)
                    .at(machine.focus(machine[id].node), "declared here")
            },
        )?);
        self.evaluator.type_sets = self.program.type_sets.clone();
        for (location, value) in of_declared_types {
            self.evaluator.check_value(&location, &value, "the input")?;
        }
        self.keep_constants();
        Ok(())
    }

    fn compute_defaults(&mut self) -> Result<(), Fault> {
        for symbol in self.program.vocabulary.symbol_ids() {
            let machine = self.evaluator.declaring(symbol).clone();
            let declaration = &machine[symbol];
            if !declaration.kind.is_stored() {
                continue;
            }
            let default = match &declaration.term {
                Some(term) => self.evaluate(term, self.control)?,
                None => Value::default_of(declaration.ty, &machine),
            };
            let location = Location { symbol, args: Vec::new() };
            self.evaluator.check_value(&location, &default, "the default of")?;
            self.program.registers.set(symbol.raw(), default);
        }
        self.keep_constants();
        Ok(())
    }

    /// Copies the constants computed so far into the program.
    fn keep_constants(&mut self) {
        self.program.computed.clone_from(&self.evaluator.computed);
        for symbol in self.program.vocabulary.symbol_ids() {
            if self.program.computed[symbol.index()] {
                self.program.registers.set(symbol.raw(), self.evaluator.state.read(symbol, &[]));
            }
        }
    }

    fn evaluate(&mut self, term: &Term, control: Control) -> Result<Value, Fault> {
        self.evaluator.refuel();
        Ok(self.evaluator.evaluate(
            &mut self.program,
            &mut Seeded(self.seed),
            term,
            &[],
            control,
        )?)
    }
}
