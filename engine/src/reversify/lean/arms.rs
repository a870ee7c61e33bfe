//! Finds out which arm of an `if` was taken.
//!
//! C tests the arms in a chain. Each test is true if its arm was taken and false if any arm still
//! in question was, and the last arm in question needs no test.

use std::collections::VecDeque;

use super::Reason;
use super::old_values::negation;
use super::telltales::Telltale;
use crate::print::Code;
use crate::reversify::plan::{Planner, Reach};
use crate::reversify::records::Holds;
use crate::reversify::shape::{Case, Group, Item};
use revasm_ir::{BinaryOp, Term};

/// From this many arms with records, one record holds the arm's number.
const NUMBERED_FROM: usize = 3;

#[derive(Clone, PartialEq)]
enum Test {
    /// A recomputed guard, or a telltale.
    Free(Term),
    Recorded,
    /// No other arm is left.
    Last,
}

#[derive(Default)]
struct Clues {
    /// The old guard, given that no earlier arm was taken.
    guard: Option<Term>,
    answers: Vec<Option<bool>>,
}

impl<'m> Planner<'m, '_> {
    pub(super) fn undo_cases(&mut self, cases: &[Case<'m>], reach: Reach) -> Vec<Code> {
        let tests = self.choose_tests(cases, reach);
        let mut test_of = vec![None; cases.len()];
        tests.iter().for_each(|(index, test)| test_of[*index] = Some(test));
        let mut conditions = self.record_arms(cases, &tests);

        let outer = self.scene.here();
        let mut bodies = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let known = test_of[index].is_some();
            for write in case.group.writes().filter(|_| known) {
                self.explain(write, |_| Reason::ToldBy(conditions[index].0.clone()));
            }
            let inside = self.scene.enter_case(cases, index);
            bodies.push(self.group(
                &case.group,
                Reach { known, fired: known && (reach.fired || case.group.sure), ..reach },
            ));
            self.scene.leave(inside);
            case.assume_passed(&mut self.scene.facts);
        }
        self.scene.leave(outer);

        let mut chain: Vec<(Option<Term>, Vec<Code>)> = Vec::new();
        for (index, _) in &tests {
            let (condition, clear) = std::mem::take(&mut conditions[*index]);
            chain.push((
                condition,
                std::mem::take(&mut bodies[*index]).into_iter().chain(clear).collect(),
            ));
        }
        // The arms with no test of their own keep records further in, and act only if those are set.
        let mut untested: Vec<_> = bodies.into_iter().flatten().collect();
        let mut is_recorded = tests.iter().rev().map(|(_, test)| *test == Test::Recorded);
        while let Some((_, body)) =
            chain.pop_if(|(_, body)| is_recorded.next() == Some(false) && self.guards_itself(body))
        {
            untested.splice(0..0, body);
        }
        if !untested.is_empty() {
            chain.push((None, untested));
        }
        let mut undo = hoist(&mut chain);
        undo.extend(assemble(chain));
        undo
    }

    /// Whether `undo` does nothing unless the record of some arm is set.
    fn guards_itself(&self, undo: &[Code]) -> bool {
        let reads_record = |(condition, _): &(Option<Term>, _)| {
            condition.as_ref().is_some_and(|it| self.recorded_tests.contains(it))
        };
        undo.iter().all(|code| matches!(code, Code::If(arms) if arms.iter().all(reads_record)))
    }

    fn has_undoing(&self, group: &Group) -> bool {
        group.items.iter().any(|item| match item {
            Item::Write(write) => Some(write.assignment.symbol) != self.own_counter,
            _ => true,
        })
    }

    /// The arms in the order in which C tests them.
    fn choose_tests(&mut self, cases: &[Case<'m>], reach: Reach) -> Vec<(usize, Test)> {
        let is_possible = |&index: &usize| {
            !cases[index].group.dead && (cases[index].group.updates() || !reach.fired)
        };
        let mut open: VecDeque<usize> = (0..cases.len()).filter(is_possible).collect();
        let matters: Vec<bool> = cases.iter().map(|case| self.has_undoing(&case.group)).collect();
        // Only a rule that is sure to fire may have a record beside it.
        let can_record = |index: usize| matters[index] && cases[index].group.sure;
        if !reach.known {
            return open
                .into_iter()
                .filter(|&index| can_record(index))
                .map(|index| (index, Test::Recorded))
                .collect();
        }
        let telltales = if open.len() > 1 { self.scene.telltales(cases) } else { Vec::new() };
        let mut clues = self.clues(cases, &telltales, open.len() > 1);
        let (mut tests, mut left_to_undo) =
            (Vec::new(), open.iter().filter(|&&index| matters[index]).count());
        while left_to_undo > 0 {
            let by_guard = clues[open[0]].guard.take().map(|guard| (0, Test::Free(guard)));
            let by_telltale = |at: usize| {
                telltales.iter().enumerate().find_map(|(which, telltale)| {
                    let answer = clues[open[at]].answers[which]?;
                    let differs = open.iter().all(|&other| {
                        other == open[at] || clues[other].answers[which] == Some(!answer)
                    });
                    differs.then(|| (at, Test::Free(self.scene.condition(telltale, answer))))
                })
            };
            let next = (open.len() == 1).then_some((0, Test::Last)).or(by_guard);
            let next = next.or_else(|| {
                (0..open.len()).filter(|_| !telltales.is_empty()).find_map(by_telltale)
            });
            let next = next.or_else(|| {
                Some((open.iter().position(|&index| can_record(index))?, Test::Recorded))
            });
            let Some((index, test)) = next.and_then(|(at, test)| Some((open.remove(at)?, test)))
            else {
                break;
            };
            left_to_undo -= usize::from(matters[index]);
            tests.push((index, test));
        }
        // A record speaks for itself, so an idle arm need not be ruled out before it.
        let last_relative =
            tests.iter().rposition(|(index, test)| matters[*index] && *test != Test::Recorded);
        let is_needed = |(at, (index, _)): &(usize, (usize, Test))| {
            matters[*index] || last_relative.is_some_and(|last| *at < last)
        };
        tests.into_iter().enumerate().filter(is_needed).map(|(_, test)| test).collect()
    }

    fn clues(&mut self, cases: &[Case<'m>], telltales: &[Telltale], wanted: bool) -> Vec<Clues> {
        let (outer, mut clues) = (self.scene.here(), Vec::new());
        for (index, case) in cases.iter().enumerate() {
            let mut found = Clues::default();
            if wanted {
                let inside = self.scene.enter_guard(cases, index);
                found.guard = case.guard.as_ref().and_then(|guard| self.scene.old(guard));
                self.scene.leave(inside);
                if !telltales.is_empty() {
                    let inside = self.scene.enter_case(cases, index);
                    self.scene.enter_group(&case.group);
                    found.answers = telltales
                        .iter()
                        .map(|telltale| self.scene.answer(telltale, &case.group))
                        .collect();
                    self.scene.leave(inside);
                }
                case.assume_passed(&mut self.scene.facts);
            }
            clues.push(found);
        }
        self.scene.leave(outer);
        clues
    }

    /// For each case, its condition in C and the rule that clears its record.
    fn record_arms(
        &mut self,
        cases: &[Case<'m>],
        tests: &[(usize, Test)],
    ) -> Vec<(Option<Term>, Option<Code>)> {
        let recorded: Vec<_> = tests
            .iter()
            .filter(|(_, test)| *test == Test::Recorded)
            .map(|(index, _)| &cases[*index].group)
            .collect();
        let numbered = (recorded.len() >= NUMBERED_FROM).then(|| {
            self.records.declare(format!("Arm{}", recorded[0].number()), Holds::Number, &self.keys)
        });
        let mut conditions = vec![(None, None); cases.len()];
        for (index, test) in tests {
            let group = &cases[*index].group;
            conditions[*index] = match (test, group.anchor()) {
                (Test::Free(condition), _) => (Some(condition.clone()), None),
                (Test::Recorded, Some(site)) => {
                    let record = numbered.clone().unwrap_or_else(|| {
                        self.records.declare(
                            format!("Fire{}", group.number()),
                            Holds::Truth,
                            &self.keys,
                        )
                    });
                    let value = if numbered.is_some() {
                        Term::int(*index as i64 + 1)
                    } else {
                        Term::truth(true)
                    };
                    let condition = if numbered.is_some() {
                        Term::binary(BinaryOp::Eq, &record.read, &value)
                    } else {
                        record.read.clone()
                    };
                    self.attach_at(site, self.records.set(&record, site, value));
                    self.recorded_tests.insert(condition.clone());
                    (Some(condition), Some(record.clear()))
                }
                _ => (None, None),
            };
        }
        conditions
    }
}

/// Takes out the assignments that every arm of a complete chain makes.
fn hoist(chain: &mut [(Option<Term>, Vec<Code>)]) -> Vec<Code> {
    const MOST_COMPARED: usize = 16;
    let Some(((None, last), others)) = chain.split_last().filter(|(_, others)| !others.is_empty())
    else {
        return Vec::new();
    };
    let is_common = |code: &&Code| {
        matches!(code, Code::Assign(..)) && others.iter().all(|(_, body)| body.contains(code))
    };
    let common: Vec<_> = last.iter().take(MOST_COMPARED).filter(is_common).cloned().collect();
    chain.iter_mut().for_each(|(_, body)| body.retain(|code| !common.contains(code)));
    common
}

/// Writes the chain with no arm that does nothing at its end, and no `if` where none is needed.
fn assemble(mut chain: Vec<(Option<Term>, Vec<Code>)>) -> Vec<Code> {
    while chain.pop_if(|(_, body)| body.is_empty()).is_some() {}
    match &mut chain[..] {
        [] => return Vec::new(),
        [(None, body)] => return std::mem::take(body),
        [(Some(condition), idle), (None, body)] if idle.is_empty() => {
            return vec![Code::guarded(negation(condition), std::mem::take(body))];
        }
        _ => {}
    }
    if let Some((_, mut body)) =
        chain.pop_if(|(condition, body)| condition.is_none() && matches!(body[..], [Code::If(_)]))
        && let Some(Code::If(inner)) = body.pop()
    {
        chain.extend(inner);
    }
    vec![Code::If(chain)]
}
