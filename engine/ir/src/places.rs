//! The side table from node ids to places in the text.

use std::sync::Arc;

use index_vec::IndexVec;
use revasm_syntax::{FileId, Place, TextRange};

use crate::ids::NodeId;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SourceFile {
    /// What the caller calls it, and messages show. Empty for a text that is no file.
    pub name: Arc<str>,
    pub text: Arc<str>,
}

#[derive(Debug, Clone)]
pub struct Places {
    pub files: IndexVec<FileId, SourceFile>,
    /// The id of `nodes[0]`.
    first: usize,
    nodes: Vec<NodePlace>,
}

#[derive(Debug, Clone, Copy)]
struct NodePlace {
    whole: Place,
    focus: TextRange,
}

impl Default for Places {
    fn default() -> Self {
        Self::new([SourceFile::default()])
    }
}

impl Places {
    /// The first of `files` is the root.
    pub fn new(files: impl IntoIterator<Item = SourceFile>) -> Self {
        let files = files.into_iter().collect();
        Self { files, first: NodeId::GENERATED.index() + 1, nodes: Vec::new() }
    }

    /// An empty table whose ids follow this one's, for a text that is checked against a machine.
    pub fn continued(&self) -> Self {
        Self { files: IndexVec::new(), first: self.first + self.nodes.len(), nodes: Vec::new() }
    }

    /// Takes in a table that [`Self::continued`] began.
    pub fn append(&mut self, later: Self) {
        assert_eq!(later.first, self.first + self.nodes.len());
        self.nodes.extend(later.nodes);
    }

    /// Gives a new node its id. `focus` is its name, its keyword or its `:=`.
    pub fn add(&mut self, whole: Place, focus: TextRange) -> NodeId {
        self.nodes.push(NodePlace { whole, focus });
        NodeId::new(self.first + self.nodes.len() - 1)
    }

    /// `None` for a generated node, and for one of another table.
    pub fn whole(&self, node: NodeId) -> Option<Place> {
        self.get(node).map(|place| place.whole)
    }

    pub fn focus(&self, node: NodeId) -> Option<Place> {
        self.get(node).map(|place| place.whole.with_range(place.focus))
    }

    pub fn text(&self, place: Place) -> &str {
        &self.files[place.file].text[place.range]
    }

    fn get(&self, node: NodeId) -> Option<&NodePlace> {
        self.nodes.get(node.index().checked_sub(self.first)?)
    }
}
