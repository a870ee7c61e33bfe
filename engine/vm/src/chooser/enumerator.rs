//! Every way to make the decisions of a step.

use std::ops::Range;

use revasm_ir::SymbolId;
use revasm_ir::value::{Items, Value};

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
    /// What the decisions keep: listed candidates, and the arguments of externals.
    values: Vec<Value>,
}

#[derive(Debug, Clone)]
struct Decision {
    subject: Subject,
    values: Range<usize>,
    count: i64,
    taken: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Subject {
    Choice { key: u64 },
    External(SymbolId),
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
        while let Some(last) = self.trail.last_mut() {
            last.taken += 1;
            if last.taken < last.count {
                return true;
            }
            self.values.truncate(last.values.start);
            self.trail.pop();
        }
        false
    }

    /// Gives up the remaining ways.
    pub fn reset(&mut self) {
        self.trail.clear();
        self.values.clear();
    }

    fn find_choice(&self, key: u64) -> Option<&Decision> {
        self.trail.iter().find(|decision| decision.subject == Subject::Choice { key })
    }

    /// Adds a decision, which takes its first candidate.
    fn decide(&mut self, subject: Subject, values: &[Value], count: i64) -> i64 {
        if count > 1 {
            let start = self.values.len();
            self.values.extend_from_slice(values);
            self.trail.push(Decision {
                subject,
                values: start..self.values.len(),
                count,
                taken: 0,
            });
        }
        0
    }
}

impl Chooser for Enumerator {
    fn seed(&self) -> u64 {
        0
    }

    fn method(&mut self, choice: &Choice) -> Method<'_> {
        let Some(decision) = self.find_choice(choice.key) else { return Method::Listed };
        let start = decision.values.start + decision.taken as usize * choice.names.len();
        Method::Decided(&self.values[start..start + choice.names.len()])
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        if let Some(decision) = self.find_choice(choice.key) {
            return Ok(decision.taken);
        }
        let listed = if let Candidates::Listed { values, .. } = candidates { values } else { &[] };
        Ok(self.decide(Subject::Choice { key: choice.key }, listed, candidates.count()))
    }

    fn answer(&mut self, question: &Question) -> Option<Value> {
        let Question { symbol, args, step } = *question;
        if let Some(fixed) = self.answers.get(symbol, args, step) {
            return Some(fixed.clone());
        }
        let count = self.alternatives.get(symbol.index())?.as_ref()?.len() as i64;
        let subject = Subject::External(symbol);
        let is_same =
            |it: &&Decision| it.subject == subject && self.values[it.values.clone()] == *args;
        let taken = match self.trail.iter().find(is_same) {
            Some(decision) => decision.taken,
            None => self.decide(subject, args, count),
        };
        self.alternatives[symbol.index()].as_ref()?.get(taken as usize).cloned()
    }
}
