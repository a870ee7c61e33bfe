//! A checked file, with the files that it uses.

use std::sync::Arc;

use revasm_ir::limits::grouped;
use revasm_ir::{Machine, SourceFile};
use revasm_syntax::{
    Diagnostic, DiagnosticCode, FileId, MAX_ERRORS, Parse, Place, TextEdit, TextRange, TextSize,
    apply_edits, line_start,
};

use crate::checked::{Checked, Reference};
use crate::errors::{ancillary_use, misplaced, stale};
use crate::lower::context::Lower;
use crate::lower::{bodies, declare};
use crate::modules::joined::{Files, Joined};
use crate::modules::messages;
use crate::modules::module::Module;
use crate::rewriting::is_improvement;
use crate::{bookkeeping, dependencies, named_types, numbering, picks, warnings};

#[derive(Debug)]
pub struct Analysis {
    files: Files,
    machine: Arc<Machine>,
    diagnostics: Vec<Diagnostic>,
    /// The errors that are not shown, since their lines do not parse.
    masked: Vec<Diagnostic>,
    references: Vec<Reference>,
    module_references: Vec<(FileId, Reference)>,
}

impl Analysis {
    /// Checks a text that is no file, so a `use` in it is an error.
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        Self::build(Module::in_no_file(text.into()), true)
    }

    /// For text that nobody will be shown warnings about.
    pub fn without_warnings(text: String) -> Self {
        Self::build(Module::in_no_file(text.into()), false)
    }

    /// Checks another text of the root against the same used files.
    pub fn edited(&self, text: String) -> Self {
        Self::build(self.edited_root(text), true)
    }

    pub fn edited_without_warnings(&self, text: String) -> Self {
        Self::build(self.edited_root(text), false)
    }

    fn edited_root(&self, text: String) -> Module {
        let Module { source, uses, .. } = self.files.get(FileId::ROOT);
        let source = SourceFile { name: source.name.clone(), text: text.into() };
        Module { uses: uses.clone(), ..Module::new(source) }
    }

    pub(crate) fn build(root: Module, warns: bool) -> Self {
        let (files, checked) = check(root);
        let parse = &files.get(FileId::ROOT).parse;
        let mut warnings = if warns { warnings::find(&checked, parse) } else { Vec::new() };
        drop_on_broken_lines(&files, &mut warnings);
        let Checked { machine, mut diagnostics, masked, mut references, mut module_references } =
            checked;
        diagnostics.sort_by_key(|error| error.place().sort_key());
        if let Some(first_dropped) = diagnostics.get(MAX_ERRORS).map(Diagnostic::place) {
            diagnostics.truncate(MAX_ERRORS);
            let message = format!(
                "there are more than {} errors, and the rest are not shown",
                grouped(MAX_ERRORS as u64)
            );
            diagnostics.push(Diagnostic::error(DiagnosticCode::Limit, first_dropped, message));
        }
        diagnostics.extend(warnings.into_iter().take(MAX_ERRORS));
        // The arms of a `case` share its subject, so a pass may meet one term several times.
        let mut seen = rustc_hash::FxHashSet::default();
        diagnostics.retain(|it| seen.insert((it.place(), it.message.clone())));
        references.sort_by_key(|reference| reference.range.start());
        diagnostics.sort_by_key(|diagnostic| (diagnostic.place().sort_key(), diagnostic.severity));
        module_references.sort_by_key(|(file, reference)| (*file, reference.range.start()));
        Self {
            files,
            machine: Arc::new(machine),
            diagnostics,
            masked,
            references,
            module_references,
        }
    }

    pub fn text(&self) -> &str {
        &self.files.get(FileId::ROOT).source.text
    }

    pub fn parse(&self) -> &Parse {
        &self.files.get(FileId::ROOT).parse
    }

    pub fn machine(&self) -> &Arc<Machine> {
        &self.machine
    }

    /// In source order: the root's, and then those of each used file.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether a diagnostic's first fix removes it and adds no error. This checks the edited text.
    pub fn has_preferred_fix(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.fixes.first().filter(|_| diagnostic.file == FileId::ROOT).is_some_and(|fix| {
            let edited = Self::build(
                self.edited_root(apply_edits(self.text(), &fix.edits)),
                !diagnostic.is_error(),
            );
            let before =
                self.diagnostics.iter().chain(&self.masked).chain(self.parse().masked_errors());
            is_improvement(diagnostic, before, &edited.diagnostics)
        })
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }

    pub fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }

    /// Every name in the root that could be resolved, in source order.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// Like [`Self::references`], for the parts of the used files that join.
    pub fn module_references(&self) -> &[(FileId, Reference)] {
        &self.module_references
    }

    /// The path in each `use` that works, and the file that it names.
    pub fn links(&self) -> &[(Place, FileId)] {
        &self.files.links
    }

    /// What the root shows of a place: the place itself, or the path in the `use` that leads to it.
    pub fn range_in_root(&self, place: Place) -> TextRange {
        if place.file == FileId::ROOT {
            place.range
        } else {
            self.files.entries[place.file.index()]
        }
    }

    /// The text of a declaration in a used file, without that file's own bookkeeping.
    pub fn principal_text(&self, place: Place) -> String {
        let removals = self.files.get(place.file).bookkeeping.iter();
        let inside = removals.filter(|edit| place.range.contains_range(edit.range));
        let shifted = inside.map(|edit| TextEdit::replace(edit.range - place.start(), &edit.text));
        apply_edits(self.machine.places.text(place), &shifted.collect::<Vec<_>>())
    }

    /// The name that holds `offset` or ends at it.
    pub fn reference_at(&self, offset: TextSize) -> Option<&Reference> {
        let first = self.references.partition_point(|reference| reference.range.end() < offset);
        self.references.get(first).filter(|reference| reference.range.start() <= offset)
    }
}

fn check(root: Module) -> (Files, Checked) {
    let Joined { files, items, errors: failed_uses, .. } = Joined::new(Arc::new(root));
    let mut checked = declare::declare(&files, &items);

    let mut lower = Lower::new(&checked.machine, "", Some(&files));
    let mut bodies = bodies::lower(&mut lower, &items);
    let Lower { locals, places, diagnostics: found, .. } = lower;
    std::mem::take(&mut bodies.references)
        .into_iter()
        .for_each(|(file, named)| checked.add_references(file, named));
    let Checked { machine, diagnostics, .. } = &mut checked;
    machine.locals.extend(locals);
    Arc::make_mut(&mut machine.places).append(places);
    diagnostics.extend(found);
    bodies.install(machine);
    named_types::add_defaults(machine);

    let groups = dependencies::order_rules(machine, diagnostics);
    bookkeeping::mark(machine, &groups);
    stale::check(machine, &items, diagnostics);
    // What `enabled` reads depends on the marks.
    dependencies::order_symbols(machine, diagnostics);
    numbering::number(machine);
    named_types::check(machine, diagnostics);
    misplaced::check(machine, diagnostics);
    ancillary_use::check(machine, diagnostics);
    picks::resolve(&mut checked);

    messages::adapt(&checked.machine, &mut checked.diagnostics, failed_uses);
    checked.masked = drop_on_broken_lines(&files, &mut checked.diagnostics);
    for file in files.ids() {
        let errors = files.get(file).parse.errors().iter();
        checked.diagnostics.extend(errors.map(|error| in_file(error, file)));
    }
    (files, checked)
}

/// The parser takes every text for the root.
fn in_file(error: &Diagnostic, file: FileId) -> Diagnostic {
    let mut error = Diagnostic { file, ..error.clone() };
    error.related.iter_mut().for_each(|(place, _)| place.file = file);
    error
}

/// What else seems wrong on a line that does not parse is most likely the same slip. Gives those.
fn drop_on_broken_lines(files: &Files, diagnostics: &mut Vec<Diagnostic>) -> Vec<Diagnostic> {
    let lines: Vec<_> = files.modules.iter().map(|module| broken_lines(module)).collect();
    let dropped = diagnostics.extract_if(.., |diagnostic| {
        let (lines, at) = (&lines[diagnostic.file.index()], diagnostic.range.start());
        lines
            .get(lines.partition_point(|line| line.end() < at))
            .is_some_and(|line| line.start() <= at)
    });
    dropped.collect()
}

fn broken_lines(module: &Module) -> Vec<TextRange> {
    let (text, mut lines) = (&module.source.text, Vec::<TextRange>::new());
    for at in module.parse.errors().iter().map(|error| error.range.start()) {
        if lines.last().is_none_or(|line| line.end() < at) {
            let rest = &text[at.into()..];
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            lines.push(TextRange::new(line_start(text, at), at + TextSize::new(length as u32)));
        }
    }
    lines
}
