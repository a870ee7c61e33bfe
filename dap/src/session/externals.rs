//! Taking the user's answers for externals.

use revasm_engine::run::Scope;
use serde_json::Value as Json;

use super::state::{DISPLAY_TIMEOUT, Motion, Session};
use crate::error::{Error, Result};
use crate::protocol::arguments::Answer;
use crate::protocol::{Events, Reply};

impl Session {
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
    ) -> Result<String> {
        let question = self.preview().fault.as_ref().and_then(|fault| fault.question.clone());
        let question = self.here.fault.as_ref().and_then(|it| it.question.clone()).or(question);
        let location =
            self.interrupt.within(DISPLAY_TIMEOUT, |control| match (location, question) {
                (Some(text), _) => {
                    self.computation.set(text, term, scope, control)?;
                    Ok(text.trim().to_owned())
                }
                (None, Some(question)) => {
                    let text = question.abridged(self.program.machine());
                    self.computation.answer_with(question, term, scope, control)?;
                    Ok(text)
                }
                (None, None) => Err(Error::NoQuestion),
            })?;

        // The steps from here on may now differ from those that were taken before.
        self.furthest_step = self.step_number();
        self.forget_test_end_after(self.step_number() + 1);
        self.timeline.forget_values();
        (self.here.preview, self.here.rule_hits.complete_for) = (None, None);
        if !self.is_moving() {
            // With nothing to resume, stopping anew makes the client show the changed step.
            let stay = Motion::To { step: self.step_number(), reason: "step" };
            self.begin(self.here.suspended.unwrap_or(stay))?;
            events.continued();
        }
        Ok(location)
    }
}
