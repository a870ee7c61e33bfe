//! Routes requests, and begins and ends sessions.

use serde_json::{Value as Json, json};

use crate::breakpoints::{BreakpointKind, Breakpoints, INVARIANT_FILTER, stop_points};
use crate::error::{Error, Result};
use crate::launched_text::Numbering;
use crate::program::LoadedFile;
use crate::protocol::arguments::{self, AtData, AtFunction, AtLine, InSource};
use crate::protocol::launch::{Launch, restart_arguments, unknown_key_warnings};
use crate::protocol::{Events, Interrupt, Reply, Request, THREAD, parse_arguments};
use crate::session::{Direction, Session};

pub(crate) struct Adapter {
    pub events: Events,
    interrupt: Interrupt,
    numbering: Numbering,
    breakpoints: Breakpoints,
    /// The client has set its breakpoints, so a launched program may start.
    configured: bool,
    /// The arguments of the last launch that succeeded.
    last_launch: Option<Json>,
    /// The last `sourceReference` that was given to a text.
    last_reference: u64,
    /// The user has been told that the file differs from the launched text.
    edit_reported: bool,
    session: Option<Session>,
}

/// Where a session that replaces another begins.
#[derive(PartialEq)]
enum Begin {
    Afresh,
    AtSameStep,
}

fn capabilities() -> Json {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsRestartRequest": true,
        "supportsTerminateRequest": true,
        "supportsStepBack": true,
        "supportsConditionalBreakpoints": true,
        "supportsHitConditionalBreakpoints": true,
        "supportsLogPoints": true,
        "supportsFunctionBreakpoints": true,
        "supportsDataBreakpoints": true,
        "supportsBreakpointLocationsRequest": true,
        "supportsExceptionInfoRequest": true,
        "exceptionBreakpointFilters": [{
            "filter": INVARIANT_FILTER,
            "label": "Broken invariants",
            "description": "A failed step always stops, since no state follows it.",
            "default": true,
        }],
        "supportsEvaluateForHovers": true,
        "supportsClipboardContext": true,
        "supportsCompletionsRequest": true,
        "completionTriggerCharacters": [":"],
    })
}

impl Adapter {
    pub fn new(interrupt: Interrupt) -> Self {
        Self {
            events: Events::default(),
            interrupt,
            numbering: Numbering::ONE,
            breakpoints: Breakpoints::default(),
            configured: false,
            last_launch: None,
            last_reference: 0,
            edit_reported: false,
            session: None,
        }
    }

    pub fn handle(&mut self, request: &Request) -> Reply {
        if request.is_urgent() {
            self.interrupt.lower();
        }
        request.raw_arguments()?;
        if !request.is_urgent() {
            self.check_for_edits();
        }
        match &*request.command {
            "initialize" => self.initialize(request.arguments()?),
            "launch" if self.session.is_some() => Err(Error::AlreadyLaunched),
            "launch" => self.launch("launch", request.raw_arguments()?.clone(), Begin::Afresh),
            "configurationDone" => {
                self.configured = true;
                // Helix takes no command at the first stop unless it has heard of the thread.
                self.events.push("thread", json!({ "reason": "started", "threadId": THREAD }));
                Ok(Json::Null)
            }
            "restart" => {
                let given = &request.raw_arguments()?["arguments"];
                let arguments = restart_arguments(self.last_launch.as_ref(), given);
                self.launch("restart", arguments.ok_or(Error::NotLaunched)?, Begin::Afresh)
            }
            "revasm/reload" => self.reload(),
            "evaluate"
                if request.arguments::<arguments::Evaluate>()?.console_command()
                    == Some("reload") =>
            {
                self.reload()?;
                Ok(json!({ "result": "restarting", "variablesReference": 0 }))
            }
            "revasm/edited" => {
                let arguments::Edited { text } = request.arguments()?;
                let program = &mut self.session.as_mut().ok_or(Error::NotLaunched)?.program;
                program.texts[0].set_editor_text(text.as_deref());
                Ok(json!({ "differs": program.root().is_edited() }))
            }
            "terminate" | "disconnect" => {
                if self.session.take().is_some() || request.command == "terminate" {
                    self.events.push("terminated", json!({}));
                }
                Ok(Json::Null)
            }
            "threads" => {
                let name = self.session.as_ref().map_or("machine".into(), Session::name);
                Ok(json!({ "threads": [{ "id": THREAD, "name": name }] }))
            }
            "setBreakpoints" => {
                let InSource { source } = request.arguments()?;
                let kind = |at| BreakpointKind::Line(source.clone(), at);
                self.set_breakpoints(request, kind(AtLine::default()), kind)
            }
            "setFunctionBreakpoints" => {
                let kind = |AtFunction { name }| BreakpointKind::Function(name);
                self.set_breakpoints(request, BreakpointKind::Function(String::new()), kind)
            }
            "setDataBreakpoints" => {
                let kind = |AtData { data_id }| BreakpointKind::Data(data_id);
                self.set_breakpoints(request, BreakpointKind::Data(String::new()), kind)
            }
            "setExceptionBreakpoints" => {
                let arguments::ExceptionBreakpoints { filters } = request.arguments()?;
                self.breakpoints.ignore_invariants =
                    !filters.iter().any(|it| it == INVARIANT_FILTER);
                Ok(Json::Null)
            }
            "breakpointLocations" => Ok(self.breakpoint_locations(request.arguments()?)),
            _ => self.handle_in_session(request),
        }
    }

    fn handle_in_session(&mut self, request: &Request) -> Reply {
        let Self { session, breakpoints, events, .. } = self;
        let session = session.as_mut().ok_or(Error::NotLaunched);
        match &*request.command {
            "continue" => session?.resume(Direction::Forwards),
            "reverseContinue" => session?.resume(Direction::Back),
            "next" | "stepOut" => session?.step(Direction::Forwards),
            "stepBack" => session?.step(Direction::Back),
            "stepIn" => session?.step_in(),
            "pause" => session?.pause(events),
            "stackTrace" => Ok(session?.stack_trace(request.arguments()?)),
            "exceptionInfo" => session?.exception_info(),
            "scopes" => session?.scopes(request.arguments()?),
            "variables" => session?.variables(request.arguments()?),
            "dataBreakpointInfo" => Ok(session?.data_breakpoint_info(request.arguments()?)),
            "evaluate" => session?.evaluate(request.arguments()?, breakpoints, events),
            "completions" => Ok(session?.completions(request.arguments()?)),
            "revasm/timeline" => session?.timeline(request.arguments()?),
            "revasm/goto" => session?.go_to(request.arguments::<arguments::Goto>()?.step, events),
            "revasm/answer" => session?.answer_question(request.arguments()?, events),
            "revasm/writeTest" => {
                let arguments::WriteTest { name } = request.arguments()?;
                Ok(json!({ "text": session?.write_test(&name)? }))
            }
            "source" => {
                let arguments::SourceRequest { source_reference } = request.arguments()?;
                let found =
                    session?.program.texts.iter().find(|it| it.reference == source_reference);
                Ok(json!({ "content": &*found.ok_or(Error::ExpiredSource)?.text }))
            }
            "attach" => Err(Error::Attach),
            other => Err(Error::UnsupportedRequest(other.into())),
        }
    }

    fn initialize(&mut self, client: arguments::Initialize) -> Reply {
        if client.path_format.is_some_and(|format| format != "path") {
            return Err(Error::UnsupportedPathFormat);
        }
        let first = |starts_at_1: Option<bool>| u32::from(starts_at_1.unwrap_or(true));
        self.numbering = Numbering {
            line: first(client.lines_start_at1),
            column: first(client.columns_start_at1),
        };
        self.events.push("initialized", json!({}));
        Ok(capabilities())
    }

    /// If it fails, a session that was to be restarted goes on.
    fn launch(&mut self, command: &str, arguments: Json, begin: Begin) -> Reply {
        let warnings = unknown_key_warnings(&arguments);
        let mut session = self
            .new_session(command, &arguments)
            .map_err(|it| it.with_warnings(warnings.clone()))?;
        if let Some(earlier) = &self.session {
            if begin == Begin::AtSameStep {
                session.return_to(earlier, &mut self.events)?;
            }
            self.breakpoints.follow_edits(&earlier.program, &session.program);
        }
        if self.last_launch.as_ref() != Some(&arguments) {
            warnings.iter().for_each(|warning| self.events.print("important", warning));
        }
        if let Some(warning) = &session.program.warning {
            self.events.print("stderr", warning);
        }
        self.events.push(
            "process",
            json!({ "name": session.program.file_name(), "startMethod": "launch" }),
        );
        self.breakpoints.resolve_all(&mut session, &mut self.events);
        if self.session.replace(session).is_some() {
            self.events.continued();
        }
        (self.last_launch, self.edit_reported) = (Some(arguments), false);
        Ok(Json::Null)
    }

    fn new_session(&mut self, command: &str, arguments: &Json) -> Result<Session> {
        let launch: Launch = parse_arguments(command, arguments)?;
        let mut program = LoadedFile::load(&launch.program_path(), self.numbering)?;
        for text in &mut program.texts {
            self.last_reference += 1;
            text.reference = self.last_reference;
        }
        Session::new(program, &launch, self.interrupt.clone())
    }

    fn reload(&mut self) -> Reply {
        let arguments = self.last_launch.clone().filter(|_| self.session.is_some());
        self.launch("restart", arguments.ok_or(Error::NotLaunched)?, Begin::AtSameStep)
    }

    /// Notices that the file has been edited, and says so once.
    fn check_for_edits(&mut self) {
        let Some(Session { program, .. }) = &mut self.session else { return };
        program.texts.iter_mut().for_each(|text| text.check_disk());
        if let Some(edited) = program.texts.iter().find(|text| text.is_edited())
            && !std::mem::replace(&mut self.edit_reported, true)
        {
            let notice = format!(
                "{} has changed. This run goes on with the text that it started with; `:reload` \
                 restarts from the saved file and returns to this step.",
                edited.file_name()
            );
            self.events.print("console", &notice);
        }
    }

    /// Replaces the breakpoints that the client sets together with `like`.
    fn set_breakpoints<At: serde::de::DeserializeOwned>(
        &mut self,
        request: &Request,
        like: BreakpointKind,
        kind: impl Fn(At) -> BreakpointKind,
    ) -> Reply {
        let arguments::Breakpoints::<At> { breakpoints } = request.arguments()?;
        let wanted = breakpoints.into_iter().map(|it| (kind(it.place), it.options)).collect();
        let session = self.session.as_mut().map(|session| session as _);
        let replies = self.breakpoints.replace(&like, wanted, session, self.numbering);
        Ok(json!({ "breakpoints": replies }))
    }

    fn breakpoint_locations(&self, within: arguments::BreakpointLocations) -> Json {
        let start = (within.line, within.column.unwrap_or(0));
        let end = (within.end_line.unwrap_or(within.line), within.end_column.unwrap_or(u32::MAX));
        let list = |program: &LoadedFile| -> Option<Vec<Json>> {
            let file = program.file_of(&within.source)?;
            let (text, points) =
                (program.text(file), stop_points::in_file(program.machine(), file));
            let positions = points.iter().filter_map(|point| {
                let (line, column) = text.position(point.place.start());
                Some((text.line_in(&within.source, line)?, column))
            });
            let positions = positions.filter(|position| (start..=end).contains(position));
            Some(
                positions.map(|(line, column)| json!({ "line": line, "column": column })).collect(),
            )
        };
        let found = match &self.session {
            Some(session) => list(&session.program),
            None => {
                LoadedFile::load(&within.source.path, self.numbering).ok().and_then(|it| list(&it))
            }
        };
        json!({ "breakpoints": found.unwrap_or_default() })
    }

    pub fn is_moving(&self) -> bool {
        self.configured && self.session.as_ref().is_some_and(Session::is_moving)
    }

    /// Moves the machine for a moment, if it is to move.
    pub fn advance(&mut self) {
        if self.is_moving()
            && let Some(session) = &mut self.session
            && let Some(status) = session.advance(&mut self.breakpoints, &mut self.events)
        {
            self.end(status);
        }
    }

    /// A panic in the middle of a step may have left half a state, which must not be shown.
    pub fn abandon(&mut self, panic: &Error) {
        self.events.print("stderr", &panic.to_string());
        self.end(1);
    }

    fn end(&mut self, status: i32) {
        self.session = None;
        self.events.push("exited", json!({ "exitCode": status }));
        self.events.push("terminated", json!({}));
    }
}
