//! The places at which a run can stop, and which of them a line or a rule's name means.

use revasm_engine::ir::{LocalId, LocalKind, Machine, NodeId, Rule, RuleKind};
use revasm_syntax::TextRange;

use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::protocol::arguments::AtLine;

/// A rule, or an arm of an `if` or a `case`, that `program` reaches.
pub(crate) struct StopPoint<'a> {
    pub node: NodeId,
    /// For an arm, that of its keyword.
    pub range: TextRange,
    pub rule: &'a Rule,
    /// The names bound there, the outermost first.
    pub scope: Vec<LocalId>,
}

impl StopPoint<'_> {
    fn holds_rules(&self) -> bool {
        self.rule.blocks().next().is_some()
    }
}

/// In source order.
pub(crate) fn all(machine: &Machine) -> Vec<StopPoint<'_>> {
    let mut points = Vec::new();
    for (_, params, body) in bodies(machine) {
        collect(machine, body, &mut params.to_vec(), &mut points);
    }
    points.sort_by_key(|point| point.range.start());
    points
}

/// `program` and the named rules that it reaches, each with its range and parameters.
fn bodies(machine: &Machine) -> impl Iterator<Item = (TextRange, &[LocalId], &[Rule])> {
    let reached = machine.reached_from(machine.program.iter().map(|program| &program.body));
    let rules = machine.rules.iter().zip(reached).filter(|(_, reached)| *reached);
    let rules = rules.map(|(rule, _)| (machine.range(rule.node), &rule.params[..], &rule.body[..]));
    machine
        .program
        .iter()
        .map(|program| (machine.range(program.node), &[][..], &program.body[..]))
        .chain(rules)
}

fn collect<'a>(
    machine: &Machine,
    block: &'a [Rule],
    scope: &mut Vec<LocalId>,
    points: &mut Vec<StopPoint<'a>>,
) {
    for rule in block {
        let outer = scope.len();
        let is_named = |&local: &LocalId| machine[local].kind != LocalKind::Unnamed;
        scope.extend(rule.bound_locals().into_iter().filter(is_named));
        let point =
            |node| StopPoint { node, range: machine.range(node), rule, scope: scope.clone() };
        if let RuleKind::If(arms) = &rule.kind {
            points.extend(machine.is_case(rule).then(|| point(rule.node)));
            points.extend(arms.iter().map(|arm| point(arm.node)));
        } else {
            points.push(point(rule.node));
        }
        for inner in rule.blocks() {
            collect(machine, inner, scope, points);
            // The `else` of a `choose` does not see its names.
            scope.truncate(outer);
        }
    }
}

/// The stop points that a breakpoint on a line stands for. There is at least one.
pub(super) fn on_line(program: &LoadedFile, at: AtLine) -> Result<Vec<StopPoint<'_>>> {
    let machine = program.machine();
    let line = program.line(at.line).ok_or(Error::NoSuchLine)?;
    let touches = |range: TextRange| range.start() < line.end() && line.start() < range.end();
    let mut points = all(machine);
    let in_body = |point: &StopPoint| {
        bodies(machine).any(|(body, ..)| touches(body) && body.contains_range(point.range))
    };
    // The rest of an assignment belongs to it. Any other line without a rule means the next rule.
    let candidates = points.iter().filter(|point| {
        point.range.start() >= line.start() || (!point.holds_rules() && touches(point.range))
    });
    let Some(first) = candidates.take(1).find(|point| in_body(point)) else {
        return Err(why_no_stop(machine, touches));
    };
    let (line, _) = program.position(first.range.start());
    points.retain(|point| program.position(point.range.start()).0 == line);
    if let Some(column) = at.column.filter(|_| line == at.line) {
        let passed =
            points.partition_point(|point| program.position(point.range.start()).1 <= column);
        return Ok(vec![points.swap_remove(passed.saturating_sub(1))]);
    }
    // On `if c then x := 1 end`, the assignment is the line's rule.
    if !points.iter().all(StopPoint::holds_rules) {
        points.retain(|point| !point.holds_rules());
    }
    Ok(points)
}

fn why_no_stop(machine: &Machine, touches: impl Fn(TextRange) -> bool) -> Error {
    if bodies(machine).any(|(body, ..)| touches(body)) {
        Error::NoRuleFollows
    } else if machine.init.iter().any(|init| touches(machine.range(init.node))) {
        Error::LineInInit
    } else if machine.inverse.iter().any(|inverse| touches(machine.range(inverse.node))) {
        Error::LineInInverse
    } else if machine.rules.iter().any(|rule| touches(machine.range(rule.node))) {
        Error::LineInUncalledRule
    } else {
        Error::LineOutsideRules
    }
}
