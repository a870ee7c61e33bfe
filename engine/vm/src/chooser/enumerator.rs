//! Every way to make the decisions of a step.

use std::hash::BuildHasher;
use std::ops::Range;

use revasm_ir::SymbolId;
use revasm_ir::value::{Items, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::answers::Answers;
use super::interface::{Candidates, Choice, Chooser, Method, Question};
use crate::fault::Outcome;

/// Compute the step, call [`Self::next_way`], and repeat while that gives true. The ways come in
/// the order of a search in depth, with each decision's first candidate first.
#[derive(Debug, Default, Clone)]
pub struct Enumerator {
    /// Answers that are fixed, and so are no decisions.
    answers: Answers,
    /// By symbol: the answers to try for an external.
    alternatives: Vec<Option<Items>>,
    /// The present way's decisions, in the order in which they were first made.
    trail: Vec<Decision>,
    /// For a key, the position of the first decision that has it.
    positions: FxHashMap<u64, usize>,
    /// What the decisions keep: listed candidates, and the arguments of externals.
    values: Vec<Value>,
}

#[derive(Debug, Clone)]
struct Decision {
    /// That of a choice, or a hash of an external and its arguments.
    key: u64,
    /// `None` for a choice.
    external: Option<SymbolId>,
    values: Range<usize>,
    count: i64,
    taken: i64,
}

impl Enumerator {
    pub fn new(answers: Answers) -> Self {
        Self { answers, ..Self::default() }
    }

    /// Makes an external's answer a decision among `values`, where it has no fixed one.
    pub fn set_alternatives(&mut self, external: SymbolId, values: Items) {
        self.alternatives.resize(self.alternatives.len().max(external.index() + 1), None);
        self.alternatives[external.index()] = Some(values).filter(|values| !values.is_empty());
    }

    /// Moves to the next way. After the last it gives false, and is ready for another step.
    pub fn next_way(&mut self) -> bool {
        while let Some((position, last)) = self.trail.iter_mut().enumerate().next_back() {
            last.taken += 1;
            if last.taken < last.count {
                return true;
            }
            self.values.truncate(last.values.start);
            if self.positions.get(&last.key) == Some(&position) {
                self.positions.remove(&last.key);
            }
            self.trail.pop();
        }
        false
    }

    /// Gives up the remaining ways.
    pub fn reset(&mut self) {
        self.trail.clear();
        self.positions.clear();
        self.values.clear();
    }

    /// The first decision with this key that `is_same` accepts.
    fn find(&self, key: u64, is_same: impl Fn(&Decision) -> bool) -> Option<usize> {
        (*self.positions.get(&key)?..self.trail.len())
            .find(|&it| self.trail[it].key == key && is_same(&self.trail[it]))
    }

    /// Adds a decision, which takes its first candidate.
    fn decide(
        &mut self,
        key: u64,
        external: Option<SymbolId>,
        values: &[Value],
        count: i64,
    ) -> i64 {
        let start = self.values.len();
        self.values.extend_from_slice(values);
        self.positions.entry(key).or_insert(self.trail.len());
        let values = start..self.values.len();
        self.trail.push(Decision { key, external, values, count, taken: 0 });
        0
    }
}

impl Chooser for Enumerator {
    fn seed(&self) -> u64 {
        0
    }

    fn method(&mut self, choice: &Choice) -> Method<'_> {
        // A loop over `[1, 1]` reaches one key twice. If its turns make elements, the candidates of
        // one say nothing of the other's.
        let known = self.find(choice.key, |it| it.external.is_none());
        let Some(known) = known.filter(|_| !choice.machine.has_domains()) else {
            return Method::Listed;
        };
        let decision = &self.trail[known];
        let start = decision.values.start + decision.taken as usize * choice.names.len();
        Method::Decided(&self.values[start..start + choice.names.len()])
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        let count = candidates.count();
        if let Some(known) = self.find(choice.key, |it| it.external.is_none() && it.count == count)
        {
            return Ok(self.trail[known].taken);
        }
        let listed = if let Candidates::Listed { values, .. } = candidates { values } else { &[] };
        Ok(self.decide(choice.key, None, listed, count))
    }

    fn answer(&mut self, question: &Question) -> Option<Value> {
        let Question { symbol, args, step } = *question;
        if let Some(fixed) = self.answers.get(symbol, args, step) {
            return Some(fixed.clone());
        }
        let count = self.alternatives.get(symbol.index())?.as_ref()?.len() as i64;
        let key = FxBuildHasher.hash_one((symbol, args));
        let is_same =
            |it: &Decision| it.external == Some(symbol) && self.values[it.values.clone()] == *args;
        let taken = match self.find(key, is_same) {
            Some(known) => self.trail[known].taken,
            None => self.decide(key, Some(symbol), args, count),
        };
        self.alternatives[symbol.index()].as_ref()?.get(taken as usize).cloned()
    }
}
