//! The places at which a run can stop, and which of them a line or a rule's name means.

use revasm_engine::ir::{LocalId, Machine, NodeId, Rule, RuleKind};
use revasm_syntax::TextRange;

use crate::program::Program;
use crate::protocol::arguments::AtLine;

/// A rule, or an arm of an `if`, that `program` reaches.
pub(crate) struct Site<'a> {
    pub node: NodeId,
    /// For an arm, that of its keyword.
    pub range: TextRange,
    pub rule: &'a Rule,
    /// The names bound there, the outermost first.
    pub scope: Vec<LocalId>,
}

impl Site<'_> {
    fn holds_rules(&self) -> bool {
        self.rule.blocks().next().is_some()
    }
}

/// In source order.
pub(crate) fn all(machine: &Machine) -> Vec<Site<'_>> {
    let mut sites = Vec::new();
    for (_, params, body) in bodies(machine) {
        collect(machine, body, &mut params.to_vec(), &mut sites);
    }
    sites.sort_by_key(|site| site.range.start());
    sites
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
    sites: &mut Vec<Site<'a>>,
) {
    for rule in block {
        let outer = scope.len();
        scope.extend(rule.bound_locals());
        let site = |node| Site { node, range: machine.range(node), rule, scope: scope.clone() };
        match &rule.kind {
            RuleKind::If(arms) => sites.extend(arms.iter().map(|arm| site(arm.node))),
            _ => sites.push(site(rule.node)),
        }
        for inner in rule.blocks() {
            collect(machine, inner, scope, sites);
            // The `else` of a `choose` does not see its names.
            scope.truncate(outer);
        }
    }
}

/// The sites that a breakpoint on a line stands for. There is at least one.
pub(super) fn on_line(program: &Program, at: AtLine) -> Result<Vec<Site<'_>>, String> {
    let machine = program.machine();
    let line = program.line(at.line).ok_or("the file has no such line")?;
    let touches = |range: TextRange| range.start() < line.end() && line.start() < range.end();
    let mut sites = all(machine);
    let in_body = |site: &Site| {
        bodies(machine).any(|(body, ..)| touches(body) && body.contains_range(site.range))
    };
    // The rest of an assignment belongs to it. Any other line without a rule means the next rule.
    let candidates = sites.iter().filter(|site| {
        site.range.start() >= line.start() || (!site.holds_rules() && touches(site.range))
    });
    let Some(first) = candidates.take(1).find(|site| in_body(site)) else {
        return Err(why_no_site(machine, touches).into());
    };
    let (line, _) = program.position(first.range.start());
    sites.retain(|site| program.position(site.range.start()).0 == line);
    if let Some(column) = at.column.filter(|_| line == at.line) {
        let passed = sites.partition_point(|site| program.position(site.range.start()).1 <= column);
        return Ok(vec![sites.swap_remove(passed.saturating_sub(1))]);
    }
    // On `if c then x := 1 end`, the assignment is the line's rule.
    if !sites.iter().all(Site::holds_rules) {
        sites.retain(|site| !site.holds_rules());
    }
    Ok(sites)
}

fn why_no_site(machine: &Machine, touches: impl Fn(TextRange) -> bool) -> &'static str {
    if bodies(machine).any(|(body, ..)| touches(body)) {
        "no rule follows this line in its block"
    } else if machine.init.iter().any(|init| touches(machine.range(init.node))) {
        "`init` fires before state 0, where debugging begins"
    } else if machine.inverse.iter().any(|inverse| touches(machine.range(inverse.node))) {
        "going back fires a generated inverse, not this one; breakpoints in `program` work both ways"
    } else if machine.rules.iter().any(|rule| touches(machine.range(rule.node))) {
        "`program` never calls this rule"
    } else {
        "a breakpoint needs a rule in `program`, or in a named rule that it calls"
    }
}
