//! Runs and results in words, for a terminal or an editor.

use std::fmt::Write;

use revasm_ir::limits::grouped;

use crate::report::{Report, Run, RunStep, Status, StepKind};

/// A table with more rows loses its middle.
const MAX_ROWS: usize = 60;
const MAX_ENTRIES: usize = 12;
/// A wider cell does not widen its column.
const MAX_WIDTH: usize = 48;
/// A longer test would scroll the table out of sight.
const MAX_TEST_LINES: usize = 60;

fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub(crate) fn loop_sentence(start: u64, steps: u64) -> String {
    match steps - start {
        0 => format!("The run stays in state {} forever", grouped(start)),
        1 => format!("Step {} repeats forever", grouped(steps)),
        _ => format!("Steps {} to {} repeat forever", grouped(start + 1), grouped(steps)),
    }
}

impl Run {
    /// What each step chose, was answered and changed, with a line end after each row. A column
    /// that would be empty is left out.
    pub fn table(&self) -> String {
        let hidden = match self.rows.len() > MAX_ROWS {
            true => MAX_ROWS / 3..self.rows.len() - MAX_ROWS * 2 / 3,
            false => 0..0,
        };
        let mut rows = vec![["step", "chose", "was answered", "changed"].map(String::from)];
        rows.extend(self.rows[..hidden.start].iter().map(cells));
        rows.extend((!hidden.is_empty()).then(|| ["…", "", "", ""].map(String::from)));
        rows.extend(self.rows[hidden.end..].iter().map(cells));
        let is_used = |column: &usize| rows[1..].iter().any(|row| !row[*column].is_empty());
        let width = |column: usize| {
            rows.iter().map(|row| row[column].chars().count()).filter(|&it| it <= MAX_WIDTH).max()
        };
        let columns: Vec<_> =
            (0..4).filter(is_used).map(|it| (it, width(it).unwrap_or(0))).collect();
        let line = |row: &[String; 4]| {
            let cells: Vec<_> =
                columns.iter().map(|&(it, width)| format!("{:width$}", row[it])).collect();
            format!("{}\n", cells.join("  ").trim_end())
        };
        let mut table: String = match self.rows.is_empty() {
            true => "It shows in the first state.\n".to_owned(),
            false => rows.iter().map(line).collect(),
        };
        table.extend(self.loops_to.map(|start| loop_sentence(start, self.steps) + ".\n"));
        table
    }
}

fn cells(row: &RunStep) -> [String; 4] {
    let list = |entries: &[String], between| match entries.len().saturating_sub(MAX_ENTRIES) {
        0 => entries.join(between),
        more => format!(
            "{}{between}… and {} more",
            entries[..MAX_ENTRIES].join(between),
            grouped(more as u64)
        ),
    };
    let number = if row.number == 0 { "init".to_owned() } else { grouped(row.number) };
    let (number, changed) = match row.kind {
        StepKind::Taken if row.changed.is_empty() => (number, "nothing".to_owned()),
        StepKind::Taken => (number, list(&row.changed, " || ")),
        StepKind::Idle => ("-".to_owned(), "no update".to_owned()),
        StepKind::Fails => (number, "fails".to_owned()),
        StepKind::Coming => ("next".to_owned(), String::new()),
    };
    [number, list(&row.chosen, ", "), list(&row.answered, ", "), changed]
}

impl Report {
    /// The runs, the verdicts, and the closing line.
    pub fn text(&self) -> String {
        let mut text = self.counterexample.as_ref().map_or(String::new(), |it| run_text(&it.run));
        for verdict in &self.verdicts {
            let name = &verdict.name;
            _ = match &verdict.run {
                _ if verdict.holds => writeln!(text, "the property `{name}` holds"),
                Some(run) => write!(
                    text,
                    "the property `{name}` is false, as this run shows:\n\n{}",
                    run_text(run)
                ),
                None => writeln!(text, "the property `{name}` is false, which no one run can show"),
            };
        }
        text.extend(self.growth().filter(|_| self.status != Status::Limit).map(|it| it + "\n"));
        text + &self.summary() + "\n"
    }

    /// One line that starts with the status.
    pub fn summary(&self) -> String {
        let status = self.status.name();
        let rest =
            if self.has_unjudged_properties { "; the properties were not judged" } else { "" };
        if let Some(counterexample) = &self.counterexample {
            return format!("{status} after {}", count(counterexample.run.steps, "step"));
        }
        if let Some(totals) = self.totals {
            let (states, depth) = (count(totals.states, "state"), grouped(totals.depth));
            return format!(
                "{status}: {states}, depth {depth}, {} terminal{rest}",
                grouped(totals.terminal)
            );
        }
        let Some(coverage) = &self.coverage else { return status.to_owned() };
        let cause = if self.status == Status::Unknown { "memory ran out; " } else { "" };
        let checked = coverage
            .checked_depth
            .map_or("the first states are not all checked".to_owned(), |depth| {
                format!("nothing is wrong within {}", count(depth, "step"))
            });
        format!("{status}: {cause}{checked} ({} found){rest}", count(coverage.found, "state"))
    }

    /// Where the states of an unfinished search come from.
    pub fn growth(&self) -> Option<String> {
        let symbols = self.coverage.as_ref()?.most_values.iter();
        let symbols: Vec<_> =
            symbols.map(|(name, values)| format!("`{name}` ({})", grouped(*values))).collect();
        (!symbols.is_empty())
            .then(|| format!("the symbols with the most values, at least: {}", symbols.join(", ")))
    }
}

fn run_text(run: &Run) -> String {
    let test = match &run.test {
        Some(test) if test.lines().count() <= MAX_TEST_LINES => test,
        Some(_) => "`revasm explore --json` gives the whole run as a test.\n",
        None => {
            "No test can repeat this run: it fails after a `pick`, inside the body of an external.\n"
        }
    };
    format!("{}\n{test}\n", run.table())
}
