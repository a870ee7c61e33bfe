//! Typed views of the tree. A part is optional wherever a half-typed file may lack it.

use crate::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

pub trait AstNode: Sized {
    fn cast(node: SyntaxNode) -> Option<Self>;
    fn syntax(&self) -> &SyntaxNode;

    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }

    /// The first token directly in this node that has this kind.
    fn token(&self, kind: SyntaxKind) -> Option<SyntaxToken> {
        tokens(self.syntax()).find(|token| token.kind() == kind)
    }
}

/// Declares nodes, each with accessors: `one` child, `all` children, or a `token`.
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident $kind:ident { $($part:ident: $how:ident $what:ident),* })+) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub struct $name(crate::SyntaxNode);

        impl super::AstNode for $name {
            fn cast(node: crate::SyntaxNode) -> Option<Self> {
                (node.kind() == crate::SyntaxKind::$kind).then_some(Self(node))
            }

            fn syntax(&self) -> &crate::SyntaxNode {
                &self.0
            }
        }

        impl $name { $(nodes!(@part $part $how $what);)* }
    )+};
    (@part $part:ident one $what:ident) => {
        pub fn $part(&self) -> Option<$what> {
            self.0.children().find_map(<$what as super::AstNode>::cast)
        }
    };
    (@part $part:ident all $what:ident) => {
        pub fn $part(&self) -> impl Iterator<Item = $what> + use<> {
            self.0.children().filter_map(<$what as super::AstNode>::cast)
        }
    };
    (@part $part:ident token $what:ident) => {
        pub fn $part(&self) -> Option<crate::SyntaxToken> {
            super::AstNode::token(self, crate::SyntaxKind::$what)
        }
    };
}

macro_rules! alternatives {
    ($name:ident { $($variant:ident($node:ident) = $kind:ident),+ $(,)? }) => {
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($node)),+ }

        impl super::AstNode for $name {
            fn cast(node: crate::SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(crate::SyntaxKind::$kind => Some(Self::$variant($node(node))),)+
                    _ => None,
                }
            }

            fn syntax(&self) -> &crate::SyntaxNode {
                match self { $(Self::$variant(node) => &node.0),+ }
            }
        }
    };
}

mod declarations;
mod rules;
mod terms;

pub use declarations::*;
pub use rules::*;
pub use terms::*;

/// The significant tokens directly in `node`.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens()
        .filter_map(SyntaxElement::into_token)
        .filter(|token| !token.kind().is_trivia())
}

fn name_after_keyword(node: &SyntaxNode) -> Option<SyntaxToken> {
    tokens(node).nth(1).filter(|token| token.kind() == SyntaxKind::NAME)
}

/// The names directly in `node` that follow [`name_after_keyword`].
fn later_names(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    tokens(node).skip(2).filter(|token| token.kind() == SyntaxKind::NAME)
}
