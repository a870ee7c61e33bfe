//! The line and function breakpoints that the coming step hits: counting them, logging their
//! messages, and finding their places within the step.

use revasm_engine::Query;
use revasm_engine::run::{Event, Hit, Preview};

use super::{Direction, Focus, PATIENCE, Session, is_unfinished};
use crate::breakpoints::{Breakpoint, Breakpoints, Piece, Place, Trigger};
use crate::protocol::Events;

/// How much of a value a log message shows.
const LOGGED_BYTES: usize = 10_000;

#[derive(Default)]
pub(super) struct Survey {
    /// The version of the breakpoints, and the direction, for which nothing is left to find.
    pub complete_for: Option<(u64, Direction)>,
    /// The ids of the breakpoints that have been hit. Each is hit once in a step.
    counted: Vec<u64>,
    /// In the order of firing.
    stops: Vec<RuleStop>,
}

#[derive(Clone)]
struct RuleStop {
    id: u64,
    reason: &'static str,
    focus: Focus,
}

/// A place within the coming step, counted as [`Focus::passed`], and which way the run leaves it.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub passed: usize,
    pub direction: Direction,
}

impl Heading {
    /// On arriving in a state, all of its step lies ahead.
    pub fn arriving(direction: Direction) -> Self {
        Self { passed: if direction == Direction::Back { usize::MAX } else { 0 }, direction }
    }

    fn meets(self, focus: &Focus) -> bool {
        match self.direction {
            Direction::Forwards => focus.passed > self.passed,
            Direction::Back => focus.passed < self.passed,
        }
    }
}

impl Session {
    /// Takes note of those of the engine's `hits` that first fire ahead.
    pub(super) fn survey(
        &mut self,
        hits: &[Hit],
        heading: Heading,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) {
        self.here.survey.stops.retain(|stop| breakpoints.all.iter().any(|it| it.id == stop.id));
        let mut log = Vec::new();
        for hit in hits.iter().filter(|hit| hit.change.is_none()) {
            let breakpoint = &mut breakpoints.all[self.watching.owners[hit.watch]];
            let id = breakpoint.id;
            if self.here.survey.counted.contains(&id) {
                continue;
            }
            let preview = self.whole_preview();
            if is_unfinished(&preview) {
                return;
            }
            let firings = self.firings(breakpoint, &preview);
            if !firings.first().is_some_and(|(_, focus)| heading.meets(focus)) {
                continue;
            }
            self.here.survey.counted.push(id);
            if !breakpoint.count_hit() {
                continue;
            }
            for (trigger, focus) in firings {
                if let Some(message) = &breakpoint.triggers()[trigger].message {
                    log.push((self.fill_in(message, &focus.event), focus));
                } else if let Place::Function(_) = breakpoint.place {
                    let (reason, focus) =
                        ("function breakpoint", self.inside_call(focus, &preview));
                    self.here.survey.stops.push(RuleStop { id, reason, focus });
                } else {
                    self.here.survey.stops.push(RuleStop { id, reason: "breakpoint", focus });
                }
            }
        }
        log.sort_by_key(|(_, focus)| focus.passed);
        for (line, focus) in log {
            self.print_at(Some(focus.event.place.range), "console", &line, events);
        }
        self.here.survey.stops.sort_by_key(|stop| stop.focus.passed);
        self.here.survey.complete_for = Some((breakpoints.version(), heading.direction));
    }

    /// Stops at the nearest breakpoint of the coming step, if one lies ahead.
    pub(super) fn stop_at_rule(&mut self, heading: Heading, events: &mut Events) -> bool {
        let stops = &self.here.survey.stops;
        let mut ahead = stops.iter().filter(|stop| heading.meets(&stop.focus));
        let nearest = match heading.direction {
            Direction::Forwards => ahead.next(),
            Direction::Back => ahead.next_back(),
        };
        let Some(RuleStop { reason, focus, .. }) = nearest.cloned() else { return false };
        let together = stops.iter().filter(|stop| stop.focus.passed == focus.passed);
        let ids: Vec<_> = together.map(|stop| stop.id).collect();
        self.here.focus = Some(focus);
        self.stop(reason, &format!("Paused on {reason}"), &ids, events);
        true
    }

    /// Where a breakpoint that the engine has seen hit fires, with the index of the trigger: its
    /// first firing, or for a log point one for each binding.
    fn firings(&mut self, breakpoint: &Breakpoint, preview: &Preview) -> Vec<(usize, Focus)> {
        let triggers = breakpoint.triggers();
        let focus =
            |(trigger, index): (usize, usize)| (trigger, Focus::on(index, &preview.events[index]));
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
            return found.into_iter().map(focus).collect();
        }
        let ranges = triggers.iter().filter_map(Trigger::rule);
        let ranges = ranges.map(|node| self.program.machine().range(node));
        let unlisted = match &preview.fault {
            _ if preview.truncated => ranges.enumerate().next(),
            // A rule that fails is not listed. One after the fault does not fire at all.
            Some(fault) => ranges.enumerate().find(|(_, range)| {
                fault.range().is_some_and(|at_fault| range.contains_range(at_fault))
            }),
            // The engine's condition has seen the updates earlier in a `seq`, and ours has not.
            None => return candidates.next().map(focus).into_iter().collect(),
        };
        let unlisted = unlisted.map(|(trigger, range)| {
            let focus = self.focus_at_end(preview, revasm_syntax::Place::in_root(range));
            (trigger, Focus { passed: focus.passed + 1, ..focus })
        });
        unlisted.into_iter().collect()
    }

    pub(super) fn holds(&mut self, condition: Option<&Query>, event: Option<&Event>) -> bool {
        let locals = event.map_or(&[][..], |event| &event.locals);
        condition.is_none_or(|it| self.value_of(it, locals, PATIENCE).is_ok_and(|it| it.is_true()))
    }

    fn fill_in(&mut self, message: &[Piece<Query>], event: &Event) -> String {
        let texts = message.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Term(term) => match self.value_of(term, &event.locals, PATIENCE) {
                Ok(value) => value.for_people(self.program.machine(), LOGGED_BYTES),
                Err(why) => format!("<{why}>"),
            },
        });
        texts.collect()
    }
}
