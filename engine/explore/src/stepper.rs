//! The successors of one state, and what is wrong in it. Each thread has a stepper of its own.

use std::ops::ControlFlow;

use revasm_engine::run::InverseCheck;
use revasm_ir::value::Value;
use revasm_vm::{Context, Control, Enumerator, Evaluator, Fault, FaultCode, Outcome};
use rustc_hash::FxHashSet;

use crate::decider::Decider;
use crate::externals;
use crate::model::Model;
use crate::packing::{Packer, TooLarge};

/// Bounds the memory for telling apart the observed answers of one state.
const MAX_SEEN_ANSWERS: usize = 1 << 18;

pub(crate) struct Stepper<'a> {
    pub model: &'a Model,
    pub evaluator: Evaluator,
    pub decider: Decider,
    /// Goes through the answers that are part of the state.
    observer: Enumerator,
    packer: Packer<'a>,
    /// The state before `init`.
    defaults: Vec<u8>,
    successor: Vec<u8>,
    truths: Vec<bool>,
    inverse: Option<InverseCheck>,
}

/// Where steps are taken from.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// The step is `init`.
    Start,
    State {
        packed: &'a [u8],
        is_first: bool,
    },
}

/// What a visit comes upon, in order.
pub(crate) enum Found<'a> {
    /// The state with one set of observed answers, or just the state if none are observed. It has
    /// the truth of each atom of the formulas. The successors that follow are its own.
    Node { truths: &'a [bool] },
    /// Where one way leads. One that makes no update leads back.
    Successor { packed: &'a [u8], updates: bool },
}

/// Why a visit did not get through all the ways. The decider stays at the way that it was on.
#[derive(Debug)]
pub(crate) enum VisitEnd {
    Fault(Culprit, Box<Fault>),
    Interrupted,
    StateTooLarge,
    /// The visitor asked for it.
    Stopped,
}

/// What was being computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Culprit {
    Invariant,
    /// `init` too.
    Step,
    /// A part of a property or a `fair`.
    Condition,
    InverseInFirstState,
    InverseAfterStep,
    Deadlock,
}

impl From<TooLarge> for VisitEnd {
    fn from(_: TooLarge) -> Self {
        Self::StateTooLarge
    }
}

impl Culprit {
    fn blame(self, fault: impl Into<Box<Fault>>) -> VisitEnd {
        let fault = fault.into();
        if fault.code == FaultCode::Interrupted {
            VisitEnd::Interrupted
        } else {
            VisitEnd::Fault(self, fault)
        }
    }
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(model: &'a Model) -> Result<Self, TooLarge> {
        let evaluator = Evaluator::new(&model.program);
        let packer = Packer::new(&model.layout, evaluator.state())?;
        Ok(Self {
            model,
            evaluator,
            decider: Decider::new(model.enumerator.clone()),
            observer: model.enumerator.clone(),
            defaults: packer.loaded().to_vec(),
            packer,
            successor: Vec::new(),
            truths: Vec::new(),
            inverse: model.inverse.map(InverseCheck::new),
        })
    }

    /// Puts the evaluator in the state that steps from `origin` start in.
    pub(crate) fn load(&mut self, origin: Origin) {
        let packed =
            if let Origin::State { packed, .. } = origin { packed } else { &self.defaults };
        self.packer.load(self.evaluator.state_mut(), packed);
    }

    /// Checks a state, and takes each way from it. Tells whether it is terminal. Unless `verifies`,
    /// the inverse is not tried on its steps.
    pub(crate) fn visit(
        &mut self,
        origin: Origin,
        verifies: bool,
        control: Control,
        visitor: &mut impl FnMut(&mut Self, Found) -> ControlFlow<()>,
    ) -> Result<bool, VisitEnd> {
        let model = self.model;
        self.load(origin);
        self.observer.reset();
        self.decider.enumerator.reset();
        self.decider.observed.clear();
        let mut context =
            Context { program: &model.program, chooser: &mut self.decider.enumerator, control };
        if let Origin::State { is_first, .. } = origin {
            if let Some(invariants) = model.invariants {
                self.evaluator
                    .dry_run(&mut context, invariants)
                    .map_err(|it| Culprit::Invariant.blame(it))?;
            }
            if let Some(inverse) = self.inverse.as_mut().filter(|_| is_first) {
                inverse
                    .stops_here(&mut self.evaluator, &mut context)
                    .map_err(|it| Culprit::InverseInFirstState.blame(it))?;
            }
        }
        self.offer_present_elements(control).map_err(|it| Culprit::Step.blame(it))?;
        if matches!(origin, Origin::Start) {
            return self.take_ways(origin, false, control, visitor).map(|_| false);
        }
        let (mut updates, mut seen) = (false, FxHashSet::default());
        loop {
            if self.observe(&mut seen, control).map_err(|it| Culprit::Condition.blame(it))? {
                let truths = std::mem::take(&mut self.truths);
                let flow = visitor(self, Found::Node { truths: &truths });
                self.truths = truths;
                if flow.is_break() {
                    return Err(VisitEnd::Stopped);
                }
                updates |= self.take_ways(origin, verifies, control, visitor)?;
            }
            if seen.len() > MAX_SEEN_ANSWERS {
                return Err(VisitEnd::StateTooLarge);
            }
            if !self.observer.next_way() {
                break;
            }
            self.load(origin);
        }
        if !updates && model.options.deadlock {
            let message = "the machine is stuck: in this state no choice or answer makes an update";
            let keyword = model.machine().program.as_ref().map(|it| model.machine().focus(it.node));
            let fault = Fault::new(FaultCode::Deadlock, message)
                .at(keyword.unwrap_or_default(), "this does nothing");
            return Err(Culprit::Deadlock.blame(fault));
        }
        Ok(!updates)
    }

    /// An external whose type is a domain is answered with the elements that are present.
    fn offer_present_elements(&mut self, control: Control) -> Outcome {
        for &(symbol, values) in &self.model.varying_externals {
            let mut context =
                Context { program: &self.model.program, chooser: &mut self.observer, control };
            if let Some(values) = self.evaluator.value_of(&mut context, values)?.items() {
                self.observer.set_alternatives(symbol, values.clone());
                self.decider.enumerator.set_alternatives(symbol, values.clone());
            }
        }
        Ok(())
    }

    /// Fixes the observer's present answers, and evaluates the atoms. Gives false if it has `seen`
    /// these answers.
    fn observe(&mut self, seen: &mut FxHashSet<Value>, control: Control) -> Outcome<bool> {
        let (model, program) = (self.model, &self.model.program);
        if let Some(term) = model.observed_answers {
            let mut context = Context { program, chooser: &mut self.observer, control };
            let answers = self.evaluator.value_of(&mut context, term)?;
            self.decider.observed = externals::listed_answers(&model.observed, &answers);
            // Only a body can give the same answer in two ways.
            let may_repeat = model.observed.iter().any(|&id| model.machine()[id].term.is_some());
            if may_repeat && !seen.insert(answers) {
                return Ok(false);
            }
        }
        self.truths.clear();
        self.decider.unobserved = None;
        for &atom in &model.formulas.atoms {
            let mut context = Context { program, chooser: &mut self.decider, control };
            self.truths.push(self.evaluator.value_of(&mut context, atom)?.is_true());
        }
        // Its arguments were outside their types, so the state does not hold the answer.
        if let Some(symbol) = self.decider.unobserved.filter(|_| self.decider.enumerator.next_way())
        {
            return Err(
                externals::unbounded_parameter(model.machine(), symbol, "each parameter").into()
            );
        }
        Ok(true)
    }

    /// Tells whether any way makes an update.
    fn take_ways(
        &mut self,
        origin: Origin,
        verifies: bool,
        control: Control,
        visitor: &mut impl FnMut(&mut Self, Found) -> ControlFlow<()>,
    ) -> Result<bool, VisitEnd> {
        let mut any_updates = false;
        loop {
            let updates = self.take_way(origin, verifies, control)?;
            any_updates |= updates;
            let successor = std::mem::take(&mut self.successor);
            let flow = visitor(self, Found::Successor { packed: &successor, updates });
            self.successor = successor;
            if flow.is_break() {
                return Err(VisitEnd::Stopped);
            }
            if !self.decider.enumerator.next_way() {
                return Ok(any_updates);
            }
            self.load(origin);
        }
    }

    /// Leaves the successor in its buffer, and tells whether the way makes an update.
    #[inline]
    fn take_way(
        &mut self,
        origin: Origin,
        verifies: bool,
        control: Control,
    ) -> Result<bool, VisitEnd> {
        let Self { model, evaluator, packer, successor, .. } = self;
        let entry = if matches!(origin, Origin::Start) { model.init } else { model.step };
        let mut context = Context { program: &model.program, chooser: &mut self.decider, control };
        let prepared =
            evaluator.spend(1, &control).and_then(|()| evaluator.prepare(&mut context, entry));
        prepared.map_err(|fault| Culprit::Step.blame(fault))?;
        let updates = evaluator.has_updates();
        let is_packed = packer.begin_successor(evaluator, successor);
        if let Some(inverse) = self.inverse.as_mut().filter(|_| verifies && updates) {
            let undone = inverse.commit_and_undo(evaluator, &mut context);
            packer.finish_successor(evaluator.state(), successor)?;
            undone.map_err(|fault| Culprit::InverseAfterStep.blame(fault))?;
        } else if is_packed {
            evaluator.discard();
        } else {
            evaluator.commit();
            packer.finish_successor(evaluator.state(), successor)?;
        }
        Ok(updates)
    }
}
