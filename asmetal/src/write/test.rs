//! Scenarios as tests.

use std::collections::HashSet;
use std::mem;

use super::expression::Expression;
use super::lines::Lines;
use super::writer::Writer;
use crate::model::{Command, Scenario, TermId};

impl Writer<'_> {
    /// The tests come last in the file, but are written before the helpers that they may need.
    pub(super) fn tests(&mut self) -> Lines {
        let program = mem::take(&mut self.lines);
        let mut titles = HashSet::new();
        for scenario in &self.model.scenarios {
            let numbered = (2..).map(|number| format!("{} ({number})", scenario.name));
            let title = [scenario.name.clone()]
                .into_iter()
                .chain(numbered)
                .find(|title| titles.insert(title.clone()));
            self.test(scenario, &title.unwrap_or_default());
        }
        mem::replace(&mut self.lines, program)
    }

    fn test(&mut self, scenario: &Scenario, title: &str) {
        self.lines.blank();
        self.lines.comments(&scenario.header);
        self.lines.push(format!("test {}", Expression::string(title).text));
        let (mut turn, mut has_started) = (0, false);
        for command in &scenario.commands {
            match *command {
                Command::Comment(_) => {}
                // `init` fires only after the opening `set`s, and this one needs state 0.
                Command::Set { target, value } if !has_started => {
                    let mut terms = self.model.terms[target].arguments.iter().chain([&value]);
                    has_started = terms.any(|&term| self.study.reads.terms[term].state);
                    if has_started {
                        self.lines.push("step 0");
                    }
                }
                _ => has_started = true,
            }
            turn += usize::from(matches!(command, Command::Step | Command::StepUntil(_)));
            match *command {
                Command::Comment(ref comment) => self.lines.comment(comment),
                Command::Set { target, value } => self.set(target, value, turn),
                Command::Step => self.lines.push("step"),
                Command::StepUntil(goal) => self.command("step until", goal),
                Command::Check(condition) => self.command("check", condition),
            }
        }
        self.lines.push("end");
    }

    fn command(&mut self, words: &str, condition: TermId) {
        let line = format!("{words} {}", self.holds(condition).text);
        self.lines.push(line);
    }

    fn set(&mut self, target: TermId, value: TermId, turn: usize) {
        let Some(id) = self.model.applied(target) else { return };
        let function = &self.model.functions[id];
        let arguments = self.arguments(&function.parameters, &self.model.terms[target].arguments);
        let value = self.value_for(value, &function.result, self.study.flow.function(id)).text;
        let overlay = self.names.overlays.get(&id);
        let external = self.names.external(id);
        self.lines.push(format!("set {} = {value}", Expression::call(external, &arguments).text));
        // A new turn makes the machine's earlier update out of date.
        if let Some(name) = overlay.and_then(|overlay| overlay.turn.as_ref()).filter(|_| turn > 0) {
            self.lines.push(format!("set {} = {turn}", Expression::call(name, &arguments).text));
        }
    }
}
