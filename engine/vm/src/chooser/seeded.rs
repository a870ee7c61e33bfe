//! Random choices.

use revasm_ir::value::Value;

use super::interface::{Candidates, Choice, Chooser, Method, Question};
use crate::fault::Outcome;
use crate::random;

/// Chooses by the key alone, so a step that is taken again chooses the same. It answers nothing.
#[derive(Debug, Default, Clone, Copy)]
pub struct Seeded(pub u64);

impl Chooser for Seeded {
    fn seed(&self) -> u64 {
        self.0
    }

    fn method(&mut self, _: &Choice) -> Method<'_> {
        Method::Random
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        Ok(random::winner(choice.key, candidates.count()))
    }

    fn answer(&mut self, _: &Question) -> Option<Value> {
        None
    }
}
