//! Showing in one file what is wrong in the files that it uses.

use revasm_engine::ir::Machine;
use revasm_engine::{Analysis, Diagnostic};
use revasm_syntax::{FileId, LineTable, Place};
use rustc_hash::FxHashSet;

/// The root's own diagnostics, and on each `use` the first error in the files that it leads to.
pub(crate) fn diagnostics_in_root(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut marked = FxHashSet::default();
    let shown = analysis.diagnostics().iter().filter(|it| {
        it.file == FileId::ROOT
            || (it.is_error() && marked.insert(analysis.range_in_root(it.place())))
    });
    let mut shown: Vec<_> = shown.map(|it| in_root(analysis, it.clone())).collect();
    shown.sort_by_key(|it| it.range.start());
    shown
}

/// Moves a diagnostic about a used file to the `use`.
pub(crate) fn in_root(analysis: &Analysis, mut diagnostic: Diagnostic) -> Diagnostic {
    let place = diagnostic.place();
    if place.file != FileId::ROOT {
        let line = describe_line(analysis.machine(), place);
        diagnostic.related.insert(0, (place, diagnostic.message.clone()));
        diagnostic.message = format!("{line}: {}", diagnostic.message);
        (diagnostic.file, diagnostic.range) = (FileId::ROOT, analysis.range_in_root(place));
        diagnostic.fixes.clear();
    }
    diagnostic
}

/// "line 3", or in a used file "line 3 of lib/stack.rasm".
pub fn describe_line(machine: &Machine, place: Place) -> String {
    let file = &machine.places.files[place.file];
    let line = format!("line {}", LineTable::new(&file.text).line_of(place.start()) + 1);
    if place.file == FileId::ROOT { line } else { format!("{line} of {}", file.name) }
}
