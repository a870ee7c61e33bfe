//! Proofs by induction over steps.

use revasm_engine::run::Location;
use revasm_ir::value::Value;
use revasm_ir::{SymbolId, SymbolKind};
use rustc_hash::FxHashMap;

use crate::candidates::Fact;
use crate::encode::{Encoder, MAX_ROUNDS, Phase, Reading, StateId, Step, Subject};
use crate::goals::{assume_invariants, instance, inverse_goes_on, inverse_misses};
use crate::report::Unknown;
use crate::smt::{Answer, Dag, Expr, Model, Session};

/// Shares of the time limit, for one query.
const CANDIDATE_SHARE: f64 = 0.1;
const CLAIM_SHARE: f64 = 0.25;
const MAX_SHOWN_LOCATIONS: usize = 40;

/// Why a proof did not go through.
pub struct Failure {
    pub unknown: Unknown,
    /// Those of the state that breaks the induction. A real run may break the claim with them.
    pub inputs: Vec<(SymbolId, Value)>,
}

impl From<String> for Failure {
    fn from(reason: String) -> Self {
        Self { unknown: reason.into(), inputs: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    /// `init` makes state 0.
    Base,
    /// A step from any state in which the facts hold.
    Step,
}

#[derive(Clone, Copy)]
pub struct Induction<'a> {
    pub subject: Subject<'a>,
    /// Whether a step may assume the file's invariants in the state before it.
    pub assumes_invariants: bool,
}

/// One case of an induction, encoded.
struct Premises<'a> {
    encoder: Encoder<'a>,
    case: Case,
    step: Step,
    facts: &'a [Fact],
    /// What each fact says of the state before the step, for the locations that are read.
    instances: Vec<Vec<Expr>>,
    instantiated_reads: usize,
}

impl<'a> Premises<'a> {
    fn new(dag: &'a Dag, induction: Induction<'a>, case: Case, facts: &'a [Fact]) -> Self {
        let mut encoder = Encoder::new(dag, induction.subject);
        let step = match case {
            Case::Base => encoder.take_step(Phase::Init, StateId::DEFAULTS),
            Case::Step => encoder.take_step(Phase::Program, StateId::ARBITRARY),
        };
        let mut instances = vec![Vec::new(); facts.len()];
        if case == Case::Step {
            if induction.assumes_invariants {
                assume_invariants(&mut encoder, StateId::ARBITRARY);
            }
            for (fact, said) in
                facts.iter().zip(&mut instances).filter(|it| it.0.function.is_none())
            {
                said.push(instance(&mut encoder, fact, StateId::ARBITRARY, &[]));
            }
        }
        Self { encoder, case, step, facts, instances, instantiated_reads: 0 }
    }

    /// Whether each of `goals` fails to hold after the step.
    fn broken(&mut self, goals: &[Fact]) -> Vec<Expr> {
        let (encoder, mut locations) = (&mut self.encoder, FxHashMap::default());
        let broken = goals.iter().map(|goal| {
            let args = locations.entry(goal.function).or_insert_with(|| {
                goal.function.map_or(Vec::new(), |function| encoder.any_location(function))
            });
            let holds = instance(encoder, goal, self.step.after, args);
            encoder.dag.implies(holds, self.step.overruns)
        });
        broken.collect()
    }

    /// Adds instances of quantifiers and facts.
    fn instantiate(&mut self) {
        self.encoder.instantiate();
        while let Some((symbol, args, _)) =
            self.encoder.arbitrary_reads.get(self.instantiated_reads).cloned()
        {
            self.instantiated_reads += 1;
            for (fact, said) in self.facts.iter().zip(&mut self.instances) {
                if fact.function == Some(symbol) {
                    said.push(instance(&mut self.encoder, fact, StateId::ARBITRARY, &args));
                }
            }
        }
    }

    /// Whether `fault` can happen, given the facts with these numbers.
    fn ask(
        &self,
        session: &mut Session,
        given: &[usize],
        fault: Expr,
        wanted: &[Expr],
        share: f64,
    ) -> Answer {
        if let Some(reason) = &self.encoder.refusal {
            return Answer::Unknown(reason.clone());
        }
        let mut assertions = self.encoder.axioms.clone();
        assertions.extend(given.iter().flat_map(|&fact| &self.instances[fact]));
        assertions.push(fault);
        session.check(self.encoder.dag, &assertions, wanted, share)
    }

    /// Shows that `fault` cannot happen, given all the facts.
    fn rule_out(
        &mut self,
        session: &mut Session,
        fault: Expr,
        overruns: Expr,
    ) -> Result<(), Failure> {
        let all: Vec<_> = (0..self.facts.len()).collect();
        self.instantiate();
        let mut answer = self.ask(session, &all, fault, &[], CLAIM_SHARE);
        if matches!(answer, Answer::Possible(_)) {
            let shown = Shown::new(&mut self.encoder);
            self.instantiate();
            answer = self.ask(session, &all, fault, &shown.wanted(overruns), CLAIM_SHARE);
            if let Answer::Possible(model) = &answer {
                return Err(self.failure(&shown, model, model.is_true(overruns)));
            }
        }
        if let Answer::Unknown(reason) = answer { Err(reason.into()) } else { Ok(()) }
    }

    fn failure(&self, shown: &Shown, model: &Model, overruns: bool) -> Failure {
        let (encoder, machine) = (&self.encoder, self.encoder.machine);
        let decode = |reading| encoder.decode(reading, model);
        let locations = shown.0.iter().filter_map(|(symbol, args, value)| {
            let args = args.iter().map(decode).collect::<Option<_>>()?;
            Some((Location { symbol: *symbol, args }, decode(value)?))
        });
        let mut locations: Vec<_> = locations.collect();
        locations.sort();
        locations.dedup();
        let inputs = locations.iter().filter(|it| machine[it.0.symbol].kind == SymbolKind::Input);
        let inputs = inputs.map(|(at, value)| (at.symbol, value.clone())).collect();
        if overruns {
            let reason = format!(
                "a `while` may take more than {MAX_ROUNDS} rounds, and only so many are encoded"
            );
            return Failure { unknown: reason.into(), inputs };
        }
        let mut reason = match self.case {
            Case::Base => "it may not hold in state 0, but no run was found that shows it",
            Case::Step => "a step from the state below may break it, but no run was found that reaches that state; if none can, add an invariant that says why",
        }
        .to_owned();
        if !encoder.approximated.is_empty() {
            reason += &format!(" (not encoded exactly: {})", encoder.approximated.join(", "));
        }
        let line = |(at, value): &(Location, Value)| {
            format!("{} = {}", at.display(machine), value.display(machine))
        };
        Failure { unknown: Unknown { reason, state: locations.iter().map(line).collect() }, inputs }
    }
}

/// The inputs, and the locations that the step reads, each with its arguments and its value.
struct Shown(Vec<(SymbolId, Vec<Reading>, Reading)>);

impl Shown {
    fn new(encoder: &mut Encoder) -> Self {
        let machine = encoder.machine;
        let inputs = machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Input);
        let mut locations: Vec<_> =
            inputs.map(|id| (id, Vec::new(), encoder.constant(id))).collect();
        let mut reads = encoder.arbitrary_reads.clone();
        reads.retain(|(symbol, ..)| machine[*symbol].values_of.is_none());
        reads.sort_by_key(|(_, args, _)| args.len());
        locations.extend(reads.into_iter().take(MAX_SHOWN_LOCATIONS));
        let shown = locations.into_iter().map(|(symbol, args, value)| {
            let (depth, args) = (
                u32::from(args.is_empty()),
                args.iter().map(|&it| encoder.reading(it, 0)).collect(),
            );
            (symbol, args, encoder.reading(value, depth))
        });
        Self(shown.collect())
    }

    fn wanted(&self, also: Expr) -> Vec<Expr> {
        let mut wanted = vec![also];
        for (_, args, value) in &self.0 {
            args.iter().chain([value]).for_each(|it| it.add_wanted(&mut wanted));
        }
        wanted
    }
}

impl Induction<'_> {
    /// Fails if no run can start, for then everything would be proved.
    pub fn check_start(self, session: &mut Session) -> Result<(), String> {
        let dag = Dag::default();
        let premises = Premises::new(&dag, self, Case::Base, &[]);
        match premises.ask(session, &[], dag.truth(true), &[], CANDIDATE_SHARE) {
            Answer::Impossible => {
                Err("no run starts: a type or `init` fails for all inputs".to_owned())
            }
            Answer::Possible(_) | Answer::Unknown(_) => Ok(()),
        }
    }

    /// Those of `facts` that hold in state 0, and that together are kept by every step. Each round
    /// drops the ones that a model breaks, until there is no such model.
    pub fn inductive(
        self,
        session: &mut Session,
        mut facts: Vec<Fact>,
    ) -> Result<Vec<Fact>, String> {
        for case in [Case::Base, Case::Step] {
            let dag = Dag::default();
            let mut premises = Premises::new(&dag, self, case, &facts);
            let broken = premises.broken(&facts);
            premises.instantiate();
            let mut kept: Vec<_> = (0..facts.len()).collect();
            loop {
                let wanted: Vec<_> = kept.iter().map(|&fact| broken[fact]).collect();
                match premises.ask(session, &kept, dag.or(wanted.clone()), &wanted, CANDIDATE_SHARE)
                {
                    Answer::Impossible => break,
                    Answer::Possible(model) => kept.retain(|&fact| !model.is_true(broken[fact])),
                    Answer::Unknown(reason) => return Err(reason),
                }
                if kept.len() == wanted.len() {
                    return Err("the solver's model does not fit the query".to_owned());
                }
            }
            drop(premises);
            facts = kept.into_iter().map(|fact| facts[fact].clone()).collect();
        }
        Ok(facts)
    }

    /// `facts` must hold in every reachable state.
    pub fn prove_invariants(
        self,
        session: &mut Session,
        facts: &[Fact],
        goals: &[Fact],
    ) -> Result<(), Failure> {
        let facts = [facts, goals].concat();
        [Case::Base, Case::Step].into_iter().try_for_each(|case| {
            let dag = Dag::default();
            let mut premises = Premises::new(&dag, self, case, &facts);
            let (fault, overruns) = (dag.or(premises.broken(goals)), premises.step.overruns);
            premises.rule_out(session, fault, overruns)
        })
    }

    /// `facts` must hold in every reachable state.
    pub fn prove_inverse(
        self,
        session: &mut Session,
        case: Case,
        facts: &[Fact],
    ) -> Result<(), Failure> {
        let dag = Dag::default();
        let mut premises = Premises::new(&dag, self, case, facts);
        let Step { after, overruns } = premises.step;
        let goal = match case {
            Case::Base => inverse_goes_on(&mut premises.encoder, after),
            Case::Step => inverse_misses(&mut premises.encoder, StateId::ARBITRARY, after),
        };
        let overruns = dag.or([overruns, goal.overruns]);
        premises.rule_out(session, dag.or([goal.is_wrong, overruns]), overruns)
    }
}
