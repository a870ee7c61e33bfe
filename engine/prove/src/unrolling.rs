//! Asks the solver for a short run that breaks a claim, with unknown inputs, answers and choices.

use revasm_engine::run::{Location, Pick};
use revasm_ir::{NodeId, SymbolId, SymbolKind};

use crate::encode::{Encoder, Phase, Reading, StateId};
use crate::goals::{assume_invariants, inverse_goes_on, inverse_misses};
use crate::replay::{Proposal, Replayer, Target};
use crate::report::Counterexample;
use crate::smt::{Answer, Dag, Expr, Model, Session};
use crate::trials::run_proposal;

const MAX_STEPS: u64 = 8;
/// Of the time limit, for one query.
const SHARE: f64 = 0.1;
const READING_DEPTH: u32 = 2;

pub fn find_run(replayer: Replayer, session: &mut Session) -> Option<Counterexample> {
    for steps in 0..=MAX_STEPS {
        let dag = Dag::default();
        let mut encoder = Encoder::new(&dag, replayer.subject);
        let fault = unroll(&mut encoder, replayer.target, steps);
        let decisions = Decisions::new(&mut encoder);
        encoder.instantiate();
        if encoder.refusal.is_some() {
            return None;
        }
        // Small inputs make a plainer run, and one that fits the few instances of quantifiers.
        for restriction in [decisions.are_small, dag.not(decisions.are_small)] {
            let assertions = [&encoder.axioms[..], &[fault, restriction]].concat();
            match session.check(&dag, &assertions, &decisions.wanted, SHARE) {
                Answer::Impossible => {}
                Answer::Possible(model) => {
                    let proposal = decisions.proposal(&encoder, &model, steps);
                    if let Some(found) = run_proposal(replayer, &proposal, 0) {
                        return Some(found);
                    }
                }
                Answer::Unknown(_) => return None,
            }
        }
    }
    None
}

/// Whether the claim breaks at the end of a run of `steps` steps.
fn unroll(encoder: &mut Encoder, target: Target, steps: u64) -> Expr {
    let dag = encoder.dag;
    let (mut before, mut step) = (None, encoder.take_step(Phase::Init, StateId::DEFAULTS));
    let mut overruns = vec![step.overruns];
    for _ in 0..steps {
        assume_invariants(encoder, step.after);
        (before, step) = (Some(step.after), encoder.take_step(Phase::Program, step.after));
        overruns.push(step.overruns);
    }
    let fault = match (target, before) {
        (Target::Invariant(index), _) => {
            let condition = &encoder.machine.invariants[index].condition;
            dag.not(encoder.holds(condition, &encoder.scope(step.after)))
        }
        (Target::Inverse, None) => inverse_goes_on(encoder, step.after).is_wrong,
        (Target::Inverse, Some(before)) => inverse_misses(encoder, before, step.after).is_wrong,
    };
    dag.and([fault, dag.not(dag.or(overruns))])
}

/// How to read all that decides a run. The lists follow the encoder's questions and choices.
struct Decisions {
    inputs: Vec<(SymbolId, Reading)>,
    /// The arguments, and then the answer or the results of the `pick`s.
    questions: Vec<Vec<Reading>>,
    choices: Vec<Reading>,
    are_small: Expr,
    wanted: Vec<Expr>,
}

impl Decisions {
    fn new(encoder: &mut Encoder) -> Self {
        let machine = encoder.machine;
        let inputs = machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Input);
        let inputs: Vec<_> = inputs.map(|id| (id, encoder.constant(id))).collect();
        let are_small = encoder.dag.and(inputs.iter().map(|it| encoder.is_small(it.1)));
        let questions = encoder.questions.iter().map(|it| {
            let results = it.answer.into_iter().chain(it.picks.iter().map(|pick| pick.1));
            it.args.iter().copied().chain(results).collect()
        });
        let questions: Vec<Vec<_>> = questions.collect();
        let (mut wanted, choices): (Vec<_>, Vec<_>) =
            encoder.choices.iter().map(|it| (it.is_made, it.value)).unzip();
        let mut read = |value| {
            let reading = encoder.reading(value, READING_DEPTH);
            reading.add_wanted(&mut wanted);
            reading
        };
        Self {
            inputs: inputs.into_iter().map(|(id, value)| (id, read(value))).collect(),
            questions: questions
                .into_iter()
                .map(|it| it.into_iter().map(&mut read).collect())
                .collect(),
            choices: choices.into_iter().map(read).collect(),
            are_small,
            wanted,
        }
    }

    fn proposal(&self, encoder: &Encoder, model: &Model, steps: u64) -> Proposal {
        let decode = |reading| encoder.decode(reading, model);
        let inputs = self.inputs.iter().filter_map(|(id, reading)| Some((*id, decode(reading)?)));
        let mut proposal = Proposal { inputs: inputs.collect(), steps, ..Proposal::default() };
        for (question, readings) in encoder.questions.iter().zip(&self.questions) {
            let Some(mut args) = readings.iter().map(decode).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let results = args.split_off(question.args.len());
            let at = Location { symbol: question.symbol, args };
            if question.answer.is_some() {
                proposal.answers.push((question.step, at, results[0].clone()));
            } else if !results.is_empty() {
                let picks = question.picks.iter().map(|it| it.0.clone()).zip(results);
                proposal.picked.push((question.step, at, picks.collect()));
            }
        }
        for (choice, reading) in encoder.choices.iter().zip(&self.choices) {
            if let Some(value) = decode(reading).filter(|_| model.is_true(choice.is_made)) {
                let name = encoder.machine[choice.local].name.clone();
                proposal.picks.push((choice.step, Pick { name, value, node: NodeId::GENERATED }));
            }
        }
        proposal
    }
}
