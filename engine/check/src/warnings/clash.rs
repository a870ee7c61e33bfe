//! The `clash` warning: whenever one assignment fires so does another, with a different value.

use rustc_hash::{FxHashMap, FxHashSet};

use revasm_ir::{
    Assignment, BinaryOp, Binders, Machine, NodeId, Place, Rule, RuleKind, SymbolId, Term, TermKind,
};
use revasm_logic::{Facts, Kinds, Outcomes};
use revasm_syntax::{Diagnostic, DiagnosticCode};

/// Each assignment is compared with this many of its symbol's on either side, to stay linear.
const NEIGHBOURS: usize = 8;
const LONGEST_PATH: usize = 32;

/// Something that must be so for an assignment to fire.
#[derive(Clone, Copy)]
enum Need<'m> {
    Guard(&'m Term, bool),
    /// It is in a loop or a choice, which only a rule in the same one is sure to share.
    Within(Place),
}

struct Writer<'m> {
    rule: &'m Rule,
    assignment: &'m Assignment,
    /// Its last need, from which the others follow.
    need: Option<usize>,
    /// The innermost part of a `seq`, or `while`, that holds it. Other parts run in other states.
    part: Option<NodeId>,
}

pub(super) struct Clashes<'m> {
    machine: &'m Machine,
    writers: FxHashMap<SymbolId, Vec<Writer<'m>>>,
    needs: Vec<(Need<'m>, Option<usize>)>,
    reported: FxHashSet<NodeId>,
}

impl<'m> Clashes<'m> {
    pub fn new(machine: &'m Machine, body: &'m [Rule]) -> Self {
        let mut clashes = Self {
            machine,
            writers: FxHashMap::default(),
            needs: Vec::new(),
            reported: FxHashSet::default(),
        };
        clashes.collect(body, None, None);
        clashes
    }

    fn need(&mut self, need: Need<'m>, outer: Option<usize>) -> Option<usize> {
        self.needs.push((need, outer));
        Some(self.needs.len() - 1)
    }

    fn collect(&mut self, block: &'m [Rule], need: Option<usize>, part: Option<NodeId>) {
        for rule in block.iter().filter(|rule| !rule.bookkeeping) {
            match &rule.kind {
                RuleKind::Assign(assignment) => self
                    .writers
                    .entry(assignment.symbol)
                    .or_default()
                    .push(Writer { rule, assignment, need, part }),
                RuleKind::If(arms) => {
                    let mut tried = need;
                    for arm in arms {
                        let taken = arm
                            .guard
                            .as_ref()
                            .map_or(tried, |guard| self.need(Need::Guard(guard, true), tried));
                        self.collect(&arm.body, taken, part);
                        tried = arm
                            .guard
                            .as_ref()
                            .map_or(tried, |guard| self.need(Need::Guard(guard, false), tried));
                    }
                }
                RuleKind::Seq(parts) if !rule.scaffold => {
                    parts
                        .iter()
                        .for_each(|it| self.collect(std::slice::from_ref(it), None, Some(it.node)));
                }
                RuleKind::While { body, .. } => self.collect(body, None, Some(rule.node)),
                RuleKind::Forall { .. } | RuleKind::Choose { .. } => {
                    for inner in rule.blocks().filter(|inner| !inner.is_empty()) {
                        let [first, last] = [&inner[0], &inner[inner.len() - 1]]
                            .map(|it| self.machine.place(it.node));
                        let within = self.need(
                            Need::Within(first.with_range(first.range.cover(last.range))),
                            need,
                        );
                        self.collect(inner, within, part);
                    }
                }
                RuleKind::Par(body)
                | RuleKind::Seq(body)
                | RuleKind::Extend { body, .. }
                | RuleKind::Let { body, .. } => self.collect(body, need, part),
                RuleKind::Skip
                | RuleKind::Assert(_)
                | RuleKind::Retract(_)
                | RuleKind::Call { .. }
                | RuleKind::Error => {}
            }
        }
    }

    /// `facts` are those that hold where `rule` fires.
    pub fn check(&mut self, facts: &Facts, rule: &Rule, found: &mut Vec<Diagnostic>) {
        if let RuleKind::Forall { binders, body } = &rule.kind {
            found.extend(body.iter().filter_map(|inner| loop_clash(facts, binders, inner)));
        }
        let RuleKind::Assign(assignment) = &rule.kind else { return };
        let writers = &self.writers[&assignment.symbol];
        let place = |rule: &Rule| self.machine.place(rule.node);
        let own =
            writers.partition_point(|writer| place(writer.rule).start() < place(rule).start());
        let near =
            &writers[own.saturating_sub(NEIGHBOURS)..writers.len().min(own + NEIGHBOURS + 1)];
        let clashes = |other: &&Writer| {
            other.part == writers[own].part
                && self.fires_too(facts, other, rule)
                && conflict(facts, assignment, other.assignment)
        };
        let Some(other) = near.iter().filter(|other| other.rule.node != rule.node).find(clashes)
        else {
            return;
        };
        let (first, second) = if place(other.rule).start() < place(rule).start() {
            (other.rule, rule)
        } else {
            (rule, other.rule)
        };
        if self.reported.insert(second.node) {
            let message = format!(
                "this and another assignment fire together, and give `{}` different values",
                facts.types.machine[assignment.symbol].name
            );
            let warning = Diagnostic::warning(DiagnosticCode::Clash, place(second), message)
                .with_related(place(first), "the other assignment");
            found.push(warning.with_hint("a step that reaches both fails; keep them apart with `else`, or put them in order with `seq`"));
        }
    }

    fn fires_too(&self, facts: &Facts, other: &Writer, rule: &Rule) -> bool {
        let path =
            std::iter::successors(other.need, |&at| self.needs[at].1).map(|at| self.needs[at].0);
        path.enumerate().all(|(length, need)| {
            length < LONGEST_PATH
                && match need {
                    Need::Guard(guard, truth) => facts.decide(guard) == Some(truth),
                    Need::Within(body) => body.contains(self.machine.place(rule.node)),
                }
        })
    }
}

fn conflict(facts: &Facts, a: &Assignment, b: &Assignment) -> bool {
    if a.value == b.value {
        return false;
    }
    let same_place =
        a.args.iter().zip(&b.args).all(|(x, y)| {
            !x.has_error() && facts.outcomes(x, y).within(Outcomes::EQUAL) == Some(true)
        });
    // `x + 1` and `x - 1` are both `nil` if x is no number, but nobody means that.
    let offset_apart = facts.kinds(&a.value).may_be(Kinds::NUMBER)
        && a.value.split_offset().0 == b.value.split_offset().0
        && a.value.split_offset().1 != b.value.split_offset().1;
    let negated = *a.value.kind() == *facts.negate(&b.value).kind();
    same_place
        && (offset_apart || negated || !facts.outcomes(&a.value, &b.value).may_be(Outcomes::EQUAL))
}

/// `forall i in 1..3 do x := i end`
fn loop_clash(facts: &Facts, binders: &Binders, rule: &Rule) -> Option<Diagnostic> {
    let (RuleKind::Assign(assignment), [binder], None) =
        (&rule.kind, &binders.each[..], &binders.filter)
    else {
        return None;
    };
    let machine = facts.types.machine;
    let has_two = match binder.domain.kind() {
        TermKind::Binary(BinaryOp::Range, low, high) => facts.outcomes(low, high) == Outcomes::LESS,
        TermKind::Collection(_, elements) => {
            matches!(&elements[..], [a, b, ..] if !facts.outcomes(a, b).may_be(Outcomes::EQUAL))
        }
        TermKind::Members(id) => machine[*id].members.len() > 1,
        TermKind::Literal(_)
        | TermKind::Local(_)
        | TermKind::Apply(..)
        | TermKind::Builtin(..)
        | TermKind::Pick { .. }
        | TermKind::Enabled(..)
        | TermKind::Unary(..)
        | TermKind::Binary(..)
        | TermKind::And(_)
        | TermKind::Or(_)
        | TermKind::Comprehension(..)
        | TermKind::Quantified(..)
        | TermKind::If(..)
        | TermKind::Let(..)
        | TermKind::Error => false,
    };
    let varies = *assignment.value.kind() == TermKind::Local(binder.local);
    let one_place = !assignment.args.iter().any(|argument| argument.mentions(binder.local));
    (has_two && varies && one_place && !rule.bookkeeping).then(|| {
        let message = format!(
            "each turn of the loop gives `{}` a different value",
            machine[assignment.symbol].name
        );
        Diagnostic::warning(DiagnosticCode::Clash, machine.place(rule.node), message)
            .with_related(machine.focus(machine[binder.local].node), "all of these fire at once")
            .with_hint("`forall` runs in parallel; to take one value, use `choose`")
    })
}
