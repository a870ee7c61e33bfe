//! The breakpoints that are set. They outlive a session, and may come before one.

mod breakpoint;
mod hit_condition;
mod log_message;
pub(crate) mod stop_points;
mod target;

use revasm_engine::run::Watch;
use serde_json::{Value as Json, json};

use crate::error::Error;
use crate::launched_text::Numbering;
use crate::line_map::LineMap;
use crate::program::LoadedFile;
use crate::protocol::Events;
use crate::protocol::arguments::BreakpointOptions;
pub(crate) use breakpoint::{Breakpoint, BreakpointKind, Debuggee};
pub(crate) use log_message::Piece;
pub(crate) use target::Trigger;

pub(crate) const INVARIANT_FILTER: &str = "invariant";

#[derive(Default)]
pub(crate) struct Breakpoints {
    pub all: Vec<Breakpoint>,
    pub ignore_invariants: bool,
    /// Changes whenever `all` does.
    version: u64,
    last_id: u64,
}

impl Breakpoints {
    pub fn version(&self) -> u64 {
        self.version
    }

    /// What the engine is to watch, each with the index of its breakpoint.
    pub fn watches(&self) -> (Vec<Watch>, Vec<usize>) {
        let each = self.all.iter().enumerate().flat_map(|(index, breakpoint)| {
            breakpoint.triggers().iter().map(move |trigger| (trigger.watch.clone(), index))
        });
        each.unzip()
    }

    /// Replaces those that the client sets together with `like`, and describes each of `wanted`.
    /// Clients send a whole list for any change, so one that is sent again keeps its id and hits.
    pub fn replace(
        &mut self,
        like: &BreakpointKind,
        wanted: Vec<(BreakpointKind, BreakpointOptions)>,
        mut session: Option<&mut dyn Debuggee>,
        numbering: Numbering,
    ) -> Vec<Json> {
        self.version += 1;
        let mut old: Vec<_> = self.all.extract_if(.., |it| it.kind.is_set_with(like)).collect();
        // Before the launch, a line can be looked up in its file all the same.
        let file = match like {
            BreakpointKind::Line(source, _) if session.is_none() && !wanted.is_empty() => {
                LoadedFile::load(&source.path, numbering)
            }
            _ => Err(Error::NotLaunched),
        };
        let mut descriptions = Vec::new();
        for (kind, options) in wanted {
            let same = old.iter().position(|it| it.kind == kind && it.options == options);
            let mut breakpoint = same.map(|index| old.swap_remove(index)).unwrap_or_else(|| {
                self.last_id += 1;
                Breakpoint::new(self.last_id, kind, options)
            });
            match (&mut session, &file) {
                (Some(session), _) => breakpoint.resolve_in_session(*session),
                (None, Ok(program)) => breakpoint.resolve_in_file(program),
                (None, Err(error)) => breakpoint.set_target(Err(error.clone())),
            }
            descriptions.push(breakpoint.description.clone());
            self.all.push(breakpoint);
        }
        descriptions
    }

    /// The locations watched with `:watch`.
    pub fn watched(&self) -> Vec<String> {
        let texts = self.all.iter().filter_map(|breakpoint| match &breakpoint.kind {
            BreakpointKind::Console(text) => Some(text.clone()),
            _ => None,
        });
        texts.collect()
    }

    pub fn set_watched(&mut self, locations: Vec<String>, session: &mut dyn Debuggee) {
        let wanted =
            locations.into_iter().map(|it| (BreakpointKind::Console(it), Default::default()));
        let like = BreakpointKind::Console(String::new());
        self.replace(&like, wanted.collect(), Some(session), Numbering::ONE);
    }

    /// Keeps line breakpoints on their rules across a restart, whether or not the client has sent
    /// them again since the file was edited.
    pub fn follow_edits(&mut self, before: &LoadedFile, after: &LoadedFile) {
        for before in &before.texts {
            let Some(after) = after.texts.iter().find(|it| it.path == before.path) else {
                continue;
            };
            let map = LineMap::between(&before.text, &after.text);
            for breakpoint in &mut self.all {
                if let BreakpointKind::Line(source, at) = &mut breakpoint.kind
                    && before.is(source)
                    && after.is(source)
                    && let Some(line) = breakpoint.launched_line
                {
                    at.line = before.moved_line(map.as_ref(), line).unwrap_or(at.line);
                }
            }
        }
    }

    /// Looks each up in a new session's program, and tells the client of those that differ.
    pub fn resolve_all(&mut self, session: &mut dyn Debuggee, events: &mut Events) {
        self.version += 1;
        for breakpoint in &mut self.all {
            let sent = breakpoint.description.take();
            breakpoint.hits = 0;
            breakpoint.resolve_in_session(session);
            if breakpoint.description != sent
                && !matches!(breakpoint.kind, BreakpointKind::Console(_))
            {
                let body = json!({ "reason": "changed", "breakpoint": breakpoint.description });
                events.push("breakpoint", body);
            }
        }
    }
}
