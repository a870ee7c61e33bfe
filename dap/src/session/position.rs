//! Finds the place within the coming step at which to show a stop, with its calls and bound names.

use std::collections::HashMap;

use revasm_engine::ir::{LocalId, NodeId, Place, RuleKind};
use revasm_engine::run::{Call, Event, EventKind, Fault, FaultCode, Preview};
use revasm_engine::value::Value;

use super::state::{Session, StepPosition};
use crate::breakpoints::stop_points;

impl Session {
    /// For a call, the head of the called rule, with its parameters bound. Any other place is unchanged.
    pub(super) fn inside_call(
        &mut self,
        position: StepPosition,
        preview: &Preview,
    ) -> StepPosition {
        let Event { node, kind: EventKind::Call(rule), mut calls, locals, .. } = position.event
        else {
            return position;
        };
        let machine = self.computation.machine().clone();
        let params = &machine[rule].params;
        calls.push(Call { rule, node, locals: locals.clone() });
        let first_inside = preview.events.get(position.passed).filter(|it| it.calls == calls);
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
        StepPosition { event, ..position }
    }

    /// Evaluates a call's arguments. Needed when its body has no event that carries them.
    fn arguments(&mut self, call: NodeId, locals: &[(LocalId, Value)]) -> Vec<Value> {
        let machine = self.computation.machine().clone();
        let point = stop_points::all(&machine).into_iter().find(|point| point.node == call);
        let Some(RuleKind::Call { args, .. }) = point.map(|point| &point.rule.kind) else {
            return Vec::new();
        };
        let values = args.iter().map_while(|arg| self.value_of_part(arg, locals).ok());
        values.collect()
    }

    /// `place`, with the calls and the bound names that hold there after the preview's last event.
    pub(super) fn position_at_end(&mut self, preview: &Preview, place: Place) -> StepPosition {
        let machine = self.computation.machine().clone();
        let (mut calls, mut locals) = (Vec::new(), Vec::new());
        if let Some(last) = preview.events.last().filter(|_| !preview.truncated) {
            let mut position = StepPosition::on(preview.events.len() - 1, last);
            if matches!(last.kind, EventKind::Call(rule) if machine.place(machine[rule].node).contains(place))
            {
                position = self.inside_call(position, preview);
            }
            Event { calls, locals, .. } = position.event;
        }
        while let Some(left) =
            calls.pop_if(|call| !machine.place(machine[call.rule].node).contains(place))
        {
            locals = left.locals;
        }
        locals.retain(|(local, _)| machine.place(machine[*local].node).contains(place));
        let event = Event { node: NodeId::GENERATED, place, kind: EventKind::Other, calls, locals };
        StepPosition { passed: preview.events.len(), event }
    }

    /// The fault's main place.
    pub(super) fn position_of_fault(&mut self, fault: &Fault) -> Option<StepPosition> {
        let place = fault.labels.first()?.place;
        // These are faults of the state, and come before the step.
        if matches!(fault.code, FaultCode::Invariant | FaultCode::Test) {
            let (calls, locals) = (Vec::new(), Vec::new());
            return Some(StepPosition {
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
            Some([second, _]) => {
                StepPosition { passed: preview.events.len(), event: second.clone() }
            }
            None => self.position_at_end(&preview, place),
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
