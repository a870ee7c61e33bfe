//! Reversify and strip, from a checked file to edits.

use revasm_check::Analysis;
use revasm_reversify::Options;
use revasm_syntax::source::MAX_SIZE;
use revasm_syntax::{Diagnostic, DiagnosticCode, TextEdit, TextRange, apply_edits};

use crate::edits::{compose, in_order, offset_before};
use crate::print::Spelling;
use crate::read_back::first_difference;
use crate::refusal::{internal, past_limit, refusal_error};
use crate::splice::Splicer;
use crate::strip::removals;

#[derive(Debug)]
pub struct Reversified {
    pub text: String,
    /// From the given text to `text`, in order. Empty if the bookkeeping is up to date.
    pub edits: Vec<TextEdit>,
}

/// Any bookkeeping that the file has is replaced.
pub fn reversify(
    analysis: &Analysis,
    options: impl Into<Options>,
) -> Result<Reversified, Box<Diagnostic>> {
    let (removals, stripped) = without_bookkeeping(analysis)?;
    let plain = stripped.as_ref().unwrap_or(analysis);
    let (insertions, text) = instrument(plain, options.into()).map_err(|mut error| {
        let start = offset_before(&removals, error.range.start());
        error.range = TextRange::at(start, error.range.len());
        error
    })?;
    let edits = if text == analysis.text() { Vec::new() } else { compose(removals, insertions) };
    Ok(Reversified { text, edits })
}

/// The edits, in order, that remove all bookkeeping.
pub fn strip(analysis: &Analysis) -> Result<Vec<TextEdit>, Box<Diagnostic>> {
    if analysis.has_errors() {
        Ok(without_bookkeeping(analysis)?.0)
    } else {
        Ok(removals(analysis))
    }
}

/// The removals and, if there are any, the checked result.
///
/// Editing a program often breaks its bookkeeping, so errors that go away with it are no obstacle.
pub(crate) fn without_bookkeeping(
    analysis: &Analysis,
) -> Result<(Vec<TextEdit>, Option<Analysis>), Box<Diagnostic>> {
    let parses = analysis.parse().errors().is_empty();
    let removals = if parses { removals(analysis) } else { Vec::new() };
    let stripped = (!removals.is_empty())
        .then(|| Analysis::without_warnings(apply_edits(analysis.text(), &removals)));
    let Some(remaining) = stripped.as_ref().unwrap_or(analysis).first_error() else {
        return Ok((removals, stripped));
    };
    let start = offset_before(&removals, remaining.range.start());
    let same = analysis
        .diagnostics()
        .iter()
        .find(|error| error.is_error() && error.range.start() == start);
    Err(same.or(analysis.first_error()).unwrap_or(remaining).clone().into())
}

/// The insertions into a file with no bookkeeping, and the text that they give.
fn instrument(
    plain: &Analysis,
    options: Options,
) -> Result<(Vec<TextEdit>, String), Box<Diagnostic>> {
    let original = plain.machine();
    let reversal = revasm_reversify::reversify(original, options)
        .map_err(|refusal| refusal_error(refusal, original))?;
    let spelling = Spelling::of(plain.text());
    let mut splicer = Splicer::new(plain, &reversal.machine, &spelling);
    splicer.rules();
    splicer.declarations(&reversal.undo_rules);
    let insertions = in_order(splicer.edits);
    let text = apply_edits(plain.text(), &insertions);
    if text.len() > MAX_SIZE {
        return Err(past_limit(
            original,
            &format!("it would be larger than {} MiB", MAX_SIZE >> 20),
        ));
    }

    let read = Analysis::without_warnings(text.clone());
    if let Some(error) = read.first_error() {
        // Bookkeeping adds a few levels, which rules that are nested to the limit have no room for.
        let report = if error.code == DiagnosticCode::Limit { past_limit } else { internal };
        return Err(report(original, &error.message));
    }
    match first_difference(&reversal.machine, read.machine()) {
        Some(part) => Err(internal(original, &format!("{part} does not read as it was meant"))),
        None => Ok((insertions, text)),
    }
}
