//! What the checker has to say, as plain data with offsets.

pub use revasm_syntax::Fix;
use revasm_syntax::{SyntaxError, TextRange};

macro_rules! codes {
    ($($variant:ident $name:literal,)+) => {
        /// The names are stable: scripts and editors depend on them.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Code { $($variant),+ }

        impl Code {
            pub const ALL: &[Code] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }
    };
}

codes! {
    Syntax "syntax",
    UnknownSymbol "unknown-symbol",
    Duplicate "duplicate",
    Arity "arity",
    NotRelational "not-relational",
    NotDynamic "not-dynamic",
    NotStatic "not-static",
    Type "type",
    Misplaced "misplaced",
    RecursiveRule "recursive-rule",
    AncillaryUse "ancillary-use",
    Limit "limit",
    Clash "clash",
    NeverFires "never-fires",
    Unused "unused",
    WrongInverse "wrong-inverse",
    NeverHalts "never-halts",
    Encoding "encoding",
    ForeignFile "foreign-file",
}

impl Code {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Hint => "hint",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    /// One line that is complete by itself.
    pub message: String,
    /// A few words to show under `range`.
    pub label: Option<String>,
    /// Other places that matter, each with its label.
    pub related: Vec<(TextRange, String)>,
    pub hint: Option<String>,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn new(
        code: Code,
        severity: Severity,
        range: TextRange,
        message: impl Into<String>,
    ) -> Self {
        let message = message.into();
        Self {
            code,
            severity,
            range,
            message,
            label: None,
            related: Vec::new(),
            hint: None,
            fixes: Vec::new(),
        }
    }

    pub fn error(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Self::new(code, Severity::Error, range, message)
    }

    pub fn warning(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Self::new(code, Severity::Warning, range, message)
    }

    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub fn with_related(mut self, range: TextRange, label: impl Into<String>) -> Self {
        self.related.push((range, label.into()));
        self
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<&SyntaxError> for Diagnostic {
    fn from(error: &SyntaxError) -> Self {
        let code = if error.is_limit { Code::Limit } else { Code::Syntax };
        Self {
            hint: error.hint.clone(),
            fixes: error.fixes.clone(),
            ..Self::error(code, error.range, &error.message)
        }
    }
}
