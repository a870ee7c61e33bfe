//! Reversify and strip, from a checked file to edits.

use revasm_check::{Analysis, first_difference};
use revasm_ir::Machine;
use revasm_reversify::{Options, Reversal};
use revasm_syntax::source::MAX_SIZE;
use revasm_syntax::{Diagnostic, DiagnosticCode, FileId, Place, TextEdit, TextRange, apply_edits};

use crate::copies;
use crate::edits::{compose, in_order, offset_before};
use crate::print::Spelling;
use crate::refusal::{misread, past_limit, refusal_error};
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
    let (insertions, text) =
        instrument(plain, options.into()).map_err(|error| before(&removals, error))?;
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
        .then(|| analysis.edited_without_warnings(apply_edits(analysis.text(), &removals)));
    let Some(remaining) = stripped.as_ref().unwrap_or(analysis).first_error() else {
        return Ok((removals, stripped));
    };
    let start = place_before(&removals, remaining.place()).sort_key();
    let same = analysis
        .diagnostics()
        .iter()
        .find(|error| error.is_error() && error.place().sort_key() == start);
    Err(same.or(analysis.first_error()).unwrap_or(remaining).clone().into())
}

fn place_before(edits: &[TextEdit], place: Place) -> Place {
    if place.file != FileId::ROOT {
        return place;
    }
    place.with_range(TextRange::at(offset_before(edits, place.start()), place.range.len()))
}

/// An error about an edited text, as one about the text before `edits`.
fn before(edits: &[TextEdit], mut error: Box<Diagnostic>) -> Box<Diagnostic> {
    error.range = place_before(edits, error.place()).range;
    error.related.iter_mut().for_each(|(place, _)| *place = place_before(edits, *place));
    error
}

/// The insertions into a file with no bookkeeping, and the text that they give.
fn instrument(
    plain: &Analysis,
    options: Options,
) -> Result<(Vec<TextEdit>, String), Box<Diagnostic>> {
    let plan = |machine: &Machine| {
        revasm_reversify::reversify(machine, options).map_err(|it| refusal_error(it, machine))
    };
    let (reversal, spelling) = (plan(plain.machine())?, Spelling::of(plain.text()));
    let Some(copies) = copies::insertion(plain, &reversal.machine) else {
        return write(plain, &reversal, &spelling);
    };
    // Once the used rules are copied in, they are instrumented like the file's own.
    let edits = std::slice::from_ref(&copies);
    let copied = plain.edited_without_warnings(apply_edits(plain.text(), edits));
    check_errors(&copied, plain.machine())?;
    let written = plan(copied.machine()).and_then(|it| write(&copied, &it, &spelling));
    let (insertions, text) = written.map_err(|error| before(edits, error))?;
    Ok((copies::merge(copies, insertions), text))
}

/// Refuses a text that was written for `original`, if it has an error.
fn check_errors(read: &Analysis, original: &Machine) -> Result<(), Box<Diagnostic>> {
    match read.first_error() {
        // Bookkeeping adds a few levels, which rules that are nested to the limit have no room for.
        Some(error) if error.code == DiagnosticCode::Limit => {
            Err(past_limit(original, &error.message))
        }
        Some(error) => Err(misread(original, &error.message)),
        None => Ok(()),
    }
}

fn write(
    plain: &Analysis,
    reversal: &Reversal,
    spelling: &Spelling,
) -> Result<(Vec<TextEdit>, String), Box<Diagnostic>> {
    let original = plain.machine();
    let mut splicer = Splicer::new(plain, &reversal.machine, spelling);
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

    let read = plain.edited_without_warnings(text.clone());
    check_errors(&read, original)?;
    match first_difference(&reversal.machine, read.machine()) {
        Some(part) => Err(misread(original, &format!("{part} does not read as it was meant"))),
        None => Ok((insertions, text)),
    }
}
