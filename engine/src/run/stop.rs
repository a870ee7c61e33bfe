//! How a movement ends.

use revasm_vm::{Fault, FaultCode, Hit};

/// Why steps are no longer being taken.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Stop {
    /// As many were taken as asked for.
    Limit,
    Terminal,
    /// Going back has reached the state that the computation began in.
    AtStart,
    Interrupted,
    Watch(Vec<Hit>),
    /// Raising the history's limit lets it go on.
    HistoryFull(Fault),
    /// The coming step fails or needs an answer; or, for `invariant`, the state reached is at fault.
    Failed(Fault),
}

impl Stop {
    pub fn fault(&self) -> Option<&Fault> {
        match self {
            Self::HistoryFull(fault) | Self::Failed(fault) => Some(fault),
            _ => None,
        }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        if fault.code == FaultCode::Interrupted { Self::Interrupted } else { Self::Failed(fault) }
    }
}
