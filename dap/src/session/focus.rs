//! A place within the coming step. Nothing of a step is applied until all of it is, so such a place
//! is only a view of the preview.

use std::collections::HashMap;

use revasm_engine::ir::{LocalId, NodeId, Place, RuleKind};
use revasm_engine::run::{Call, Event, EventKind, Fault, FaultCode, Preview};
use revasm_engine::value::Value;

use super::Session;
use crate::breakpoints::sites;

#[derive(Clone)]
pub(super) struct Focus {
    /// How many of the preview's events have been reached, this one included.
    pub passed: usize,
    pub event: Event,
}

impl Focus {
    pub fn on(index: usize, event: &Event) -> Self {
        Self { passed: index + 1, event: event.clone() }
    }
}

impl Session {
    pub(super) fn passed(&self) -> usize {
        self.here.focus.as_ref().map_or(0, |focus| focus.passed)
    }

    /// From a call to the head of the rule that it calls. Anything else stays where it is.
    pub(super) fn inside_call(&mut self, focus: Focus, preview: &Preview) -> Focus {
        let Event { node, kind: EventKind::Call(rule), mut calls, locals, .. } = focus.event else {
            return focus;
        };
        let machine = self.computation.machine().clone();
        let params = &machine[rule].params;
        calls.push(Call { rule, node, locals: locals.clone() });
        let first_inside = preview.events.get(focus.passed).filter(|it| it.calls == calls);
        let locals = match first_inside {
            Some(event) => {
                event.locals.iter().filter(|it| params.contains(&it.0)).cloned().collect()
            }
            None => params.iter().copied().zip(self.arguments(node, &locals)).collect(),
        };
        let event = Event {
            node: machine[rule].node,
            place: machine.focus(machine[rule].node),
            kind: EventKind::Other,
            calls,
            locals,
        };
        Focus { event, ..focus }
    }

    /// The arguments of a call whose body fires nothing that would show them.
    fn arguments(&mut self, call: NodeId, locals: &[(LocalId, Value)]) -> Vec<Value> {
        let machine = self.computation.machine().clone();
        let site = sites::all(&machine).into_iter().find(|site| site.node == call);
        let Some(RuleKind::Call { args, .. }) = site.map(|site| &site.rule.kind) else {
            return Vec::new();
        };
        let values = args.iter().map_while(|arg| self.value_of_part(arg, locals).ok());
        values.collect()
    }

    /// `place`, with the calls and the bound names that hold there after the preview's last event.
    pub(super) fn focus_at_end(&mut self, preview: &Preview, place: Place) -> Focus {
        let machine = self.computation.machine().clone();
        let (mut calls, mut locals) = (Vec::new(), Vec::new());
        if let Some(last) = preview.events.last().filter(|_| !preview.truncated) {
            let mut focus = Focus::on(preview.events.len() - 1, last);
            if matches!(last.kind, EventKind::Call(rule) if machine.place(machine[rule].node).contains(place))
            {
                focus = self.inside_call(focus, preview);
            }
            Event { calls, locals, .. } = focus.event;
        }
        while let Some(left) =
            calls.pop_if(|call| !machine.place(machine[call.rule].node).contains(place))
        {
            locals = left.locals;
        }
        locals.retain(|(local, _)| machine.place(machine[*local].node).contains(place));
        let event = Event { node: NodeId::GENERATED, place, kind: EventKind::Other, calls, locals };
        Focus { passed: preview.events.len(), event }
    }

    /// The main place at fault.
    pub(super) fn focus_on_fault(&mut self, fault: &Fault) -> Option<Focus> {
        let place = fault.labels.first()?.place;
        if fault.code == FaultCode::Invariant {
            let (calls, locals) = (Vec::new(), Vec::new());
            return Some(Focus {
                passed: 0,
                event: Event {
                    node: NodeId::GENERATED,
                    place,
                    kind: EventKind::Other,
                    calls,
                    locals,
                },
            });
        }
        let preview = self.preview();
        Some(match clashing(&preview, fault) {
            Some([second, _]) => Focus { passed: preview.events.len(), event: second.clone() },
            None => self.focus_at_end(&preview, place),
        })
    }
}

/// The two firings that clash, in the order of the fault's labels.
pub(super) fn clashing<'a>(preview: &'a Preview, fault: &Fault) -> Option<[&'a Event; 2]> {
    let (FaultCode::Clash, [second, first]) = (fault.code, &fault.labels[..]) else { return None };
    let mut earlier = HashMap::new();
    for event in &preview.events {
        let EventKind::Assign(update) = &event.kind else { continue };
        if event.place == second.place
            && let Some(&(other, value)) = earlier.get(&update.location)
            && value != &update.value
        {
            return Some([event, other]);
        }
        if event.place == first.place {
            earlier.insert(&update.location, (event, &update.value));
        }
    }
    None
}
