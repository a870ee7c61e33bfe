//! The order of attempts on each claim: plain runs, induction, and then the solver's runs.

use revasm_engine::run::{Computation, Control, Fault, FaultCode, Setting, Setup};
use revasm_engine::{Analysis, Style, reversify};
use revasm_ir::Invariant;

use crate::candidates::{Breadth, Fact, candidates};
use crate::encode::Subject;
use crate::induction::{Case, Failure, Induction};
use crate::replay::{Replayer, Target};
use crate::report::{Claim, ClaimKind, Report, Verdict};
use crate::smt::{Exchange, Session};
use crate::trials::{run_guesses, run_with};
use crate::unrolling::find_run;

#[derive(Default, Clone, Copy)]
pub struct Options<'a> {
    /// Fixes inputs, and the answers of externals.
    pub set: &'a [(String, String)],
    /// Once it interrupts, the claims that are left are unknown.
    pub control: Control<'a>,
    /// Is told what is being worked on.
    pub progress: Option<&'a dyn Fn(&'static str)>,
}

/// Fails if the file cannot run, or if a setting is wrong.
pub fn prove<'a>(
    analysis: &Analysis,
    options: Options,
    solver: &'a mut Exchange<'a>,
) -> Result<Report, Fault> {
    check_settings(analysis, options)?;
    let (machine, session) = (analysis.machine(), &mut Session(solver));
    let prover = Prover::new(analysis, options)?;
    let verdicts = machine.invariants.iter().zip(prover.invariants(session));
    let claim = |(invariant, verdict): (&Invariant, _)| {
        let words =
            || machine.text(invariant.condition.node()).split_whitespace().collect::<Vec<_>>();
        let name = invariant.name.clone().unwrap_or_else(|| words().join(" "));
        Claim { kind: ClaimKind::Invariant(name), node: invariant.node, verdict }
    };
    let mut claims: Vec<_> = verdicts.map(claim).collect();
    claims.push(match &machine.inverse {
        Some(own) => {
            Claim { kind: ClaimKind::OwnInverse, node: own.node, verdict: prover.inverse(session) }
        }
        None => Claim {
            kind: ClaimKind::GeneratedInverse,
            node: machine.program.as_ref().map(|it| it.node).unwrap_or_default(),
            verdict: generated_inverse(analysis, options, session)?,
        },
    });
    Ok(Report { claims })
}

/// The inputs' own terms play no part in a proof, so a fault that may come from them is none here.
fn check_settings(analysis: &Analysis, options: Options) -> Result<(), Fault> {
    let setup = Setup { set: options.set.to_vec(), ..Setup::default() };
    match Computation::new(analysis, &setup, options.control) {
        Err(fault) if matches!(fault.code, FaultCode::NotRunnable | FaultCode::BadSetting) => {
            Err(fault)
        }
        Err(fault) if fault.code == FaultCode::Type && !options.set.is_empty() => {
            let is_sound_without =
                Computation::new(analysis, &Setup::default(), options.control).is_ok();
            if is_sound_without { Err(fault) } else { Ok(()) }
        }
        _ => Ok(()),
    }
}

/// It is proved from its text, like one that the user wrote.
fn generated_inverse(
    analysis: &Analysis,
    options: Options,
    session: &mut Session,
) -> Result<Verdict, Fault> {
    let reversified = match reversify(analysis, Style::Lean) {
        Ok(reversified) => analysis.edited_without_warnings(reversified.text),
        Err(error) => {
            return Ok(Verdict::Unknown(
                format!("Reversify refuses the file: {}", error.message).into(),
            ));
        }
    };
    let mut verdict = Prover::new(&reversified, options)?.inverse(session);
    if let Verdict::Refuted(found) = &mut verdict {
        // The places are in a text that the user has not seen.
        found.fault.labels.clear();
    }
    Ok(verdict)
}

pub(crate) struct Prover<'a> {
    analysis: &'a Analysis,
    options: Options<'a>,
    settings: Vec<Setting>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(analysis: &'a Analysis, options: Options<'a>) -> Result<Self, Fault> {
        let parse =
            |(name, text): &(String, String)| Setting::parse(analysis.machine(), name, text, true);
        Ok(Self {
            analysis,
            options,
            settings: options.set.iter().map(parse).collect::<Result<_, _>>()?,
        })
    }

    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject {
            machine: self.analysis.machine(),
            settings: &self.settings,
            control: self.options.control,
        }
    }

    pub(crate) fn replayer(&self, target: Target) -> Replayer<'_> {
        Replayer { analysis: self.analysis, subject: self.subject(), set: self.options.set, target }
    }

    fn tell(&self, activity: &'static str) {
        self.options.progress.inspect(|progress| progress(activity));
    }

    fn invariants(&self, session: &mut Session) -> Vec<Verdict> {
        let count = self.analysis.machine().invariants.len();
        self.tell("proving the invariants");
        let refuted: Vec<_> =
            (0..count).map(|it| run_guesses(self.replayer(Target::Invariant(it)))).collect();
        let open: Vec<_> = (0..count).filter(|&it| refuted[it].is_none()).collect();
        let mut proofs = self.prove_invariants(session, &open).into_iter();
        let verdicts = refuted.into_iter().enumerate().filter_map(|(index, found)| match found {
            Some(found) => Some(Verdict::Refuted(found.into())),
            None => Some(self.conclude(session, Target::Invariant(index), proofs.next()?)),
        });
        verdicts.collect()
    }

    /// The outcome for each of the invariants with these numbers. One may rest on another only if
    /// that is proved too.
    pub(crate) fn prove_invariants(
        &self,
        session: &mut Session,
        numbers: &[usize],
    ) -> Vec<Result<(), Failure>> {
        if numbers.is_empty() {
            return Vec::new();
        }
        let machine = self.analysis.machine();
        let induction = Induction { subject: self.subject(), assumes_invariants: false };
        let goals: Vec<_> = numbers
            .iter()
            .map(|&it| Fact::plain(machine.invariants[it].condition.clone()))
            .collect();
        if let Err(reason) = induction.check_start(session) {
            return goals.iter().map(|_| Err(reason.clone().into())).collect();
        }
        if induction.prove_invariants(session, &[], &goals).is_ok() {
            return goals.iter().map(|_| Ok(())).collect();
        }
        let mut facts = Vec::new();
        for breadth in [Breadth::Narrow, Breadth::Wide] {
            if !goals.iter().all(|goal| facts.contains(goal)) {
                let guesses = [goals.clone(), candidates(machine, breadth)].concat();
                facts = induction.inductive(session, guesses).unwrap_or(facts);
            }
        }
        let outcome = |goal: &Fact| match facts.contains(goal) {
            true => Ok(()),
            false => induction.prove_invariants(session, &facts, std::slice::from_ref(goal)),
        };
        goals.iter().map(outcome).collect()
    }

    fn inverse(&self, session: &mut Session) -> Verdict {
        self.tell("proving the inverse");
        if let Some(found) = run_guesses(self.replayer(Target::Inverse)) {
            return Verdict::Refuted(found.into());
        }
        let proof = self.prove_inverse(session);
        self.conclude(session, Target::Inverse, proof)
    }

    pub(crate) fn prove_inverse(&self, session: &mut Session) -> Result<(), Failure> {
        let induction = Induction { subject: self.subject(), assumes_invariants: true };
        induction.check_start(session)?;
        induction.prove_inverse(session, Case::Base, &[])?;
        let guesses = |breadth| candidates(self.analysis.machine(), breadth);
        let facts = induction.inductive(session, guesses(Breadth::Narrow)).unwrap_or_default();
        let Err(failure) = induction.prove_inverse(session, Case::Step, &facts) else {
            return Ok(());
        };
        match induction.inductive(session, guesses(Breadth::Wide)) {
            Ok(more) if more.len() > facts.len() => {
                induction.prove_inverse(session, Case::Step, &more)
            }
            Ok(_) => Err(failure),
            // The state may break the induction only for want of these facts.
            Err(reason) => Err(Failure { unknown: reason.into(), ..failure }),
        }
    }

    fn conclude(
        &self,
        session: &mut Session,
        target: Target,
        proof: Result<(), Failure>,
    ) -> Verdict {
        let Err(Failure { unknown, inputs }) = proof else { return Verdict::Proved };
        self.tell("looking for a counterexample");
        let replayer = self.replayer(target);
        match find_run(replayer, session).or_else(|| run_with(replayer, inputs, 0)) {
            Some(found) => Verdict::Refuted(found.into()),
            None => Verdict::Unknown(unknown),
        }
    }
}
