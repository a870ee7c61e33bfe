//! Making a computation from a checked file and the caller's settings.

use std::sync::Arc;

use revasm_check::Analysis;
use revasm_ir::{Machine, SymbolId, SymbolKind, Term};
use revasm_syntax::DiagnosticCode;
use revasm_vm::{Bookkeeping, Control, Fault, FaultCode, Fingerprint, Scope, Script};

use super::computation::Computation;
use super::mode::Mode;
use super::random_answers::with_bodies;
use super::saved::Saved;
use super::setting::Setting;
use crate::stepping::reversify_for_stepping;

#[derive(Debug, Default, Clone)]
pub struct Setup<'a> {
    /// Each is a name and a static term: an input, or an external's standing answer, for all
    /// arguments (`e`) or for some (`e(1)`). A term with a `pick` in it is evaluated once for an
    /// input, and at each step for an external, where it may read the state.
    pub set: Vec<(String, String)>,
    /// Answers at random each external that has a finite type and no body.
    pub random: bool,
    /// If there is none: the saved state's, or else 0.
    pub seed: Option<u64>,
    pub mode: Mode,
    /// A saved state to start from, in place of `init`.
    pub from: Option<&'a [u8]>,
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
        let code = match error.code {
            DiagnosticCode::Limit => FaultCode::Limit,
            DiagnosticCode::Internal => FaultCode::Internal,
            _ => FaultCode::NotRunnable,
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
    pub counts_rules: bool,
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
            let setting = Setting::parse(machine, name, text, true)?;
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
        let parts = Parts {
            steppable: steppable.as_ref(),
            mode: setup.mode,
            seed,
            inputs,
            counts_rules: false,
        };
        let random: Vec<_> = answers.iter().filter(|it| it.picks()).map(|it| it.symbol).collect();
        let (bodies, answers): (Vec<_>, Vec<_>) =
            answers.into_iter().partition(|it| random.contains(&it.symbol));
        let machine = with_bodies(machine, &bodies, setup.random);
        let mut computation = Self::assemble(&machine, parts, control)?;
        for setting in answers {
            computation.apply_setting(&setting, Scope::Always, control)?;
        }
        if let Some(saved) = saved {
            computation.restore(&saved, control)?;
        }
        Ok(computation)
    }

    pub(super) fn assemble(
        machine: &Arc<Machine>,
        parts: Parts,
        control: Control,
    ) -> Result<Self, Fault> {
        let vocabulary = parts.steppable.unwrap_or(machine);
        let (mut program, evaluator) =
            revasm_vm::build(machine, vocabulary, &parts.inputs, parts.seed, control)?;
        program.counts_rules = parts.counts_rules;
        let init = machine.init.as_ref().map_or(&[][..], |init| &init.body);
        let step = program.compile_rules(parts.mode.rules(machine), parts.mode.bookkeeping());
        Ok(Self {
            script: Script::new(parts.seed),
            mode: parts.mode,
            first_step: 0,
            first_state: Fingerprint::default(),
            init: Some(program.compile_rules(init, Bookkeeping::Skipped)),
            step,
            reversal: parts.steppable.map(|_| program.compile_reversal(step)),
            invariants: program.compile_invariants(),
            checks_invariants: true,
            watches: Vec::new(),
            probe: None,
            witnesses: None,
            preview: None,
            listener: None,
            program,
            evaluator,
        })
    }
}
