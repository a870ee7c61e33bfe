//! What the coming step would do.

use revasm_ir::{NodeId, Place};

use super::compile::{Compiler, Purpose};
use super::setup::fired_block;
use super::{Computation, Control, Fault, Location, Update};
use revasm_ir::value::Value;
use revasm_ir::{LocalId, RuleId};

/// No one reads more events, updates or answers than this.
const MAX_LISTED: usize = 100_000;

#[derive(Debug, Default)]
pub struct Preview {
    /// The rules that fire, in order, up to the fault if there is one.
    pub events: Vec<Event>,
    /// The update set: one update for each location. Empty after a fault.
    pub updates: Vec<Update>,
    /// The externals that are asked, each once, in the order of their locations.
    pub answers: Vec<(Location, Value)>,
    pub fault: Option<Fault>,
    /// One of the lists was cut short.
    pub truncated: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Event {
    /// The rule. For an `if`, the arm that is taken.
    pub node: NodeId,
    pub place: Place,
    pub kind: EventKind,
    /// The named rules that it is inside, the outermost first.
    pub calls: Vec<Call>,
    /// The names bound here, the outermost first.
    pub locals: Vec<(LocalId, Value)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum EventKind {
    Assign(Update),
    Call(RuleId),
    /// Any other rule. A `forall` has one event for each binding.
    Other,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Call {
    pub rule: RuleId,
    pub node: NodeId,
    /// The names bound at the call, in the caller.
    pub locals: Vec<(LocalId, Value)>,
}

/// An [`EventKind`] before it has values.
#[derive(Debug, Clone, Copy)]
pub(super) enum Mark {
    Assign,
    Call(RuleId),
    Other,
}

impl Preview {
    /// Whether the green light is off: the step makes no update and does not fail.
    pub fn is_terminal(&self) -> bool {
        self.updates.is_empty() && self.fault.is_none()
    }

    pub(super) fn add_event(&mut self, event: impl FnOnce() -> Event) {
        if self.events.len() < MAX_LISTED {
            self.events.push(event());
        } else {
            self.truncated = true;
        }
    }

    pub(super) fn add_answer(&mut self, location: Location, value: &Value) {
        match self.answers.binary_search_by(|(known, _)| known.cmp(&location)) {
            Ok(_) => {}
            Err(_) if self.answers.len() == MAX_LISTED => self.truncated = true,
            Err(index) => self.answers.insert(index, (location, value.clone())),
        }
    }
}

impl Computation {
    /// Evaluates the coming step, with the choices that it will make, and applies nothing.
    /// While `init` has not been fired, that is the coming step.
    pub fn preview(&mut self, control: Control) -> Preview {
        let machine = self.machine().clone();
        let mut compile = |block, purpose| {
            Compiler::new(&machine, &mut self.code, &mut self.vm).section(block, purpose)
        };
        let entry = match &machine.init {
            Some(init) if self.init.is_some() => compile(&init.body, Purpose::InitPreview),
            _ => *self
                .preview
                .get_or_insert_with(|| compile(fired_block(&machine, self.mode), Purpose::Preview)),
        };
        self.vm.begin_work(false);
        self.vm.preview = Some(Preview::default());
        let outcome = self.vm.prepare(&self.code, entry, &control);
        let mut preview = self.vm.preview.take().unwrap_or_default();
        preview.fault = outcome.err().map(Fault::from);
        preview.updates = self.vm.net_updates(&self.code).take(MAX_LISTED + 1).collect();
        preview.truncated |= preview.updates.len() > MAX_LISTED;
        preview.updates.truncate(MAX_LISTED);
        self.vm.discard();
        preview
    }
}
