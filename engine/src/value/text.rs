//! Strings.

use std::sync::Arc;

use super::{LimitError, Value, heap};
use crate::limits;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Text(Arc<Counted>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Counted {
    code_points: usize,
    text: Box<str>,
}

impl Drop for Counted {
    fn drop(&mut self) {
        heap::freed(size_of::<Self>() + self.text.len());
    }
}

impl Text {
    pub(super) fn new(text: Box<str>) -> Self {
        heap::allocated(size_of::<Counted>() + text.len());
        Self(Arc::new(Counted { code_points: text.chars().count(), text }))
    }

    pub(super) fn checked(text: String) -> Result<Value, LimitError> {
        if text.len() > limits::STRING_BYTES {
            return Err(LimitError::String);
        }
        Ok(Value::String(Self::new(text.into())))
    }

    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    pub(super) fn code_points(&self) -> usize {
        self.0.code_points
    }

    /// The part between two positions, which count code points.
    pub(super) fn slice(&self, from: usize, to: usize) -> &str {
        let text = self.as_str();
        if text.len() == self.code_points() {
            return &text[from..to];
        }
        let offset = |index| text.char_indices().nth(index).map_or(text.len(), |(at, _)| at);
        &text[offset(from)..offset(to)]
    }
}
