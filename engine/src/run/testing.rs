//! Runs `test` blocks.

use std::sync::Arc;

use revasm_check::Analysis;
use revasm_ir::limits::{TEST_STEPS, grouped};
use revasm_ir::{Command, CommandKind, Machine, NodeId, SymbolKind, Term, Test};
use revasm_vm::{Control, Fault, FaultCode, Pick, Requirement, Scope, Watch};
use rustc_hash::FxHashSet;

use super::computation::Computation;
use super::coverage::{Counts, Coverage};
use super::expectation::{self, Expectation};
use super::listener::{Listener, Traced};
use super::mode::Mode;
use super::setting::Setting;
use super::setup::{Parts, check_runnable, steppable};
use super::stop::Stop;

/// Runs the tests of one file.
pub struct Tester<'a> {
    analysis: &'a Analysis,
    /// Made when a test first steps back: for tests that have an `exec`, and for the others.
    steppable: [Option<Arc<Machine>>; 2],
    counts: Counts,
    /// Whether to count the rules and arms that are reached, which slows the tests down.
    pub counts_rules: bool,
    pub seed: u64,
    /// The steps that one command may take.
    pub max_steps: u64,
}

#[derive(Debug)]
pub struct TestResult {
    /// The number of the state that the test ended in.
    pub steps: u64,
    /// `None` if it passed. One of its labels is in the test.
    pub fault: Option<Fault>,
    /// The command that failed.
    pub command: Option<NodeId>,
    /// For a failed `check`.
    pub expectation: Option<Expectation>,
}

impl<'a> Tester<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            steppable: [None, None],
            counts: Counts::default(),
            counts_rules: false,
            seed: 0,
            max_steps: TEST_STEPS,
        }
    }

    /// `test` is one of the analysis's.
    pub fn run(&mut self, test: &Test, control: Control) -> TestResult {
        self.run_traced(test, None, control)
    }

    /// Like [`Self::run`]. `listener` is told of each command and each step.
    pub fn run_traced(
        &mut self,
        test: &Test,
        listener: Option<Listener>,
        control: Control,
    ) -> TestResult {
        match self.set_up(test, Mode::Forwards, control) {
            Ok(mut computation) => {
                computation.listener = listener;
                self.run_in(&mut computation, test, control)
            }
            Err(fault) => self.failure(test, fault, None, 0),
        }
    }

    /// Carries out the commands, in a computation that [`Self::set_up`] has made for them.
    pub fn run_in(
        &mut self,
        computation: &mut Computation,
        test: &Test,
        control: Control,
    ) -> TestResult {
        computation.evaluator.observer.fired = Some(Vec::new());
        let (opening, rest) = test.commands.split_at(test.opening().len());
        // A `pick` for the first step may read state 0.
        let (picks, early): (Vec<_>, Vec<_>) = opening
            .iter()
            .partition(|it| matches!(it.kind, CommandKind::Pick { for_init: false, .. }));
        let before_init = early.len();
        let commands = early.into_iter().chain(picks).chain(rest);
        let mut picks = Vec::new();
        let obey_all = || {
            for (index, command) in commands.enumerate() {
                if index == before_init {
                    picks.clear();
                }
                let started = if index < before_init { Ok(()) } else { computation.start(control) };
                started
                    .and_then(|()| self.obey(computation, command, &mut picks, control))
                    .map_err(|fault| (fault, Some(command)))?;
            }
            computation.start(control).map_err(|fault| (fault, None))
        };
        let outcome = obey_all();
        self.counts.add(computation);
        let steps = computation.step_number();
        match outcome {
            Ok(()) => TestResult { steps, fault: None, command: None, expectation: None },
            Err((fault, command)) => {
                let expectation = match command.map(|command| &command.kind) {
                    Some(CommandKind::Check(condition)) if fault.code == FaultCode::Test => {
                        expectation::of_failed_check(computation, condition, control)
                    }
                    _ => None,
                };
                let command = command.map(|command| command.node);
                TestResult { expectation, ..self.failure(test, fault, command, steps) }
            }
        }
    }

    fn failure(
        &self,
        test: &Test,
        fault: Fault,
        command: Option<NodeId>,
        steps: u64,
    ) -> TestResult {
        let machine = self.analysis.machine();
        let place = command.map_or(machine.focus(test.node), |node| machine.place(node));
        let is_placed = fault.labels.iter().any(|label| place.contains(label.place));
        let fault = if is_placed { fault } else { fault.at(place, "the test fails here") };
        TestResult { steps, fault: Some(fault), command, expectation: None }
    }

    /// Of all the tests that have been run.
    pub fn coverage(&self) -> Coverage {
        self.counts.coverage(self.analysis.machine())
    }

    /// A computation with the test's inputs. It can step back if `mode` or the test asks for that.
    pub fn set_up(
        &mut self,
        test: &Test,
        mode: Mode,
        control: Control,
    ) -> Result<Computation, Fault> {
        let kinds = || test.commands.iter().map(|command| &command.kind);
        // Tests that only check terms need no `program`.
        let moves = kinds().any(takes_steps);
        if moves || mode == Mode::Reversible || self.analysis.has_errors() {
            check_runnable(self.analysis, Mode::Forwards)?;
        }
        let goes_back = mode == Mode::Reversible
            || kinds().any(|it| matches!(it, CommandKind::Back(_) | CommandKind::BackAll));
        // After an `exec`, nothing is known of the state that the history starts from.
        let from_init = !kinds().any(|it| matches!(it, CommandKind::Exec(_)));
        let reversible = &mut self.steppable[usize::from(from_init)];
        if goes_back && reversible.is_none() {
            *reversible = Some(steppable(self.analysis, from_init)?);
        }
        let machine = self.analysis.machine();
        let inputs = kinds().filter_map(|kind| match kind {
            CommandKind::Set { symbol, value, .. }
                if machine[*symbol].kind == SymbolKind::Input =>
            {
                Some((*symbol, value.clone()))
            }
            _ => None,
        });
        let parts = Parts {
            steppable: reversible.as_ref().filter(|_| goes_back),
            mode: if goes_back { Mode::Reversible } else { Mode::Forwards },
            seed: self.seed,
            inputs: inputs.collect(),
            counts_rules: self.counts_rules,
        };
        Computation::assemble(machine, parts, control)
    }

    /// `picks` are those given so far for the coming step.
    fn obey(
        &self,
        computation: &mut Computation,
        command: &Command,
        picks: &mut Vec<Pick>,
        control: Control,
    ) -> Result<(), Fault> {
        computation.tell(Traced::Command(command.node), &[]);
        if takes_steps(&command.kind) {
            picks.clear();
        }
        let stop = match &command.kind {
            CommandKind::Set { symbol, .. }
                if computation.machine()[*symbol].kind == SymbolKind::Input =>
            {
                return Ok(());
            }
            CommandKind::Set { symbol, args, value } => {
                let setting = Setting { symbol: *symbol, args: args.clone(), value: value.clone() };
                return computation.apply_setting(&setting, Scope::FromNowOn, control);
            }
            CommandKind::Pick { name, value, .. } => {
                let value = computation.evaluate_term(value, &[], control)?;
                picks.push(Pick { name: name.clone(), value, node: command.node });
                computation.set_picks(computation.evaluator.coming_step(), picks.clone());
                return Ok(());
            }
            // It has fired, as it does before any command that does not open the test.
            CommandKind::Init => return Ok(()),
            CommandKind::Exec(block) => return computation.exec(block, control),
            CommandKind::Check(condition) => return check(computation, condition, control),
            CommandKind::Step(count) if *count <= self.max_steps => {
                computation.run(Some(*count), control)
            }
            CommandKind::Step(_) | CommandKind::Run => self.run_on(computation, control),
            CommandKind::StepUntil(condition) => self.run_until(computation, condition, control)?,
            CommandKind::Back(count) => go_back(computation, Some(*count), control)?,
            CommandKind::BackAll => go_back(computation, None, control)?,
        };
        let step = computation.step_number();
        match stop {
            Stop::Interrupted => Err(Fault::interrupted()),
            Stop::HistoryFull(fault) | Stop::Failed(fault) => {
                Err(Fault { message: format!("in state {step}, {}", fault.message), ..fault })
            }
            _ => Ok(()),
        }
    }

    fn run_on(&self, computation: &mut Computation, control: Control) -> Stop {
        match computation.run(Some(self.max_steps), control) {
            Stop::Limit => {
                let limit = grouped(self.max_steps);
                let message = format!("the command has taken the limit of {limit} steps");
                Stop::Failed(Fault::new(FaultCode::Limit, message))
            }
            stop => stop,
        }
    }

    fn run_until(
        &self,
        computation: &mut Computation,
        condition: &Term,
        control: Control,
    ) -> Result<Stop, Fault> {
        if computation.evaluate_term(condition, &[], control)?.is_true() {
            return Ok(Stop::Limit);
        }
        computation.set_watches(&[Watch::Condition(condition.clone())]);
        let stop = self.run_on(computation, control);
        computation.set_watches(&[]);
        if stop != Stop::Terminal {
            return Ok(stop);
        }
        let (step, text) =
            (computation.step_number(), computation.evaluator.excerpt(condition.node()));
        let message = format!("the run ends after step {step}, and `{text}` has not held");
        Err(Fault::new(FaultCode::Test, message)
            .at(computation.machine().place(condition.node()), "this never holds"))
    }
}

/// A `set` holds until the next one, also for steps that are taken again. It is given only from the
/// present step on, so that a debugger finds the earlier steps as the test took them.
fn go_back(
    computation: &mut Computation,
    steps: Option<u64>,
    control: Control,
) -> Result<Stop, Fault> {
    let stop = computation.back(steps, control);
    let mut seen = FxHashSet::default();
    let latest = computation.given_answers().iter().rev().filter(|it| seen.insert(&it.location));
    for answer in latest.cloned().collect::<Vec<_>>().into_iter().rev() {
        computation.answer(answer.location, answer.value, Scope::FromNowOn)?;
    }
    Ok(stop)
}

fn takes_steps(command: &CommandKind) -> bool {
    match command {
        CommandKind::Run
        | CommandKind::Step(_)
        | CommandKind::StepUntil(_)
        | CommandKind::Back(_)
        | CommandKind::BackAll => true,
        CommandKind::Set { .. }
        | CommandKind::Pick { .. }
        | CommandKind::Init
        | CommandKind::Exec(_)
        | CommandKind::Check(_) => false,
    }
}

fn check(computation: &mut Computation, condition: &Term, control: Control) -> Result<(), Fault> {
    let entry = computation.program.compile_requirements([(Requirement::Check, condition)]);
    let (evaluator, mut context) = computation.parts(control);
    evaluator.begin_work(false);
    Ok(evaluator.dry_run(&mut context, entry)?)
}
