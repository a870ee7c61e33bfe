//! The machine that a computation runs in order to be able to step back.

use revasm_syntax::{TextEdit, TextRange, TextSize};

use super::plan::Options;
use super::{Style, instrument};
use crate::{Analysis, Diagnostic};
use revasm_ir::{Machine, Rule};
use std::sync::Arc;

/// B with its generated `inverse`. The file's symbols and nodes keep their ids.
///
/// The file's own ancillary symbols count as principal, and its own `inverse` is dropped.
/// Unless `from_init`, nothing is assumed of the state that the run starts from.
pub(crate) fn reversify_for_stepping(
    analysis: &Analysis,
    from_init: bool,
) -> Result<Arc<Machine>, Box<Diagnostic>> {
    if let Some(error) = analysis.first_error() {
        return Err(error.clone().into());
    }
    let machine = analysis.machine();
    let undo_rules = machine
        .rules
        .iter()
        .filter(|rule| rule.only_inverse_reaches)
        .map(|rule| machine.range(rule.node));
    let removals = undo_rules
        .chain(machine.inverse.iter().map(|inverse| machine.range(inverse.node)))
        .map(|range| TextEdit::replace(range, " "));
    let options = Options { for_stepping: true, from_init, ..Options::new(Style::Lean) };
    let (edits, analysis) = instrument(analysis, options, removals.collect())?;

    let mut last = (TextSize::default(), TextSize::default());
    let change = |edit: &TextEdit| {
        let new = TextRange::at(last.0 + (edit.range.start() - last.1), TextSize::of(&edit.text));
        last = (new.end(), edit.range.end());
        (new, edit.range)
    };
    let changes = Changes { changes: edits.iter().map(change).collect() };
    let mut nodes = rustc_hash::FxHashMap::default();
    for body in
        machine.rules.iter().map(|it| &it.body).chain(machine.program.iter().map(|it| &it.body))
    {
        Rule::walk(body, &mut |rule| _ = nodes.insert(machine.range(rule.node), rule.node));
    }
    fn renumber(block: &mut [Rule], original: &impl Fn(&Rule) -> revasm_ir::NodeId) {
        for rule in block {
            rule.node = original(rule);
            rule.blocks_mut().for_each(|inner| renumber(inner, original));
        }
    }
    let original = |rule: &Rule| {
        let range = changes.original_range(analysis.machine().range(rule.node));
        range.and_then(|range| nodes.get(&range).copied()).unwrap_or_default()
    };
    let mut result =
        Machine { places: machine.places.clone(), ..Machine::clone(analysis.machine()) };
    result.rules.iter_mut().for_each(|it| renumber(&mut it.body, &original));
    result
        .program
        .iter_mut()
        .chain(&mut result.inverse)
        .for_each(|it| renumber(&mut it.body, &original));
    Ok(Arc::new(result))
}

/// Each edit's range in B, and the range that it replaced in the file.
struct Changes {
    changes: Vec<(TextRange, TextRange)>,
}

impl Changes {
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
