//! The machine that a computation runs in order to be able to step back.

use revasm_syntax::{TextEdit, TextRange, TextSize};

use super::plan::Options;
use super::{Style, instrument};
use crate::{Analysis, Diagnostic};

#[derive(Debug)]
pub(crate) struct Steppable {
    /// B with its generated `inverse`. The file's symbols keep their ids, and new ones follow.
    pub analysis: Analysis,
    /// Each edit's range in B, and the range that it replaced in the file.
    changes: Vec<(TextRange, TextRange)>,
}

/// The file's own ancillary symbols count as principal, and its own `inverse` is dropped.
/// Unless `from_init`, nothing is assumed of the state that the run starts from.
pub(crate) fn reversify_for_stepping(
    analysis: &Analysis,
    from_init: bool,
) -> Result<Steppable, Box<Diagnostic>> {
    if let Some(error) = analysis.first_error() {
        return Err(error.clone().into());
    }
    let machine = analysis.machine();
    let undo_rules =
        machine.rules.iter().filter(|rule| rule.only_inverse_reaches).map(|rule| rule.range);
    let removals = undo_rules
        .chain(machine.inverse.iter().map(|inverse| inverse.range))
        .map(|range| TextEdit::replace(range, " "));
    let options = Options { for_stepping: true, from_init, ..Options::new(Style::Lean) };
    let (edits, analysis) = instrument(analysis, options, removals.collect())?;

    let mut last = (TextSize::default(), TextSize::default());
    let change = |edit: &TextEdit| {
        let new = TextRange::at(last.0 + (edit.range.start() - last.1), TextSize::of(&edit.text));
        last = (new.end(), edit.range.end());
        (new, edit.range)
    };
    Ok(Steppable { changes: edits.iter().map(change).collect(), analysis })
}

impl Steppable {
    /// Where a range of B stands in the user's text. None if it begins in generated text.
    pub fn original_range(&self, range: TextRange) -> Option<TextRange> {
        let last_change = |started: &dyn Fn(TextSize) -> bool| {
            self.changes[..self.changes.partition_point(|(new, _)| started(new.start()))].last()
        };
        let start = match last_change(&|at| at <= range.start()) {
            Some((new, old)) => old.end() + range.start().checked_sub(new.end())?,
            None => range.start(),
        };
        let end = match last_change(&|at| at < range.end()) {
            Some((new, old)) => old.end() + range.end().checked_sub(new.end()).unwrap_or_default(),
            None => range.end(),
        };
        Some(TextRange::new(start, end.max(start)))
    }
}
