//! Continuing to a breakpoint. The engine finds the states in which one is hit, at full speed.
//! Only there are hits counted, messages logged, and the place within the step looked up.

use revasm_engine::limits::grouped;
use revasm_engine::run::{Change, Control, EventKind, Hit, Preview, Stop};

use super::rule_hits::SearchStart;
use super::state::{ActiveWatches, DISPLAY_TIMEOUT, Direction, Session, StepPosition};
use crate::breakpoints::Breakpoints;
use crate::protocol::Events;

/// How much of a value the description of a stop shows.
const DESCRIBED_BYTES: usize = 80;

impl Session {
    pub(super) fn run_to_breakpoint(
        &mut self,
        direction: Direction,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) -> Stop {
        let to_test_end = self.steps_to_test_end().filter(|_| direction == Direction::Forwards);
        if to_test_end == Some(0) {
            self.stop_at_test_end(events);
            return Stop::Limit;
        }
        let version = breakpoints.version();
        if self.watches.version != Some(version) {
            let (watches, owners) = breakpoints.watches();
            self.computation.set_watches(&watches);
            self.watches = ActiveWatches { version: Some(version), owners };
        }
        // The rest of the present step comes first.
        let start = SearchStart { passed: self.events_passed(), direction };
        if self.here.rule_hits.complete_for != Some((version, direction)) {
            let hits = self.computation.watches_here(self.interrupt.control());
            self.collect_rule_hits(&hits, start, breakpoints, events);
        }
        if self.interrupt.is_raised() {
            return Stop::Interrupted;
        }
        if self.stop_at_rule(start, events) {
            return Stop::Limit;
        }
        if direction == Direction::Back && self.step_number() == 0 {
            return Stop::AtStart;
        }
        self.computation.check_invariants(!breakpoints.ignore_invariants);
        let most = if direction == Direction::Back {
            self.step_number()
        } else {
            to_test_end.unwrap_or(u64::MAX)
        };
        let stop = self.take_batch(direction, most);
        match &stop {
            Stop::Watch(hits) => self.arrive(hits, direction, breakpoints, events),
            Stop::Limit => self.here.rule_hits.complete_for = Some((version, direction)),
            _ => {}
        }
        stop
    }

    /// Acts on the hits in a state just reached. Going forwards, a changed location was written by
    /// the last step, so it stops first. Going back, it is written by the coming step.
    fn arrive(
        &mut self,
        hits: &[Hit],
        direction: Direction,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) {
        let changes = self.count_changes(hits, breakpoints);
        // The step from a test's last state is not the test's, so its rules do not stop the run.
        if changes.is_empty()
            && direction == Direction::Forwards
            && self.steps_to_test_end() == Some(0)
        {
            return;
        }
        if changes.is_empty() || direction == Direction::Back {
            self.collect_rule_hits(hits, SearchStart::arriving(direction), breakpoints, events);
        }
        if let Some((_, change)) = changes.first() {
            let ids: Vec<_> = changes.iter().map(|(id, _)| *id).collect();
            self.stop_at_change(change, &ids, direction, events);
        } else {
            self.stop_at_rule(SearchStart::arriving(direction), events);
        }
    }

    fn count_changes<'a>(
        &mut self,
        hits: &'a [Hit],
        breakpoints: &mut Breakpoints,
    ) -> Vec<(u64, &'a Change)> {
        let mut changes = Vec::new();
        for hit in hits {
            let breakpoint = &mut breakpoints.all[self.watches.owners[hit.watch]];
            if let Some(change) = &hit.change
                && breakpoint.triggers().iter().all(|it| self.holds(it.condition.as_ref(), None))
                && breakpoint.count_hit()
            {
                changes.push((breakpoint.id, change));
            }
        }
        changes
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
            Some(StepPosition::on(index, &preview.events[index]))
        };
        let now = self.step_number();
        let (step, verb, writer) = if direction == Direction::Back {
            self.here.position = writer(&self.whole_preview());
            (now + 1, "changes", self.here.position.clone())
        } else {
            // Only the state before can tell which assignment it was.
            let before = self.visit(now - 1, Control::default());
            let preview = before.map(|()| {
                self.interrupt.within(DISPLAY_TIMEOUT, |control| self.computation.preview(control))
            });
            let returned = self.visit(now, Control::default());
            (now, "changed", returned.and(preview).ok().as_ref().and_then(writer))
        };
        let machine = self.program.machine();
        let [before, after] =
            [&change.before, &change.after].map(|it| it.for_people(machine, DESCRIBED_BYTES));
        let (step, location) = (grouped(step), change.location.abridged(machine));
        let mut description = format!("Step {step} {verb} {location} from {before} to {after}");
        let place = writer.map(|writer| writer.event.place);
        if let Some(place) = place {
            description += &format!(", at {}", self.program.describe_line(place));
        }
        self.print_at(place, "console", &description, events);
        self.stop("data breakpoint", &description, ids, events);
    }
}
