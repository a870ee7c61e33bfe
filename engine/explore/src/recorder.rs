//! What one way chooses, is answered and changes.

use revasm_ir::value::Value;
use revasm_ir::{Machine, NodeId};
use revasm_vm::{
    Candidates, Choice, Chooser, Context, Control, Entry, Evaluator, Fault, Location,
    MESSAGE_BYTES, Method, Outcome, Pick, Program, Question,
};

use crate::decider::Decider;

pub(crate) struct RecordedWay {
    /// In the order of the choices.
    pub picks: Vec<Pick>,
    /// The externals that it asks.
    pub answers: Vec<(Location, Value)>,
    /// The updates that change a location.
    pub changes: Vec<(Location, Value)>,
    pub updates: bool,
    /// The body of an external has picked.
    pub has_anonymous_pick: bool,
    pub fault: Option<Fault>,
}

impl RecordedWay {
    /// Runs a preview with the decisions that `decider` is at. It may make more.
    pub(crate) fn new(
        evaluator: &mut Evaluator,
        program: &Program,
        preview: Entry,
        decider: &mut Decider,
        control: Control,
    ) -> Self {
        let mut recorder =
            Recorder { decider, picks: Vec::new(), has_anonymous_pick: false, evaluation: 0 };
        let preview =
            evaluator.preview(&mut Context { program, chooser: &mut recorder, control }, preview);
        let updates = !preview.updates.is_empty();
        let changes = preview.updates.into_iter().map(|update| (update.location, update.value));
        let is_change =
            |(at, value): &(Location, Value)| evaluator.state().read(at.symbol, &at.args) != *value;
        Self {
            picks: recorder.picks,
            answers: preview.answers,
            changes: changes.filter(is_change).collect(),
            updates,
            has_anonymous_pick: recorder.has_anonymous_pick,
            fault: preview.fault,
        }
    }

    /// `p = 1`, for each pick.
    pub(crate) fn chosen(&self, machine: &Machine) -> Vec<String> {
        let text = |pick: &Pick| {
            format!("{} = {}", pick.name, pick.value.abridged(machine, MESSAGE_BYTES))
        };
        self.picks.iter().map(text).collect()
    }
}

/// `f(1) = 2`, or with another sign. An update of a domain is written as its rule.
pub(crate) fn equation(
    (location, value): &(Location, Value),
    sign: &str,
    machine: &Machine,
) -> String {
    if let ([element], []) = (&location.args[..], &machine[location.symbol].params[..]) {
        let rule = if value.is_true() { "extend with" } else { "retract" };
        return format!("{rule} {}", element.display(machine));
    }
    format!("{} {sign} {}", location.abridged(machine), value.abridged(machine, MESSAGE_BYTES))
}

struct Recorder<'a> {
    decider: &'a mut Decider,
    picks: Vec<Pick>,
    has_anonymous_pick: bool,
    evaluation: u64,
}

impl Chooser for Recorder<'_> {
    fn seed(&self) -> u64 {
        self.decider.seed()
    }

    /// Always runs the loop, so that each external that it asks is recorded too.
    fn method(&mut self, _: &Choice) -> Method<'_> {
        Method::Listed
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        // A step that fails may be computed again without its bookkeeping.
        if std::mem::replace(&mut self.evaluation, choice.evaluation) != choice.evaluation {
            self.picks.clear();
        }
        let number = self.decider.select(choice, candidates)?;
        self.has_anonymous_pick |= choice.names == [None];
        for (position, name) in choice.names.iter().enumerate() {
            if let Some(name) = name.clone() {
                self.picks.push(Pick {
                    name,
                    value: candidates.value(number, position)?,
                    node: NodeId::GENERATED,
                });
            }
        }
        Ok(number)
    }

    fn answer(&mut self, question: &Question) -> Option<Value> {
        self.decider.answer(question)
    }
}
