//! Notices when the editor has died. Its pipes may stay open then, in a process that it has started.

use std::future::pending;
use std::time::Duration;

use process_alive::{Pid, State};
use tokio::time::{Interval, MissedTickBehavior};

const POLL_PERIOD: Duration = Duration::from_secs(1);

pub(super) struct EditorProcesses {
    watched: Vec<u32>,
    polls: Interval,
}

impl EditorProcesses {
    pub fn new() -> Self {
        let mut polls = tokio::time::interval(POLL_PERIOD);
        polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Self { watched: Vec::new(), polls }
    }

    /// A process that cannot be seen now is ignored: the server may be in a container, or on
    /// another machine.
    pub fn watch(&mut self, id: Option<u32>) {
        self.watched.extend(id.filter(|&id| !is_gone(id)));
    }

    pub async fn one_has_died(&mut self) {
        if self.watched.is_empty() {
            return pending().await;
        }
        loop {
            self.polls.tick().await;
            if self.watched.iter().any(|&id| is_gone(id)) {
                return;
            }
        }
    }
}

fn is_gone(id: u32) -> bool {
    process_alive::state(Pid::from(id)) == State::Dead
}
