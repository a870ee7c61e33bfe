//! Adapts the checker's errors to a machine of several files.

use revasm_ir::Machine;
use revasm_syntax::{Diagnostic, DiagnosticCode, FileId, normalize};
use rustc_hash::FxHashSet;

/// `failed_uses` are the errors of the `use`s that have no effect.
pub(crate) fn adapt(machine: &Machine, errors: &mut Vec<Diagnostic>, failed_uses: Vec<Diagnostic>) {
    if !failed_uses.is_empty() {
        // The file that could not be used may well declare what is missing.
        errors
            .retain(|it| !matches!(it.code, DiagnosticCode::UnknownSymbol | DiagnosticCode::Stale));
        errors.extend(failed_uses);
    }
    if !machine.has_modules() {
        return;
    }
    let name = |error: &Diagnostic| normalize(machine.places.text(error.place())).into_owned();
    let duplicates: FxHashSet<_> =
        errors.iter().filter(|it| it.code == DiagnosticCode::Duplicate).map(name).collect();
    errors.retain(|it| it.code != DiagnosticCode::UnknownSymbol || !duplicates.contains(&name(it)));
    for error in errors.iter_mut().filter(|error| error.file != FileId::ROOT) {
        if error.code == DiagnosticCode::Duplicate {
            blame_root(error);
        } else if error.code == DiagnosticCode::UnknownSymbol
            && let Some(place) =
                machine.names.get(&name(error)).and_then(|&it| machine.name_place(it))
        {
            error.related.push((place, "declared here, in a file that it does not use".to_owned()));
            error.hint = Some("a module sees only what it declares or uses".to_owned());
            error.fixes.clear();
        }
    }
}

/// A module that is right by itself is not at fault for a name that the root has taken.
fn blame_root(error: &mut Diagnostic) {
    let in_module = error.place();
    if let [(first, label)] = &mut error.related[..]
        && first.file == FileId::ROOT
    {
        (error.file, error.range, error.label) = (first.file, first.range, None);
        (*first, *label) = (in_module, "also declared here".to_owned());
    }
}
