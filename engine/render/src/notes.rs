//! What to tell the reader of each assignment: its Instr and Undo, and what the lean style does.

use std::sync::{Arc, OnceLock};

use revasm_check::Analysis;
use revasm_ir::{Machine, Term};
use revasm_reversify::{Options, Reason, Style, instr_and_undo, reversify};
use revasm_syntax::DiagnosticCode;
use rustc_hash::FxHashMap;

use crate::print::{Printer, Spelling};
use crate::rewrite::without_bookkeeping;

/// Instr(n) and Undo(n), each as rules over several lines.
#[derive(Debug, PartialEq, Eq)]
pub struct TheoremNote {
    pub instr: String,
    pub undo: String,
}

/// Answers questions about an assignment σn, given its n.
pub struct Notes {
    /// Without its bookkeeping, so that the names are those that reversifying again would give.
    machine: Arc<Machine>,
    has_errors: bool,
    spelling: Spelling,
    lean: OnceLock<Option<FxHashMap<u32, Vec<String>>>>,
}

impl Notes {
    /// `None` if the file has an error that the planner could not cope with.
    pub fn new(file: &Analysis) -> Option<Self> {
        if file.diagnostics().iter().any(|found| {
            matches!(found.code, DiagnosticCode::RecursiveRule | DiagnosticCode::Limit)
        }) {
            return None;
        }
        let stripped = without_bookkeeping(file).ok().and_then(|(_, stripped)| stripped);
        let plain = stripped.as_ref().unwrap_or(file);
        Some(Self {
            machine: plain.machine().clone(),
            has_errors: plain.has_errors(),
            spelling: Spelling::of(plain.text()),
            lean: OnceLock::new(),
        })
    }

    /// This is quick even in a large file.
    pub fn theorem(&self, number: u32) -> Option<TheoremNote> {
        let rules = instr_and_undo(&self.machine, number)?;
        let mut printer = Printer::new(&rules.vocabulary, &self.spelling);
        Some(TheoremNote { instr: printer.lines(&rules.instr), undo: printer.lines(&rules.undo) })
    }

    /// Whether [`Self::lean`] answers at once.
    pub fn is_lean_ready(&self) -> bool {
        self.has_errors || self.lean.get().is_some()
    }

    /// Sentences, with terms between backticks. `None` while the file has errors.
    ///
    /// The first call costs as much as reversifying the whole file.
    pub fn lean(&self, number: u32) -> Option<String> {
        let sentences = self.lean.get_or_init(|| self.lean_sentences()).as_ref()?;
        Some(match sentences.get(&number) {
            Some(sentences) => sentences.join(" "),
            None => "It fires in no step that succeeds, so there is nothing to undo.".to_owned(),
        })
    }

    fn lean_sentences(&self) -> Option<FxHashMap<u32, Vec<String>>> {
        if self.has_errors {
            return None;
        }
        let options = Options { explain: true, ..Options::new(Style::Lean) };
        let lean = reversify(&self.machine, options).ok()?;
        let mut printer = Printer::new(&lean.machine, &self.spelling);
        let mut sentences = FxHashMap::<_, Vec<_>>::default();
        for (number, reason) in &lean.explanations.lean {
            let sentence = sentence(reason, &mut printer, &self.machine);
            let own = sentences.entry(*number).or_default();
            if !own.contains(&sentence) {
                own.push(sentence);
            }
        }
        Some(sentences)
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
