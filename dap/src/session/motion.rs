//! Moving. A request only says where to; `advance` gets there a little at a time, so that other
//! requests are answered on the way.

use std::time::Instant;

use revasm_engine::run::{EventKind, Stop};
use serde_json::{Value as Json, json};

use super::state::{AtThisStep, Direction, Motion, Session, StepPosition};
use super::stepping::TIME_SLICE;
use crate::breakpoints::Breakpoints;
use crate::protocol::{Events, Reply};

impl Session {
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

    pub(super) fn begin(&mut self, motion: Motion) -> Reply {
        self.check_debugging()?;
        self.motion = Some(motion);
        self.batch_size = 1;
        self.references.expire();
        (self.here.fault, self.here.suspended) = (None, None);
        Ok(Json::Null)
    }

    /// Moves for one time slice. Gives the exit status if that ends the session.
    pub fn advance(&mut self, breakpoints: &mut Breakpoints, events: &mut Events) -> Option<i32> {
        if self.no_debug
            && let Some(end) = &self.test_end
        {
            return Some(self.report_end(end.failure.as_ref(), "passed", events));
        }
        let began = Instant::now();
        while let Some(motion) = self.motion {
            let outcome = match motion {
                _ if !self.computation.has_started() => self.fire_init(breakpoints),
                Motion::Continue(_) if self.no_debug => {
                    self.take_batch(Direction::Forwards, u64::MAX)
                }
                Motion::Continue(direction) => {
                    self.run_to_breakpoint(direction, breakpoints, events)
                }
                Motion::To { step, reason } => self.move_towards(step, reason, breakpoints, events),
                Motion::In => self.enter_next_assignment(events),
            };
            match outcome {
                Stop::Limit | Stop::Watch(_) => {}
                // The request that interrupted it decides what happens next.
                Stop::Interrupted => break,
                end if self.no_debug => {
                    return Some(self.report_end(end.fault(), "terminal", events));
                }
                end => self.stop_at(end, motion, events),
            }
            if began.elapsed() > TIME_SLICE || self.interrupt.is_raised() {
                break;
            }
        }
        None
    }

    fn fire_init(&mut self, breakpoints: &Breakpoints) -> Stop {
        self.computation.check_invariants(self.no_debug || !breakpoints.ignore_invariants);
        let outcome = self.computation.start(self.interrupt.control());
        self.here = AtThisStep::default();
        outcome.map_or_else(Stop::from, |()| Stop::Limit)
    }

    fn move_towards(
        &mut self,
        goal: u64,
        reason: &'static str,
        breakpoints: &Breakpoints,
        events: &mut Events,
    ) -> Stop {
        let now = self.step_number();
        if goal == now {
            self.rewind_step();
            let description = self.paused_description();
            self.stop(reason, &description, &[], events);
            return Stop::Limit;
        }
        self.clear_watches();
        if goal < now {
            return self.take_batch(Direction::Back, now - goal);
        }
        // A jump passes the broken invariants that the user has been past before.
        let known = reason == "goto" && now < self.furthest_step;
        self.computation.check_invariants(!known && !breakpoints.ignore_invariants);
        self.take_batch(
            Direction::Forwards,
            if known { goal.min(self.furthest_step) } else { goal } - now,
        )
    }

    fn enter_next_assignment(&mut self, events: &mut Events) -> Stop {
        let preview = self.whole_preview();
        let mut coming = preview.events.iter().enumerate().skip(self.events_passed());
        let assignment = coming.find(|(_, event)| matches!(event.kind, EventKind::Assign(_)));
        match (assignment, &preview.fault) {
            (Some((index, event)), _) => {
                self.here.position = Some(StepPosition::on(index, event));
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
}
