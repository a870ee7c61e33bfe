//! Why a run could not start or go on.

use std::fmt;

use revasm_ir::Place;
use revasm_ir::limits::LimitError;

use crate::location::Location;

/// The fault is boxed, so that success is cheap to return.
pub type Outcome<T = ()> = Result<T, Box<Fault>>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub code: FaultCode,
    /// Complete in itself. Code stands between backticks. Each false invariant has a line.
    pub message: String,
    /// The places at fault in the user's text, the main one first. There may be none.
    pub labels: Vec<Label>,
    /// The location that lacks a value, for `Unanswered` and `MissingInput`.
    pub question: Option<Location>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub place: Place,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FaultCode {
    Clash,
    Assert,
    Type,
    Invariant,
    Limit,
    /// An external has no answer. Give one, and take the step again.
    Unanswered,
    MissingInput,
    /// A name or a term that was given for an input or an answer cannot be used.
    BadSetting,
    /// A saved state cannot be used.
    BadState,
    /// The file has errors, or lacks the block that was to be fired.
    NotRunnable,
    /// The file was refused, with the diagnostic code of this name.
    Refused(&'static str),
    /// A command of a test did not do what it says.
    Test,
    /// `explore` was told that no state may be terminal, and one is.
    Deadlock,
    /// The file's own `inverse` does not undo a step.
    WrongInverse,
    /// revasm has caught a mistake of its own.
    Internal,
    /// The [`crate::Control`] ended the work.
    Interrupted,
}

impl FaultCode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Clash => "clash",
            Self::Assert => "assert",
            Self::Type => "type",
            Self::Invariant => "invariant",
            Self::Limit => "limit",
            Self::Unanswered => "unanswered",
            Self::MissingInput => "missing-input",
            Self::BadSetting => "bad-setting",
            Self::BadState => "bad-state",
            Self::NotRunnable => "not-runnable",
            Self::Refused(code) => code,
            Self::Test => "test",
            Self::Deadlock => "deadlock",
            Self::WrongInverse => "wrong-inverse",
            Self::Internal => "internal",
            Self::Interrupted => "interrupted",
        }
    }
}

impl Fault {
    pub fn new(code: FaultCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), labels: Vec::new(), question: None }
    }

    /// A mistake of revasm's own, which the user is asked to report.
    pub fn internal(mistake: impl fmt::Display) -> Self {
        let request =
            "This is a mistake in revasm: please report it, with the file and the command";
        Self::new(FaultCode::Internal, format!("{mistake}. {request}"))
    }

    pub fn interrupted() -> Self {
        Self::new(FaultCode::Interrupted, "interrupted")
    }

    /// An empty place, which is what generated terms have, adds nothing.
    pub fn at(mut self, place: Place, text: impl Into<String>) -> Self {
        if !place.range.is_empty() {
            self.labels.push(Label { place, text: text.into() });
        }
        self
    }

    /// The main place at fault.
    pub fn place(&self) -> Option<Place> {
        self.labels.first().map(|label| label.place)
    }
}

impl From<LimitError> for Fault {
    fn from(limit: LimitError) -> Self {
        Self::new(FaultCode::Limit, limit.to_string())
    }
}

impl From<LimitError> for Box<Fault> {
    #[cold]
    fn from(limit: LimitError) -> Self {
        Box::new(limit.into())
    }
}

impl From<Box<Fault>> for Fault {
    fn from(fault: Box<Fault>) -> Self {
        *fault
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}
