//! Why a request fails, or why a breakpoint cannot be hit. The client shows these messages as they are.

use std::path::PathBuf;

use revasm_engine::run::Fault;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum Error {
    // Messages and requests.
    #[error("{0}")]
    Skipped(revasm_framing::Skipped),
    #[error("the message is not valid JSON: {0}")]
    NotJson(String),
    #[error("a request needs a number `seq`, `\"type\": \"request\"` and a `command`")]
    NotARequest,
    #[error("`arguments` must be an object")]
    ArgumentsNotAnObject,
    #[error("bad arguments for `{command}`: {cause}")]
    BadArguments { command: String, cause: String },
    #[error("the request `{0}` is not supported")]
    UnsupportedRequest(String),
    #[error("only the `pathFormat` \"path\" is supported")]
    UnsupportedPathFormat,
    #[error("revasm cannot attach to a run; use `launch`")]
    Attach,
    #[error("internal error in revasm: {0}")]
    Panic(String),

    // Launching.
    #[error("no program has been launched")]
    NotLaunched,
    #[error("a program is launched already")]
    AlreadyLaunched,
    #[error("the program was launched without debugging")]
    NoDebug,
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: String },
    /// The file is refused, has an error, or cannot start.
    #[error("{place}: error[{code}]: {message}")]
    InFile { place: String, code: &'static str, message: String },
    #[error("the file has no test named {0:?}")]
    NoSuchTest(String),
    #[error("a launch with `test` takes no `set`: the test gives the inputs and the answers")]
    SetWithTest,
    #[error("a test is a run of its own, so `replay` cannot go with `test`")]
    ReplayWithTest,
    #[error("the history's limit must be a positive number of megabytes")]
    BadHistoryLimit,
    /// A failure, followed by warnings that may explain it.
    #[error("{error}\n{}", warnings.join("\n"))]
    WithWarnings { error: Box<Error>, warnings: Vec<String> },

    // A session.
    #[error(transparent)]
    Run(#[from] Fault),
    #[error("cannot reach step {step}: {}", fault.as_ref().map_or("it was interrupted", |it| &it.message))]
    UnreachableStep { step: u64, fault: Option<Fault> },
    #[error("there is no frame {0}")]
    NoSuchFrame(usize),
    #[error("these variables are from an earlier stop, or none")]
    ExpiredVariables,
    #[error("this text is from an earlier launch, or none")]
    ExpiredSource,
    #[error("the program has not stopped on an exception")]
    NoException,
    #[error("nothing is being asked; write `EXTERNAL = TERM`")]
    NoQuestion,
    #[error("`from` lies after `to`")]
    BackwardRange,
    #[error("a timeline has at most {0} terms")]
    TooManyTerms(usize),

    // Terms and console commands.
    #[error("{0}")]
    BadTerm(String),
    #[error("a term cannot hold `:=`: only steps change the state")]
    AssignmentInTerm,
    #[error("the term takes longer than the limit of {seconds} seconds")]
    SlowTerm { seconds: u64 },
    #[error("the term takes too long to show at every step")]
    SlowTimelineRow,
    #[error("there is no command `:{0}`; see `:help`")]
    UnknownCommand(String),
    #[error("`:{0}` needs an argument; see `:help`")]
    MissingArgument(String),
    #[error("`{0}` is not the number of a step")]
    NotAStep(String),

    // Breakpoints.
    #[error("the program being debugged is {0}")]
    OtherFile(String),
    #[error("the file has no such line")]
    NoSuchLine,
    #[error("this line has changed since the launch; restart to stop here")]
    ChangedLine,
    #[error("no rule follows this line in its block")]
    NoRuleFollows,
    #[error("`init` fires before state 0, where debugging begins")]
    LineInInit,
    #[error(
        "going back fires a generated inverse, not this one; breakpoints in `program` work both ways"
    )]
    LineInInverse,
    #[error("`program` never calls this rule")]
    LineInUncalledRule,
    #[error("a breakpoint needs a rule in `program`, or in a named rule that it calls")]
    LineOutsideRules,
    #[error("`{0}` is not a named rule")]
    NotANamedRule(String),
    #[error("`program` never calls `{0}`")]
    UncalledRule(String),
    #[error("`{0}` is not a location or a function of the state")]
    NotALocation(String),
    #[error("only a location or a function of the state can be watched")]
    UnwatchableVariable,
    #[error("generated bookkeeping cannot be watched")]
    UnwatchableBookkeeping,
    #[error("`{0}` is not being watched")]
    NotWatched(String),
    #[error("in the condition: {0}")]
    InCondition(Box<Error>),
    #[error("the condition `{0}` is not relational; compare it, as in `… = true`")]
    NotRelational(String),
    #[error("in the log message: {0}")]
    InLogMessage(Box<Error>),
    #[error("a `{{` in the log message is not closed")]
    UnclosedBrace,
    #[error("`{0}` is not a hit count. Write `3`, `>= 3`, `< 3`, or `% 3` for every third")]
    BadHitCount(String),
    #[error("no hit is `{0}`: hits count from 1")]
    ImpossibleHitCount(String),
}

impl Error {
    pub fn with_warnings(self, warnings: Vec<String>) -> Self {
        if warnings.is_empty() { self } else { Self::WithWarnings { error: self.into(), warnings } }
    }
}
