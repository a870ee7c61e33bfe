//! From the syntax tree to the IR, with every error that makes a file unfit to run.
//!
//! Names are declared first, since declarations come in any order. Bodies are then lowered one by
//! one, and the checks that need the whole machine run last, on the IR.

mod ancillary_use;
mod arity;
mod bodies;
mod bookkeeping;
mod declare;
mod dependencies;
mod fit;
mod lower;
mod misplaced;
mod numbering;
mod relational;
mod rules;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
mod unknown_symbol;

use revasm_syntax::{Parse, TextRange, TextSize, line_start};

use self::lower::Lower;
use crate::ir::{LocalId, Machine, TermKind};
use crate::{Diagnostic, Query, Reference};

pub(crate) struct Checked {
    pub machine: Machine,
    pub diagnostics: Vec<Diagnostic>,
    pub references: Vec<Reference>,
}

pub(crate) fn file(text: &str, parse: &Parse) -> Checked {
    let file = parse.file();
    let mut checked = declare::declare(&file);
    let Checked { machine, diagnostics, references } = &mut checked;

    let mut lower = Lower::new(machine, text, Some(parse));
    let bodies = bodies::lower(&mut lower, &file);
    let Lower { locals, diagnostics: found, references: named, .. } = lower;
    machine.locals.extend(locals);
    diagnostics.extend(found);
    references.extend(named);
    bodies.install(machine);

    dependencies::order_symbols(machine, diagnostics);
    dependencies::order_rules(machine, diagnostics);
    bookkeeping::mark(machine);
    numbering::number(machine);
    misplaced::check(machine, diagnostics);
    ancillary_use::check(machine, diagnostics);

    drop_on_broken_lines(text, parse, diagnostics);
    diagnostics.extend(parse.errors().iter().map(Diagnostic::from));
    checked
}

pub(crate) fn query(
    machine: &Machine,
    text: &str,
    parse: &Parse,
    scope: &[LocalId],
) -> Result<Query, Vec<Diagnostic>> {
    if !parse.errors().is_empty() {
        return Err(parse.errors().iter().map(Diagnostic::from).collect());
    }
    let mut lower = Lower::new(machine, text, None);
    scope.iter().for_each(|&local| lower.bring_into_scope(local));
    let term = lower.term(parse.file().lone_term());
    let relational = lower.non_relational_head(&term).is_none();
    if !lower.diagnostics.is_empty() {
        // Related places and most fixes are in the file, which is not this text.
        let own = |found| Diagnostic { related: Vec::new(), fixes: Vec::new(), ..found };
        return Err(lower.diagnostics.into_iter().map(own).collect());
    }
    let is_static = !term.any(
        &mut |part| matches!(part.kind(), TermKind::Apply(id, _) if !machine[*id].kind.is_static()),
    );
    Ok(Query { term, scope: scope.to_vec(), locals: lower.locals, relational, is_static })
}

/// What else seems wrong on a line that does not parse is most likely the same slip.
pub(crate) fn drop_on_broken_lines(text: &str, parse: &Parse, diagnostics: &mut Vec<Diagnostic>) {
    let mut lines: Vec<TextRange> = Vec::new();
    for at in parse.errors().iter().map(|error| error.range.start()) {
        if lines.last().is_none_or(|line| line.end() < at) {
            let rest = &text[at.into()..];
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            lines.push(TextRange::new(line_start(text, at), at + TextSize::new(length as u32)));
        }
    }
    diagnostics.retain(|diagnostic| {
        let at = diagnostic.range.start();
        lines
            .get(lines.partition_point(|line| line.end() < at))
            .is_none_or(|line| at < line.start())
    });
}
