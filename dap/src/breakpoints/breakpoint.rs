//! One breakpoint: what the client asked for, and what that means in the launched program.

use std::mem;

use revasm_engine::run::Watch;
use serde_json::{Value as Json, json};

use super::target::{Target, Trigger};
use crate::error::{Error, Result};
use crate::launched_text::same_file;
use crate::program::LoadedFile;
use crate::protocol::arguments::{AtLine, BreakpointOptions, Source};

/// What breakpoints need of a session.
pub(crate) trait Debuggee {
    fn program(&self) -> &LoadedFile;

    /// The watch for a location such as `f(k)`, with its arguments evaluated now.
    fn data_watch(&mut self, location: &str) -> Result<Watch>;
}

#[derive(Clone, PartialEq)]
pub(crate) enum BreakpointKind {
    Line(Source, AtLine),
    Function(String),
    Data(String),
    /// A data breakpoint set with `:watch`, of which the client knows nothing.
    Console(String),
}

impl BreakpointKind {
    /// Whether the client sets both with one request.
    pub(super) fn is_set_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Line(one, _), Self::Line(other, _)) => {
                one.reference() == other.reference()
                    && (one.reference().is_some() || same_file(&one.path, &other.path))
            }
            _ => mem::discriminant(self) == mem::discriminant(other),
        }
    }
}

pub(crate) struct Breakpoint {
    pub id: u64,
    pub kind: BreakpointKind,
    pub(super) options: BreakpointOptions,
    pub(super) hits: u64,
    /// For a line breakpoint, the line of the launched text that the client's line is.
    pub(super) launched_line: Option<u32>,
    /// `None` if it cannot be hit.
    target: Option<Target>,
    /// The protocol's description of it, as last sent.
    pub(super) description: Json,
}

impl Breakpoint {
    pub(super) fn new(id: u64, kind: BreakpointKind, options: BreakpointOptions) -> Self {
        Self {
            id,
            kind,
            options,
            hits: 0,
            launched_line: None,
            target: None,
            description: Json::Null,
        }
    }

    pub fn triggers(&self) -> &[Trigger] {
        self.target.as_ref().map_or(&[], |target| &target.triggers)
    }

    /// Counts a hit, and tells whether to act on it.
    pub fn count_hit(&mut self) -> bool {
        self.hits += 1;
        self.target.as_ref().is_some_and(|target| target.hit_condition.holds(self.hits))
    }

    pub(super) fn resolve_in_session(&mut self, session: &mut dyn Debuggee) {
        let (BreakpointKind::Data(location) | BreakpointKind::Console(location)) = &self.kind
        else {
            return self.resolve_in_file(session.program());
        };
        let watch = session.data_watch(location);
        let machine = session.program().machine();
        self.set_target(watch.and_then(|watch| Target::data(machine, watch, &self.options)));
    }

    pub(super) fn resolve_in_file(&mut self, program: &LoadedFile) {
        let target = match &self.kind {
            BreakpointKind::Line(source, at) => match program.file_of(source) {
                Some(file) => {
                    self.launched_line = program.text(file).launched_line(source, at.line);
                    self.launched_line.ok_or(Error::ChangedLine).and_then(|line| {
                        Target::line(program, file, AtLine { line, ..*at }, &self.options)
                    })
                }
                None if source.reference().is_some() => Err(Error::ExpiredSource),
                None => Err(Error::OtherFile(program.file_name())),
            },
            BreakpointKind::Function(name) => Target::function(program, name, &self.options),
            _ => Err(Error::OtherFile(program.file_name())),
        };
        self.set_target(target);
        let Some(place) = self.target.as_ref().and_then(|target| target.place) else { return };
        let text = program.text(place.file);
        let (line, column) = text.position(place.start());
        match &self.kind {
            BreakpointKind::Line(source, at) => {
                // If the rule's own line has been edited, the breakpoint stays where it was set.
                let Some(line) = text.line_in(source, line) else { return };
                self.description["line"] = line.into();
                // A column would turn a breakpoint on a line into one within it.
                self.description["column"] = at.column.and(Some(column)).into();
                if source.reference().is_none() {
                    self.description["source"] = text.file_source();
                }
            }
            _ => {
                let mut located = program.located(place, json!({}));
                self.description["source"] = located["source"].take();
                self.description["line"] = located["line"].take();
            }
        }
    }

    pub(super) fn set_target(&mut self, target: Result<Target>) {
        let message = target.as_ref().err().map(Error::to_string);
        self.description = json!({ "id": self.id, "verified": target.is_ok(), "message": message });
        self.target = target.ok();
    }
}
