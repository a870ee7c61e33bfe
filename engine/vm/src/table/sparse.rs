//! A hash map from arguments to values. One or two small arguments are kept as words, in place.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::word::{LARGE, Word, decode, encode, is_int};
use revasm_ir::value::Value;

/// The second word is [`LARGE`] if there is only one argument.
pub(super) type Words = [Word; 2];

#[derive(Debug, Default, Clone)]
pub(super) struct Sparse {
    small: FxHashMap<Words, Value>,
    large: FxHashMap<Box<[Value]>, Value>,
}

/// A location's arguments, in a form that costs nothing to skip over.
#[derive(Clone, Copy)]
pub(crate) enum Key<'a> {
    Words(Words),
    Values(&'a [Value]),
}

fn words(args: &[Value]) -> Option<Words> {
    match args {
        [only] => Some([encode(only), LARGE]).filter(|words| words[0] != LARGE),
        [first, second] => Some([encode(first), encode(second)]).filter(|it| !it.contains(&LARGE)),
        _ => None,
    }
}

impl Sparse {
    pub(super) fn len(&self) -> usize {
        self.small.len() + self.large.len()
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn bytes(&self, arity: usize) -> usize {
        const BUCKET_BYTES: usize = 38;
        (self.small.capacity() + self.large.capacity()) * BUCKET_BYTES
            + self.large.len() * (arity + 1) * size_of::<Value>()
    }

    #[inline]
    pub(super) fn get_small(&self, key: Words) -> Option<&Value> {
        self.small.get(&key)
    }

    pub(super) fn get(&self, args: &[Value]) -> Option<&Value> {
        words(args).map_or_else(|| self.large.get(args), |key| self.small.get(&key))
    }

    pub(super) fn insert(&mut self, args: &[Value], value: Value) {
        match words(args) {
            Some(key) => self.small.insert(key, value),
            None => self.large.insert(args.into(), value),
        };
    }

    pub(super) fn remove(&mut self, args: &[Value]) {
        match words(args) {
            Some(key) => self.small.remove(&key),
            None => self.large.remove(args),
        };
    }

    /// The entries of a function of one argument that are at small integers.
    pub(super) fn at_integers(&self) -> impl Iterator<Item = (i64, &Value)> {
        self.small.iter().filter(|(key, _)| is_int(key[0])).map(|(key, value)| (key[0] >> 1, value))
    }

    /// Removes those of [`Self::at_integers`] that `takes` accepts.
    pub(super) fn hand_over(&mut self, mut takes: impl FnMut(i64, &Value) -> bool) {
        self.small.retain(|key, value| !(is_int(key[0]) && takes(key[0] >> 1, value)));
        if self.small.len() < self.small.capacity() / 4 {
            self.small.shrink_to_fit();
        }
    }

    pub(super) fn unsorted(&self) -> impl Iterator<Item = (Key<'_>, &Value)> {
        let small = self.small.iter().map(|(key, value)| (Key::Words(*key), value));
        let large = self.large.iter().map(|(key, value)| (Key::Values(key), value));
        small.chain(large)
    }

    /// The entries in order. Most callers want only the first page, so the rest is sorted late.
    pub(super) fn sorted(&self) -> impl Iterator<Item = (Key<'_>, &Value)> {
        const FIRST_PAGE: usize = 256;
        let mut entries: Vec<_> = self.unsorted().collect();
        let by_key = |(a, _): &(Key, &Value), (b, _): &(Key, &Value)| a.compare(*b);
        let page = entries.len().min(FIRST_PAGE);
        if page < entries.len() {
            entries.select_nth_unstable_by(page, by_key);
        }
        entries[..page].sort_unstable_by(by_key);
        (0..entries.len()).map(move |index| {
            if index == page {
                entries[page..].sort_unstable_by(by_key);
            }
            entries[index]
        })
    }
}

impl Key<'_> {
    pub(super) fn with_args<T>(self, visit: impl FnOnce(&[Value]) -> T) -> T {
        match self {
            Self::Values(args) => visit(args),
            Self::Words([first, second]) => {
                let args = [first, second].map(|word| decode(word).unwrap_or_default());
                visit(&args[..if second == LARGE { 1 } else { 2 }])
            }
        }
    }

    pub(crate) fn into_args(self) -> Vec<Value> {
        self.with_args(<[Value]>::to_vec)
    }

    /// In the order of the arguments.
    #[inline]
    pub(super) fn compare(self, other: Self) -> Ordering {
        let are_ints =
            |[first, second]: Words| is_int(first) && (is_int(second) || second == LARGE);
        match (self, other) {
            (Self::Words(a), Self::Words(b)) if are_ints(a) && are_ints(b) => a.cmp(&b),
            _ => self.with_args(|a| other.with_args(|b| a.cmp(b))),
        }
    }
}
