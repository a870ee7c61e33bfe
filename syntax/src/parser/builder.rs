//! Builds the green tree.
//!
//! rowan's own builder interns every small node in growing hash tables, which took a tenth of the
//! time from a keystroke to its diagnostics. A fixed table of recent tokens shares nearly as much.

use std::hash::BuildHasher;

use rowan::{GreenNode, GreenToken, Language as _, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::{Language, SyntaxKind};

const RECENT_TOKENS: usize = 512;

/// Where a node may later be started.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint(usize);

pub(super) struct Builder {
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    recent: Vec<Option<GreenToken>>,
}

impl Builder {
    pub fn new() -> Self {
        Self { children: Vec::new(), recent: vec![None; RECENT_TOKENS] }
    }

    pub fn token(&mut self, kind: SyntaxKind, text: &str) {
        // A word that a habit left out has no text.
        if text.is_empty() {
            return;
        }
        let kind = Language::kind_to_raw(kind);
        let slot = &mut self.recent[FxBuildHasher.hash_one(text) as usize % RECENT_TOKENS];
        let token = match slot {
            Some(token) if token.kind() == kind && token.text() == text => token,
            _ => slot.insert(GreenToken::new(kind, text)),
        };
        self.children.push(token.clone().into());
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.children.len())
    }

    /// Makes a node of all that was added since `start`.
    pub fn wrap(&mut self, start: Checkpoint, kind: SyntaxKind) {
        let node = GreenNode::new(Language::kind_to_raw(kind), self.children.drain(start.0..));
        self.children.push(node.into());
    }

    pub fn finish(self, kind: SyntaxKind) -> GreenNode {
        GreenNode::new(Language::kind_to_raw(kind), self.children)
    }
}
