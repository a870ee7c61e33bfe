//! Decides which arguments a table keeps in its column, and how wide the cells are.

use super::Table;
use super::column::{Column, WIDTHS, width_of};
use revasm_ir::value::Value;

/// What a column may spend on an entry: about what the hash map does.
const ENTRY_BYTES: usize = 64;
/// A column this small needs no justification.
const FREE_BYTES: usize = 1024;
const MIN_GROWTH: usize = 32;
/// Keeps every argument in the window a small integer.
const MAX_KEY: u64 = 1 << 61;

/// Arguments from `start` up to `end`, and how many of them have an entry.
#[derive(Clone, Copy)]
struct Span {
    start: i64,
    end: i64,
    entries: usize,
}

impl Table {
    fn window(&self) -> Span {
        Span { start: self.base, end: self.base + self.column.len() as i64, entries: self.filled }
    }

    /// Grows the window by an eighth if that takes in `key` and the window is well used.
    pub(super) fn reach(&mut self, key: i64) {
        let len = self.column.len();
        if self.index(key) < len
            || key.unsigned_abs() > MAX_KEY
            || len * self.column.width() > self.filled * ENTRY_BYTES + FREE_BYTES
        {
            return;
        }
        if len == 0 {
            self.base = key;
        }
        let Span { start, end, .. } = self.window();
        let growth = (len / 8).max(MIN_GROWTH) as i64;
        if (end..end + growth).contains(&key) {
            self.cover(start, end + growth);
        } else if (start - growth..start).contains(&key) {
            self.cover(start - growth, end);
        }
    }

    /// It runs each time that the hash map has doubled, so its cost is amortised.
    pub(super) fn review(&mut self) {
        let (window, best) = (self.window(), self.best_span());
        if best.end <= window.start || window.end <= best.start {
            let evicted: Vec<_> = self.dense_entries().collect();
            evicted.into_iter().for_each(|(key, it)| self.sparse.insert(&[Value::Int(key)], it));
            (self.column, self.base, self.filled) =
                (Column::new(self.column.width()), best.start, 0);
        }
        self.cover(best.start, best.end);
        if let Some(width) = self.best_width() {
            self.column = self.column.widened(width, &self.default);
            self.absorb();
        }
        self.review_at = self.sparse.len() * 2 + self.column.len() / 64;
    }

    /// The run of arguments whose column saves the most. It has all of the window or none of it.
    fn best_span(&self) -> Span {
        let mut window = self.window();
        let mut spans = Vec::new();
        for (key, _) in self.sparse.at_integers() {
            if self.index(key) < self.column.len() {
                window.entries += 1;
            } else if key.unsigned_abs() <= MAX_KEY {
                spans.push(Span { start: key, end: key + 1, entries: 1 });
            }
        }
        spans.push(window);
        spans.sort_unstable_by_key(|span| (span.start, span.end));
        let saving = |span: Span| {
            (span.entries * ENTRY_BYTES) as i128
                - i128::from(span.end - span.start) * self.column.width() as i128
        };
        // The window stays unless another run does better by a margin.
        let (mut best, mut best_saving) = (window, saving(window) + FREE_BYTES as i128);
        let mut run = spans[0];
        for &span in &spans[1..] {
            let longer = Span { end: span.end, entries: run.entries + span.entries, ..run };
            run = if saving(longer) > saving(span) { longer } else { span };
            if saving(run) > best_saving {
                (best, best_saving) = (run, saving(run));
            }
        }
        best
    }

    /// The width, above the present one, that saves the most by taking escaped values in.
    fn best_width(&self) -> Option<usize> {
        let (len, present) = (self.column.len(), self.column.width());
        let escaped = self.sparse.at_integers().filter(|&(key, _)| self.index(key) < len);
        let needed: Vec<_> = escaped.map(|(_, value)| width_of(value)).collect();
        let savings =
            WIDTHS.into_iter().filter(|width| needed.contains(width)).filter_map(|width| {
                let saved = needed.iter().filter(|&&it| it <= width).count() * ENTRY_BYTES;
                Some(((saved + FREE_BYTES).checked_sub(len * (width - present))?, width))
            });
        savings.max().map(|(_, width)| width)
    }

    /// Extends the window, which lies between `start` and `end`.
    fn cover(&mut self, start: i64, end: i64) {
        let window = self.window();
        self.column.pad(
            (window.start - start) as usize,
            (end - window.end) as usize,
            &self.default,
        );
        self.base = start;
        self.absorb();
    }

    /// Moves to the column what it can take from the hash map, and marks the escapes.
    fn absorb(&mut self) {
        let mut sparse = std::mem::take(&mut self.sparse);
        sparse.hand_over(|key, value| self.set_in_window(key, value));
        self.sparse = sparse;
    }
}
