//! Making a computation: its inputs, its defaults and its code.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use revasm_ir::NodeId;
use rustc_hash::FxHashSet;

use super::code::{Code, Demand, Entry, Routine};
use super::compile::{Compiler, Purpose};
use super::computation::Reversal;
use super::saved::Saved;
use super::table::Table;
use super::vm::Vm;
use super::{Computation, Control, Fault, FaultCode, Location, Scope};
use crate::Analysis;
use crate::reversify::reversify_for_stepping;
use revasm_ir::value::Value;
use revasm_ir::{BaseType, Machine, Rule, SymbolId, SymbolKind, Term, TermKind, Type, TypeSets};

/// The memory to spend on static constants before it is known that they are needed.
const SPARE_BYTES: usize = 16 << 20;

#[derive(Debug, Default, Clone)]
pub struct Setup<'a> {
    /// Each is a name and a static term: an input, or an external's standing answer, for all
    /// arguments (`e`) or for some (`e(1)`).
    pub set: Vec<(String, String)>,
    /// If there is none: the saved state's, or else 0.
    pub seed: Option<u64>,
    pub mode: Mode,
    /// A saved state to start from, in place of `init`.
    pub from: Option<&'a [u8]>,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Runs `program` and keeps no history.
    #[default]
    Forwards,
    /// Runs `program` with generated bookkeeping, so that it can step back.
    Reversible,
    /// Runs the file's own `inverse` in place of `program`. The step's number counts down.
    Inverse,
}

pub(super) fn fired_block(machine: &Machine, mode: Mode) -> &[Rule] {
    let section = if mode == Mode::Inverse { &machine.inverse } else { &machine.program };
    section.as_ref().map_or(&[], |section| &section.body)
}

pub(super) fn check_runnable(analysis: &Analysis, mode: Mode) -> Result<(), Fault> {
    let (machine, fault) = (analysis.machine(), |text| Fault::new(FaultCode::NotRunnable, text));
    match analysis.first_error() {
        Some(error) => {
            Err(fault(error.message.as_str()).at(error.place(), "the file has this error"))
        }
        None if mode == Mode::Inverse && machine.inverse.is_none() => {
            Err(fault("the file has no `inverse` block"))
        }
        None if mode != Mode::Inverse && machine.program.is_none() => {
            Err(fault("the file has no `program` block, so there is nothing to run"))
        }
        None => Ok(()),
    }
}

pub(super) fn steppable(analysis: &Analysis, from_init: bool) -> Result<Arc<Machine>, Fault> {
    reversify_for_stepping(analysis, from_init).map_err(|error| {
        let code = if error.code == crate::DiagnosticCode::Limit {
            FaultCode::Limit
        } else {
            FaultCode::NotRunnable
        };
        Fault::new(code, &error.message).at(error.place(), "this keeps the run from stepping back")
    })
}

/// What a computation is made of, once names and texts have been looked at.
pub(super) struct Parts<'a> {
    pub steppable: Option<&'a Arc<Machine>>,
    pub mode: Mode,
    pub seed: u64,
    /// Terms that replace the inputs' own. The last one for an input holds.
    pub inputs: Vec<(SymbolId, Term)>,
}

impl Computation {
    /// Computes the inputs and defaults. `init` is fired by [`Self::start`].
    pub fn new(analysis: &Analysis, setup: &Setup, control: Control) -> Result<Self, Fault> {
        check_runnable(analysis, setup.mode)?;
        let machine = analysis.machine();
        let saved = setup.from.map(|bytes| Saved::read(bytes, machine)).transpose()?;
        let mut inputs = saved.as_ref().map_or(Vec::new(), Saved::input_terms);
        let mut answers = Vec::new();
        for (name, text) in &setup.set {
            let setting = super::setting::Setting::parse(machine, name, text, true)?;
            if machine[setting.symbol].kind == SymbolKind::Input {
                inputs.push((setting.symbol, setting.value));
            } else {
                answers.push(setting);
            }
        }
        let steppable =
            (setup.mode == Mode::Reversible).then(|| steppable(analysis, saved.is_none()));
        let steppable = steppable.transpose()?;
        let seed = setup.seed.or(saved.as_ref().map(Saved::seed)).unwrap_or(0);
        let parts = Parts { steppable: steppable.as_ref(), mode: setup.mode, seed, inputs };
        let mut computation = Self::assemble(analysis, parts, control)?;
        for setting in answers {
            computation.apply_setting(&setting, Scope::Always, control)?;
        }
        if let Some(saved) = saved {
            computation.restore(&saved, control)?;
        }
        Ok(computation)
    }

    pub(super) fn assemble(
        analysis: &Analysis,
        parts: Parts,
        control: Control,
    ) -> Result<Self, Fault> {
        let machine = analysis.machine();
        let vocabulary = parts.steppable.unwrap_or(machine);
        let mut vm = Vm::new(analysis, vocabulary.clone(), parts.seed);
        let mut code = Code::default();
        code.routines.resize(vocabulary.symbols.len(), Routine::default());
        let mut builder = Builder { code: &mut code, vm: &mut vm, inputs: &parts.inputs, control };
        builder.check_inputs()?;
        builder.functions();
        builder.constants()?;
        // Now the constants' values can be built in.
        builder.functions();
        builder.defaults()?;

        let init = machine.init.as_ref().map_or(&[][..], |init| &init.body);
        let init = builder.section(machine, init, Purpose::Init);
        let step = builder.section(machine, fired_block(machine, parts.mode), Purpose::Step);
        let reversal = parts.steppable.map(|steppable| builder.reversal(steppable));
        let conditions = machine.invariants.iter().enumerate();
        let invariants = (!machine.invariants.is_empty()).then(|| {
            let demands = conditions.map(|(index, it)| (Demand::Invariant(index), &it.condition));
            Compiler::new(machine, &mut code, &mut vm).demands(demands)
        });
        vm.end_work();
        let (mode, init) = (parts.mode, Some(init));
        Ok(Self {
            code,
            vm,
            mode,
            first_step: 0,
            init,
            step,
            reversal,
            invariants,
            checks_invariants: true,
            probe: None,
            witnesses: None,
            preview: None,
        })
    }
}

struct Builder<'a> {
    code: &'a mut Code,
    vm: &'a mut Vm,
    inputs: &'a [(SymbolId, Term)],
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
            if let Some(term) = self.given(symbol).or(self.vm.machine[symbol].term.as_ref()) {
                term.walk(&mut |part| match part.kind() {
                    TermKind::Apply(used, _) if seen.insert(*used) => pending.push(*used),
                    _ => {}
                });
            }
        }
        seen.contains(&input)
    }

    fn check_inputs(&self) -> Result<(), Fault> {
        let machine = &self.vm.machine;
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

    fn functions(&mut self) {
        for symbol in self.vm.vocabulary.symbol_ids() {
            let (machine, given) = (self.vm.declaring(symbol).clone(), self.given(symbol));
            if let Some(term) = given.or(machine[symbol].term.as_ref())
                && !machine[symbol].kind.is_stored()
            {
                let start = self.code.nodes.len();
                Compiler::new(&machine, self.code, self.vm).function(symbol, term);
                if given.is_some() {
                    self.code.nodes[start..].fill(NodeId::GENERATED);
                }
            }
        }
    }

    /// Computes the inputs, and the static constants that take little work. The others wait until
    /// they are needed, which they may never be.
    fn constants(&mut self) -> Result<(), Fault> {
        let machine = self.vm.machine.clone();
        let mut of_declared_types = Vec::new();
        for &symbol in machine.symbol_order.iter().filter(|&&id| machine[id].params.is_empty()) {
            let term = Term::new(TermKind::Apply(symbol, Vec::new()), NodeId::GENERATED);
            if machine[symbol].kind == SymbolKind::Input {
                let value = self.evaluate(&machine, &term, self.control)?;
                let location = Location { symbol, args: Vec::new() };
                if matches!(machine[symbol].ty, Some(Type { base: BaseType::Named(_), .. })) {
                    of_declared_types.push((location, value));
                } else {
                    self.vm.check_value(&location, &value, "the input")?;
                }
            } else if machine[symbol].kind == SymbolKind::Static
                && self.vm.heap.bytes() < SPARE_BYTES
            {
                // With its flag set, it stops as soon as the first fuel is spent.
                let stop = AtomicBool::new(true);
                self.evaluate(&machine, &term, Control::stopped_by(&stop)).ok();
            }
        }
        self.vm.type_sets = TypeSets::compute(
            &machine,
            |term| self.evaluate(&machine, term, self.control),
            |id, message| {
                Fault::new(FaultCode::Type, message)
                    .at(machine.focus(machine[id].node), "declared here")
            },
        )?;
        for (location, value) in of_declared_types {
            self.vm.check_value(&location, &value, "the input")?;
        }
        Ok(())
    }

    fn defaults(&mut self) -> Result<(), Fault> {
        for symbol in self.vm.vocabulary.symbol_ids() {
            let machine = self.vm.declaring(symbol).clone();
            let declaration = &machine[symbol];
            if !declaration.kind.is_stored() {
                continue;
            }
            let default = match &declaration.term {
                Some(term) => self.evaluate(&machine, term, self.control)?,
                None => Value::default_of(declaration.ty, &machine),
            };
            let location = Location { symbol, args: Vec::new() };
            self.vm.check_value(&location, &default, "the default of")?;
            self.vm.tables[symbol.index()] = Table::new(declaration.params.len(), default.clone());
            self.vm.registers.set(symbol.raw(), default);
        }
        Ok(())
    }

    fn evaluate(
        &mut self,
        machine: &Machine,
        term: &Term,
        control: Control,
    ) -> Result<Value, Fault> {
        self.vm.refuel();
        super::inspect::evaluate(machine, self.code, self.vm, term, &[], control)
    }

    fn section(&mut self, machine: &Machine, block: &[Rule], purpose: Purpose) -> Entry {
        Compiler::new(machine, self.code, self.vm).section(block, purpose)
    }

    fn reversal(&mut self, machine: &Arc<Machine>) -> Reversal {
        let first_site = self.code.sites.len();
        let [forwards, back] = [Mode::Forwards, Mode::Inverse]
            .map(|mode| self.section(machine, fired_block(machine, mode), Purpose::Step));

        self.vm.first_fired = vec![u64::MAX; self.code.sites.len()];
        Reversal { forwards, back, sites: first_site..self.code.sites.len() }
    }
}
