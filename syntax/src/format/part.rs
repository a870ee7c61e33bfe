//! A light view of the tree. rowan's own cursors take an allocation each, which is too much for a
//! list of millions of items.

use rowan::{GreenNodeData, Language as _};

use crate::{Language, SyntaxKind, TextRange, TextSize};

/// A node or a significant token.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    node: Option<&'a GreenNodeData>,
    kind: SyntaxKind,
    range: TextRange,
}

impl<'a> Part<'a> {
    pub(super) fn root(node: &'a GreenNodeData) -> Self {
        Self { node: Some(node), kind: SyntaxKind::FILE, range: TextRange::up_to(node.text_len()) }
    }

    pub(super) fn kind(&self) -> SyntaxKind {
        self.kind
    }

    pub(super) fn range(&self) -> TextRange {
        self.range
    }

    pub(super) fn is_node(&self) -> bool {
        self.node.is_some()
    }

    /// The children, without spaces and comments. A token has none.
    pub(super) fn parts(&self) -> Vec<Self> {
        let mut offset: TextSize = self.range.start();
        let children = self.node.into_iter().flat_map(GreenNodeData::children).map(|child| {
            let range = TextRange::at(offset, child.text_len());
            offset = range.end();
            Self { node: child.into_node(), kind: Language::kind_from_raw(child.kind()), range }
        });
        children.filter(|part| !part.kind.is_trivia()).collect()
    }
}

/// The index of the first part of this kind, or the number of parts.
pub(super) fn position(parts: &[Part], kind: SyntaxKind) -> usize {
    parts.iter().position(|part| part.kind() == kind).unwrap_or(parts.len())
}
