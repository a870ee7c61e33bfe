//! Turns a path through the stored states into the decisions that take it.

use std::ops::ControlFlow;

use revasm_engine::RecordedRun;
use revasm_ir::{SymbolId, SymbolKind};
use revasm_vm::{Context, Control, Evaluator, Fault, FaultCode, GivenAnswer, Scope};

use crate::externals;
use crate::model::Model;
use crate::recorder::{RecordedWay, equation};
use crate::report::{RunStep, StepKind};
use crate::stepper::{Found, Origin, Stepper, VisitEnd};
use crate::store::{StateId, StateStore};

/// A longer run keeps only this many rows at each end.
const KEPT_ROWS: usize = 500;

/// A state on a path, and which of its nodes, if that matters.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Waypoint {
    pub state: StateId,
    pub node: Option<u32>,
}

/// Follows a path. The stepper finds each way; an evaluator of its own then takes it as a run
/// would, with the file's bookkeeping, which may choose and ask too.
pub(crate) struct Tracer<'a> {
    stepper: Stepper<'a>,
    store: &'a StateStore,
    first_states: StateId,
    evaluator: Evaluator,
    control: Control<'a>,
    /// `None` before `init`.
    here: Option<Waypoint>,
    pub trace: Trace,
}

#[derive(Default)]
pub(crate) struct Trace {
    pub run: RecordedRun,
    pub rows: Vec<RunStep>,
    /// The last step fails, after a `pick` in the body of an external.
    pub fails_after_pick: bool,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(
        model: &'a Model,
        store: &'a StateStore,
        first_states: StateId,
        control: Control<'a>,
    ) -> Result<Self, Fault> {
        let stepper = Stepper::new(model).map_err(|_| lost())?;
        let evaluator = Evaluator::new(&model.program);
        let inputs =
            model.given.iter().filter(|&&id| model.machine()[id].kind == SymbolKind::Input);
        let inputs = inputs.map(|&id| (id, evaluator.state().read(id, &[]))).collect();
        let trace =
            Trace { run: RecordedRun { inputs, ..RecordedRun::default() }, ..Trace::default() };
        Ok(Self { stepper, store, first_states, evaluator, control, here: None, trace })
    }

    /// Takes the first way that leads to `next`.
    pub(crate) fn go_to(&mut self, next: Waypoint) -> Result<(), Fault> {
        let target = self.store.get(next.state);
        let VisitEnd::Stopped = self.seek(
            false,
            |found| matches!(found, Found::Successor { packed, .. } if *packed == target),
        )?
        else {
            return Err(lost());
        };
        if let Some(fault) = self.take_way()? {
            let message = format!(
                "a run that has to be shown fails in the file's bookkeeping, which `revasm strip` removes: {fault}"
            );
            return Err(Fault { message, ..fault });
        }
        self.here = Some(next);
        Ok(())
    }

    /// Takes the first way that fails, or that the inverse does not undo.
    pub(crate) fn take_faulty_way(&mut self) -> Result<(), Fault> {
        let VisitEnd::Fault(..) = self.seek(true, |_| false)? else { return Err(lost()) };
        self.take_way().map(|_| ())
    }

    /// Adds a row for the answers that are part of the last state, if there are any.
    pub(crate) fn show_coming_answers(&mut self) -> Result<(), Fault> {
        if !self.stepper.model.observed.is_empty() {
            self.seek(false, |found| matches!(found, Found::Node { .. }))?;
            let machine = self.stepper.model.machine();
            let answered =
                self.stepper.decider.observed.iter().map(|it| equation(it, "=", machine)).collect();
            let (number, kind) = (self.trace.run.steps + 1, StepKind::Coming);
            self.trace.rows.push(RunStep {
                number,
                kind,
                chosen: Vec::new(),
                answered,
                changed: Vec::new(),
            });
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Trace {
        self.drop_middle_rows();
        self.trace
    }

    fn drop_middle_rows(&mut self) {
        let rows = &mut self.trace.rows;
        if rows.len() > 2 * KEPT_ROWS {
            rows.drain(KEPT_ROWS..rows.len() - KEPT_ROWS);
        }
    }

    /// Visits the present waypoint until `is_wanted`, and leaves the stepper's decider there.
    fn seek(
        &mut self,
        verifies: bool,
        is_wanted: impl Fn(&Found) -> bool,
    ) -> Result<VisitEnd, Fault> {
        let origin = self.here.map_or(Origin::Start, |Waypoint { state, .. }| Origin::State {
            packed: self.store.get(state),
            is_first: state < self.first_states,
        });
        let (wanted_node, mut nodes) = (self.here.and_then(|it| it.node), 0);
        self.stepper.evaluator.begin_work(true);
        let outcome = self.stepper.visit(origin, verifies, self.control, &mut |_, found| {
            nodes += u32::from(matches!(found, Found::Node { .. }));
            let is_there = wanted_node.is_none_or(|node| node + 1 == nodes) && is_wanted(&found);
            if is_there { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        self.stepper.evaluator.end_work();
        match outcome {
            Err(VisitEnd::Interrupted) => Err(Fault::interrupted()),
            Err(end) => Ok(end),
            Ok(_) => Err(lost()),
        }
    }

    /// Records the way that the decider is at, and takes it unless it fails. Gives its fault.
    fn take_way(&mut self) -> Result<Option<Fault>, Fault> {
        let Self { stepper: Stepper { model, decider, .. }, evaluator, control, .. } = self;
        let (program, is_init) = (&model.program, self.here.is_none());
        let (preview, entry) = match is_init {
            true => (model.previews.init, model.init),
            false => (model.previews.whole_step_preview, model.previews.whole_step),
        };
        evaluator.begin_work(true);
        let way = RecordedWay::new(evaluator, program, preview, decider, *control);
        if way.fault.is_none() {
            evaluator
                .prepare(&mut Context { program, chooser: decider, control: *control }, entry)?;
            evaluator.commit();
        }
        evaluator.end_work();
        let kind = match &way.fault {
            Some(fault) if fault.code == FaultCode::Interrupted => return Err(Fault::interrupted()),
            Some(_) => StepKind::Fails,
            None if way.updates || is_init => StepKind::Taken,
            None => StepKind::Idle,
        };
        let number = if is_init { 0 } else { self.trace.run.steps + 1 };
        self.add_row(number, kind, &way);
        if kind != StepKind::Idle {
            self.add_decisions(number, &way);
        }
        if kind == StepKind::Taken {
            self.trace.run.steps = number;
        }
        self.trace.fails_after_pick = way.fault.is_some() && way.has_anonymous_pick;
        Ok(way.fault)
    }

    fn add_row(&mut self, number: u64, kind: StepKind, way: &RecordedWay) {
        let (model, machine) = (self.stepper.model, self.stepper.model.machine());
        let mut answers: Vec<_> =
            way.answers.iter().chain(&self.stepper.decider.observed).collect();
        answers.sort();
        answers.dedup();
        let is_shown = |symbol: SymbolId| {
            model.options.verifies_inverse || machine[symbol].kind == SymbolKind::Dynamic
        };
        let changes = way.changes.iter().filter(|(location, _)| is_shown(location.symbol));
        let row = RunStep {
            number,
            kind,
            chosen: way.chosen(machine),
            answered: answers.into_iter().map(|it| equation(it, "=", machine)).collect(),
            changed: changes.map(|it| equation(it, ":=", machine)).collect(),
        };
        if number > 0 || machine.init.is_some() {
            self.trace.rows.push(row);
        }
        if self.trace.rows.len() > 3 * KEPT_ROWS {
            self.drop_middle_rows();
        }
    }

    fn add_decisions(&mut self, step: u64, way: &RecordedWay) {
        let (model, run) = (self.stepper.model, &mut self.trace.run);
        run.picks.extend(way.picks.iter().map(|pick| (step, pick.clone())));
        for (location, value) in way.answers.iter().cloned() {
            // Any other external computes the same answer by itself.
            let (machine, symbol) = (model.machine(), location.symbol);
            if machine[symbol].term.is_none()
                || externals::picks(machine, symbol)
                || model.given.contains(&symbol)
            {
                run.answers.push(GivenAnswer { location, value, scope: Scope::ThisStep, step });
            }
        }
    }
}

fn lost() -> Fault {
    Fault::internal("a step that the search took cannot be found again")
}
