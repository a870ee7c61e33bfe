//! Taking and undoing steps, in batches short enough that no request waits long.

use std::time::{Duration, Instant};

use revasm_engine::run::{Control, Stop};

use super::state::{ActiveWatches, AtThisStep, Direction, Session};
use crate::error::{Error, Result};

/// How long requests wait while the machine moves.
pub(super) const TIME_SLICE: Duration = Duration::from_millis(10);

/// Steps can grow slower without warning, so a batch stays short even when they are quick.
const MAX_BATCH: u64 = 1 << 16;

impl Session {
    /// Takes as many steps as fit in a time slice, and `most` at most.
    pub(super) fn take_batch(&mut self, direction: Direction, most: u64) -> Stop {
        let (began, from) = (Instant::now(), self.step_number());
        let (count, control) = (Some(self.batch_size.min(most)), self.interrupt.control());
        let stop = match direction {
            Direction::Forwards => self.computation.run(count, control),
            Direction::Back => self.computation.back(count, control),
        };
        if began.elapsed() > TIME_SLICE {
            self.batch_size = self.batch_size.div_ceil(4);
        } else if stop == Stop::Limit {
            self.batch_size = (self.batch_size * 2).min(MAX_BATCH);
        }
        if self.step_number() != from {
            self.here = AtThisStep::default();
            self.references.expire();
            self.furthest_step = self.furthest_step.max(self.step_number());
        }
        stop
    }

    /// Goes to a step that has been reached before, unseen by the user: the caller comes back.
    pub(super) fn visit(&mut self, step: u64, control: Control) -> Result<()> {
        self.clear_watches();
        self.computation.check_invariants(false);
        let distance = Some(step.abs_diff(self.step_number()));
        let stop = match step < self.step_number() {
            true => self.computation.back(distance, control),
            false => self.computation.run(distance, control),
        };
        if step == self.step_number() {
            return Ok(());
        }
        Err(Error::UnreachableStep { step, fault: stop.fault().cloned() })
    }

    pub(super) fn clear_watches(&mut self) {
        if self.watches.version.is_some() {
            self.computation.set_watches(&[]);
            self.watches = ActiveWatches::default();
        }
    }
}
