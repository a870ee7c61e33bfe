//! What the coming step would do.

use revasm_ir::value::Value;
use revasm_ir::{LocalId, NodeId, Place, RuleId};

use crate::fault::Fault;
use crate::location::{Location, Update};

/// No one reads more events, updates or answers than this.
pub(crate) const MAX_LISTED: usize = 100_000;
/// Each event lists the calls around it, which in a deep recursion would take quadratic space.
const MAX_LISTED_CALLS: usize = 1_000_000;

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
    listed_calls: usize,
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
pub(crate) enum EventShape {
    Assign,
    Call(RuleId),
    Other,
}

impl Preview {
    /// Whether the green light is off: the step makes no update and does not fail.
    pub fn is_terminal(&self) -> bool {
        self.updates.is_empty() && self.fault.is_none()
    }

    /// `event` is given the `depth` calls that it is inside.
    pub(crate) fn add_event(&mut self, depth: usize, event: impl FnOnce(Vec<Call>) -> Event) {
        self.listed_calls = self.listed_calls.saturating_add(depth);
        if self.events.len() == MAX_LISTED || self.listed_calls > MAX_LISTED_CALLS {
            self.truncated = true;
            return;
        }
        let mut calls = Vec::new();
        if let Some(last) = self.events.last() {
            calls.extend(last.calls.iter().take(depth).cloned());
            if let EventKind::Call(rule) = last.kind
                && calls.len() < depth
            {
                calls.push(Call { rule, node: last.node, locals: last.locals.clone() });
            }
        }
        self.events.push(event(calls));
    }

    pub(crate) fn add_answer(&mut self, location: Location, value: &Value) {
        match self.answers.binary_search_by(|(known, _)| known.cmp(&location)) {
            Ok(_) => {}
            Err(_) if self.answers.len() == MAX_LISTED => self.truncated = true,
            Err(index) => self.answers.insert(index, (location, value.clone())),
        }
    }
}
