//! The environment's answers for externals.

use revasm_ir::SymbolId;
use revasm_ir::value::Value;
use rustc_hash::FxHashMap;

use crate::location::Location;

/// The steps that an answer is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The coming step, each time that it is taken.
    ThisStep,
    /// The coming step and all later ones. Earlier steps keep their answers.
    FromNowOn,
    /// Every step, also one that is taken again after stepping back.
    Always,
}

/// An answer as it was given, so that another run can be given it too.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GivenAnswer {
    pub location: Location,
    pub value: Value,
    pub scope: Scope,
    /// The step that was then the coming one. 0 is `init`.
    pub step: u64,
}

/// Of the answers that apply to a question, the one given last holds.
#[derive(Debug, Default, Clone)]
pub struct Answers {
    /// A location with no arguments stands for all of its symbol's.
    single: FxHashMap<(u64, Location), Given>,
    /// Each with the step from which it holds, in ascending order.
    standing: FxHashMap<Location, Vec<(u64, Given)>>,
    /// In the order in which they were given.
    pub given: Vec<GivenAnswer>,
}

#[derive(Debug, Clone)]
struct Given {
    order: usize,
    value: Value,
}

impl Answers {
    pub fn give(&mut self, location: Location, value: Value, scope: Scope, step: u64) {
        self.given.push(GivenAnswer {
            location: location.clone(),
            value: value.clone(),
            scope,
            step,
        });
        let given = Given { order: self.given.len(), value };
        if scope == Scope::ThisStep {
            self.single.insert((step, location), given);
            return;
        }
        let from = if scope == Scope::Always { 0 } else { step };
        let timeline = self.standing.entry(location).or_default();
        timeline.truncate(timeline.partition_point(|(start, _)| *start < from));
        timeline.push((from, given));
    }

    pub fn get(&self, symbol: SymbolId, args: &[Value], step: u64) -> Option<&Value> {
        if self.given.is_empty() {
            return None;
        }
        let for_args = |args: &[Value]| {
            let key = (step, Location { symbol, args: args.to_vec() });
            let standing = self.standing.get(&key.1).and_then(|timeline| {
                timeline[..timeline.partition_point(|(start, _)| *start <= step)].last()
            });
            [self.single.get(&key), standing.map(|(_, given)| given)]
        };
        let applicable = for_args(args).into_iter().chain(for_args(&[])).flatten();
        applicable.max_by_key(|given| given.order).map(|given| &given.value)
    }
}
