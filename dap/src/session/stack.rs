//! The call stack: the named rules that the position is inside, on top of the step itself.

use revasm_engine::limits::grouped;
use revasm_engine::run::FaultCode;
use revasm_syntax::Place;
use serde_json::{Value as Json, json};

use super::position::clashing;
use super::state::{Locals, Session};
use crate::protocol::arguments::StackTrace;

/// How much of an argument a frame's name shows.
const ARGUMENT_BYTES: usize = 20;

struct Frame {
    name: String,
    place: Place,
    locals: Locals,
}

impl Session {
    pub fn stack_trace(&mut self, page: StackTrace) -> Json {
        let frames = self.frames();
        let shown = (1..).zip(&frames).skip(page.start_frame.unwrap_or(0));
        let shown = shown.take(page.levels.filter(|&levels| levels > 0).unwrap_or(usize::MAX));
        let shown = shown.map(|(id, frame): (usize, _)| {
            self.program.located(frame.place, json!({ "id": id, "name": frame.name }))
        });
        json!({ "stackFrames": shown.collect::<Vec<_>>(), "totalFrames": frames.len() })
    }

    /// The names bound in a frame, or `None` if there is no such frame.
    pub(super) fn locals(&mut self, frame_id: usize) -> Option<Locals> {
        self.frames().into_iter().nth(frame_id.checked_sub(1)?).map(|frame| frame.locals)
    }

    /// The innermost first.
    fn frames(&mut self) -> Vec<Frame> {
        let step = self.step_name();
        let preview = self.preview();
        let machine = self.program.machine();
        let Some(event) = self.here.position.as_ref().map(|position| &position.event) else {
            let section =
                if self.computation.has_started() { &machine.program } else { &machine.init };
            let place =
                section.as_ref().map(|section| machine.focus(section.node)).unwrap_or_default();
            return vec![Frame { name: step, place, locals: Vec::new() }];
        };
        let mut frames = Vec::new();
        let (mut place, mut locals) = (event.place, &event.locals);
        for call in event.calls.iter().rev() {
            let rule = &machine[call.rule];
            let args = locals.iter().filter(|(local, _)| rule.params.contains(local));
            let args: Vec<_> =
                args.map(|(_, value)| value.abridged(machine, ARGUMENT_BYTES)).collect();
            let args =
                if args.is_empty() { String::new() } else { format!("({})", args.join(", ")) };
            frames.push(Frame {
                name: format!("{}{args}", rule.name),
                place,
                locals: locals.clone(),
            });
            (place, locals) = (machine.place(call.node), &call.locals);
        }
        frames.push(Frame { name: step, place, locals: locals.clone() });
        // The other assignment of a clash is at fault too. A last frame leads to it.
        if let Some(fault) = self.here.fault.as_ref().filter(|fault| fault.code == FaultCode::Clash)
            && let Some(label) = fault.labels.get(1)
        {
            let locals = clashing(&preview, fault).map(|[_, first]| first.locals.clone());
            let name = format!("also {}", label.text.replace('`', ""));
            frames.push(Frame { name, place: label.place, locals: locals.unwrap_or_default() });
        }
        frames
    }

    fn step_name(&mut self) -> String {
        if !self.computation.has_started() {
            return "init".into();
        }
        let preview = self.preview();
        let light = match preview.fault.as_ref().map(|fault| fault.code) {
            Some(FaultCode::Unanswered) => "needs an answer",
            Some(FaultCode::Interrupted) => "not known",
            _ if preview.is_terminal() => "off",
            _ => "on",
        };
        format!("step {} · green light {light}", grouped(self.step_number()))
    }
}
