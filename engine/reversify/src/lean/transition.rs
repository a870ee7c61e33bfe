//! What is known, at one place in the program, of the change of state that C is undoing.
//!
//! A transition has an old state, in which the rules were evaluated, and a new one, which C sees.
//! Each part of a `seq` is a transition of its own, from the state just before it to that just after.
//! Having undone the later parts, C sees what that part wrote. It also sees the updates of rules
//! beside the `seq`, which the part did not, so their symbols never count as untouched.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::options::Thresholds;
use crate::records::{Holds, Record};
use crate::shape::{Branch, Group, Writers};
use revasm_ir::{Binders, LocalId, SymbolId, Term, TermKind};
use revasm_logic::{Checkpoint, Facts, Kinds, Types};

pub(crate) struct Transition<'a> {
    /// Of the old state.
    pub facts: Facts<'a>,
    pub(super) thresholds: Thresholds,
    pub(super) knowledge: Knowledge,
    /// The variable of the program that counts the steps, if there is one.
    pub(super) counter: Option<SymbolId>,
    /// The loop variables, which C binds too.
    pub(super) available: Vec<LocalId>,
    pub(super) relational_records: FxHashSet<SymbolId>,
    writers: &'a Writers,
    /// The writers that take no part in this transition. The spans are disjoint.
    idle: Vec<Range<u32>>,
    /// The earlier arms of the `if` rules around, for one binding of the loops around.
    pub earlier_arms: Vec<Range<u32>>,
    /// Other turns of a loop, or other calls of this rule, may take other arms in the same step.
    repeats: bool,
    /// Tells apart the transitions of one named rule.
    pub id: u32,
    transitions: u32,
}

#[derive(Default)]
pub(super) struct Knowledge {
    /// For a term, the assignments known to have fired whose values mention it: location and value.
    pub equations: FxHashMap<Term, Vec<(Term, Term)>>,
    /// Old terms that are held by records.
    recorded: FxHashMap<Term, Term>,
    trail: Vec<Learned>,
}

enum Learned {
    Equation(Term),
    Record(Term),
}

/// How to get back to an outer place in the same transition.
pub(crate) struct Outer {
    facts: Checkpoint,
    trail: usize,
    available: usize,
    idle: usize,
    earlier_arms: usize,
    repeats: bool,
}

pub(crate) struct OuterTransition<'a> {
    place: Outer,
    facts: Option<Facts<'a>>,
    knowledge: Knowledge,
    id: u32,
}

impl<'a> Transition<'a> {
    pub fn new(
        types: &'a Types<'a>,
        writers: &'a Writers,
        counter: Option<SymbolId>,
        thresholds: Thresholds,
    ) -> Self {
        Self {
            thresholds,
            facts: Facts::new(types),
            knowledge: Knowledge::default(),
            counter,
            available: Vec::new(),
            relational_records: FxHashSet::default(),
            writers,
            idle: Vec::new(),
            earlier_arms: Vec::new(),
            repeats: false,
            id: 0,
            transitions: 0,
        }
    }

    /// Whether `symbol` is the same in the new state as in the old.
    pub(super) fn is_untouched(&self, symbol: SymbolId) -> bool {
        let total = self.writers.total(symbol);
        total == self.idle.iter().map(|span| self.writers.within(symbol, span)).sum::<usize>()
    }

    pub fn here(&self) -> Outer {
        Outer {
            facts: self.facts.checkpoint(),
            trail: self.knowledge.trail.len(),
            available: self.available.len(),
            idle: self.idle.len(),
            earlier_arms: self.earlier_arms.len(),
            repeats: self.repeats,
        }
    }

    pub fn leave(&mut self, outer: Outer) {
        self.facts.retract(outer.facts);
        for learned in self.knowledge.trail.drain(outer.trail..) {
            match learned {
                Learned::Equation(term) => {
                    _ = self.knowledge.equations.get_mut(&term).and_then(Vec::pop)
                }
                Learned::Record(term) => _ = self.knowledge.recorded.remove(&term),
            }
        }
        self.available.truncate(outer.available);
        self.idle.truncate(outer.idle);
        self.earlier_arms.truncate(outer.earlier_arms);
        self.repeats = outer.repeats;
    }

    /// The step succeeded, so the group's assertions held, its values had their declared types,
    /// and no other update contradicted its own: each location now holds its old right side.
    pub fn enter_group(&mut self, group: &Group) -> Outer {
        let outer = self.here();
        group.asserts.iter().for_each(|condition| self.facts.assume(condition, true));
        for write in group.writes() {
            let symbol = write.assignment.symbol;
            self.facts
                .assume_kinds(&write.value, Kinds::of_type(self.facts.types.machine[symbol].ty));
            if write.value.size() <= self.thresholds.equation {
                write.value.walk(&mut |part| {
                    if matches!(part.kind(), TermKind::Apply(..) | TermKind::Local(_)) {
                        self.knowledge
                            .equations
                            .entry(part.clone())
                            .or_default()
                            .push((write.location.clone(), write.value.clone()));
                        self.knowledge.trail.push(Learned::Equation(part.clone()));
                    }
                });
            }
        }
        outer
    }

    /// C's term for `old`, if a record holds it.
    pub(super) fn recorded(&self, old: &Term) -> Option<&Term> {
        self.knowledge.recorded.get(old)
    }

    pub fn remember(&mut self, old: &Term, record: &Record) {
        if record.holds == Holds::Truth {
            self.relational_records.insert(record.symbol);
        }
        self.hold(old, &record.read());
    }

    /// Whether the old `variable` could be recomputed if the rest of `all` were recorded.
    pub(super) fn follows_from_others(&mut self, variable: &Term, all: &[Term]) -> bool {
        let outer = self.here();
        all.iter().filter(|other| *other != variable).for_each(|other| self.hold(other, other));
        let follows = self.old(variable).is_some();
        self.leave(outer);
        follows
    }

    fn hold(&mut self, old: &Term, now: &Term) {
        if !self.knowledge.recorded.contains_key(old) {
            self.knowledge.recorded.insert(old.clone(), now.clone());
            self.knowledge.trail.push(Learned::Record(old.clone()));
        }
    }

    fn set_idle(&mut self, span: Range<u32>) {
        if !self.repeats {
            self.idle.push(span);
        }
    }

    /// Where the guard of branch `index` is tried. The caller assumes the earlier guards false.
    pub(super) fn enter_guard(&mut self, branches: &[Branch], index: usize) -> Outer {
        let (outer, earlier) =
            (self.here(), branches[0].group.span.start..branches[index].group.span.start);
        self.earlier_arms.push(earlier.clone());
        self.set_idle(earlier);
        outer
    }

    pub(super) fn enter_branch(&mut self, branches: &[Branch], index: usize) -> Outer {
        let outer = self.enter_guard(branches, index);
        self.set_idle(branches[index].group.span.end..branches[branches.len() - 1].group.span.end);
        branches[index].assume_taken(&mut self.facts);
        outer
    }

    pub fn enter_loop(&mut self, binders: &Binders) -> Outer {
        let outer = self.here();
        self.available.extend(binders.each.iter().map(|binder| binder.local));
        self.repeats = true;
        outer
    }

    /// The first part starts in the state that the guards around speak of; the others do not.
    pub fn enter_part(&mut self, parts: &[Group], index: usize) -> OuterTransition<'a> {
        let (outer, span) = (self.begin_inner(index > 0), parts[index].span.clone());
        self.set_idle(parts[0].span.start..span.start);
        self.set_idle(span.end..parts[parts.len() - 1].span.end);
        outer
    }

    /// Of the state in which a round of a `while` starts, only the condition is known.
    pub fn enter_round(&mut self, condition: &Term) -> OuterTransition<'a> {
        let outer = self.begin_inner(true);
        self.facts.assume(condition, true);
        outer
    }

    /// Begins an inner transition, which [`Self::end_inner`] ends.
    fn begin_inner(&mut self, in_another_state: bool) -> OuterTransition<'a> {
        self.transitions += 1;
        let fresh = Facts::new(self.facts.types);
        OuterTransition {
            place: self.here(),
            facts: in_another_state.then(|| std::mem::replace(&mut self.facts, fresh)),
            knowledge: std::mem::take(&mut self.knowledge),
            id: std::mem::replace(&mut self.id, self.transitions),
        }
    }

    pub fn end_inner(&mut self, outer: OuterTransition<'a>) {
        if let Some(facts) = outer.facts {
            self.facts = facts;
        }
        (self.knowledge, self.id) = (outer.knowledge, outer.id);
        self.leave(outer.place);
    }

    /// Nothing is known of the callers of a rule that has several.
    pub fn enter_keyed_rule(&mut self) {
        *self = Self {
            repeats: true,
            ..Self::new(self.facts.types, self.writers, self.counter, self.thresholds)
        };
    }
}
