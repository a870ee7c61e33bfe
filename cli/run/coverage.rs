//! What the tests have not reached: for people, as JSON and as lcov.

use std::collections::BTreeMap;
use std::fmt::Write;

use revasm_engine::ir::{Machine, NodeId};
use revasm_engine::limits::grouped;
use revasm_engine::run::Coverage;
use serde_json::{Value, json};

use crate::program::Program;
use crate::report::Report;
use crate::words::{clip, count};

/// The coverage of one file that was tested, and of the files that it uses.
pub struct Measured<'a> {
    pub program: &'a Program,
    pub report: &'a Report<'a>,
    pub coverage: Coverage,
}

/// The file, the line and the column at which a node starts.
type Position = (String, usize, usize);

impl Measured<'_> {
    fn machine(&self) -> &Machine {
        self.program.analysis.machine()
    }

    fn position(&self, node: NodeId) -> Position {
        let place = self.machine().place(node);
        let (line, column) = self.report.position(place);
        (self.report.file_name(place).to_owned(), line, column)
    }

    /// The lines for people, and the JSON object.
    pub fn describe(&self) -> (String, Value) {
        let Coverage { assignments, arms, named_rules, .. } = &self.coverage;
        let machine = self.machine();
        let mut lines = String::new();
        let mut list = |verdict: &str, missed: &mut dyn Iterator<Item = (NodeId, &str)>| {
            let describe = |(node, text): (NodeId, &str)| {
                let (file, line, column) = self.position(node);
                let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
                lines += &format!("{verdict} {file}:{line}:{column}: {}\n", clip(&text, 80));
                let mut record = json!({"line": line, "column": column, "text": text});
                if file != self.program.name {
                    record["file"] = file.into();
                }
                record
            };
            missed.map(describe).collect::<Vec<_>>()
        };
        let unfired = assignments.iter().filter(|it| !it.1).map(|it| (it.0, machine.text(it.0)));
        let unfired = list("not fired", &mut { unfired });
        let with_line = |node| (node, rest_of_line(machine, node));
        let untaken = arms.iter().filter(|arm| arm.count == 0).map(|arm| with_line(arm.node));
        let untaken = list("not taken", &mut { untaken });
        let uncalled = named_rules.iter().filter(|it| it.1 == 0).map(|it| with_line(it.0));
        let uncalled = list("not called", &mut { uncalled });

        let name = &self.program.name;
        for (total, missed, noun, verb) in [
            (assignments.len(), unfired.len(), "assignment", "fired"),
            (arms.len(), untaken.len(), "arm", "taken"),
            (named_rules.len(), uncalled.len(), "named rule", "called"),
        ] {
            if total > 0 || verb == "fired" {
                let (reached, total) = (grouped((total - missed) as u64), count(total, noun));
                lines += &format!("coverage {name}: {reached} of {total} {verb}\n");
            }
        }
        let record = json!({
            "file": name,
            "assignments": assignments.len(),
            "unfired": unfired,
            "arms": arms.len(),
            "untaken": untaken,
            "rules": named_rules.len(),
            "uncalled": uncalled,
        });
        (lines, record)
    }
}

fn rest_of_line(machine: &Machine, node: NodeId) -> &str {
    let place = machine.place(node);
    let rest = &machine.places.files[place.file].text[place.start().into()..];
    let end = rest.char_indices().take(200).take_while(|(_, c)| !matches!(c, '\n' | '\r')).last();
    &rest[..end.map_or(0, |(at, last)| at + last.len_utf8())]
}

/// The counts of all tested files. Those of a file that several of them use add up.
#[derive(Default)]
pub struct Lcov(BTreeMap<String, FileCounts>);

#[derive(Default)]
struct FileCounts {
    /// By line and name.
    named_rules: BTreeMap<(usize, String), u64>,
    /// By the line and column of the rule, and then of the arm.
    arms: BTreeMap<(usize, usize), BTreeMap<(usize, usize), u64>>,
    /// By line and column.
    rules: BTreeMap<(usize, usize), u64>,
}

impl Lcov {
    pub fn add(&mut self, measured: &Measured) {
        let (machine, coverage) = (measured.machine(), &measured.coverage);
        for &(node, calls) in &coverage.named_rules {
            let (file, line, _) = measured.position(node);
            let name = machine.places.text(machine.focus(node)).to_owned();
            *self.0.entry(file).or_default().named_rules.entry((line, name)).or_default() += calls;
        }
        for arm in &coverage.arms {
            let ((file, line, column), own) =
                (measured.position(arm.owner), measured.position(arm.node));
            let arms = self.0.entry(file).or_default().arms.entry((line, column)).or_default();
            *arms.entry((own.1, own.2)).or_default() += arm.count;
        }
        for &(node, count) in &coverage.rules {
            let (file, line, column) = measured.position(node);
            *self.0.entry(file).or_default().rules.entry((line, column)).or_default() += count;
        }
    }

    /// A tracefile, as `geninfo` writes them.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (file, counts) in &self.0 {
            counts.write(&mut text, file).expect("a string takes any text");
        }
        text
    }
}

impl FileCounts {
    fn write(&self, out: &mut String, file: &str) -> std::fmt::Result {
        let totals = |out: &mut String, prefix: &str, counts: Vec<u64>| {
            let hit = counts.iter().filter(|&&count| count > 0).count();
            writeln!(out, "{prefix}F:{}\n{prefix}H:{hit}", counts.len())
        };
        writeln!(out, "SF:{}", file.replace(['\n', '\r'], " "))?;
        self.named_rules.keys().try_for_each(|(line, name)| writeln!(out, "FN:{line},{name}"))?;
        self.named_rules
            .iter()
            .try_for_each(|((_, name), calls)| writeln!(out, "FNDA:{calls},{name}"))?;
        totals(out, "FN", self.named_rules.values().copied().collect())?;
        for (block, (owner, arms)) in self.arms.iter().enumerate() {
            for (branch, count) in arms.values().enumerate() {
                let is_reached = self.rules.get(owner).is_some_and(|&count| count > 0);
                let taken = if is_reached { count.to_string() } else { "-".to_owned() };
                writeln!(out, "BRDA:{},{block},{branch},{taken}", owner.0)?;
            }
        }
        totals(out, "BR", self.arms.values().flat_map(|arms| arms.values().copied()).collect())?;
        // A line counts as often as its first rule.
        let mut lines = BTreeMap::new();
        self.rules.iter().for_each(|(&(line, _), &count)| _ = lines.entry(line).or_insert(count));
        lines.iter().try_for_each(|(line, count)| writeln!(out, "DA:{line},{count}"))?;
        totals(out, "L", lines.into_values().collect())?;
        writeln!(out, "end_of_record")
    }
}
