//! A checked file.

use std::sync::Arc;

use revasm_ir::Machine;
use revasm_ir::limits::grouped;
use revasm_syntax::{
    Diagnostic, DiagnosticCode, MAX_ERRORS, Parse, TextRange, TextSize, apply_edits, line_start,
    parse,
};

use crate::checked::{Checked, Reference};
use crate::errors::{ancillary_use, misplaced};
use crate::lower::context::Lower;
use crate::lower::{bodies, declare};
use crate::rewriting::is_improvement;
use crate::{bookkeeping, dependencies, named_types, numbering, picks, warnings};

#[derive(Debug)]
pub struct Analysis {
    text: Arc<str>,
    parse: Parse,
    machine: Arc<Machine>,
    diagnostics: Vec<Diagnostic>,
    /// The errors that are not shown, since their lines do not parse.
    masked: Vec<Diagnostic>,
    references: Vec<Reference>,
}

impl Analysis {
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        Self::build(text.into(), true)
    }

    /// For text that nobody will be shown warnings about.
    pub fn without_warnings(text: String) -> Self {
        Self::build(text.into(), false)
    }

    fn build(text: Arc<str>, warns: bool) -> Self {
        let parse = parse(&text);
        let checked = check(&text, &parse);
        let mut warnings = if warns { warnings::find(&checked, &parse) } else { Vec::new() };
        drop_on_broken_lines(&text, &parse, &mut warnings);
        let Checked { machine, mut diagnostics, masked, mut references } = checked;
        diagnostics.sort_by_key(|error| error.range.start());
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
        diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.severity));
        Self { text, parse, machine: Arc::new(machine), diagnostics, masked, references }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn parse(&self) -> &Parse {
        &self.parse
    }

    pub fn machine(&self) -> &Arc<Machine> {
        &self.machine
    }

    /// In source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether a diagnostic's first fix removes it and adds no error. This checks the edited text.
    pub fn has_preferred_fix(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.fixes.first().is_some_and(|fix| {
            let edited =
                Self::build(apply_edits(&self.text, &fix.edits).into(), !diagnostic.is_error());
            let before =
                self.diagnostics.iter().chain(&self.masked).chain(self.parse.masked_errors());
            is_improvement(diagnostic, before, &edited.diagnostics)
        })
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }

    pub fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }

    /// Every name that could be resolved, in source order.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The name that holds `offset` or ends at it.
    pub fn reference_at(&self, offset: TextSize) -> Option<&Reference> {
        let first = self.references.partition_point(|reference| reference.range.end() < offset);
        self.references.get(first).filter(|reference| reference.range.start() <= offset)
    }
}

fn check(text: &Arc<str>, parse: &Parse) -> Checked {
    let file = parse.file();
    let mut checked = declare::declare(&file, text.clone());
    let Checked { machine, diagnostics, references, .. } = &mut checked;

    let mut lower = Lower::new(machine, text, Some(parse));
    let bodies = bodies::lower(&mut lower, &file);
    let Lower { locals, places, diagnostics: found, references: named, .. } = lower;
    machine.locals.extend(locals);
    Arc::make_mut(&mut machine.places).append(places);
    diagnostics.extend(found);
    references.extend(named);
    bodies.install(machine);
    named_types::add_defaults(machine);

    let groups = dependencies::order_rules(machine, diagnostics);
    bookkeeping::mark(machine, &groups);
    // What `enabled` reads depends on the marks.
    dependencies::order_symbols(machine, diagnostics);
    numbering::number(machine);
    named_types::check(machine, diagnostics);
    misplaced::check(machine, diagnostics);
    ancillary_use::check(machine, diagnostics);
    picks::resolve(&mut checked);

    checked.masked = drop_on_broken_lines(text, parse, &mut checked.diagnostics);
    checked.diagnostics.extend_from_slice(parse.errors());
    checked
}

/// What else seems wrong on a line that does not parse is most likely the same slip. Gives those.
fn drop_on_broken_lines(
    text: &str,
    parse: &Parse,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let mut lines: Vec<TextRange> = Vec::new();
    for at in parse.errors().iter().map(|error| error.range.start()) {
        if lines.last().is_none_or(|line| line.end() < at) {
            let rest = &text[at.into()..];
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            lines.push(TextRange::new(line_start(text, at), at + TextSize::new(length as u32)));
        }
    }
    let dropped = diagnostics.extract_if(.., |diagnostic| {
        let at = diagnostic.range.start();
        lines
            .get(lines.partition_point(|line| line.end() < at))
            .is_some_and(|line| line.start() <= at)
    });
    dropped.collect()
}
