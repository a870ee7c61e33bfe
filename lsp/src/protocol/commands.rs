//! The names that `workspace/executeCommand` takes.

use serde_json::Value;
use tower_lsp::lsp_types::Command;

macro_rules! commands {
    ($($variant:ident $name:literal,)+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum ServerCommand { $($variant),+ }

        impl ServerCommand {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }
    };
}

commands! {
    Run "revasm.run",
    Verify "revasm.verify",
    Test "revasm.test",
    Explore "revasm.explore",
    Counterexample "revasm.counterexample",
    AddCounterexample "revasm.addCounterexample",
    GreenLight "revasm.greenLight",
    Reversify "revasm.reversify",
    ApplyEdit "revasm.applyEdit",
    DebugStart "revasm.debug.start",
    DebugStep "revasm.debug.step",
    DebugBack "revasm.debug.back",
    DebugStop "revasm.debug.stop",
}

/// What a command works on.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Subject {
    Document,
    SteppedRun,
    Edit,
}

impl Subject {
    /// The field of the command's argument that names it.
    pub fn field(self) -> &'static str {
        match self {
            Self::Document => "uri",
            Self::SteppedRun => "id",
            Self::Edit => "edit",
        }
    }
}

impl ServerCommand {
    pub fn subject(self) -> Subject {
        match self {
            Self::Run
            | Self::Verify
            | Self::Test
            | Self::Explore
            | Self::Counterexample
            | Self::AddCounterexample
            | Self::GreenLight
            | Self::Reversify
            | Self::DebugStart => Subject::Document,
            Self::DebugStep | Self::DebugBack | Self::DebugStop => Subject::SteppedRun,
            Self::ApplyEdit => Subject::Edit,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|command| command.name() == name)
    }

    pub fn call(self, title: &str, argument: Value) -> Command {
        Command::new(title.to_string(), self.name().to_string(), Some(vec![argument]))
    }
}
