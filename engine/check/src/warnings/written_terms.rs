//! Visits the terms that the user wrote, outer ones first, knowing the kinds of the bound names.
//!
//! Each bound name has an id of its own, so what is learnt of one never has to be taken back.

use revasm_ir::value::Value;
use revasm_ir::{
    BinaryOp, Binder, Binding, Block, CommandKind, Machine, Rule, RuleKind, Term, TermKind,
};
use revasm_logic::Facts;

/// What a term's surroundings do with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A binder runs through it.
    Domain,
    /// `in` or `notin` searches it.
    Searched,
    /// It is compared with `nil`, so the writer knows that it may be that.
    ComparedWithNil,
    Other,
}

type Visit<'v> = &'v mut dyn FnMut(&Facts, &Term, Role);

/// The outermost blocks of all rules but bookkeeping.
pub(super) fn blocks(machine: &Machine) -> impl Iterator<Item = &Block> {
    machine.principal_bodies().chain(machine.exec_bodies())
}

pub(super) fn visit(facts: &mut Facts, visit: Visit) {
    let machine = facts.types.machine;
    let definitions = machine.symbols.iter().filter_map(|symbol| symbol.term.as_ref());
    let invariants = machine.invariants.iter().map(|invariant| &invariant.condition);
    let mut walker = Walker { facts, visit };
    definitions.chain(invariants).for_each(|term| walker.term(term, Role::Other));
    machine.fairness.iter().for_each(|fair| walker.term(&fair.condition, Role::Other));
    for property in &machine.properties {
        property.formula.each_term(&mut |term| walker.term(term, Role::Other));
    }
    blocks(machine).for_each(|block| walker.block(block));
    for command in machine.tests.iter().flat_map(|test| &test.commands) {
        match &command.kind {
            CommandKind::Set { args, value, .. } => {
                args.iter().chain([value]).for_each(|term| walker.term(term, Role::Other));
            }
            CommandKind::Check(term)
            | CommandKind::StepUntil(term)
            | CommandKind::Pick { value: term, .. } => {
                walker.term(term, Role::Other);
            }
            CommandKind::Init
            | CommandKind::Exec(_)
            | CommandKind::Run
            | CommandKind::Step(_)
            | CommandKind::Back(_)
            | CommandKind::BackAll => {}
        }
    }
}

struct Walker<'w, 't> {
    facts: &'w mut Facts<'t>,
    visit: Visit<'w>,
}

impl Walker<'_, '_> {
    fn block(&mut self, block: &[Rule]) {
        for rule in block.iter().filter(|rule| !rule.bookkeeping) {
            if let RuleKind::Forall { binders, .. } | RuleKind::Choose { binders, .. } = &rule.kind
            {
                self.binders(&binders.each);
                binders.filter.iter().for_each(|filter| self.term(filter, Role::Other));
            } else if let RuleKind::Let { bindings, .. } = &rule.kind {
                self.bindings(if rule.scaffold { &[] } else { bindings });
            } else {
                rule.each_term(|term| self.term(term, Role::Other));
            }
            rule.blocks().for_each(|inner| self.block(inner));
        }
    }

    fn binders(&mut self, binders: &[Binder]) {
        for binder in binders {
            self.term(&binder.domain, Role::Domain);
            self.facts.assume_binder(binder);
        }
    }

    fn bindings(&mut self, bindings: &[Binding]) {
        for binding in bindings {
            self.term(&binding.value, Role::Other);
            self.facts.assume_bound(binding.local, &binding.value);
        }
    }

    fn term(&mut self, term: &Term, role: Role) {
        if self.facts.types.machine.places.whole(term.node()).is_some() {
            (self.visit)(self.facts, term, role);
        }
        match term.kind() {
            TermKind::Comprehension(_, element, binders) => {
                self.binders(&binders.each);
                binders.filter.iter().chain([element]).for_each(|it| self.term(it, Role::Other));
            }
            TermKind::Quantified(_, binders, body) => {
                self.binders(binders);
                self.term(body, Role::Other);
            }
            TermKind::Let(bindings, body) => {
                self.bindings(bindings);
                self.term(body, Role::Other);
            }
            TermKind::Binary(operator, left, right) => {
                let role_beside = |other: &Term| match operator {
                    BinaryOp::Eq | BinaryOp::Ne if other.as_literal() == Some(&Value::Nil) => {
                        Role::ComparedWithNil
                    }
                    _ => Role::Other,
                };
                let searches = matches!(operator, BinaryOp::In | BinaryOp::NotIn);
                self.term(left, role_beside(right));
                self.term(right, if searches { Role::Searched } else { role_beside(left) });
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::If(..)
            | TermKind::Error => term.kind().each_child(|child| self.term(child, Role::Other)),
        }
    }
}
