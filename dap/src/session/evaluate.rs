//! The `evaluate` request: a watch, a hover, or a line of the console.

use serde_json::json;

use super::state::{DISPLAY_TIMEOUT, Session};
use crate::breakpoints::Breakpoints;
use crate::protocol::arguments::Evaluate;
use crate::protocol::{Events, Reply};

/// How much of a value's text is sent. A copy to the clipboard gets all of it.
const RESULT_BYTES: usize = 100_000;

impl Session {
    pub fn evaluate(
        &mut self,
        request: Evaluate,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) -> Reply {
        let locals = request.frame_id.and_then(|frame| self.locals(frame)).unwrap_or_default();
        if let Some(command) = request.console_command() {
            let result = self.run_command(command, &locals, breakpoints, events)?;
            return Ok(json!({ "result": result, "variablesReference": 0 }));
        }
        // A function's name alone is no term, but it is what the pointer rests on.
        if let Some(symbol) = self.stored_symbol(&request.expression, &locals)
            && !self.computation.vocabulary()[symbol].params.is_empty()
        {
            let mut row = self.symbol_row(symbol);
            return Ok(json!({
                "result": row["value"].take(),
                "variablesReference": row["variablesReference"].take(),
                "indexedVariables": row["indexedVariables"].take(),
            }));
        }
        let query = self.query(&request.expression, &locals)?;
        let value = self.value_of(&query, &locals, DISPLAY_TIMEOUT)?;
        let machine = self.program.machine();
        let result = match request.context.as_deref() {
            Some("clipboard") => value.display(machine).to_string(),
            _ => value.for_people(machine, RESULT_BYTES),
        };
        Ok(self.with_elements(json!({ "result": result }), &value))
    }
}
