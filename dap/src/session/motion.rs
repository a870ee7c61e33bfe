//! Moving. A request only says where to; `advance` gets there a little at a time, so that other
//! requests are answered on the way.

use std::time::{Duration, Instant};

use revasm_engine::run::{Control, EventKind, Stop};
use serde_json::{Value as Json, json};

use super::{Focus, Here, Session, Watching};
use crate::breakpoints::Breakpoints;
use crate::protocol::{Events, Reply};

/// How long requests wait while the machine moves.
const MOMENT: Duration = Duration::from_millis(10);
/// Steps can grow slower without warning, so a stride stays short even when they are quick.
const MAX_STRIDE: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forwards,
    Back,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Motion {
    /// Until a breakpoint or an end of the run.
    Continue(Direction),
    /// Past any breakpoints. `reason` is that of the `stopped` event.
    To { step: u64, reason: &'static str },
    /// To the next assignment that fires.
    In,
}

impl Session {
    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    pub fn resume(&mut self, direction: Direction) -> Reply {
        self.begin(Motion::Continue(direction))?;
        Ok(json!({ "allThreadsContinued": true }))
    }

    pub fn step(&mut self, direction: Direction) -> Reply {
        let step = match direction {
            Direction::Forwards if self.computation.has_started() => self.step_number() + 1,
            _ => self.step_number().saturating_sub(1),
        };
        self.begin(Motion::To { step, reason: "step" })
    }

    pub fn step_in(&mut self) -> Reply {
        self.begin(Motion::In)
    }

    pub fn go_to(&mut self, step: u64, events: &mut Events) -> Reply {
        self.begin(Motion::To { step, reason: "goto" }).inspect(|_| events.continued())
    }

    pub fn pause(&mut self, events: &mut Events) -> Reply {
        self.check_debugging()?;
        if self.is_moving() {
            self.stop("pause", "Paused", &[], events);
        }
        Ok(Json::Null)
    }

    pub(super) fn check_debugging(&self) -> Result<(), String> {
        if self.plain { Err("the program was launched without debugging".into()) } else { Ok(()) }
    }

    pub(super) fn begin(&mut self, motion: Motion) -> Reply {
        self.check_debugging()?;
        self.motion = Some(motion);
        self.stride = 1;
        self.references.expire();
        (self.here.fault, self.here.suspended) = (None, None);
        Ok(Json::Null)
    }

    /// Moves for a moment. Gives the exit status if that ends the session.
    pub fn advance(&mut self, breakpoints: &mut Breakpoints, events: &mut Events) -> Option<i32> {
        let began = Instant::now();
        while let Some(motion) = self.motion {
            let outcome = match motion {
                _ if !self.computation.has_started() => self.fire_init(breakpoints),
                Motion::Continue(_) if self.plain => {
                    self.take_stride(Direction::Forwards, u64::MAX)
                }
                Motion::Continue(direction) => {
                    self.run_to_breakpoint(direction, breakpoints, events)
                }
                Motion::To { step, reason } => self.approach(step, reason, breakpoints, events),
                Motion::In => self.enter_next_assignment(events),
            };
            match outcome {
                Stop::Limit | Stop::Watch(_) => {}
                // The request that interrupted it decides what happens next.
                Stop::Interrupted => break,
                end if self.plain => return Some(self.report_end(&end, events)),
                end => self.stop_at(end, motion, events),
            }
            if began.elapsed() > MOMENT || self.interrupt.is_raised() {
                break;
            }
        }
        None
    }

    fn fire_init(&mut self, breakpoints: &Breakpoints) -> Stop {
        self.computation.check_invariants(self.plain || !breakpoints.ignore_invariants);
        let outcome = self.computation.start(self.interrupt.control());
        self.here = Here::default();
        outcome.map_or_else(Stop::from, |()| Stop::Limit)
    }

    fn approach(
        &mut self,
        goal: u64,
        reason: &'static str,
        breakpoints: &Breakpoints,
        events: &mut Events,
    ) -> Stop {
        let now = self.step_number();
        if goal == now {
            self.rewind_step();
            let description = self.standing();
            self.stop(reason, &description, &[], events);
            return Stop::Limit;
        }
        self.watch_nothing();
        if goal < now {
            return self.take_stride(Direction::Back, now - goal);
        }
        // A jump passes the broken invariants that the user has been past before.
        let known = reason == "goto" && now < self.last;
        self.computation.check_invariants(!known && !breakpoints.ignore_invariants);
        self.take_stride(Direction::Forwards, if known { goal.min(self.last) } else { goal } - now)
    }

    fn enter_next_assignment(&mut self, events: &mut Events) -> Stop {
        let preview = self.whole_preview();
        let mut coming = preview.events.iter().enumerate().skip(self.passed());
        let assignment = coming.find(|(_, event)| matches!(event.kind, EventKind::Assign(_)));
        match (assignment, &preview.fault) {
            (Some((index, event)), _) => {
                self.here.focus = Some(Focus::on(index, event));
                self.stop("step", "Paused on an assignment of the coming step", &[], events);
            }
            // If it is a question, the walk goes on after the answer.
            (None, Some(fault)) => return fault.clone().into(),
            (None, None) => {
                self.motion = Some(Motion::To { step: self.step_number() + 1, reason: "step" });
            }
        }
        Stop::Limit
    }

    /// Takes as many steps as fit in a moment, and `most` at most.
    pub(super) fn take_stride(&mut self, direction: Direction, most: u64) -> Stop {
        let (began, from) = (Instant::now(), self.step_number());
        let (count, control) = (Some(self.stride.min(most)), self.interrupt.control());
        let stop = match direction {
            Direction::Forwards => self.computation.run(count, control),
            Direction::Back => self.computation.back(count, control),
        };
        if began.elapsed() > MOMENT {
            self.stride = self.stride.div_ceil(4);
        } else if stop == Stop::Limit {
            self.stride = (self.stride * 2).min(MAX_STRIDE);
        }
        if self.step_number() != from {
            self.here = Here::default();
            self.references.expire();
            self.last = self.last.max(self.step_number());
        }
        stop
    }

    /// Goes to a step that has been reached before, unseen by the user: the caller comes back.
    pub(super) fn visit(&mut self, step: u64, control: Control) -> Result<(), String> {
        self.watch_nothing();
        self.computation.check_invariants(false);
        let distance = Some(step.abs_diff(self.step_number()));
        let stop = match step < self.step_number() {
            true => self.computation.back(distance, control),
            false => self.computation.run(distance, control),
        };
        if step == self.step_number() {
            return Ok(());
        }
        let why = stop.fault().map_or("it was interrupted", |fault| &fault.message);
        Err(format!("cannot reach step {step}: {why}"))
    }

    fn watch_nothing(&mut self) {
        if self.watching.version.is_some() {
            self.computation.set_watches(&[]);
            self.watching = Watching::default();
        }
    }
}
