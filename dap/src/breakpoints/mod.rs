//! The breakpoints that are set. They outlive a session, and may come before one.

mod hit_condition;
mod log_message;
pub(crate) mod sites;
mod target;

use std::mem;
use std::path::PathBuf;

use revasm_engine::run::Watch;
use serde_json::{Value as Json, json};

use crate::program::{Origin, Program, same_file};
use crate::protocol::Events;
use crate::protocol::arguments::{AtLine, BreakpointOptions};
use crate::session::Session;
pub(crate) use log_message::Piece;
use target::Target;
pub(crate) use target::Trigger;

pub(crate) const INVARIANT_FILTER: &str = "invariant";

#[derive(Clone, PartialEq)]
pub(crate) enum Place {
    Line(PathBuf, AtLine),
    Function(String),
    Data(String),
    /// A data breakpoint set with `:watch`, of which the client knows nothing.
    Console(String),
}

impl Place {
    /// Whether one request sets both.
    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Line(one, _), Self::Line(other, _)) => same_file(one, other),
            _ => mem::discriminant(self) == mem::discriminant(other),
        }
    }
}

pub(crate) struct Breakpoint {
    pub id: u64,
    pub place: Place,
    options: BreakpointOptions,
    hits: u64,
    /// Or why it cannot be hit.
    target: Result<Target, String>,
    /// What the client was last told of it.
    told: Json,
}

impl Breakpoint {
    pub fn triggers(&self) -> &[Trigger] {
        self.target.as_ref().map_or(&[], |target| &target.triggers)
    }

    /// Counts a hit, and tells whether to act on it.
    pub fn count_hit(&mut self) -> bool {
        self.hits += 1;
        self.target.as_ref().is_ok_and(|target| target.hit_condition.holds(self.hits))
    }

    fn resolve_in_session(&mut self, session: &mut Session) {
        let target = match &self.place {
            Place::Data(text) | Place::Console(text) => Target::data(session, text, &self.options),
            _ => return self.resolve_in_file(Ok(&session.program)),
        };
        self.settle(target, None);
    }

    fn resolve_in_file(&mut self, program: Result<&Program, &String>) {
        let target = program.map_err(String::clone).and_then(|program| match &self.place {
            Place::Line(path, at) if program.is_at(path) => {
                Target::line(program, *at, &self.options)
            }
            Place::Function(name) => Target::function(program, name, &self.options),
            _ => Err(format!("the program being debugged is {}", program.file_name())),
        });
        self.settle(target, program.ok());
    }

    fn settle(&mut self, target: Result<Target, String>, program: Option<&Program>) {
        self.told = json!({ "id": self.id, "verified": target.is_ok() });
        match (&target, program) {
            (Ok(Target { range: Some(range), .. }), Some(program)) => {
                let (line, column) = program.position(range.start());
                self.told["source"] = program.source();
                self.told["line"] = line.into();
                // A column would turn a breakpoint on a line into one within it.
                if matches!(self.place, Place::Line(_, AtLine { column: Some(_), .. })) {
                    self.told["column"] = column.into();
                }
            }
            (Err(why), _) => self.told["message"] = why.as_str().into(),
            _ => {}
        }
        self.target = target;
    }
}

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

    /// Replaces those that are `like` a place, and gives a reply for each of `wanted`, in order.
    /// Clients send a whole list for any change, so one that is sent again keeps its id and hits.
    pub fn replace(
        &mut self,
        like: &Place,
        wanted: Vec<(Place, BreakpointOptions)>,
        mut session: Option<&mut Session>,
        origin: Origin,
    ) -> Vec<Json> {
        self.version += 1;
        let mut old: Vec<_> = self.all.extract_if(.., |it| it.place.is_like(like)).collect();
        // Before the launch, a line can be looked up in its file all the same.
        let file = match like {
            Place::Line(path, _) if session.is_none() && !wanted.is_empty() => {
                Program::load(path, origin)
            }
            _ => Err("the program has not been launched yet".into()),
        };
        let mut replies = Vec::new();
        for (place, options) in wanted {
            let same = old.iter().position(|it| it.place == place && it.options == options);
            let mut breakpoint = same.map(|index| old.swap_remove(index)).unwrap_or_else(|| {
                self.last_id += 1;
                let (id, target, told) = (self.last_id, Err(String::new()), Json::Null);
                Breakpoint { id, place, options, hits: 0, target, told }
            });
            match &mut session {
                Some(session) => breakpoint.resolve_in_session(session),
                None => breakpoint.resolve_in_file(file.as_ref()),
            }
            replies.push(breakpoint.told.clone());
            self.all.push(breakpoint);
        }
        replies
    }

    /// The locations watched with `:watch`.
    pub fn watched(&self) -> Vec<String> {
        let texts = self.all.iter().filter_map(|breakpoint| match &breakpoint.place {
            Place::Console(text) => Some(text.clone()),
            _ => None,
        });
        texts.collect()
    }

    pub fn set_watched(&mut self, locations: Vec<String>, session: &mut Session) {
        let wanted = locations.into_iter().map(|it| (Place::Console(it), Default::default()));
        self.replace(&Place::Console(String::new()), wanted.collect(), Some(session), Origin::ONE);
    }

    /// Looks each up in a new session's program, and tells the client of those that differ.
    pub fn renew(&mut self, session: &mut Session, events: &mut Events) {
        self.version += 1;
        for breakpoint in &mut self.all {
            let told = breakpoint.told.take();
            breakpoint.hits = 0;
            breakpoint.resolve_in_session(session);
            if breakpoint.told != told && !matches!(breakpoint.place, Place::Console(_)) {
                let body = json!({ "reason": "changed", "breakpoint": breakpoint.told });
                events.push("breakpoint", body);
            }
        }
    }
}
