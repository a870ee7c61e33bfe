//! The locations of one dynamic function.
//!
//! A function of one argument keeps a window of integer arguments in a [`Column`]. Everything else
//! that differs from the default is in a hash map: other arguments, and values too wide for the
//! column. `layout` moves the window and widens the column whenever that saves memory.

mod column;
mod layout;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::word::{LARGE, Word, encode};
use crate::value::Value;
use column::{Column, width_of};

#[derive(Debug)]
pub(super) struct Table {
    column: Column,
    /// The argument of the column's first cell.
    base: i64,
    /// Cells that hold neither the default nor an escape.
    filled: usize,
    default_word: Word,
    default: Value,
    sparse: FxHashMap<Box<[Value]>, Value>,
    arity: usize,
    /// The size of `sparse` at which to think about the layout again.
    review_at: usize,
}

impl Table {
    pub(super) fn new(arity: usize, default: Value) -> Self {
        Self {
            column: Column::new(width_of(&default)),
            base: 0,
            filled: 0,
            default_word: encode(&default),
            default,
            sparse: FxHashMap::default(),
            arity,
            review_at: 0,
        }
    }

    pub(super) fn default(&self) -> &Value {
        &self.default
    }

    /// How many locations differ from the default.
    pub(super) fn len(&self) -> usize {
        self.filled + self.sparse.len()
    }

    /// Apart from the memory that the values themselves hold.
    pub(super) fn bytes(&self) -> usize {
        const BUCKET_BYTES: usize = 38;
        self.column.len() * self.column.width()
            + self.sparse.capacity() * BUCKET_BYTES
            + self.sparse.len() * (self.arity + 1) * size_of::<Value>()
    }

    /// Whether it may hold values that have memory of their own.
    pub(super) fn may_hold_memory(&self) -> bool {
        !self.sparse.is_empty() || matches!(self.column, Column::Values(_))
    }

    /// Past the column's end for an argument outside the window.
    #[inline(always)]
    fn index(&self, key: i64) -> usize {
        usize::try_from(key.wrapping_sub(self.base) as u64).unwrap_or(usize::MAX)
    }

    /// The quick way to read at an integer. [`LARGE`] means that [`Self::get`] must tell.
    #[inline(always)]
    pub(super) fn word(&self, key: Word) -> Word {
        let outside = || if self.sparse.is_empty() { self.default_word } else { LARGE };
        self.column.word(self.index(key >> 1)).unwrap_or_else(outside)
    }

    pub(super) fn get(&self, args: &[Value]) -> Value {
        if let [Value::Int(key)] = args
            && let Some(value) = self.column.get(self.index(*key))
        {
            return value;
        }
        self.sparse.get(args).unwrap_or(&self.default).clone()
    }

    /// The quick way to write a small value at an integer. Tells whether it worked.
    #[inline(always)]
    pub(super) fn set_word(&mut self, key: Word, new: Word) -> bool {
        let Some(old) = self.column.replace_word(self.index(key >> 1), new) else { return false };
        let default = self.default_word;
        self.filled = self.filled + usize::from(new != default) - usize::from(old != default);
        true
    }

    pub(super) fn set(&mut self, args: &[Value], value: Value) {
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
        } else if let Some(old) = self.sparse.get_mut(args) {
            *old = value;
        } else {
            self.sparse.insert(args.into(), value);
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

    /// The locations that differ from the default, in the order of their arguments.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Key<'_>, Cow<'_, Value>)> {
        let mut sparse: Vec<_> = self.sparse.iter().collect();
        sparse.sort_unstable_by_key(|&(args, _)| args);
        let (mut sparse, mut dense) =
            (sparse.into_iter().peekable(), self.dense_entries().peekable());
        std::iter::from_fn(move || {
            let comes_first = |(key, _): &(i64, Value)| {
                sparse.peek().is_none_or(|(args, _)| Value::Int(*key) < args[0])
            };
            match dense.next_if(comes_first) {
                Some((key, value)) => Some((Key::Int(key), Cow::Owned(value))),
                None => sparse.next().map(|(args, value)| (Key::Args(args), Cow::Borrowed(value))),
            }
        })
    }
}

/// A location's arguments, in a form that costs nothing to skip over.
pub(super) enum Key<'a> {
    Int(i64),
    Args(&'a [Value]),
}

impl Key<'_> {
    pub(super) fn into_args(self) -> Vec<Value> {
        match self {
            Self::Int(key) => vec![Value::Int(key)],
            Self::Args(args) => args.to_vec(),
        }
    }
}
