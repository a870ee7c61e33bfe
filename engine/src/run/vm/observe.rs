//! What a caller wants to be told of a step: watched changes, its updates, the rules that fire.

use super::Vm;
use crate::run::code::{Code, Index};
use crate::run::preview::Mark;
use crate::run::{Call, Change, Event, EventKind, Hit, Location, Update, Watch};
use revasm_ir::LocalId;
use revasm_ir::value::Value;

#[derive(Default)]
pub(in crate::run) struct Observer {
    /// By symbol: each watch's index, and its arguments unless it watches all.
    data: Vec<Vec<(usize, Option<Vec<Value>>)>>,
    pub hits: Vec<Hit>,
    /// The last probe was cut short, so the coming step may yet fire a watched rule.
    pub probe_is_due: bool,
    /// The updates of the steps taken, if wanted.
    pub log: Option<Vec<Update>>,
    /// For each site, whether it has fired, if wanted.
    pub fired: Option<Vec<bool>>,
}

impl Observer {
    pub(in crate::run) fn watch(&mut self, watches: &[Watch]) {
        self.data.clear();
        self.probe_is_due = false;
        for (index, watch) in watches.iter().enumerate() {
            if let Watch::Data { symbol, args } = watch {
                self.data.resize(self.data.len().max(symbol.index() + 1), Vec::new());
                self.data[symbol.index()].push((index, args.clone()));
            }
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.data.is_empty() && self.log.is_none() && self.fired.is_none()
    }

    pub(super) fn hit(&mut self, watch: usize) {
        if !self.hits.iter().any(|hit| hit.watch == watch) {
            self.hits.push(Hit { watch, change: None });
        }
    }
}

impl Vm {
    /// Commits the prepared step, and tells the observer.
    #[inline(never)]
    pub(in crate::run) fn commit_observed(&mut self, code: &Code, forwards: bool) {
        if let Some(mut log) = self.observer.log.take() {
            log.extend(self.net_updates(code));
            self.observer.log = Some(log);
        }
        if let Some(fired) = &mut self.observer.fired {
            fired.resize(code.sites.len(), false);
            self.pending.updates.iter().for_each(|update| fired[update.site as usize] = true);
        }
        let mut suspects = Vec::new();
        for update in &self.pending.updates {
            let Some(watches) = self.observer.data.get(update.symbol.index()) else { continue };
            for (watch, watched) in watches {
                let args = self.pending.args(update);
                if watched.as_ref().is_none_or(|watched| **watched == *args) {
                    let old = self.read(update.symbol, &args);
                    if old != *self.pending.value(update) {
                        let location = Location { symbol: update.symbol, args: args.to_vec() };
                        suspects.push((*watch, location, old));
                    }
                }
            }
        }
        self.commit();
        // A later part of a `seq` may have put the old value back.
        for (watch, location, old) in suspects {
            let new = self.read(location.symbol, &location.args);
            if new != old && !self.observer.hits.iter().any(|hit| hit.watch == watch) {
                let (before, after) = if forwards { (old, new) } else { (new, old) };
                let change = Some(Change { location, before, after });
                self.observer.hits.push(Hit { watch, change });
            }
        }
    }

    pub(super) fn note(&mut self, code: &Code, note: Index) {
        let Some(mut preview) = self.preview.take() else { return };
        preview.add_event(|| {
            let kind = match (code.notes[note as usize].mark, self.pending.updates.last()) {
                (Mark::Assign, Some(update)) => {
                    EventKind::Assign(self.pending.describe(code, update))
                }
                (Mark::Call(rule), _) => EventKind::Call(rule),
                _ => EventKind::Other,
            };
            let calls = self.calls.frames.iter().filter_map(|frame| {
                let note = frame.note?;
                let Mark::Call(rule) = code.notes[note as usize].mark else { return None };
                let node = code.notes[note as usize].node;
                Some(Call { rule, node, locals: self.locals(code, note) })
            });
            let (node, locals) = (code.notes[note as usize].node, self.locals(code, note));
            Event { node, place: self.machine.place(node), kind, calls: calls.collect(), locals }
        });
        self.preview = Some(preview);
    }

    fn locals(&self, code: &Code, note: Index) -> Vec<(LocalId, Value)> {
        let locals = &code.notes[note as usize].locals;
        locals.iter().map(|&(local, register)| (local, self.get(register).into_owned())).collect()
    }
}
