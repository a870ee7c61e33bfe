//! The line and function breakpoints that the coming step hits: counting them, logging their
//! messages, and finding their places within the step.

use revasm_engine::Query;
use revasm_engine::run::{Event, Hit, Preview};

use super::state::{DISPLAY_TIMEOUT, Direction, RuleStop, Session, StepPosition, is_unfinished};
use crate::breakpoints::{Breakpoint, BreakpointKind, Breakpoints, Piece, Trigger};
use crate::protocol::Events;

/// How much of a value a log message shows.
const LOGGED_BYTES: usize = 10_000;

/// Where in the coming step the search for the next breakpoint begins, and which way it goes.
#[derive(Clone, Copy)]
pub(super) struct SearchStart {
    pub passed: usize,
    pub direction: Direction,
}

impl SearchStart {
    /// On arriving in a state, all of its step lies ahead.
    pub fn arriving(direction: Direction) -> Self {
        Self { passed: if direction == Direction::Back { usize::MAX } else { 0 }, direction }
    }

    fn has_ahead(self, position: &StepPosition) -> bool {
        match self.direction {
            Direction::Forwards => position.passed > self.passed,
            Direction::Back => position.passed < self.passed,
        }
    }
}

impl Session {
    /// Counts the hits whose first firing lies ahead, prints their log messages and records their stops.
    pub(super) fn collect_rule_hits(
        &mut self,
        hits: &[Hit],
        start: SearchStart,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) {
        self.here.rule_hits.stops.retain(|stop| breakpoints.all.iter().any(|it| it.id == stop.id));
        let mut log = Vec::new();
        for hit in hits.iter().filter(|hit| hit.change.is_none()) {
            let breakpoint = &mut breakpoints.all[self.watches.owners[hit.watch]];
            let id = breakpoint.id;
            if self.here.rule_hits.counted.contains(&id) {
                continue;
            }
            let preview = self.whole_preview();
            if is_unfinished(&preview) {
                return;
            }
            let firings = self.firings(breakpoint, &preview);
            if !firings.first().is_some_and(|(_, position)| start.has_ahead(position)) {
                continue;
            }
            self.here.rule_hits.counted.push(id);
            if !breakpoint.count_hit() {
                continue;
            }
            for (trigger, position) in firings {
                if let Some(message) = &breakpoint.triggers()[trigger].message {
                    log.push((self.format_log_message(message, &position.event), position));
                } else if let BreakpointKind::Function(_) = breakpoint.kind {
                    let (reason, position) =
                        ("function breakpoint", self.inside_call(position, &preview));
                    self.here.rule_hits.stops.push(RuleStop { id, reason, position });
                } else {
                    self.here.rule_hits.stops.push(RuleStop { id, reason: "breakpoint", position });
                }
            }
        }
        log.sort_by_key(|(_, position)| position.passed);
        for (line, position) in log {
            self.print_at(Some(position.event.place), "console", &line, events);
        }
        self.here.rule_hits.stops.sort_by_key(|stop| stop.position.passed);
        self.here.rule_hits.complete_for = Some((breakpoints.version(), start.direction));
    }

    /// Stops at the nearest breakpoint of the coming step, if one lies ahead.
    pub(super) fn stop_at_rule(&mut self, start: SearchStart, events: &mut Events) -> bool {
        let stops = &self.here.rule_hits.stops;
        let mut ahead = stops.iter().filter(|stop| start.has_ahead(&stop.position));
        let nearest = match start.direction {
            Direction::Forwards => ahead.next(),
            Direction::Back => ahead.next_back(),
        };
        let Some(RuleStop { reason, position, .. }) = nearest.cloned() else { return false };
        let together = stops.iter().filter(|stop| stop.position.passed == position.passed);
        let ids: Vec<_> = together.map(|stop| stop.id).collect();
        self.here.position = Some(position);
        self.stop(reason, &format!("Paused on {reason}"), &ids, events);
        true
    }

    /// The first place where a breakpoint fires in the coming step, with the index of its trigger.
    /// For a log point, one place for each binding. The engine has already seen it hit.
    fn firings(
        &mut self,
        breakpoint: &Breakpoint,
        preview: &Preview,
    ) -> Vec<(usize, StepPosition)> {
        let triggers = breakpoint.triggers();
        let position = |(trigger, index): (usize, usize)| {
            (trigger, StepPosition::on(index, &preview.events[index]))
        };
        let mut candidates = preview.events.iter().enumerate().filter_map(|(index, event)| {
            let is_it = |trigger: &Trigger| trigger.rule() == Some(event.node);
            Some((triggers.iter().position(is_it)?, index))
        });
        let mut found: Vec<(usize, usize)> = Vec::new();
        for (trigger, index) in candidates.clone() {
            let event = &preview.events[index];
            let repeats = found.last().is_some_and(|&(other, before)| {
                let before = &preview.events[before];
                other != trigger && (&before.locals, &before.calls) == (&event.locals, &event.calls)
            });
            if !repeats && self.holds(triggers[trigger].condition.as_ref(), Some(event)) {
                found.push((trigger, index));
                if triggers[trigger].message.is_none() {
                    break;
                }
            }
        }
        if !found.is_empty() {
            return found.into_iter().map(position).collect();
        }
        let places = triggers.iter().filter_map(Trigger::rule);
        let places = places.map(|node| self.program.machine().place(node));
        let unlisted = match &preview.fault {
            _ if preview.truncated => places.enumerate().next(),
            // A rule that fails is not listed. One after the fault does not fire at all.
            Some(fault) => places
                .enumerate()
                .find(|(_, place)| fault.place().is_some_and(|at_fault| place.contains(at_fault))),
            // The engine's condition has seen the updates earlier in a `seq`, and ours has not.
            None => return candidates.next().map(position).into_iter().collect(),
        };
        let unlisted = unlisted.map(|(trigger, place)| {
            let position = self.position_at_end(preview, place);
            (trigger, StepPosition { passed: position.passed + 1, ..position })
        });
        unlisted.into_iter().collect()
    }

    fn format_log_message(&mut self, message: &[Piece<Query>], event: &Event) -> String {
        let texts = message.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Term(term) => match self.value_of(term, &event.locals, DISPLAY_TIMEOUT) {
                Ok(value) => value.for_people(self.program.machine(), LOGGED_BYTES),
                Err(why) => format!("<{why}>"),
            },
        });
        texts.collect()
    }
}
