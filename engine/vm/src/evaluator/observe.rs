//! Telling a caller about a step: watched changes, its updates, the rules that fire.

use revasm_ir::LocalId;
use revasm_ir::value::Value;

use super::definition::{Context, Evaluator};
use crate::bytecode::{Bytecode, Entry, EventPoint, Index};
use crate::fault::Fault;
use crate::location::Location;
use crate::preview::{Event, EventKind, EventShape, MAX_LISTED, Preview};
use crate::program::Program;
use crate::watch::{Change, Hit};

impl Evaluator {
    /// Commits the prepared step, and tells the observer.
    #[inline(never)]
    pub fn commit_observed(&mut self, program: &Program, forwards: bool) {
        if let Some(mut log) = self.observer.log.take() {
            log.extend(self.net_updates(program));
            self.observer.log = Some(log);
        }
        if let Some(fired) = &mut self.observer.fired {
            fired.resize(program.code.assignments.len(), false);
            self.pending.updates.iter().for_each(|update| fired[update.assignment as usize] = true);
        }
        let mut changed = Vec::new();
        for update in &self.pending.updates {
            let Some(watches) = self.observer.data.get(update.symbol.index()) else { continue };
            for (watch, watched) in watches {
                let args = self.pending.args(update);
                // An update of a domain's variable has the element as an argument.
                if watched.as_ref().is_none_or(|watched| watched.is_empty() || **watched == *args) {
                    let old = self.state.read(update.symbol, &args);
                    if old != *self.pending.value(update) {
                        let location = Location { symbol: update.symbol, args: args.to_vec() };
                        changed.push((*watch, location, old));
                    }
                }
            }
        }
        self.commit();
        // A later part of a `seq` may have put the old value back.
        for (watch, location, old) in changed {
            let new = self.state.read(location.symbol, &location.args);
            if new != old && !self.observer.hits.iter().any(|hit| hit.watch == watch) {
                let (before, after) = if forwards { (old, new) } else { (new, old) };
                let change = Some(Change { location, before, after });
                self.observer.hits.push(Hit { watch, change });
            }
        }
    }

    /// Runs an entry from [`Program::compile_preview`], and applies nothing.
    pub fn preview(&mut self, context: &mut Context, entry: Entry) -> Preview {
        self.preview = Some(Preview::default());
        let outcome = self.prepare(context, entry);
        let mut preview = self.preview.take().unwrap_or_default();
        preview.fault = outcome.err().map(Fault::from);
        preview.updates = self.net_updates(context.program).take(MAX_LISTED + 1).collect();
        preview.truncated |= preview.updates.len() > MAX_LISTED;
        preview.updates.truncate(MAX_LISTED);
        self.discard();
        preview
    }

    pub(super) fn record_event(&mut self, code: &Bytecode, point: Index) {
        let Some(mut preview) = self.preview.take() else { return };
        // Rules fire only inside rules, so each frame is a call that has had its event.
        preview.add_event(self.calls.frames.len(), |calls| {
            let EventPoint { node, shape, .. } = code.event_points[point as usize];
            let kind = match (shape, self.pending.updates.last()) {
                (EventShape::Assign, Some(update)) => {
                    EventKind::Assign(self.pending.describe(code, update))
                }
                (EventShape::Call(rule), _) => EventKind::Call(rule),
                _ => EventKind::Other,
            };
            Event {
                node,
                place: self.machine.place(node),
                kind,
                calls,
                locals: self.locals(code, point),
            }
        });
        self.preview = Some(preview);
    }

    fn locals(&self, code: &Bytecode, point: Index) -> Vec<(LocalId, Value)> {
        let locals = &code.event_points[point as usize].locals;
        locals.iter().map(|&(local, register)| (local, self.get(register).into_owned())).collect()
    }
}
