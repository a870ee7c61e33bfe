//! Finds the `extend` rules that a step can reach twice with the same keys.
//!
//! `forall x in [1, 1]` takes two *turns* with one value. Mostly both do the same, so their records
//! agree. But each makes an element of its own. Inside the `extend`, that element tells the turns
//! apart. After it, in a later part of a `seq` or a later round, nothing can: there the turns must
//! still do the same, or else be sure to clash.
//!
//! What bookkeeping assigns is left out, or else B itself could not be stepped back.

use std::slice::from_ref;

use revasm_ir::{
    Assignment, Binder, LocalId, Machine, NodeId, Rule, RuleKind, SymbolId, Term, TermKind,
};
use revasm_logic::{Facts, Kinds, Types};
use rustc_hash::FxHashSet;

type Symbols = FxHashSet<SymbolId>;

/// The nodes of those rules. The error is one whose turns cannot be told apart afterwards.
pub(super) fn repeated_extends(
    program: &[Rule],
    types: &Types,
) -> Result<FxHashSet<NodeId>, NodeId> {
    let (machine, facts) = (types.machine, Facts::new(types));
    let (mut repeated, mut refused) = (FxHashSet::default(), None);
    if machine.has_domains() {
        machine.reaches(program, |rule| {
            if let RuleKind::Forall { binders, body } = &rule.kind
                && binders.each.iter().any(|it| may_take_a_value_twice(it, &facts))
            {
                let turn = Turn { machine, body };
                let rules = turn.outside_extends(body);
                repeated.extend(rules.iter().filter(|it| is_extend(it)).map(|it| it.node));
                refused = rules.into_iter().find_map(|it| turn.diverging_extend(it));
            }
            refused.is_some()
        });
    }
    refused.map_or(Ok(repeated), Err)
}

struct Turn<'m> {
    machine: &'m Machine,
    /// Of the loop.
    body: &'m [Rule],
}

impl<'m> Turn<'m> {
    /// An `extend` in this `seq` or `while` whose updates the later parts or rounds depend on.
    fn diverging_extend(&self, rule: &'m Rule) -> Option<NodeId> {
        let feeding = |block: &'m [Rule], later: &Symbols| {
            let mut extends = self.outside_extends(block).into_iter().filter(|it| is_extend(it));
            let found =
                extends.find(|it| !self.updated(it).is_disjoint(later) && !self.turns_clash(it));
            found.map(|it| it.node)
        };
        if let RuleKind::While { body, .. } = &rule.kind {
            return feeding(body, &self.depended_on(rule));
        }
        let RuleKind::Seq(parts) = &rule.kind else { return None };
        let mut later = Symbols::default();
        parts.windows(2).rev().find_map(|pair| {
            later.extend(self.depended_on(&pair[1]));
            feeding(&pair[..1], &later)
        })
    }

    /// The rules that `block` reaches. An `extend` is among them, but not what is in it.
    fn outside_extends(&self, block: &'m [Rule]) -> Vec<&'m Rule> {
        let (mut found, mut pending, mut called) = (Vec::new(), vec![block], FxHashSet::default());
        while let Some(block) = pending.pop() {
            for rule in block {
                found.push(rule);
                pending.extend(rule.blocks().filter(|_| !is_extend(rule)).map(Vec::as_slice));
                let callee = rule.callee().filter(|&it| called.insert(it));
                pending.extend(callee.map(|it| &self.machine[it].body[..]));
            }
        }
        found
    }

    /// The symbols that `rule` assigns and the domains that it extends.
    fn updated(&self, rule: &Rule) -> Symbols {
        let mut found = Symbols::default();
        self.machine.reaches(from_ref(rule), |inner| {
            found.extend(principal_assignment(inner).map(|it| it.symbol));
            if let RuleKind::Extend { domain, .. } = inner.kind {
                found.extend(self.machine[domain].elements);
            }
            false
        });
        found
    }

    /// The symbols whose values decide what `rule` does or records. An `extend` has its own keys, so
    /// it may read anything. But C would restore a location that two turns share twice at once.
    fn depended_on(&self, rule: &'m Rule) -> Symbols {
        let (mut assigned, mut terms) = (Symbols::default(), Vec::new());
        for inner in self.outside_extends(from_ref(rule)) {
            inner.each_term(|term| terms.push(term));
            assigned.extend(principal_assignment(inner).map(|it| it.symbol));
            if let RuleKind::Extend { locals, body, .. } = &inner.kind {
                let is_shared =
                    |it: &&Assignment| !it.args.iter().any(|arg| is_one_of(arg, locals));
                self.machine.reaches(body, |it| {
                    assigned.extend(principal_assignment(it).filter(is_shared).map(|it| it.symbol));
                    false
                });
            }
        }
        &assigned | &self.read_by(terms)
    }

    /// Also through the bodies of derived functions, and of the rules that `enabled` tries.
    fn read_by(&self, mut pending: Vec<&'m Term>) -> Symbols {
        let (machine, mut read, mut tried) =
            (self.machine, Symbols::default(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            let mut rules = Vec::new();
            term.walk(&mut |part| {
                if let Some((id, _)) = part.as_application().filter(|(id, _)| read.insert(*id)) {
                    pending.extend(&machine[id].term);
                } else if let TermKind::Enabled(id, _) = part.kind() {
                    rules.push(*id);
                }
            });
            while let Some(id) = rules.pop() {
                if tried.insert(id) {
                    Rule::walk(&machine[id].body, &mut |rule| {
                        rule.each_term(|term| pending.push(term));
                        rules.extend(rule.callee());
                    });
                }
            }
        }
        read
    }

    /// Whether each turn puts its element in the same location, which it does not assign again.
    fn turns_clash(&self, extend: &Rule) -> bool {
        let RuleKind::Extend { locals, body, .. } = &extend.kind else { return false };
        let is_same_in_each_turn =
            |arg: &Term| self.machine.is_static(arg) && !locals.iter().any(|&it| arg.mentions(it));
        body.iter().filter_map(principal_assignment).any(|it| {
            let overwrites = |rule: &Rule| {
                principal_assignment(rule)
                    .is_some_and(|other| other.symbol == it.symbol && !std::ptr::eq(it, other))
            };
            is_one_of(&it.value, locals)
                && it.args.iter().all(is_same_in_each_turn)
                && !self.machine.reaches(self.body, overwrites)
        })
    }
}

/// A pattern may leave out the part in which two values differ.
pub(crate) fn may_take_a_value_twice(binder: &Binder, facts: &Facts) -> bool {
    binder.hidden || facts.kinds(&binder.domain).may_be(Kinds::LIST)
}

pub(crate) fn is_extend(rule: &Rule) -> bool {
    matches!(rule.kind, RuleKind::Extend { .. })
}

fn principal_assignment(rule: &Rule) -> Option<&Assignment> {
    rule.as_assignment().filter(|_| !rule.bookkeeping)
}

fn is_one_of(term: &Term, locals: &[LocalId]) -> bool {
    term.as_local().is_some_and(|id| locals.contains(&id))
}
