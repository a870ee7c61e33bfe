//! Console commands, for what some clients have no button for. They begin with `:`, as no term does.

use revasm_engine::ir::{Definition, LocalId, SymbolKind};
use revasm_engine::limits::grouped;
use revasm_engine::run::Scope;
use revasm_engine::value::Value;
use revasm_engine::{RecordedRun, write_test};
use revasm_syntax::{SyntaxKind, lex};

use super::launch::history_bytes;
use super::state::{DISPLAY_TIMEOUT, Session};
use crate::breakpoints::Breakpoints;
use crate::error::{Error, Result};
use crate::protocol::Events;

/// Each command's name, its argument, and what it does.
pub(super) const COMMANDS: [(&str, &str, &str); 9] = [
    ("goto", "N", "moves to step N, past any breakpoints"),
    (
        "watch",
        "[LOCATION]",
        "stops where a location or a function changes; alone, lists the watches",
    ),
    ("unwatch", "[LOCATION]", "removes a watch, or all of them"),
    ("answer", "[EXTERNAL =] TERM", "answers an external for the coming step"),
    ("always", "[EXTERNAL =] TERM", "answers it for the coming step and all later ones"),
    ("limit", "[MEGABYTES]", "sets the limit of the history; alone, shows how much it holds"),
    ("test", "[NAME]", "prints a test that repeats the run as far as this step"),
    ("reload", "", "restarts from the saved file, and returns to this step with the same answers"),
    ("help", "", "lists these commands"),
];

fn help() -> String {
    let lines = COMMANDS
        .map(|(name, argument, what)| format!("{:27}{what}", format!(":{name} {argument}")));
    format!("{}\nAnything else is a term, evaluated in the present state.", lines.join("\n"))
}

impl Session {
    /// Carries out a command, given without its `:`, and says what it did.
    pub(super) fn run_command(
        &mut self,
        command: &str,
        locals: &[(LocalId, Value)],
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) -> Result<String> {
        self.check_debugging()?;
        let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        match (name, argument.trim()) {
            ("goto" | "answer" | "always", "") => Err(Error::MissingArgument(name.into())),
            ("goto", term) => {
                let step = self.step_from(term, locals)?;
                self.go_to(step, events)?;
                Ok(format!("going to step {}", grouped(step)))
            }
            ("watch" | "unwatch", location) => {
                self.change_watches(name == "watch", location, locals, breakpoints)
            }
            ("answer" | "always", text) => {
                let scope = if name == "answer" { Scope::ThisStep } else { Scope::FromNowOn };
                let (location, term) = self.split_answer(text);
                let location = self.answer(location, term, scope, events)?;
                Ok(format!("answered {location}"))
            }
            ("limit", megabytes) => self.limit_history(megabytes),
            ("test", "") => self.write_test("a saved run"),
            ("test", name) => self.write_test(name.trim_matches('"')),
            ("help", _) => Ok(help()),
            _ => Err(Error::UnknownCommand(if name == "reload" { command } else { name }.into())),
        }
    }

    /// A `test` block that repeats the run as far as the present step.
    pub fn write_test(&self, name: &str) -> Result<String> {
        let run = RecordedRun::of(&self.computation);
        Ok(write_test(&self.program.analysis, name, &run, self.interrupt.control())?)
    }

    fn step_from(&mut self, term: &str, locals: &[(LocalId, Value)]) -> Result<u64> {
        // Step numbers are shown with commas, and get pasted so.
        if let Ok(step) = term.replace(',', "").parse() {
            return Ok(step);
        }
        match self.value_of(&self.query(term, locals)?, locals, DISPLAY_TIMEOUT)? {
            Value::Int(step) if step >= 0 => Ok(step.unsigned_abs()),
            _ => Err(Error::NotAStep(term.into())),
        }
    }

    fn change_watches(
        &mut self,
        add: bool,
        location: &str,
        locals: &[(LocalId, Value)],
        breakpoints: &mut Breakpoints,
    ) -> Result<String> {
        let mut watched = breakpoints.watched();
        if !location.is_empty() {
            let (_, location) = self.watchable(location, locals)?;
            if !add && !watched.contains(&location) {
                return Err(Error::NotWatched(location));
            }
            watched.retain(|other| *other != location);
            watched.extend(add.then_some(location));
        } else if !add {
            watched.clear();
        }
        let list = if watched.is_empty() { "nothing".into() } else { watched.join(", ") };
        breakpoints.set_watched(watched, self);
        Ok(format!("watching {list}"))
    }

    /// `e(1) = 2` names the external that it answers. `x = 2` is just a term.
    fn split_answer<'a>(&self, text: &'a str) -> (Option<&'a str>, &'a str) {
        let machine = self.program.machine();
        let head = text.split(|c| !revasm_syntax::is_word_character(c)).next().unwrap_or_default();
        let Some(Definition::Symbol(symbol)) = machine.lookup(head) else { return (None, text) };
        let mut depth = 0;
        let sign = lex(text).into_iter().find(|token| {
            depth += i32::from(token.kind == SyntaxKind::L_PAREN);
            depth -= i32::from(token.kind == SyntaxKind::R_PAREN);
            depth == 0 && token.kind == SyntaxKind::EQ
        });
        match (machine[symbol].kind, sign) {
            (SymbolKind::External, Some(sign)) => {
                (Some(&text[..sign.range.start().into()]), &text[sign.range.end().into()..])
            }
            _ => (None, text),
        }
    }

    fn limit_history(&mut self, megabytes: &str) -> Result<String> {
        if !megabytes.is_empty() {
            self.computation.set_history_limit(history_bytes(megabytes.parse().unwrap_or(0.0))?);
        }
        let [used, limit] = [self.computation.history_bytes(), self.computation.history_limit()]
            .map(|bytes| grouped(bytes as u64));
        Ok(format!("the history holds {used} of at most {limit} bytes"))
    }
}
