//! The precedence of terms, for whatever reads or writes them.

/// How tightly a term binds, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It takes in whatever follows it.
    Quantifier,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Range,
    Sum,
    Product,
    Negation,
    Power,
    /// Indexing too.
    Atom,
}
