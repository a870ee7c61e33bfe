//! What to tell the reader of each assignment: its Instr and Undo, and what the lean style does.

use revasm_check::Analysis;
use revasm_ir::{Machine, Rule, RuleKind, Term};
use revasm_reversify::{InstrAndUndo, Options, Reason, Style, reversify};
use revasm_syntax::{DiagnosticCode, TextSize};
use rustc_hash::FxHashMap;

use crate::print::{Printer, Spelling};
use crate::rewrite::without_bookkeeping;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    /// The n of σn.
    pub number: u32,
    /// Rules, over several lines.
    pub instr: String,
    pub undo: String,
    /// Sentences, with terms between backticks. None while the file has errors.
    pub lean: Vec<String>,
}

/// The notes of a whole file, which cost about as much as reversifying it.
#[derive(Debug, Default)]
pub struct Notes {
    by_number: FxHashMap<u32, Note>,
    /// Where each numbered `:=` starts.
    numbers: FxHashMap<TextSize, u32>,
}

impl Notes {
    pub fn new(file: &Analysis) -> Self {
        let mut notes = Self::default();
        if file.diagnostics().iter().any(|found| {
            matches!(found.code, DiagnosticCode::RecursiveRule | DiagnosticCode::Limit)
        }) {
            return notes;
        }
        // The names are those that reversifying again would give.
        let stripped = without_bookkeeping(file).ok().and_then(|(_, stripped)| stripped);
        notes.describe(stripped.as_ref().unwrap_or(file));

        let machine = file.machine();
        for body in machine
            .rules
            .iter()
            .map(|rule| &rule.body)
            .chain(machine.program.iter().map(|it| &it.body))
        {
            Rule::walk(body, &mut |rule| {
                if let RuleKind::Assign(assignment) = &rule.kind {
                    notes.numbers.extend(
                        assignment.number.map(|number| (machine.focus(rule.node).start(), number)),
                    );
                }
            });
        }
        notes
    }

    /// For the assignment whose `:=` starts at `operator`.
    pub fn of(&self, operator: TextSize) -> Option<&Note> {
        self.by_number.get(self.numbers.get(&operator)?)
    }

    fn describe(&mut self, analysis: &Analysis) {
        let (machine, spelling) = (analysis.machine(), Spelling::of(analysis.text()));
        let explained =
            |style| reversify(machine, Options { explain: true, ..Options::new(style) });

        let Ok(theorem) = explained(Style::Theorem) else { return };
        let mut printer = Printer::new(&theorem.machine, &spelling);
        for (number, InstrAndUndo { instr, undo }) in &theorem.explanations.theorem {
            let (instr, undo) = (printer.lines(instr), printer.lines(undo));
            self.by_number.insert(*number, Note { number: *number, instr, undo, lean: Vec::new() });
        }
        if analysis.has_errors() {
            return;
        }
        let Ok(lean) = explained(Style::Lean) else { return };
        let mut printer = Printer::new(&lean.machine, &spelling);
        for (number, reason) in &lean.explanations.lean {
            let sentence = sentence(reason, &mut printer, machine);
            if let Some(note) =
                self.by_number.get_mut(number).filter(|note| !note.lean.contains(&sentence))
            {
                note.lean.push(sentence);
            }
        }
        for note in self.by_number.values_mut().filter(|note| note.lean.is_empty()) {
            note.lean
                .push("It fires in no step that succeeds, so there is nothing to undo.".to_owned());
        }
    }
}

fn sentence(reason: &Reason, printer: &mut Printer, machine: &Machine) -> String {
    let mut quoted = |term: &Term| format!("`{}`", printer.term(term));
    match reason {
        Reason::IsCounter => {
            "It counts the steps, so it serves as the counter: nothing recorded.".to_owned()
        }
        Reason::ChangesNothing => {
            "The location already holds this value: nothing to undo.".to_owned()
        }
        Reason::Recomputed { old, now } => {
            format!("Old {} is {}: nothing recorded.", quoted(old), quoted(now))
        }
        Reason::Recorded { old, record, untyped } => {
            let recorded = format!(
                "Old {} cannot be recomputed: recorded in {}.",
                quoted(old),
                quoted(record)
            );
            let symbols = untyped.iter().map(|&id| format!("`{}`", machine[id].name));
            match symbols.collect::<Vec<_>>().join(" and ") {
                symbols if symbols.is_empty() => recorded,
                symbols => format!(
                    "{recorded} Only a missing type forces this: declare {symbols} as `Int` or `Real`, and no record is needed."
                ),
            }
        }
        Reason::KnownFrom(Some(test)) => {
            format!("The inverse knows that it fired from {}.", quoted(test))
        }
        Reason::KnownFrom(None) => {
            "No other arm can have been taken, so the inverse needs no test to know that it fired."
                .to_owned()
        }
    }
}
