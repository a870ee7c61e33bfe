//! The locations of one dynamic function.
//!
//! A function of one argument keeps a window of integer arguments in a [`Column`]. Everything else
//! that differs from the default is in a hash map: other arguments, and values too wide for the
//! column. `layout` moves the window and widens the column whenever that saves memory.

mod column;
mod layout;
mod sparse;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::word::{LARGE, Word, encode, is_int};
use column::{Column, width_of};
use revasm_ir::value::Value;
use sparse::{Key, Sparse, Words};

#[derive(Debug, Clone)]
pub(crate) struct Table {
    column: Column,
    /// The argument of the column's first cell.
    base: i64,
    /// Cells that hold neither the default nor an escape.
    filled: usize,
    default_word: Word,
    default: Value,
    sparse: Sparse,
    arity: usize,
    /// The size of `sparse` at which to think about the layout again.
    review_at: usize,
}

impl Table {
    pub(crate) fn new(arity: usize, default: Value) -> Self {
        Self {
            column: Column::new(width_of(&default)),
            base: 0,
            filled: 0,
            default_word: encode(&default),
            default,
            sparse: Sparse::default(),
            arity,
            review_at: 0,
        }
    }

    pub(crate) fn default(&self) -> &Value {
        &self.default
    }

    /// How many locations differ from the default.
    pub(crate) fn len(&self) -> usize {
        self.filled + self.sparse.len()
    }

    /// Apart from the memory that the values themselves hold.
    pub(crate) fn bytes(&self) -> usize {
        self.column.len() * self.column.width() + self.sparse.bytes(self.arity)
    }

    /// Whether it may hold values that have memory of their own.
    pub(crate) fn may_hold_memory(&self) -> bool {
        !self.sparse.is_empty() || matches!(self.column, Column::Values(_))
    }

    /// Past the column's end for an argument outside the window.
    #[inline(always)]
    fn index(&self, key: i64) -> usize {
        usize::try_from(key.wrapping_sub(self.base) as u64).unwrap_or(usize::MAX)
    }

    /// The quick way to read at one argument. [`LARGE`] means that [`Self::get`] must tell.
    #[inline(always)]
    pub(crate) fn word(&self, key: Word) -> Word {
        match self.column.word(self.index(key >> 1)) {
            Some(word) if is_int(key) => word,
            _ if key == LARGE => LARGE,
            _ if self.sparse.is_empty() => self.default_word,
            _ => self.sparse_word([key, LARGE]),
        }
    }

    /// Like [`Self::word`], for small arguments that the column cannot hold.
    #[inline(never)]
    pub(crate) fn sparse_word(&self, key: Words) -> Word {
        self.sparse.get_small(key).map_or(self.default_word, encode)
    }

    pub(crate) fn get(&self, args: &[Value]) -> Value {
        if let [Value::Int(key)] = args
            && let Some(value) = self.column.get(self.index(*key))
        {
            return value;
        }
        self.sparse.get(args).unwrap_or(&self.default).clone()
    }

    /// The quick way to write a small value at an integer. Tells whether it worked.
    #[inline(always)]
    pub(crate) fn set_word(&mut self, key: Word, new: Word) -> bool {
        let Some(old) = self.column.replace_word(self.index(key >> 1), new) else { return false };
        let default = self.default_word;
        self.filled = self.filled + usize::from(new != default) - usize::from(old != default);
        true
    }

    pub(crate) fn set(&mut self, args: &[Value], value: Value) {
        let is_default = value == self.default;
        if let [Value::Int(key)] = *args {
            if !is_default {
                self.reach(key);
            }
            if self.set_in_window(key, &value) {
                if !self.sparse.is_empty() {
                    self.sparse.remove(args);
                }
                return;
            }
        }
        if is_default {
            self.sparse.remove(args);
        } else {
            self.sparse.insert(args, value);
            if matches!(args, [Value::Int(_)]) && self.sparse.len() >= self.review_at {
                self.review();
            }
        }
    }

    /// Tells whether the column took the value. If not, the caller keeps it in `sparse`.
    fn set_in_window(&mut self, key: i64, value: &Value) -> bool {
        let index = self.index(key);
        if index >= self.column.len() {
            return false;
        }
        self.filled -= usize::from(self.column.get(index).is_some_and(|old| old != self.default));
        let stored = self.column.put(index, value);
        self.filled += usize::from(stored && *value != self.default);
        stored
    }

    fn dense_entries(&self) -> impl Iterator<Item = (i64, Value)> {
        (0..self.column.len()).filter_map(|index| {
            let value = self.column.get(index).filter(|value| *value != self.default)?;
            Some((self.base + index as i64, value))
        })
    }

    /// Visits the locations that differ from the default, in no particular order.
    pub(crate) fn each_entry(&self, mut visit: impl FnMut(&[Value], &Value)) {
        if self.filled > 0 {
            self.dense_entries().for_each(|(key, value)| visit(&[Value::Int(key)], &value));
        }
        self.sparse.unsorted().for_each(|(key, value)| key.with_args(|args| visit(args, value)));
    }

    /// The locations that differ from the default, in the order of their arguments.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (Key<'_>, Cow<'_, Value>)> {
        let mut sparse = self.sparse.sorted().peekable();
        let dense = self.dense_entries().map(|(key, value)| (Key::Words([key * 2, LARGE]), value));
        let mut dense = dense.peekable();
        std::iter::from_fn(move || {
            let comes_first = |(key, _): &(Key, Value)| {
                sparse.peek().is_none_or(|(other, _)| key.compare(*other).is_lt())
            };
            match dense.next_if(comes_first) {
                Some((key, value)) => Some((key, Cow::Owned(value))),
                None => sparse.next().map(|(key, value)| (key, Cow::Borrowed(value))),
            }
        })
    }
}
