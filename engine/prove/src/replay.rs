//! Takes a proposed run in the ordinary evaluator. Nothing else can refute a claim.

use std::cell::Cell;

use revasm_engine::run::{
    Computation, Control, Fault, FaultCode, Location, Pick, Scope, Setup, Stop,
};
use revasm_engine::{Analysis, RecordedRun, unused_test_name, write_test_with};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, SymbolId, Term, TermKind};

use crate::encode::Subject;
use crate::report::Counterexample;

/// How often one run may consult its `Control`, which it does every few thousand operations.
const MAX_POLLS: u32 = 100;

/// The claim that a run is to break.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Invariant(usize),
    Inverse,
}

/// Each `pick` term with its value.
type PickResults = Vec<(Term, Value)>;

/// A run to try. Nothing in it is trusted.
#[derive(Default)]
pub struct Proposal {
    /// The others get their own terms.
    pub inputs: Vec<(SymbolId, Value)>,
    /// Each with its step, for externals with no body.
    pub answers: Vec<(u64, Location, Value)>,
    /// For an external with a body: the results that its `pick`s are to have, if they can.
    pub picked: Vec<(u64, Location, PickResults)>,
    pub picks: Vec<(u64, Pick)>,
    pub steps: u64,
}

#[derive(Clone, Copy)]
pub struct Replayer<'a> {
    pub analysis: &'a Analysis,
    pub subject: Subject<'a>,
    /// The text of `subject.settings`.
    pub set: &'a [(String, String)],
    pub target: Target,
}

impl Replayer<'_> {
    /// `guess` answers the externals that the proposal does not.
    pub fn confirm(
        self,
        proposal: &Proposal,
        guess: &mut dyn FnMut(SymbolId) -> Value,
    ) -> Option<Counterexample> {
        // Compiling a large file does not look at the clock.
        if self.subject.control.interrupts() {
            return None;
        }
        let polls = Cell::new(0);
        let out_of_time =
            || polls.replace(polls.get() + 1) > MAX_POLLS || self.subject.control.interrupts();
        let control = Control { out_of_time: Some(&out_of_time), ..Control::default() };
        let mut computation = self.prepare(proposal, control)?;
        let fault = self.find_fault(&mut computation, proposal, guess, control)?;
        let fault = match (self.target, fault.code) {
            (Target::Inverse, FaultCode::WrongInverse) => fault,
            (Target::Invariant(index), FaultCode::Invariant) => {
                computation.check_invariant(index, control).err()?
            }
            _ => return None,
        };
        matches!(fault.code, FaultCode::WrongInverse | FaultCode::Invariant)
            .then(|| self.written(&computation, fault))?
    }

    /// Whether `--set` answers this question.
    fn is_fixed(self, computation: &mut Computation, at: &Location, control: Control) -> bool {
        self.subject.settings.iter().filter(|it| it.symbol == at.symbol).any(|setting| {
            setting.args.iter().zip(&at.args).all(|(term, arg)| {
                computation.evaluate_term(term, &[], control).ok().is_none_or(|value| value == *arg)
            })
        })
    }

    fn prepare(self, proposal: &Proposal, control: Control) -> Option<Computation> {
        let machine = self.subject.machine;
        let inputs = proposal
            .inputs
            .iter()
            .filter(|(id, _)| self.subject.settings.iter().all(|it| it.symbol != *id));
        let inputs = inputs
            .map(|(id, value)| (machine[*id].name.clone(), value.display(machine).to_string()));
        let setup =
            Setup { set: inputs.chain(self.set.iter().cloned()).collect(), ..Setup::default() };
        let mut computation = Computation::new(self.analysis, &setup, control).ok()?;
        RecordedRun { picks: proposal.picks.clone(), ..RecordedRun::default() }
            .give_picks(&mut computation);
        Some(computation)
    }

    /// The fault that the run ends in, within the proposal's steps.
    fn find_fault(
        self,
        computation: &mut Computation,
        proposal: &Proposal,
        guess: &mut dyn FnMut(SymbolId) -> Value,
        control: Control,
    ) -> Option<Fault> {
        let is_scripted = !proposal.answers.is_empty() || !proposal.picked.is_empty();
        let mut answered_step = None;
        loop {
            let coming = if computation.has_started() { computation.step_number() + 1 } else { 0 };
            if answered_step.replace(coming) != Some(coming) {
                self.give_answers(computation, proposal, coming, control);
            }
            let count = match coming {
                0 => 0,
                _ if coming > proposal.steps || control.interrupts() => return None,
                _ if is_scripted => 1,
                _ => proposal.steps + 1 - coming,
            };
            let stop = match self.target {
                Target::Invariant(_) => computation.run(Some(count), control),
                Target::Inverse => computation.verify(Some(count), control).stop,
            };
            match stop {
                Stop::Limit => {}
                Stop::Failed(Fault { code: FaultCode::Unanswered, question: Some(at), .. })
                    if !control.interrupts() =>
                {
                    let answer = guess(at.symbol);
                    computation.answer(at, answer, Scope::ThisStep).ok()?;
                }
                other => return other.fault().cloned(),
            }
        }
    }

    /// An answer that is of the wrong type, or that `--set` or a body would not give, is left out.
    fn give_answers(
        self,
        computation: &mut Computation,
        proposal: &Proposal,
        step: u64,
        control: Control,
    ) {
        for (_, at, value) in proposal.answers.iter().filter(|it| it.0 == step) {
            if !self.is_fixed(computation, at, control) {
                let _ = computation.answer(at.clone(), value.clone(), Scope::ThisStep);
            }
        }
        let mut answered = Vec::new();
        for (_, at, picked) in proposal.picked.iter().filter(|it| it.0 == step) {
            let declaration = &self.subject.machine[at.symbol];
            let Some(body) = declaration.term.as_ref().filter(|_| !answered.contains(&at)) else {
                continue;
            };
            answered.push(at);
            let locals: Vec<_> = declaration.params.iter().copied().zip(at.args.clone()).collect();
            if !self.is_fixed(computation, at, control)
                && let Ok(value) =
                    computation.evaluate_term(&steered(body, picked), &locals, control)
            {
                let _ = computation.answer(at.clone(), value, Scope::ThisStep);
            }
        }
    }

    fn written(self, computation: &Computation, fault: Fault) -> Option<Counterexample> {
        let (machine, run) = (self.subject.machine, RecordedRun::of(computation));
        let set = run
            .inputs
            .iter()
            .map(|(id, value)| format!("{}={}", machine[*id].name, value.display(machine)))
            .collect();
        let (name, setup) = (
            unused_test_name(machine, "counterexample"),
            Setup { set: self.set.to_vec(), ..Setup::default() },
        );
        // The run was short enough, so the time limit need not cost us its text.
        let test = write_test_with(self.analysis, &name, &run, &setup, Control::default()).ok()?;
        Some(Counterexample { fault, run, set, test })
    }
}

/// `body`, with each `pick` giving its wanted result wherever that is among its elements.
fn steered(body: &Term, picked: &[(Term, Value)]) -> Term {
    let inner = body.map(|part| steered(part, picked));
    match (inner.kind(), picked.iter().find(|(pick, _)| pick == body)) {
        (TermKind::Pick { from, .. }, Some((_, value))) => {
            let value = Term::literal(value.clone());
            TermKind::If(vec![(Term::binary(BinaryOp::In, &value, from), value)], inner.clone())
                .into()
        }
        _ => inner,
    }
}
