//! The rewrites of a whole file.

use revasm_engine::ir::{Rule, SymbolKind};
use revasm_engine::{Diagnostic, DiagnosticCode, Style, reversify, strip};
use revasm_syntax::{TextEdit, TextRange};
use serde::{Deserialize, Serialize};

use crate::file::File;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rewrite {
    #[default]
    Lean,
    Theorem,
    Strip,
}

impl Rewrite {
    pub const ALL: [Self; 3] = [Self::Lean, Self::Theorem, Self::Strip];

    pub fn title(self) -> &'static str {
        match self {
            Self::Lean => "Reversify program",
            Self::Theorem => "Reversify program (theorem form)",
            Self::Strip => "Remove bookkeeping",
        }
    }

    pub fn edits(self, file: &File) -> Result<&[TextEdit], &Diagnostic> {
        if file.is_refused() {
            return Err(&file.diagnostics()[0]);
        }
        let reversified = |style| reversify(file.analysis(), style).map(|it| it.edits);
        let result = match self {
            Self::Lean => file.cache.lean.get_or_init(|| reversified(Style::Lean)),
            Self::Theorem => file.cache.theorem.get_or_init(|| reversified(Style::Theorem)),
            Self::Strip => file.cache.stripped.get_or_init(|| strip(file.analysis())),
        };
        result.as_deref().map_err(Box::as_ref)
    }

    /// Why it is not on offer. Editors ask often, so this avoids computing the edits.
    pub fn obstacle(self, file: &File) -> Option<&'static str> {
        let has_bookkeeping = file.machine().has_bookkeeping();
        match self {
            Self::Strip if !has_bookkeeping => Some("The file has no bookkeeping."),
            Self::Lean | Self::Theorem if file.machine().program.is_none() => {
                Some("The file has no `program`.")
            }
            // Errors may lie only in the bookkeeping, which every rewrite drops.
            _ if file.first_error().is_some()
                && (!has_bookkeeping || self.edits(file).is_err()) =>
            {
                Some("The file has errors.")
            }
            _ => None,
        }
    }
}

/// Whether reversifying again gets rid of `diagnostic`. If a file with errors can be reversified,
/// they all lie in the bookkeeping that it replaces.
pub fn is_mended_by_reversifying(file: &File, diagnostic: &Diagnostic) -> bool {
    diagnostic.code == DiagnosticCode::WrongInverse
        || (diagnostic.is_error() && Rewrite::Lean.obstacle(file).is_none())
}

/// What stripping removes, in source order. A half-typed file cannot be stripped, but its
/// bookkeeping should stay dim, so there it is the declarations and rules that are known to go.
pub fn bookkeeping(file: &File) -> &[TextRange] {
    file.cache.bookkeeping.get_or_init(|| find_bookkeeping(file))
}

fn find_bookkeeping(file: &File) -> Vec<TextRange> {
    let machine = file.machine();
    if !machine.has_bookkeeping() {
        return Vec::new();
    }
    if file.first_error().is_none()
        && let Ok(edits) = Rewrite::Strip.edits(file)
    {
        return edits.iter().map(|edit| edit.range).collect();
    }
    let symbols = machine
        .symbols
        .iter()
        .filter(|it| it.kind == SymbolKind::Ancillary && !machine.is_in_module(it.node))
        .map(|it| machine.range(it.node));
    let copies = machine.originals.keys().map(|&id| &machine[id]);
    let rules =
        file.own_rules().filter(|it| it.bookkeeping).chain(copies).map(|it| machine.range(it.node));
    let mut ranges: Vec<_> = symbols
        .chain(rules)
        .chain(machine.inverse.iter().map(|it| machine.range(it.node)))
        .collect();
    for body in file.own_rules().map(|it| &it.body).chain(machine.program.iter().map(|it| &it.body))
    {
        Rule::walk(body, &mut |rule| {
            ranges.extend(rule.bookkeeping.then_some(machine.range(rule.node)))
        });
    }
    ranges.sort_by_key(|range| range.start());
    ranges.dedup_by(|inner, outer| outer.contains_range(*inner));
    ranges
}

#[cfg(test)]
mod tests {
    use crate::fixture::{draw, result};

    #[test]
    fn bookkeeping_is_known_in_a_half_typed_file() {
        let dimmed = result(
            "dynamic k ancillary a program\n if k = 1 then a := 1 end\n k := \nend inverse k := a end",
            |file, _| {
                draw(file, super::bookkeeping(file).iter().map(|&range| (range, String::new())))
            },
        );
        assert_eq!(
            dimmed,
            "dynamic k [ancillary a] program\n [if k = 1 then a := 1 end]\n k := \nend [inverse k := a end]"
        );
    }
}
