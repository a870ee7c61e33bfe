//! Operations on sets, and building a collection one element at a time.

use super::definition::{Items, Value};
use crate::limits::{COLLECTION_SIZE, LimitError};
use crate::operator::Collection;

/// Whether editing `large` once for each element of `small` beats building it anew.
fn is_much_smaller(small: &Items, large: &Items) -> bool {
    small.len() <= 1 || small.len() * 32 < large.len()
}

pub(super) fn union(a: &Items, b: &Items) -> Items {
    let (small, large) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if is_much_smaller(small, large) {
        return small.iter().fold(large.clone(), |set, element| match set.search(element) {
            Ok(_) => set,
            Err(index) => set.edit(index, Some(element)),
        });
    }
    // The sort finds the two runs and merges them.
    let mut elements: Vec<_> = a.iter().chain(b.iter()).cloned().collect();
    elements.sort();
    elements.dedup();
    Items::new(elements)
}

pub(super) fn intersection(a: &Items, b: &Items) -> Items {
    let (small, large) = if a.len() < b.len() { (a, b) } else { (b, a) };
    Items::new(small.iter().filter(|element| large.search(element).is_ok()).cloned().collect())
}

pub(super) fn difference(a: &Items, b: &Items) -> Items {
    if is_much_smaller(b, a) {
        return b.iter().fold(a.clone(), |set, element| match set.search(element) {
            Ok(index) => set.edit(index, None),
            Err(_) => set,
        });
    }
    Items::new(a.iter().filter(|element| b.search(element).is_err()).cloned().collect())
}

/// Gathers a comprehension's elements, and fails as soon as there are too many.
#[derive(Debug)]
pub struct Collector {
    kind: Collection,
    elements: Vec<Value>,
    /// The length at which to drop a set's repeats and check the size.
    review_at: usize,
}

impl Collector {
    pub fn new(kind: Collection) -> Self {
        Self { kind, elements: Vec::new(), review_at: 1024 }
    }

    pub fn push(&mut self, element: Value) -> Result<(), LimitError> {
        self.elements.push(element);
        if self.elements.len() >= self.review_at {
            if self.kind == Collection::Set {
                self.elements.sort();
                self.elements.dedup();
            }
            if self.elements.len() > COLLECTION_SIZE {
                return Err(LimitError::Collection);
            }
            self.review_at = (self.elements.len() * 2).clamp(1024, COLLECTION_SIZE * 5 / 4);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.elements.capacity() * size_of::<Value>()
    }

    pub fn finish(self) -> Result<Value, LimitError> {
        match self.kind {
            Collection::Set => Value::set(self.elements),
            Collection::List => Value::list(self.elements),
        }
    }
}
