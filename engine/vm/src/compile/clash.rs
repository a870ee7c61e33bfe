//! Tells whether a step might update one location twice. If not, no step is searched for a clash.

use rustc_hash::{FxHashMap, FxHashSet};

use revasm_ir::{Binder, Machine, Rule, RuleId, RuleKind, SymbolId, Term, TermKind};

type Written = FxHashSet<SymbolId>;

/// Copying callees' symbols can take quadratic time. Past this many, checking steps is cheaper.
const MAX_COPIED: usize = 1_000_000;

pub(super) fn is_possible(machine: &Machine, block: &[Rule]) -> bool {
    ClashSearch { machine, named_rules: FxHashMap::default(), copied: 0 }.parallel(block).is_none()
}

/// Its methods give the symbols that a rule may write, or `None` if it may clash.
struct ClashSearch<'a> {
    machine: &'a Machine,
    named_rules: FxHashMap<RuleId, Written>,
    copied: usize,
}

impl ClashSearch<'_> {
    fn parallel(&mut self, block: &[Rule]) -> Option<Written> {
        block.iter().try_fold(Written::default(), |before, rule| {
            let written = self.rule(rule)?;
            before.is_disjoint(&written).then(|| union(before, written))
        })
    }

    fn rule(&mut self, rule: &Rule) -> Option<Written> {
        match &rule.kind {
            RuleKind::Assign(assignment) => Some([assignment.symbol].into_iter().collect()),
            RuleKind::Seq(parts) => parts
                .iter()
                .try_fold(Written::default(), |all, it| Some(union(all, self.rule(it)?))),
            RuleKind::Forall { binders, body } if !keeps_bindings_apart(&binders.each, body) => {
                None
            }
            RuleKind::Call { rule: callee, .. } if self.machine[*callee].recursive => None,
            RuleKind::Call { rule: callee, .. } => {
                if !self.named_rules.contains_key(callee) {
                    let written = self.parallel(&self.machine[*callee].body)?;
                    self.named_rules.insert(*callee, written);
                }
                self.copied += self.named_rules[callee].len();
                (self.copied <= MAX_COPIED).then(|| self.named_rules[callee].clone())
            }
            // At most one of the blocks runs at a time. The updates of a domain never clash.
            RuleKind::If(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Par(_)
            | RuleKind::Let { .. }
            | RuleKind::Forall { .. }
            | RuleKind::Choose { .. }
            | RuleKind::While { .. }
            | RuleKind::Extend { .. }
            | RuleKind::Retract(_)
            | RuleKind::Error => rule
                .blocks()
                .try_fold(Written::default(), |all, it| Some(union(all, self.parallel(it)?))),
        }
    }
}

fn union(a: Written, b: Written) -> Written {
    let (mut large, small) = if a.len() < b.len() { (b, a) } else { (a, b) };
    large.extend(small);
    large
}

/// Whether each symbol is always assigned at the same arguments, with every binder among them.
fn keeps_bindings_apart(binders: &[Binder], body: &[Rule]) -> bool {
    let mut seen: FxHashMap<SymbolId, &[Term]> = FxHashMap::default();
    let mut apart = true;
    Rule::walk(body, &mut |rule| match &rule.kind {
        RuleKind::Assign(assignment) => {
            let args = &assignment.args[..];
            let is_argument = |binder: &Binder| {
                args.iter().any(|arg| *arg.kind() == TermKind::Local(binder.local))
            };
            apart &= *seen.entry(assignment.symbol).or_insert(args) == args
                && binders.iter().all(is_argument);
        }
        RuleKind::Call { .. } => apart = false,
        RuleKind::If(_)
        | RuleKind::Skip
        | RuleKind::Assert(_)
        | RuleKind::Par(_)
        | RuleKind::Seq(_)
        | RuleKind::Let { .. }
        | RuleKind::Forall { .. }
        | RuleKind::Choose { .. }
        | RuleKind::While { .. }
        | RuleKind::Extend { .. }
        | RuleKind::Retract(_)
        | RuleKind::Error => {}
    });
    apart
}
