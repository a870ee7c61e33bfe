//! Strings.

use std::sync::Arc;

use super::heap;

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
    pub(crate) fn new(text: Box<str>) -> Self {
        heap::allocated(size_of::<Counted>() + text.len());
        Self(Arc::new(Counted { code_points: text.chars().count(), text }))
    }

    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn code_points(&self) -> usize {
        self.0.code_points
    }

    /// The part between two positions, which count code points.
    pub(crate) fn slice(&self, from: usize, to: usize) -> &str {
        let text = self.as_str();
        if text.len() == self.code_points() {
            return &text[from..to];
        }
        let offset = |index| text.char_indices().nth(index).map_or(text.len(), |(at, _)| at);
        &text[offset(from)..offset(to)]
    }
}
