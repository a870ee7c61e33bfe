//! What was proved, as plain data.

use revasm_engine::RecordedRun;
use revasm_engine::run::Fault;
use revasm_ir::NodeId;

/// From the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    Unknown,
    Refuted,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Unknown => "unknown",
            Self::Refuted => "refuted",
        }
    }
}

#[derive(Debug)]
pub struct Report {
    /// The invariants in source order, and then the inverse.
    pub claims: Vec<Claim>,
}

impl Report {
    pub fn status(&self) -> Status {
        self.claims.iter().map(|it| it.verdict.status()).max().unwrap_or(Status::Proved)
    }
}

#[derive(Debug)]
pub struct Claim {
    pub kind: ClaimKind,
    /// The declaration that makes it. For a generated inverse, that is `program`.
    pub node: NodeId,
    pub verdict: Verdict,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClaimKind {
    /// With its name, or else its condition.
    Invariant(String),
    OwnInverse,
    GeneratedInverse,
}

#[derive(Debug, Clone)]
pub enum Verdict {
    Proved,
    Refuted(Box<Counterexample>),
    Unknown(Unknown),
}

impl Verdict {
    pub fn status(&self) -> Status {
        match self {
            Self::Proved => Status::Proved,
            Self::Refuted(_) => Status::Refuted,
            Self::Unknown(_) => Status::Unknown,
        }
    }
}

/// A run that the evaluator has taken.
#[derive(Debug, Clone)]
pub struct Counterexample {
    /// As the evaluator gave it.
    pub fault: Fault,
    pub run: RecordedRun,
    /// Its inputs, as `NAME=TERM`.
    pub set: Vec<String>,
    pub test: String,
}

#[derive(Debug, Clone)]
pub struct Unknown {
    pub reason: String,
    /// A state that breaks the induction, as lines such as `f(1) = 2`. It may be unreachable.
    pub state: Vec<String>,
}

impl From<String> for Unknown {
    fn from(reason: String) -> Self {
        Self { reason, state: Vec::new() }
    }
}
