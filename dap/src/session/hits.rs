//! Continuing to a breakpoint. The engine finds the states in which one is hit, at full speed.
//! Only there are hits counted, messages logged, and the place within the step looked up.

use revasm_engine::Query;
use revasm_engine::run::{Change, Control, Event, EventKind, Hit, Preview, Stop};
use serde_json::json;

use super::{Direction, Focus, PATIENCE, Session, Watching};
use crate::breakpoints::{Breakpoint, Breakpoints, Piece, Place, Trigger};
use crate::protocol::Events;

/// How much of a value a log message shows.
const LOGGED_BYTES: usize = 10_000;
/// How much of one the description of a stop shows.
const DESCRIBED_BYTES: usize = 80;

/// A line or function breakpoint at which to stop in the coming step.
#[derive(Clone)]
pub(super) struct RuleStop {
    id: u64,
    reason: &'static str,
    focus: Focus,
}

impl Session {
    pub(super) fn run_to_breakpoint(
        &mut self,
        direction: Direction,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) -> Stop {
        let version = breakpoints.version();
        if self.watching.version != Some(version) {
            let (watches, owners) = breakpoints.watches();
            self.computation.set_watches(&watches);
            self.watching = Watching { version: Some(version), owners };
        }
        // The rest of the present step comes first.
        if self.here.stops.as_ref().is_none_or(|(surveyed, _)| *surveyed != version) {
            let hits = self.computation.watches_here(self.interrupt.control());
            let passed = self.passed();
            self.survey(&hits, |place| is_ahead(place, passed, direction), breakpoints, events);
        }
        if self.stop_at_rule(self.passed(), direction, events) {
            return Stop::Limit;
        }
        if direction == Direction::Back && self.step_number() == 0 {
            return Stop::AtStart;
        }
        self.computation.check_invariants(!breakpoints.ignore_invariants);
        let most = if direction == Direction::Back { self.step_number() } else { u64::MAX };
        let stop = self.take_stride(direction, most);
        match &stop {
            Stop::Watch(hits) => self.arrive(hits, direction, breakpoints, events),
            Stop::Limit => self.here.stops = Some((version, Vec::new())),
            _ => {}
        }
        stop
    }

    /// Going forwards, a change comes before the coming step's rules. Going back, it is one of them.
    fn arrive(
        &mut self,
        hits: &[Hit],
        direction: Direction,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) {
        let changes = self.count_changes(hits, breakpoints);
        if changes.is_empty() || direction == Direction::Back {
            self.survey(hits, |_| true, breakpoints, events);
        }
        if let Some((_, change)) = changes.first() {
            let ids: Vec<_> = changes.iter().map(|(id, _)| *id).collect();
            self.stop_at_change(change, &ids, direction, events);
        } else {
            let passed = if direction == Direction::Back { usize::MAX } else { 0 };
            self.stop_at_rule(passed, direction, events);
        }
    }

    fn count_changes<'a>(
        &mut self,
        hits: &'a [Hit],
        breakpoints: &mut Breakpoints,
    ) -> Vec<(u64, &'a Change)> {
        let mut changes = Vec::new();
        for hit in hits {
            let breakpoint = &mut breakpoints.all[self.watching.owners[hit.watch]];
            if let Some(change) = &hit.change
                && breakpoint.triggers().iter().all(|it| self.holds(it.condition.as_ref(), None))
                && breakpoint.count_hit()
            {
                changes.push((breakpoint.id, change));
            }
        }
        changes
    }

    /// Counts and logs the hits of rules in the coming step, and notes where they stop.
    /// A breakpoint is hit once in a step, where it first fires, if that place is `wanted`.
    fn survey(
        &mut self,
        hits: &[Hit],
        wanted: impl Fn(usize) -> bool,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) {
        let on_rules = hits.iter().filter(|hit| hit.change.is_none());
        let mut owners: Vec<_> = on_rules.map(|hit| self.watching.owners[hit.watch]).collect();
        owners.sort_unstable();
        owners.dedup();
        let (mut stops, mut log) = (Vec::new(), Vec::new());
        for owner in owners {
            let preview = self.whole_preview();
            let firings = self.firings(&breakpoints.all[owner], &preview);
            if !wanted(firings[0].1.passed) || !breakpoints.all[owner].count_hit() {
                continue;
            }
            let breakpoint = &breakpoints.all[owner];
            for (trigger, mut focus) in firings {
                let (id, message) = (breakpoint.id, &breakpoint.triggers()[trigger].message);
                if let Some(message) = message {
                    log.push((self.fill_in(message, &focus.event), focus));
                    continue;
                }
                let mut reason = "breakpoint";
                if matches!(breakpoint.place, Place::Function(_)) {
                    (reason, focus) = ("function breakpoint", self.inside_call(focus, &preview));
                }
                stops.push(RuleStop { id, reason, focus });
            }
        }
        log.sort_by_key(|(_, focus)| focus.passed);
        for (line, focus) in log {
            let body = json!({ "category": "console", "output": line + "\n" });
            events.push("output", self.program.located(focus.event.range, body));
        }
        stops.sort_by_key(|stop| stop.focus.passed);
        self.here.stops = Some((breakpoints.version(), stops));
    }

    /// Where a breakpoint that is hit fires, with the index of the trigger: its first firing, or
    /// for a log point one for each binding. There is at least one.
    fn firings(&mut self, breakpoint: &Breakpoint, preview: &Preview) -> Vec<(usize, Focus)> {
        let triggers = breakpoint.triggers();
        let focus =
            |(trigger, index): (usize, usize)| (trigger, Focus::on(index, &preview.events[index]));
        let mut candidates = preview.events.iter().enumerate().filter_map(|(index, event)| {
            let is_it = |trigger: &Trigger| trigger.rule_range() == Some(event.range);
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
        // The engine has seen more: the updates earlier in a `seq`, a rule that fails before it
        // fires, or more rules than a preview lists.
        let seen = candidates.next().filter(|_| !preview.truncated).map(focus);
        vec![seen.unwrap_or_else(|| {
            let range = triggers[0].rule_range().unwrap_or_default();
            let focus = self.focus_at_end(preview, range);
            (0, Focus { passed: focus.passed + 1, ..focus })
        })]
    }

    fn holds(&mut self, condition: Option<&Query>, event: Option<&Event>) -> bool {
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

    /// Stops at the nearest of the coming step's stops, if one lies ahead.
    fn stop_at_rule(&mut self, passed: usize, direction: Direction, events: &mut Events) -> bool {
        let stops = self.here.stops.as_ref().map_or(&[][..], |(_, stops)| stops);
        let mut ahead = stops.iter().filter(|stop| is_ahead(stop.focus.passed, passed, direction));
        let nearest = if direction == Direction::Back { ahead.next_back() } else { ahead.next() };
        let Some(RuleStop { reason, focus, .. }) = nearest.cloned() else { return false };
        let together = stops.iter().filter(|stop| stop.focus.passed == focus.passed);
        let ids: Vec<_> = together.map(|stop| stop.id).collect();
        self.here.focus = Some(focus);
        self.stop(reason, &format!("Paused on {reason}"), &ids, events);
        true
    }

    fn stop_at_change(
        &mut self,
        change: &Change,
        ids: &[u64],
        direction: Direction,
        events: &mut Events,
    ) {
        let writer = |preview: &Preview| {
            let index = preview.events.iter().rposition(|event| {
                matches!(&event.kind, EventKind::Assign(update) if update.location == change.location)
            })?;
            Some(Focus::on(index, &preview.events[index]))
        };
        let now = self.step_number();
        let (step, verb, writer) = if direction == Direction::Back {
            self.here.focus = writer(&self.whole_preview());
            (now + 1, "changes", self.here.focus.clone())
        } else {
            // Only the state before can tell which assignment it was.
            let before = self.visit(now - 1, Control::default());
            let preview =
                before.map(|()| self.computation.preview(self.interrupt.within(PATIENCE)));
            let returned = self.visit(now, Control::default());
            (now, "changed", returned.and(preview).ok().as_ref().and_then(writer))
        };
        let machine = self.program.machine();
        let [before, after] =
            [&change.before, &change.after].map(|it| it.for_people(machine, DESCRIBED_BYTES));
        let (step, location) =
            (revasm_engine::limits::grouped(step), change.location.abridged(machine));
        let mut description = format!("Step {step} {verb} {location} from {before} to {after}");
        let range = writer.map(|writer| writer.event.range);
        if let Some(range) = range {
            description += &format!(", at line {}", self.program.line_number(range.start()));
        }
        self.print_at(range, "console", &description, events);
        self.stop("data breakpoint", &description, ids, events);
    }
}

/// Places within a step are counted as [`Focus::passed`].
fn is_ahead(place: usize, present: usize, direction: Direction) -> bool {
    if direction == Direction::Forwards { place > present } else { place < present }
}
