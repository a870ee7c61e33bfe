//! The slips in `tests/cases/slips`.

use std::collections::BTreeSet;
use std::fs;

use revasm_engine::{Analysis, Severity};
use revasm_syntax::apply_edits;

use crate::support::{pipe, programs};

#[test]
fn the_marked_lines_are_flagged() {
    for path in programs("tests/cases/slips") {
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().zip(1..).filter(|(line, _)| line.contains("//~ flagged"));
        let marked: BTreeSet<u64> = lines.map(|(_, number)| number).collect();
        let report = pipe(&text, ["check", "-", "--json"]).json();
        let found = report.as_array().unwrap().iter().filter(|it| it["severity"] != "hint");
        let found: BTreeSet<_> = found.map(|it| it["line"].as_u64().unwrap()).collect();
        assert!(!found.is_empty(), "{path:?}");
        assert!(marked.is_empty() || found == marked, "{path:?}: {report:#}");
    }
}

#[test]
fn the_preferred_fixes_lead_to_what_was_meant() {
    for path in programs("tests/cases/slips") {
        let text = fs::read_to_string(&path).unwrap();
        let Some(meant) = text.lines().next().unwrap().strip_prefix("// mended: ") else {
            continue;
        };
        let mut analysis = Analysis::new(text.as_str());
        while let Some(found) = analysis.diagnostics().iter().find(|it| !it.fixes.is_empty()) {
            assert!(analysis.has_preferred_fix(found), "{path:?}: {found:#?}");
            analysis = Analysis::new(apply_edits(analysis.text(), &found.fixes[0].edits));
        }
        assert!(analysis.diagnostics().iter().all(|it| it.severity == Severity::Hint), "{path:?}");
        let state = pipe(analysis.text(), ["run", "-"]).exits(0).stdout;
        assert!(state.lines().any(|line| line == meant), "{path:?}:\n{state}");
    }
}
