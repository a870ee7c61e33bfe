//! Finds out which arm of an `if` was taken.
//!
//! C tests the arms in a chain. Each test is true if its arm was taken and false if any arm still
//! in question was, and the last arm in question needs no test.

use std::collections::VecDeque;

use revasm_ir::{Arm, BinaryOp, Block, Rule, RuleKind, Term};

use super::arm_evidence::ArmEvidence;
use super::chain;
use crate::context::{Context, Undone};
use crate::explanation::Reason;
use crate::generated::arm;
use crate::planner::Planner;
use crate::records::{Holds, Record};
use crate::shape::{Branch, Group};

#[derive(Clone, PartialEq)]
enum Test {
    /// A recomputed guard, or evidence that the arm leaves in the state.
    Computed(Term),
    Recorded,
    /// No other arm is left.
    Last,
}

/// What can be told of one arm without a record.
#[derive(Default)]
struct Clues {
    /// The old guard, given that no earlier arm was taken.
    guard: Option<Term>,
    /// For each piece of evidence, whether it is there after this arm.
    answers: Vec<Option<bool>>,
}

impl<'m> Planner<'m, '_> {
    pub(super) fn undo_branches(&mut self, branches: &[Branch<'m>], context: &Context) -> Block {
        let tests = self.choose_tests(branches, context);
        let mut arms = self.write_tests(branches, &tests);

        let outer = self.transition.here();
        let mut untested = Vec::new();
        for (index, (branch, arm)) in branches.iter().zip(&mut arms).enumerate() {
            let undone = match arm {
                None => Undone::Regardless,
                Some(_) if branch.group.sure => Undone::IfFired,
                Some(_) => context.undone,
            };
            if let Some(arm) = arm {
                let known_from = |_: &mut Self| Reason::KnownFrom(arm.guard.clone());
                branch.group.writes().for_each(|write| self.explain(write, known_from));
            }
            let inside = self.transition.enter_branch(branches, index);
            let body = self.group(&branch.group, &Context { undone, ..context.clone() });
            self.transition.leave(inside);
            branch.assume_passed(&mut self.transition.facts);
            match arm {
                Some(arm) => _ = arm.body.splice(0..0, body),
                None => untested.extend(body),
            }
        }
        self.transition.leave(outer);

        // An arm with no test keeps records further in, and acts only if those are set. An arm at
        // the end of the chain that does just that needs no test either.
        let mut chain: Vec<Arm> =
            tests.iter().filter_map(|(index, _)| arms[*index].take()).collect();
        while let Some(last) = chain.pop_if(|arm| self.acts_only_on_records(&arm.body)) {
            untested.splice(0..0, last.body);
        }
        if !untested.is_empty() {
            chain.push(arm(None, untested));
        }
        chain::tidy(chain, self.options.thresholds.compared)
    }

    fn acts_only_on_records(&self, undo: &[Rule]) -> bool {
        let reads_record =
            |arm: &Arm| arm.guard.as_ref().is_some_and(|it| self.recorded_tests.contains(it));
        undo.iter()
            .all(|it| matches!(&it.kind, RuleKind::If(arms) if arms.iter().all(reads_record)))
    }

    /// Whether it does more than move the program's own counter, which C lowers in any case.
    fn needs_undo(&self, group: &Group) -> bool {
        let counter = self.records.counter;
        group.items.iter().any(|it| it.as_write().is_none_or(|it| it.assignment.symbol != counter))
    }

    /// The arms that C tests, in its order.
    fn choose_tests(&mut self, branches: &[Branch<'m>], context: &Context) -> Vec<(usize, Test)> {
        let is_possible = |&index: &usize| {
            let group = &branches[index].group;
            !group.dead && (group.updates() || context.undone != Undone::IfFired)
        };
        let mut open: VecDeque<usize> = (0..branches.len()).filter(is_possible).collect();
        let matters: Vec<bool> = branches.iter().map(|it| self.needs_undo(&it.group)).collect();
        // Only a rule that is sure to fire may have a record beside it.
        let can_record = |index: usize| matters[index] && branches[index].group.sure;
        if !context.is_reached() {
            return open
                .into_iter()
                .filter(|&it| can_record(it))
                .map(|it| (it, Test::Recorded))
                .collect();
        }

        let (evidence, mut clues) = self.find_clues(branches);
        let mut tests = Vec::new();
        let mut left_to_undo = open.iter().filter(|&&index| matters[index]).count();
        while left_to_undo > 0 {
            let next = (open.len() == 1)
                .then_some((0, Test::Last))
                .or_else(|| Some((0, Test::Computed(clues[open[0]].guard.take()?))))
                .or_else(|| self.told_by_evidence(&open, &evidence, &clues))
                .or_else(|| Some((open.iter().position(|&it| can_record(it))?, Test::Recorded)));
            let Some((index, test)) = next.and_then(|(at, test)| Some((open.remove(at)?, test)))
            else {
                break;
            };
            left_to_undo -= usize::from(matters[index]);
            tests.push((index, test));
        }
        // An arm with nothing to undo is tested only to rule it out, which a record does not need.
        let last_relative =
            tests.iter().rposition(|(index, test)| matters[*index] && *test != Test::Recorded);
        let later = tests.split_off(last_relative.unwrap_or(0));
        tests.extend(later.into_iter().filter(|(index, _)| matters[*index]));
        tests
    }

    /// The position in `open` of an arm that some evidence tells from all the others.
    fn told_by_evidence(
        &self,
        open: &VecDeque<usize>,
        evidence: &[ArmEvidence],
        clues: &[Clues],
    ) -> Option<(usize, Test)> {
        let test_for = |index: usize| {
            evidence.iter().enumerate().find_map(|(which, piece)| {
                let answer = clues[index].answers[which]?;
                let mut others = open.iter().filter(|&&other| other != index);
                others
                    .all(|&other| clues[other].answers[which] == Some(!answer))
                    .then(|| Test::Computed(self.transition.condition(piece, answer)))
            })
        };
        let candidates = open.iter().take(self.options.thresholds.compared);
        candidates.enumerate().find_map(|(at, &index)| Some((at, test_for(index)?)))
    }

    fn find_clues(&mut self, branches: &[Branch<'m>]) -> (Vec<ArmEvidence>, Vec<Clues>) {
        let transition = &mut self.transition;
        let evidence = transition.arm_evidence(branches);
        let (outer, mut clues) = (transition.here(), Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            let at_guard = transition.enter_guard(branches, index);
            let guard = branch.guard.as_ref().and_then(|guard| transition.old(guard));
            transition.leave(at_guard);

            let mut answers = Vec::new();
            if !evidence.is_empty() {
                let inside = transition.enter_branch(branches, index);
                transition.enter_group(&branch.group);
                answers.extend(evidence.iter().map(|it| transition.answer(it, &branch.group)));
                transition.leave(inside);
            }
            branch.assume_passed(&mut transition.facts);
            clues.push(Clues { guard, answers });
        }
        transition.leave(outer);
        (evidence, clues)
    }

    /// For each branch that is tested, C's arm: its condition, and the rule that clears its record.
    fn write_tests(
        &mut self,
        branches: &[Branch<'m>],
        tests: &[(usize, Test)],
    ) -> Vec<Option<Arm>> {
        let recorded: Vec<_> = tests.iter().filter(|(_, test)| *test == Test::Recorded).collect();
        let numbered = (recorded.len() > self.options.thresholds.boolean_arms).then(|| {
            self.declare(format!("Arm{}", branches[recorded[0].0].group.number()), Holds::Number)
        });
        let mut arms = vec![None; branches.len()];
        for (index, test) in tests {
            arms[*index] = Some(match test {
                Test::Computed(condition) => arm(Some(condition.clone()), Vec::new()),
                Test::Last => arm(None, Vec::new()),
                Test::Recorded => {
                    self.record_arm(&branches[*index].group, *index, numbered.as_ref())
                }
            });
        }
        arms
    }

    fn record_arm(&mut self, group: &Group<'m>, index: usize, numbered: Option<&Record>) -> Arm {
        let (record, value, condition) = match numbered {
            Some(record) => {
                let number = Term::int(index as i64 + 1);
                let condition = Term::binary(BinaryOp::Eq, &record.read(), &number);
                (record.clone(), number, condition)
            }
            None => {
                let record = self.declare(format!("Fire{}", group.number()), Holds::Truth);
                let condition = record.read();
                (record, Term::truth(true), condition)
            }
        };
        let site = group.anchor().expect("an arm that has something to undo has a rule");
        self.attach(site, vec![record.set(&site.keys, value)]);
        self.recorded_tests.insert(condition.clone());
        arm(Some(condition), vec![record.clear()])
    }
}
