//! Beginning a session, afresh or at the step where another one stands.

use revasm_engine::RecordedRun;
use revasm_engine::limits::grouped;
use revasm_engine::run::{Computation, Control, Fault, Mode, Scope, Setup};

use super::state::{ActiveWatches, AtThisStep, Direction, Motion, Session};
use super::test_run::run_test;
use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::protocol::launch::{Decision, Launch, Replay};
use crate::protocol::{Events, Interrupt};

impl Session {
    pub fn new(program: LoadedFile, launch: &Launch, interrupt: Interrupt) -> Result<Self> {
        let mode = if launch.no_debug { Mode::Forwards } else { Mode::Reversible };
        let history_limit = launch.history_limit.map(history_bytes).transpose()?;
        let (computation, test_end) = match &launch.test {
            Some(_) if !launch.set.is_empty() => return Err(Error::SetWithTest),
            Some(_) if launch.replay.is_some() => return Err(Error::ReplayWithTest),
            Some(name) => {
                let seed = launch.seed.unwrap_or_default();
                let (computation, end) =
                    run_test(&program, name, mode, seed, history_limit, interrupt.control())?;
                (computation, Some(end))
            }
            None => (new_run(&program, launch, mode, history_limit, interrupt.control())?, None),
        };
        let motion = match &launch.replay {
            _ if launch.no_debug => Motion::Continue(Direction::Forwards),
            _ if launch.stop_on_entry => Motion::To { step: 0, reason: "entry" },
            Some(replay) => Motion::To { step: replay.steps, reason: "goto" },
            None => Motion::Continue(Direction::Forwards),
        };
        Ok(Self {
            program,
            launch_answers: computation.given_answers().len(),
            computation,
            interrupt,
            no_debug: launch.no_debug,
            test_end,
            motion: Some(motion),
            batch_size: 1,
            watches: ActiveWatches::default(),
            here: AtThisStep::default(),
            furthest_step: 0,
            references: Default::default(),
            timeline: Default::default(),
        })
    }

    /// Heads for the step where `earlier` stands, with the answers that the user gave there.
    pub fn return_to(&mut self, earlier: &Self, events: &mut Events) -> Result<()> {
        self.check_debugging()?;
        let mut refusals = Vec::new();
        for answer in &earlier.computation.given_answers()[earlier.launch_answers..] {
            let (machine, control) = (earlier.program.machine(), self.interrupt.control());
            match self.computation.repeat_answer(answer, machine, control) {
                Ok(()) => self.forget_test_end_after(answer.step),
                Err(fault) if !refusals.contains(&fault.message) => refusals.push(fault.message),
                Err(_) => {}
            }
        }
        for refusal in refusals {
            events.print("important", &format!("An earlier answer is left out: {refusal}"));
        }
        let step = earlier.step_number();
        events.print("console", &format!("Restarted; returning to step {}", grouped(step)));
        self.computation.set_history_limit(earlier.computation.history_limit());
        self.motion = Some(Motion::To { step, reason: "goto" });
        Ok(())
    }
}

fn new_run(
    program: &LoadedFile,
    launch: &Launch,
    mode: Mode,
    history_limit: Option<usize>,
    control: Control,
) -> Result<Computation> {
    let set = launch.set.clone().into_iter().collect();
    let setup = Setup { set, seed: launch.seed, mode, ..Setup::default() };
    let mut computation = Computation::new(&program.analysis, &setup, control)
        .map_err(|fault| program.error_for(&fault))?;
    if let Some(bytes) = history_limit {
        computation.set_history_limit(bytes);
    }
    if let Some(replay) = &launch.replay {
        lay_down(&mut computation, replay, control).map_err(|fault| program.error_for(&fault))?;
    }
    Ok(computation)
}

fn lay_down(
    computation: &mut Computation,
    replay: &Replay,
    control: Control,
) -> std::result::Result<(), Fault> {
    for Decision { step, name, value } in &replay.answers {
        computation.set_for_step(name, value, Scope::ThisStep, *step, control)?;
    }
    let mut run = RecordedRun::default();
    for Decision { step, name, value } in &replay.picks {
        run.picks.push((*step, computation.read_pick(name, value, control)?));
    }
    run.picks.sort_by_key(|(step, _)| *step);
    run.give_picks(computation);
    Ok(())
}

pub(super) fn history_bytes(megabytes: f64) -> Result<usize> {
    match megabytes > 0.0 {
        true => Ok((megabytes * f64::from(1 << 20)) as usize),
        false => Err(Error::BadHistoryLimit),
    }
}
