//! What `enabled` means.
//!
//! Until a rule makes its first update the state is unchanged, also inside `seq` and `while`. So
//! whether there is one, for some choices, is a condition on the present state alone.

use rustc_hash::FxHashSet;

use crate::ids::RuleId;
use crate::machine::Machine;
use crate::operator::{BinaryOp, Collection, Quantifier, UnaryOp};
use crate::rule::{Rule, RuleKind};
use crate::term::{Binders, Term, TermKind};
use crate::value::Value;

impl Machine {
    /// The value of `enabled(rule(…))`, as a term over the rule's principal parameters. The calls in
    /// the rule's body are [`TermKind::Enabled`] in it.
    pub fn enabling_condition(&self, rule: RuleId) -> Term {
        self.any_enabled(&self[rule].body)
    }

    /// Visits the parts of all the conditions that `enabled(rule(…))` may evaluate.
    pub fn walk_enabling_conditions(&self, rule: RuleId, visit: &mut impl FnMut(&Term)) {
        let (mut pending, mut seen) = (vec![rule], FxHashSet::from_iter([rule]));
        while let Some(rule) = pending.pop() {
            self.enabling_condition(rule).walk(&mut |part| {
                if let TermKind::Enabled(callee, _) = part.kind()
                    && seen.insert(*callee)
                {
                    pending.push(*callee);
                }
                visit(part);
            });
        }
    }

    /// Whether `retract element` makes an update.
    pub fn is_retractable(&self, element: &Term) -> Term {
        let of_domains = self.enums.iter().filter_map(|domain| {
            let elements = Term::apply(domain.elements?, Vec::new());
            let is_present = Term::binary(BinaryOp::In, element, &elements);
            if domain.members.is_empty() {
                return Some(is_present);
            }
            let named = domain.member_ids().map(|id| Term::literal(Value::Member(id)));
            let named = TermKind::Collection(Collection::Set, named.collect()).into();
            Some(both(is_present, Term::binary(BinaryOp::NotIn, element, &named)))
        });
        any(of_domains.collect())
    }

    fn any_enabled(&self, block: &[Rule]) -> Term {
        any(block.iter().filter(|it| !it.bookkeeping).map(|it| self.is_enabled(it)).collect())
    }

    fn is_enabled(&self, rule: &Rule) -> Term {
        let kind = match &rule.kind {
            RuleKind::Assign(_) | RuleKind::Extend { .. } | RuleKind::Error => {
                return Term::truth(true);
            }
            RuleKind::Skip => return Term::truth(false),
            RuleKind::Retract(element) => return self.is_retractable(element),
            RuleKind::Par(body) | RuleKind::Seq(body) => return self.any_enabled(body),
            RuleKind::Let { body, .. } if rule.scaffold => return self.any_enabled(body),
            RuleKind::While { condition, body } => {
                return both(condition.clone(), self.any_enabled(body));
            }
            RuleKind::Forall { binders, body } => return exists(binders, self.any_enabled(body)),
            RuleKind::Choose { binders, body, otherwise, .. } => {
                let chosen = exists(binders, self.any_enabled(body));
                let otherwise = self.any_enabled(otherwise);
                if otherwise.as_truth() == Some(false) {
                    return chosen;
                }
                let none = Term::unary(UnaryOp::Not, &exists(binders, Term::truth(true)));
                TermKind::Or(vec![chosen, both(none, otherwise)])
            }
            RuleKind::Assert(condition) => TermKind::Unary(UnaryOp::Not, condition.clone()),
            RuleKind::Let { bindings, body } => {
                TermKind::Let(bindings.clone(), self.any_enabled(body))
            }
            RuleKind::If(arms) => {
                let guard =
                    |guard: &Option<Term>| guard.clone().unwrap_or_else(|| Term::truth(true));
                let arms = arms.iter().map(|arm| (guard(&arm.guard), self.any_enabled(&arm.body)));
                TermKind::If(arms.collect(), Term::truth(false))
            }
            RuleKind::Call { rule, args, .. } => {
                let given = args.iter().zip(&self[*rule].params);
                let principal = given.filter(|(_, param)| !self[**param].ancillary);
                TermKind::Enabled(*rule, principal.map(|(arg, _)| arg.clone()).collect())
            }
        };
        Term::new(kind, rule.node)
    }
}

fn any(mut operands: Vec<Term>) -> Term {
    if operands.iter().any(|it| it.as_truth() == Some(true)) {
        return Term::truth(true);
    }
    operands.retain(|it| it.as_truth().is_none());
    match &operands[..] {
        [] => Term::truth(false),
        [only] => only.clone(),
        _ => TermKind::Or(operands).into(),
    }
}

fn both(first: Term, second: Term) -> Term {
    if second.as_truth() == Some(true) { first } else { TermKind::And(vec![first, second]).into() }
}

fn exists(binders: &Binders, condition: Term) -> Term {
    let condition = match &binders.filter {
        Some(filter) => both(filter.clone(), condition),
        None => condition,
    };
    TermKind::Quantified(Quantifier::Exists, binders.each.clone(), condition).into()
}
