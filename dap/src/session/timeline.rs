//! The values of terms over a range of steps. The machine goes there and comes back.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::time::{Duration, Instant};

use revasm_engine::Query;
use revasm_engine::ir::SymbolKind;
use revasm_engine::run::{Control, Location};
use serde_json::{Value as Json, json};

use super::samples::Sample;
use super::state::{DISPLAY_TIMEOUT, Session};
use crate::error::{Error, Result};
use crate::protocol::{Reply, arguments};

const DEFAULT_POINTS: u64 = 1_000;
const MAX_POINTS: u64 = 10_000;
const MAX_ROWS: usize = 200;
/// Of each function, when the client names no terms.
const DEFAULT_LOCATIONS: usize = 8;
const VALUE_BYTES: usize = 200;
const MAX_KEPT_SAMPLES: usize = 200_000;

struct TimelineRow {
    term: String,
    query: Option<Query>,
    /// What is left of the time that its term may take.
    budget: Duration,
    error: Option<Error>,
}

/// `from`, `to`, and the multiples of a round stride between them. These stay the same steps while
/// the range grows, so their values are already known.
fn sample_steps(from: u64, to: u64, max_points: u64) -> Vec<u64> {
    if from == to {
        return vec![from];
    }
    let strides = (0..=u64::MAX.ilog10())
        .flat_map(|power| [1, 2, 5].map(|it| 10u64.pow(power).saturating_mul(it)));
    let between = |stride: u64| from / stride + 1..=(to - 1) / stride;
    let mut fitting =
        strides.filter(|&it| between(it).end() + 1 - between(it).start() <= max_points - 2);
    let stride = fitting.next().unwrap_or(u64::MAX);
    [from].into_iter().chain(between(stride).map(|index| index * stride)).chain([to]).collect()
}

impl Session {
    pub fn timeline(&mut self, wanted: arguments::Timeline) -> Reply {
        self.check_debugging()?;
        let (current, last) = (self.step_number(), self.furthest_step);
        if !self.computation.has_started() {
            return Ok(json!({ "current": current, "last": last, "steps": [], "rows": [] }));
        }
        if wanted.from.zip(wanted.to).is_some_and(|(from, to)| from > to) {
            return Err(Error::BackwardRange);
        }
        let (from, to) = (wanted.from.unwrap_or(0).min(last), wanted.to.unwrap_or(last).min(last));
        let steps = sample_steps(
            from,
            to,
            wanted.max_points.unwrap_or(DEFAULT_POINTS).clamp(2, MAX_POINTS),
        );
        let terms = wanted.terms.unwrap_or_else(|| self.default_terms());
        if terms.len() > MAX_ROWS {
            return Err(Error::TooManyTerms(MAX_ROWS));
        }
        let rows = terms.into_iter().map(|term| {
            let query = self.query(&term, &[]);
            TimelineRow {
                term,
                error: query.as_ref().err().cloned(),
                query: query.ok(),
                budget: DISPLAY_TIMEOUT,
            }
        });
        let mut rows: Vec<_> = rows.collect();

        // The step before the range tells whether its first value is a change.
        let needed: Vec<_> = from.checked_sub(1).into_iter().chain(steps.iter().copied()).collect();
        if self.timeline.samples.values().map(HashMap::len).sum::<usize>() > MAX_KEPT_SAMPLES {
            self.timeline.forget_values();
        }
        let (behind, ahead) = needed.split_at(needed.partition_point(|&step| step <= current));
        let sampled =
            behind.iter().rev().chain(ahead).try_for_each(|&step| self.sample(step, &mut rows));
        self.visit(current, Control::default())?;
        sampled?;

        let rows: Vec<_> =
            rows.iter().map(|row| self.timeline_row(row, &needed, steps.len())).collect();
        Ok(json!({ "current": current, "last": last, "steps": steps, "rows": rows }))
    }

    fn default_terms(&mut self) -> Vec<String> {
        let machine = self.program.machine();
        let known = &mut self.timeline.locations;
        let mut rows = Vec::new();
        for symbol in machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Dynamic) {
            let first = self.computation.locations(symbol, 0).take(DEFAULT_LOCATIONS);
            known.extend(first.map(|(location, _)| location));
            let own = known.range(Location { symbol, args: Vec::new() }..);
            rows.extend(own.take_while(|it| it.symbol == symbol).take(DEFAULT_LOCATIONS).cloned());
        }
        *known = rows.iter().cloned().collect();
        rows.sort_by_key(|location| !location.args.is_empty());
        rows.iter().take(MAX_ROWS).map(|location| location.display(machine).to_string()).collect()
    }

    fn sample(&mut self, step: u64, rows: &mut [TimelineRow]) -> Result<()> {
        for row in rows {
            let known =
                self.timeline.samples.get(&row.term).is_some_and(|it| it.contains_key(&step));
            let Some(query) = row.query.as_ref().filter(|_| !known) else { continue };
            if step != self.step_number() {
                self.visit(step, self.interrupt.clone().control())?;
            }
            let began = Instant::now();
            match self.value_of(query, &[], row.budget) {
                Ok(value) => {
                    let sample = Sample {
                        text: value.abridged(self.program.machine(), VALUE_BYTES),
                        number: value.to_f64().filter(|number| number.is_finite()),
                        hash: self.timeline.hasher.hash_one(&value),
                    };
                    self.timeline.samples.entry(row.term.clone()).or_default().insert(step, sample);
                }
                Err(why) => _ = row.error.get_or_insert(why),
            }
            row.budget = row.budget.saturating_sub(began.elapsed());
            if row.budget.is_zero() {
                row.query = None;
                row.error.get_or_insert(Error::SlowTimelineRow);
            }
        }
        Ok(())
    }

    /// The last `shown` of `steps`. Where the term has no value, its text is empty.
    fn timeline_row(&self, row: &TimelineRow, steps: &[u64], shown: usize) -> Json {
        let known = self.timeline.samples.get(&row.term);
        let samples: Vec<_> = steps.iter().map(|step| known?.get(step)).collect();
        let shown = steps.len() - shown..steps.len();
        let changed = shown.clone().map(|index| {
            let before = index.checked_sub(1).and_then(|before| samples[before]);
            before.zip(samples[index]).is_some_and(|(before, now)| before.hash != now.hash)
        });
        let values = samples[shown.clone()].iter().map(|it| it.map_or("", |it| &it.text));
        let numbers = samples[shown].iter().map(|it| it.and_then(|it| it.number));
        json!({
            "term": row.term,
            "values": values.collect::<Vec<_>>(),
            "numbers": numbers.collect::<Vec<_>>(),
            "changed": changed.collect::<Vec<_>>(),
            "error": row.error.as_ref().map(Error::to_string),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::sample_steps;

    #[test]
    fn a_short_range_has_every_step_and_a_long_one_round_steps() {
        assert_eq!(sample_steps(3, 7, 5), [3, 4, 5, 6, 7]);
        assert_eq!(sample_steps(3, 1_234, 5), [3, 500, 1_000, 1_234]);
    }

    #[test]
    fn samples_ascend_from_end_to_end_within_the_limit() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let mut ends = [(); 2].map(|()| random.u64(..) >> random.u32(..64));
            ends.sort_unstable();
            let max_points = random.u64(2..50);
            let steps = sample_steps(ends[0], ends[1], max_points);
            assert_eq!([steps[0], steps[steps.len() - 1]], ends);
            assert!(steps.is_sorted_by(|a, b| a < b) && steps.len() as u64 <= max_points);
        }
    }
}
