//! From a program A to its instrumented form B with the inverse C, as edits to the user's text.
//!
//! `shape` gives the rules that make updates. `plan` decides what to record and writes C, in the
//! style of `theorem` or of `lean`. `text` puts the result into the file, and takes it out again.

mod calls;
mod counter;
mod lean;
mod loops;
mod notes;
mod plan;
mod records;
mod shape;
mod stepping;
#[cfg(test)]
mod tests;
mod text;
mod theorem;

use revasm_syntax::source::MAX_SIZE;
use revasm_syntax::{TextEdit, apply_edits};

pub use notes::{Note, Notes};
pub(crate) use stepping::reversify_for_stepping;

use self::plan::Options;
use crate::{Analysis, Diagnostic, DiagnosticCode};
use revasm_ir::limits::{REVERSIFIED_RULES, grouped};
use revasm_ir::{Machine, Rule};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Style {
    /// Reconstructs whatever it can, and records the rest.
    #[default]
    Lean,
    /// Instr(n) and Undo(n) for each assignment, as in the proof.
    Theorem,
}

#[derive(Debug)]
pub struct Reversified {
    pub text: String,
    /// From the given text to `text`, in order. Empty if the bookkeeping is up to date.
    pub edits: Vec<TextEdit>,
}

/// Any bookkeeping that the file has is replaced.
pub fn reversify(analysis: &Analysis, style: Style) -> Result<Reversified, Box<Diagnostic>> {
    let (removals, stripped) = without_bookkeeping(analysis)?;
    let (insertions, result) =
        instrument(stripped.as_ref().unwrap_or(analysis), Options::new(style), Vec::new())?;
    let edits = if result.text() == analysis.text() {
        Vec::new()
    } else {
        text::compose(removals, insertions)
    };
    Ok(Reversified { text: result.text().to_owned(), edits })
}

/// The edits, in order, that remove all bookkeeping.
pub fn strip(analysis: &Analysis) -> Result<Vec<TextEdit>, Box<Diagnostic>> {
    if analysis.has_errors() {
        Ok(without_bookkeeping(analysis)?.0)
    } else {
        Ok(text::strip(analysis))
    }
}

/// The removals and, if there are any, the checked result.
///
/// Editing a program often breaks its bookkeeping, so errors that go away with it are no obstacle.
fn without_bookkeeping(
    analysis: &Analysis,
) -> Result<(Vec<TextEdit>, Option<Analysis>), Box<Diagnostic>> {
    let parses = analysis.parse().errors().is_empty();
    let removals = if parses { text::strip(analysis) } else { Vec::new() };
    let stripped = (!removals.is_empty())
        .then(|| Analysis::without_warnings(apply_edits(analysis.text(), &removals)));
    let Some(remaining) = stripped.as_ref().unwrap_or(analysis).first_error() else {
        return Ok((removals, stripped));
    };
    let start = text::offset_before(&removals, remaining.range.start());
    let same = analysis
        .diagnostics()
        .iter()
        .find(|error| error.is_error() && error.range.start() == start);
    Err(same.or(analysis.first_error()).unwrap_or(remaining).clone().into())
}

/// The edits, with `removals` among them, and the checked result.
///
/// A reconstructed term or a green light can be right and still be refused by the checker: it may
/// nest too deep, or put a literal where another type is declared. Plainer bookkeeping is then used.
fn instrument(
    analysis: &Analysis,
    options: Options,
    removals: Vec<TextEdit>,
) -> Result<(Vec<TextEdit>, Analysis), Box<Diagnostic>> {
    let Some(program) = &analysis.machine().program else {
        let error = Diagnostic::error(
            DiagnosticCode::Misplaced,
            Default::default(),
            "there is no `program` to reversify",
        );
        return Err(error.with_hint("put the machine's rules in `program … end`").into());
    };
    let past_limit = |cause: &str| {
        let message = format!("the reversified program would be past a limit: {cause}");
        Box::new(Diagnostic::error(
            DiagnosticCode::Limit,
            analysis.machine().focus(program.node),
            message,
        ))
    };
    if count_rules(analysis.machine()) > REVERSIFIED_RULES {
        return Err(past_limit(&format!(
            "it has more than {} rules",
            grouped(REVERSIFIED_RULES as u64)
        )));
    }
    // What is made only for stepping is never saved, so it need not be readable as a file.
    let largest = if options.for_stepping { 3 * MAX_SIZE } else { MAX_SIZE };
    let mut options = options;
    loop {
        let plan = plan::plan(analysis.machine(), program, options);
        let edits = text::in_order(
            [removals.clone(), text::splice(analysis, &plan, options.for_stepping)].concat(),
        );
        let text = apply_edits(analysis.text(), &edits);
        if text.len() > largest {
            return Err(past_limit(&format!("it would be larger than {} MiB", largest >> 20)));
        }
        let result = Analysis::without_warnings(text);
        let Some(error) = result.first_error() else { return Ok((edits, result)) };
        options = options.plainer().ok_or_else(|| past_limit(&error.message))?;
    }
}

fn count_rules(machine: &Machine) -> usize {
    let bodies = machine
        .rules
        .iter()
        .map(|rule| &rule.body)
        .chain(machine.program.iter().map(|it| &it.body));
    bodies.map(|body| Rule::count(body)).sum()
}
