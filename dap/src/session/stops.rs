//! Telling the client that the machine has stopped, and why.

use std::rc::Rc;

use revasm_engine::limits::grouped;
use revasm_engine::run::{Fault, FaultCode, Location, Stop};
use revasm_engine::value::Value;
use revasm_syntax::Place;
use serde_json::json;

use super::state::{Motion, Session, is_unfinished};
use crate::error::Error;
use crate::protocol::{Events, Reply, THREAD};

/// Of each function, in the state that a run without debugging prints.
const PRINTED_LOCATIONS: usize = 100;
const PRINTED_BYTES: usize = 1_000;

impl Session {
    pub(super) fn stop(
        &mut self,
        reason: &str,
        description: &str,
        hit: &[u64],
        events: &mut Events,
    ) {
        self.motion = None;
        let body = json!({
            "reason": reason,
            "description": description,
            "text": self.here.fault.as_ref().map(|fault| &fault.message),
            "threadId": THREAD,
            "allThreadsStopped": true,
            "hitBreakpointIds": (!hit.is_empty()).then_some(hit),
        });
        events.push("stopped", body);
    }

    /// The description of a stop that has no cause but the request.
    pub(super) fn paused_description(&self) -> String {
        format!("Paused in state {}", grouped(self.step_number()))
    }

    /// Stops where the engine could not go on. The session stays, so that the user can go the other way.
    pub(super) fn stop_at(&mut self, end: Stop, motion: Motion, events: &mut Events) {
        let asked = match motion {
            Motion::To { reason, .. } => Some(reason),
            _ => None,
        };
        match end {
            Stop::Failed(fault) => return self.stop_on_fault(fault, motion, events),
            Stop::HistoryFull(fault) => {
                let advice = "You can go back from here. To go further, raise the limit with \
                              `:limit MEGABYTES`, or launch with `historyLimit`.";
                events.print("important", &format!("Paused: {fault}. {advice}"));
                self.stop("pause", &format!("Paused: {fault}"), &[], events);
            }
            Stop::Terminal => {
                let description = format!("Terminal after {}", count_steps(self.step_number()));
                events.print("console", &description);
                self.stop(asked.unwrap_or("terminal"), &description, &[], events);
            }
            _ => self.stop(asked.unwrap_or("entry"), &self.paused_description(), &[], events),
        }
        self.rewind_step();
    }

    pub(super) fn stop_on_fault(&mut self, fault: Fault, motion: Motion, events: &mut Events) {
        let passed = self.events_passed();
        self.here.position = self.position_of_fault(&fault);
        self.here.fault = Some(fault.clone());
        self.here.test_end_shown = true;
        // The step took too long to show, but now it is known how it ends.
        if !matches!(fault.code, FaultCode::Invariant | FaultCode::Test)
            && let Some(preview) = self.here.preview.as_mut().and_then(Rc::get_mut)
            && is_unfinished(preview)
        {
            (preview.fault, preview.truncated) = (Some(fault.clone()), true);
        }
        // A breakpoint on the rule at fault must not catch the next `continue` again.
        if let Some(position) = &mut self.here.position {
            position.passed = position.passed.max(passed);
        }
        if let Some(question) = &fault.question {
            return self.ask(question, motion, events);
        }
        let headline = format!("error[{}]: {fault}", fault.code.name());
        self.print_at(fault.place(), "stderr", &headline, events);
        let description = match fault.code {
            FaultCode::Invariant => "Paused on a broken invariant".to_owned(),
            FaultCode::Test => "Paused on a failed test".to_owned(),
            code => format!("Paused on a failed step ({})", code.name()),
        };
        self.stop("exception", &description, &[], events);
    }

    fn ask(&mut self, question: &Location, interrupted: Motion, events: &mut Events) {
        self.here.suspended = Some(interrupted);
        let machine = self.program.machine();
        let location = question.display(machine).to_string();
        let ty = machine[question.symbol].ty.map(|ty| machine.type_name(ty));
        let description = format!("Waiting for an answer for {}", question.abridged(machine));
        let values = machine[question.symbol].ty.and_then(|ty| Value::all_of(ty, machine));
        let values: Option<Vec<_>> =
            values.map(|all| all.iter().map(|value| value.display(machine).to_string()).collect());
        let among = values.as_ref().map(|all| format!(" ({})", all.join(", "))).unwrap_or_default();
        let how = "Give one with `:answer TERM`, or one for all later steps with `:always TERM`.";
        events.print("console", &format!("{description}{among}. {how}"));
        self.stop("question", &description, &[], events);
        events.push("revasm/ask", json!({ "location": location, "type": ty, "values": values }));
    }

    pub fn exception_info(&self) -> Reply {
        let fault = self.here.fault.as_ref().filter(|fault| fault.question.is_none());
        let fault = fault.ok_or(Error::NoException)?;
        let places = fault
            .labels
            .iter()
            .map(|label| format!("{}: {}", self.program.describe_line(label.place), label.text));
        Ok(json!({
            "exceptionId": fault.code.name(),
            "description": fault.message,
            "breakMode": "always",
            "details": { "message": fault.message, "stackTrace": places.collect::<Vec<_>>().join("\n") },
        }))
    }

    /// A line for the console, with a link to `place`.
    pub(super) fn print_at(
        &self,
        place: Option<Place>,
        category: &str,
        line: &str,
        events: &mut Events,
    ) {
        let Some(place) = place else { return events.print(category, line) };
        let body = json!({ "category": category, "output": format!("{line}\n") });
        events.push("output", self.program.located(place, body));
    }

    /// Prints how a run without debugging has ended, and gives its exit status.
    pub(super) fn report_end(
        &self,
        fault: Option<&Fault>,
        success: &str,
        events: &mut Events,
    ) -> i32 {
        let machine = self.program.machine();
        for symbol in machine.symbol_ids().filter(|&id| machine[id].kind.is_stored()) {
            for (location, value) in self.computation.locations(symbol, 0).take(PRINTED_LOCATIONS) {
                let value = value.for_people(machine, PRINTED_BYTES);
                events.print("stdout", &format!("{} = {value}", location.abridged(machine)));
            }
            let more = self.computation.count(symbol).saturating_sub(PRINTED_LOCATIONS);
            if more > 0 {
                let name = &machine[symbol].name;
                events.print("stdout", &format!("… and {} more of {name}", grouped(more as u64)));
            }
        }
        let taken = count_steps(self.step_number());
        let Some(fault) = fault else {
            events.print("stdout", &format!("{success} after {taken}"));
            return 0;
        };
        self.print_at(fault.place(), "stderr", &self.program.error_for(fault).to_string(), events);
        events.print("stdout", &format!("failed after {taken}"));
        1
    }
}

pub(super) fn count_steps(count: u64) -> String {
    format!("{} step{}", grouped(count), if count == 1 { "" } else { "s" })
}
