//! The chooser of a search.

use revasm_ir::SymbolId;
use revasm_ir::value::Value;
use revasm_vm::{Candidates, Choice, Chooser, Enumerator, Location, Method, Outcome, Question};

/// Enumerates every decision, except the answers that are part of the state.
#[derive(Clone)]
pub(crate) struct Decider {
    pub enumerator: Enumerator,
    /// The answers that are part of the state, in the order of their locations.
    pub observed: Vec<(Location, Value)>,
    /// The last external that was asked something else.
    pub unobserved: Option<SymbolId>,
}

impl Decider {
    pub(crate) fn new(enumerator: Enumerator) -> Self {
        Self { enumerator, observed: Vec::new(), unobserved: None }
    }
}

impl Chooser for Decider {
    fn seed(&self) -> u64 {
        self.enumerator.seed()
    }

    fn method(&mut self, choice: &Choice) -> Method<'_> {
        self.enumerator.method(choice)
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        self.enumerator.select(choice, candidates)
    }

    fn answer(&mut self, question: &Question) -> Option<Value> {
        let wanted = (question.symbol, question.args);
        match self.observed.binary_search_by(|(it, _)| (it.symbol, &it.args[..]).cmp(&wanted)) {
            Ok(index) => Some(self.observed[index].1.clone()),
            Err(_) => {
                self.unobserved = Some(question.symbol);
                self.enumerator.answer(question)
            }
        }
    }
}
