//! Asking for the answers of externals, and taking them.

use revasm_engine::run::{Location, Scope};
use serde_json::{Value as Json, json};

use super::{Motion, PATIENCE, Session};
use crate::protocol::arguments::Answer;
use crate::protocol::{Events, Reply};

impl Session {
    pub(super) fn ask(&mut self, question: &Location, interrupted: Motion, events: &mut Events) {
        self.here.suspended = Some(interrupted);
        let machine = self.program.machine();
        let location = question.display(machine).to_string();
        let ty = machine[question.symbol].ty.map(|ty| machine.type_name(ty));
        let description = format!("Waiting for an answer for {}", question.abridged(machine));
        let how = "Give one with `:answer TERM`, or one for all later steps with `:always TERM`.";
        events.print("console", &format!("{description}. {how}"));
        self.stop("question", &description, &[], events);
        events.push("revasm/ask", json!({ "location": location, "type": ty }));
    }

    pub fn answer_question(&mut self, answer: Answer, events: &mut Events) -> Reply {
        self.answer(Some(&answer.location), &answer.value, Scope::ThisStep, events)?;
        Ok(Json::Null)
    }

    /// Answers `location`, or else the open question, and resumes what a question has interrupted.
    /// Gives the location as text.
    pub(super) fn answer(
        &mut self,
        location: Option<&str>,
        term: &str,
        scope: Scope,
        events: &mut Events,
    ) -> Result<String, String> {
        let question = self.preview().fault.as_ref().and_then(|fault| fault.question.clone());
        let question = self.here.fault.as_ref().and_then(|it| it.question.clone()).or(question);
        let (given, location) = match (location, question) {
            (Some(text), _) => (
                self.interrupt
                    .within(PATIENCE, |control| self.computation.set(text, term, scope, control)),
                text.trim().into(),
            ),
            (None, Some(question)) => {
                let text = question.abridged(self.program.machine());
                (
                    self.interrupt.within(PATIENCE, |control| {
                        self.computation.answer_with(question, term, scope, control)
                    }),
                    text,
                )
            }
            (None, None) => return Err("nothing is being asked; write `EXTERNAL = TERM`".into()),
        };
        given.map_err(|fault| fault.message)?;

        // The steps from here on may now differ from those that were taken before.
        self.last = self.step_number();
        self.timeline.forget_values();
        (self.here.preview, self.here.survey.complete_for) = (None, None);
        if !self.is_moving() {
            // With nothing to resume, stopping anew makes the client show the changed step.
            let stay = Motion::To { step: self.step_number(), reason: "step" };
            self.begin(self.here.suspended.unwrap_or(stay))?;
            events.continued();
        }
        Ok(location)
    }
}
