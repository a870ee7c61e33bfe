//! Running the editor's text: to its end, against its inverse, and step by step.

use revasm_engine::ir::{Machine, SymbolKind};
use revasm_engine::limits::grouped;
use revasm_engine::run::{Computation, Control, Fault, FaultCode, Mode, Report, Setup, Stop};
use revasm_engine::{Diagnostic, DiagnosticCode};

use crate::file::File;
use crate::modules;

/// A report lists no more of the state than this.
const MAX_LOCATIONS: usize = 100_000;
/// A message for people shows this much of it.
const MAX_SHOWN_LOCATIONS: usize = 12;
const MAX_SHOWN_VALUE_BYTES: usize = 60;

/// The run that looks for a wrong inverse as the user types takes no more steps than this.
const BACKGROUND_STEPS: u64 = 10_000;

/// A computation, and why it last stopped.
pub struct Run {
    computation: Computation,
    pub stop: Stop,
}

impl Run {
    /// In state 0, unless `init` fails.
    pub fn start(file: &File, setup: &Setup, control: Control) -> Result<Self, Fault> {
        let mut computation = Computation::new(file.analysis(), setup, control)?;
        let stop = computation.start(control).map_or_else(Stop::from, |()| Stop::Limit);
        Ok(Self { computation, stop })
    }

    pub fn computation(&mut self) -> &mut Computation {
        &mut self.computation
    }

    pub fn machine(&self) -> &Machine {
        self.computation.machine()
    }

    pub fn steps(&self) -> u64 {
        self.computation.step_number()
    }

    /// Whether nothing but the number of steps asked for has stopped it.
    pub fn can_go_on(&self) -> bool {
        self.stop == Stop::Limit
    }

    pub fn forwards(&mut self, count: u64, control: Control) {
        self.stop = self.computation.run(Some(count), control);
    }

    /// Gives the number of steps taken back. How the run ended stays, unless going back fails.
    pub fn back(&mut self, count: u64, control: Control) -> u64 {
        let before = self.steps();
        let stop = self.computation.back(Some(count), control);
        if !matches!(stop, Stop::Limit | Stop::AtStart) {
            self.stop = stop;
        }
        before - self.steps()
    }

    /// Tells a terminal state from one with a step to come, without taking that step.
    pub fn look_ahead(&mut self, control: Control) {
        if self.can_go_on() && self.computation.preview(control).is_terminal() {
            self.stop = Stop::Terminal;
        }
    }

    pub fn verify(&mut self, max_steps: u64, control: Control) {
        if self.can_go_on() {
            self.stop = self.computation.verify(Some(max_steps), control).stop;
        }
    }

    pub fn report(&self, steps: u64, back: Option<u64>) -> Report<'_> {
        let mut report = Report::new(&self.computation, &self.stop, steps);
        (report.back, report.max_locations) = (back, Some(MAX_LOCATIONS));
        report
    }

    /// The start of the principal state, for people.
    pub fn state_in_brief(&self) -> String {
        let machine = self.computation.machine();
        let principal = machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Dynamic);
        let mut state = principal.flat_map(|id| self.computation.locations(id, 0));
        let first = state.by_ref().take(MAX_SHOWN_LOCATIONS).map(|(location, value)| {
            format!(
                "{} = {}",
                location.abridged(machine),
                value.for_people(machine, MAX_SHOWN_VALUE_BYTES)
            )
        });
        let mut shown: Vec<_> = first.collect();
        shown.extend(state.next().map(|_| "…".to_string()));
        shown.join(", ")
    }
}

pub fn steps(count: u64) -> String {
    format!("{} step{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Looks for a step that the file's `inverse` does not undo, on the default inputs. A run that
/// needs an input or an answer just ends there.
pub fn wrong_inverse(file: &File, control: Control) -> Option<Diagnostic> {
    let keyword = file.machine().focus(file.machine().inverse.as_ref()?.node);
    let mut run =
        Run::start(file, &Setup { mode: Mode::Forwards, ..Setup::default() }, control).ok()?;
    run.verify(BACKGROUND_STEPS, control);
    let fault = run.stop.fault().filter(|fault| fault.code == FaultCode::WrongInverse)?;
    let warning = Diagnostic::warning(
        DiagnosticCode::WrongInverse,
        fault.labels.first().map_or(keyword, |it| it.place),
        &fault.message,
    )
    .with_hint("reversify again to get an inverse that fits the program");
    let others = fault.labels.iter().skip(1);
    let warning = others.fold(warning, |warning, it| warning.with_related(it.place, &it.text));
    Some(modules::in_root(file.analysis(), warning))
}
