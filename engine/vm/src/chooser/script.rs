//! Choices and answers that are laid down beforehand: by a test, a user or a replay.

use revasm_ir::value::{self, Value};
use revasm_ir::{BinaryOp, NodeId};
use rustc_hash::FxHashMap;

use super::answers::Answers;
use super::interface::{Candidates, Choice, Chooser, Method, Question};
use super::seeded::Seeded;
use crate::fault::{Fault, FaultCode, Outcome};
use crate::location::MESSAGE_BYTES;
use crate::random;

/// What it does not lay down is random.
#[derive(Debug, Default, Clone)]
pub struct Script {
    seeded: Seeded,
    pub answers: Answers,
    /// By step, then by name.
    picks: FxHashMap<u64, FxHashMap<String, Vec<Pick>>>,
    /// How many choices each name has had in the evaluation numbered `evaluation`.
    uses: FxHashMap<String, usize>,
    /// The number that each picked choice of that evaluation took, by its key and how many
    /// candidates it had. These two decide a random choice.
    taken: FxHashMap<(u64, i64), i64>,
    evaluation: u64,
}

/// A `choose` that binds `name` is to take `value`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pick {
    pub name: String,
    pub value: Value,
    /// The command that says so, if there is one.
    pub node: NodeId,
}

impl Script {
    pub fn new(seed: u64) -> Self {
        Self { seeded: Seeded(seed), ..Self::default() }
    }

    /// Replaces the picks of a step, for each time that it is taken. Those of one name answer its
    /// choices in order, and the last answers the rest. A `choose` with no candidate uses none.
    pub fn set_picks(&mut self, step: u64, picks: impl IntoIterator<Item = Pick>) {
        let by_name = self.picks.entry(step).or_default();
        by_name.clear();
        picks.into_iter().for_each(|pick| by_name.entry(pick.name.clone()).or_default().push(pick));
    }

    /// Each pick with its step, by step and then by name.
    pub fn picks(&self) -> Vec<(u64, Pick)> {
        let mut all = Vec::new();
        for (&step, by_name) in &self.picks {
            all.extend(by_name.values().flatten().map(|pick| (step, pick.clone())));
        }
        all.sort_by(|a, b| (a.0, &a.1.name).cmp(&(b.0, &b.1.name)));
        all
    }

    pub fn has_picks(&self) -> bool {
        !self.picks.is_empty()
    }

    /// The picks that this choice uses up, each with its binder's position.
    fn take_picks(&mut self, choice: &Choice) -> Vec<(usize, &Pick)> {
        let Some(by_name) = self.picks.get(&choice.step) else { return Vec::new() };
        if std::mem::replace(&mut self.evaluation, choice.evaluation) != choice.evaluation {
            self.uses.clear();
            self.taken.clear();
        }
        let taken = choice.names.iter().enumerate().filter_map(|(position, name)| {
            let (name, picks) = by_name.get_key_value(name.as_ref()?)?;
            let uses = self.uses.entry(name.clone()).or_default();
            *uses += 1;
            Some((position, picks.get(*uses - 1).or(picks.last())?))
        });
        taken.collect()
    }
}

impl Chooser for Script {
    fn seed(&self) -> u64 {
        self.seeded.seed()
    }

    fn method(&mut self, choice: &Choice) -> Method<'_> {
        let is_picked = self.picks.get(&choice.step).is_some_and(|by_name| {
            choice.names.iter().flatten().any(|name| by_name.contains_key(name))
        });
        if is_picked { Method::Listed } else { Method::Random }
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        let picks = self.take_picks(choice);
        if picks.is_empty() {
            return self.seeded.select(choice, candidates);
        }
        let numbers = agreeing(candidates, &picks)?;
        if numbers.is_empty() {
            return Err(no_candidate(choice, &picks).into());
        }
        let (pick, choice_and_count) = (picks[0].1.node, (choice.key, candidates.count()));
        let number = numbers[random::winner(choice.key, numbers.len() as i64) as usize];
        let first = *self.taken.entry(choice_and_count).or_insert(number);
        if numbers.contains(&first) { Ok(first) } else { Err(picked_two_ways(choice, pick).into()) }
    }

    fn answer(&mut self, question: &Question) -> Option<Value> {
        self.answers.get(question.symbol, question.args, question.step).cloned()
    }
}

/// The numbers of the candidates that have all the picked values.
fn agreeing(candidates: Candidates, picks: &[(usize, &Pick)]) -> Outcome<Vec<i64>> {
    // A range may be too long to walk.
    if let (Candidates::Range { low, len }, [(_, pick)]) = (candidates, picks) {
        return Ok(match value::binary(BinaryOp::Sub, &pick.value, low)? {
            Value::Int(number) if (0..len).contains(&number) => vec![number],
            _ => Vec::new(),
        });
    }
    let agrees = |&number: &i64| {
        picks.iter().all(|(at, pick)| candidates.value(number, *at).as_ref() == Ok(&pick.value))
    };
    Ok((0..candidates.count()).filter(agrees).collect())
}

fn no_candidate(choice: &Choice, picks: &[(usize, &Pick)]) -> Fault {
    let machine = choice.machine;
    let describe = |(_, pick): &(usize, &Pick)| {
        format!("`{} = {}`", pick.name, pick.value.abridged(machine, MESSAGE_BYTES))
    };
    let wanted: Vec<_> = picks.iter().map(describe).collect();
    let message = format!("the `choose` has no candidate with {}", wanted.join(" and "));
    let fault = Fault::new(FaultCode::Test, message);
    let fault = picks.iter().fold(fault, |it, (_, pick)| it.at(machine.place(pick.node), "picked"));
    fault.at(machine.focus(choice.node), "this has no such candidate")
}

/// No run could go so, and the records of the two turns would share their keys.
fn picked_two_ways(choice: &Choice, pick: NodeId) -> Fault {
    let message = "one choice is picked in two ways: a loop that takes a value twice chooses the same both times";
    let fault = Fault::new(FaultCode::Test, message).at(choice.machine.place(pick), "picked");
    fault.at(choice.machine.focus(choice.node), "this has already been answered otherwise")
}
