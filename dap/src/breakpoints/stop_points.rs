//! The places at which a run can stop, and which of them a line or a rule's name means.

use revasm_engine::ir::{LocalId, LocalKind, Machine, NodeId, Rule, RuleKind};
use revasm_syntax::{FileId, Place};

use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::protocol::arguments::AtLine;

/// A rule, or an arm of an `if` or a `case`, that `program` reaches.
pub(crate) struct StopPoint<'a> {
    pub node: NodeId,
    /// For an arm, that of its keyword.
    pub place: Place,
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
    points.sort_by_key(|point| point.place.sort_key());
    points
}

/// Those that a file shows, in source order. A rule of a module stands for the same rule in the
/// copy that runs in its place.
pub(crate) fn in_file(machine: &Machine, file: FileId) -> Vec<StopPoint<'_>> {
    let mut points = all(machine);
    for (&id, original) in &machine.originals {
        let copy = machine.place(machine[id].node);
        let mut written = Vec::new();
        collect(machine, &original.body, &mut Vec::new(), &mut written);
        let running = points.iter().filter(|it| copy.contains(it.place));
        let principal = running.filter(|it| !it.rule.bookkeeping && !it.rule.scaffold);
        let moved = principal.zip(written).map(|(running, written)| StopPoint {
            place: written.place,
            scope: running.scope.clone(),
            ..*running
        });
        points.extend(moved.collect::<Vec<_>>());
    }
    points.retain(|point| point.place.file == file);
    points.sort_by_key(|point| point.place.start());
    points
}

/// `program` and the named rules that it reaches, each with its place and parameters.
fn bodies(machine: &Machine) -> impl Iterator<Item = (Place, &[LocalId], &[Rule])> {
    let reached = machine.reached_from(machine.program.iter().map(|program| &program.body));
    let rules = machine.rules.iter().zip(reached).filter(|(_, reached)| *reached);
    let rules = rules.map(|(rule, _)| (machine.place(rule.node), &rule.params[..], &rule.body[..]));
    machine
        .program
        .iter()
        .map(|program| (machine.place(program.node), &[][..], &program.body[..]))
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
            |node| StopPoint { node, place: machine.place(node), rule, scope: scope.clone() };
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
pub(super) fn on_line(
    program: &LoadedFile,
    file: FileId,
    at: AtLine,
) -> Result<Vec<StopPoint<'_>>> {
    let (machine, text) = (program.machine(), program.text(file));
    let line = text.line(at.line).ok_or(Error::NoSuchLine)?;
    let touches = |it: Place| it.file == file && it.start() < line.end() && line.start() < it.end();
    let mut points = in_file(machine, file);
    let in_body = |point: &StopPoint| {
        let originals = machine.originals.values().map(|rule| machine.place(rule.node));
        let mut bodies = bodies(machine).map(|(body, ..)| body).chain(originals);
        bodies.any(|body| touches(body) && body.contains(point.place))
    };
    // The rest of an assignment belongs to it. Any other line without a rule means the next rule.
    let candidates = points.iter().filter(|point| {
        point.place.start() >= line.start() || (!point.holds_rules() && touches(point.place))
    });
    let Some(first) = candidates.take(1).find(|point| in_body(point)) else {
        return Err(why_no_stop(machine, touches));
    };
    let (line, _) = text.position(first.place.start());
    points.retain(|point| text.position(point.place.start()).0 == line);
    if let Some(column) = at.column.filter(|_| line == at.line) {
        let passed = points.partition_point(|point| text.position(point.place.start()).1 <= column);
        return Ok(vec![points.swap_remove(passed.saturating_sub(1))]);
    }
    // On `if c then x := 1 end`, the assignment is the line's rule.
    if !points.iter().all(StopPoint::holds_rules) {
        points.retain(|point| !point.holds_rules());
    }
    Ok(points)
}

fn why_no_stop(machine: &Machine, touches: impl Fn(Place) -> bool) -> Error {
    if bodies(machine).any(|(body, ..)| touches(body)) {
        Error::NoRuleFollows
    } else if machine.init.iter().any(|init| touches(machine.place(init.node))) {
        Error::LineInInit
    } else if machine.inverse.iter().any(|inverse| touches(machine.place(inverse.node))) {
        Error::LineInInverse
    } else if machine.rules.iter().any(|rule| touches(machine.place(rule.node))) {
        Error::LineInUncalledRule
    } else {
        Error::LineOutsideRules
    }
}
