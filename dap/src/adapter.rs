//! Routes requests, and begins and ends sessions.

use serde_json::{Value as Json, json};

use crate::breakpoints::{Breakpoints, INVARIANT_FILTER, Place, sites};
use crate::program::{Origin, Program};
use crate::protocol::arguments::{self, AtData, AtFunction, AtLine, InSource, Launch};
use crate::protocol::{Events, Interrupt, Reply, Request, THREAD};
use crate::session::{Direction, Session};

const NO_SESSION: &str = "no program has been launched";

pub(crate) struct Adapter {
    pub events: Events,
    interrupt: Interrupt,
    origin: Origin,
    breakpoints: Breakpoints,
    /// The client has set its breakpoints, so a launched program may start.
    configured: bool,
    last_launch: Option<Launch>,
    session: Option<Session>,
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
            origin: Origin::ONE,
            breakpoints: Breakpoints::default(),
            configured: false,
            last_launch: None,
            session: None,
        }
    }

    pub fn handle(&mut self, request: &Request) -> Reply {
        if request.is_urgent() {
            self.interrupt.lower();
        }
        request.check()?;
        match &*request.command {
            "initialize" => self.initialize(request.arguments()?),
            "launch" if self.session.is_some() => Err("a program is launched already".into()),
            "launch" => self.launch(request.arguments()?),
            "configurationDone" => {
                self.configured = true;
                // Helix takes no command at the first stop unless it has heard of the thread.
                self.events.push("thread", json!({ "reason": "started", "threadId": THREAD }));
                Ok(Json::Null)
            }
            "restart" => {
                let arguments::Restart { arguments } = request.arguments()?;
                self.launch(arguments.or(self.last_launch.clone()).ok_or(NO_SESSION)?)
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
                let path = request.arguments::<InSource>()?.source.path;
                self.set_breakpoints(request, Place::Line(path.clone(), AtLine::default()), |at| {
                    Place::Line(path.clone(), at)
                })
            }
            "setFunctionBreakpoints" => {
                let place = |AtFunction { name }| Place::Function(name);
                self.set_breakpoints(request, Place::Function(String::new()), place)
            }
            "setDataBreakpoints" => {
                let place = |AtData { data_id }| Place::Data(data_id);
                self.set_breakpoints(request, Place::Data(String::new()), place)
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
        let session = session.as_mut().ok_or(NO_SESSION);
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
            "attach" => Err("revasm cannot attach to a run; use `launch`".into()),
            other => Err(format!("the request `{other}` is not supported")),
        }
    }

    fn initialize(&mut self, client: arguments::Initialize) -> Reply {
        if client.path_format.is_some_and(|format| format != "path") {
            return Err("only the `pathFormat` \"path\" is supported".into());
        }
        let first = |starts_at_1: Option<bool>| u32::from(starts_at_1.unwrap_or(true));
        self.origin =
            Origin { line: first(client.lines_start_at1), column: first(client.columns_start_at1) };
        self.events.push("initialized", json!({}));
        Ok(capabilities())
    }

    /// If it fails, a session that was to be restarted goes on.
    fn launch(&mut self, launch: Launch) -> Reply {
        let program = Program::load(&launch.program, self.origin)?;
        let mut session = Session::new(program, &launch, self.interrupt.clone())?;
        if let Some(warning) = &session.program.warning {
            self.events.print("stderr", warning);
        }
        self.breakpoints.renew(&mut session, &mut self.events);
        if self.session.replace(session).is_some() {
            self.events.continued();
        }
        self.last_launch = Some(launch);
        Ok(Json::Null)
    }

    /// Replaces the breakpoints that are of a kind with `like`.
    fn set_breakpoints<At: serde::de::DeserializeOwned>(
        &mut self,
        request: &Request,
        like: Place,
        place: impl Fn(At) -> Place,
    ) -> Reply {
        let arguments::Breakpoints::<At> { breakpoints } = request.arguments()?;
        let wanted = breakpoints.into_iter().map(|it| (place(it.place), it.options)).collect();
        let replies = self.breakpoints.replace(&like, wanted, self.session.as_mut(), self.origin);
        Ok(json!({ "breakpoints": replies }))
    }

    fn breakpoint_locations(&self, lines: arguments::BreakpointLocations) -> Json {
        let (path, wanted) =
            (&lines.source.path, lines.line..=lines.end_line.unwrap_or(lines.line));
        let list = |program: &Program| -> Vec<Json> {
            let sites = sites::all(program.machine());
            let positions = sites.iter().map(|site| program.position(site.range.start()));
            let positions = positions.filter(|(line, _)| wanted.contains(line));
            positions.map(|(line, column)| json!({ "line": line, "column": column })).collect()
        };
        let found = match &self.session {
            Some(session) => session.program.is_at(path).then(|| list(&session.program)),
            None => Program::load(path, self.origin).ok().map(|program| list(&program)),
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
    pub fn abandon(&mut self, problem: &str) {
        self.events.print("stderr", problem);
        self.end(1);
    }

    fn end(&mut self, status: i32) {
        self.session = None;
        self.events.push("exited", json!({ "exitCode": status }));
        self.events.push("terminated", json!({}));
    }
}
