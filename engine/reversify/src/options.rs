//! What a caller can choose.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Style {
    /// Reconstructs whatever it can, and records the rest.
    #[default]
    Lean,
    /// Instr(n) and Undo(n) for each assignment, as in the proof.
    Theorem,
}

#[derive(Debug, Clone, Copy)]
pub struct Options {
    pub style: Style,
    /// Whether every run starts from `init`. If not, nothing is assumed of the first state.
    pub from_init: bool,
    /// Whether to fill in [`crate::Explanations`].
    pub explain: bool,
    pub thresholds: Thresholds,
}

impl Options {
    pub fn new(style: Style) -> Self {
        Self { style, from_init: true, explain: false, thresholds: Thresholds::default() }
    }
}

impl From<Style> for Options {
    fn from(style: Style) -> Self {
        Self::new(style)
    }
}

/// The sizes past which the reversifier gives up on something and does the plain thing.
///
/// Any values give a right result. Tests lower them, so that small programs take the paths that
/// are meant for huge ones.
#[derive(Debug, Clone, Copy)]
pub struct Thresholds {
    /// Assignments and calls in a named rule, with its calls expanded. The inverse enters a
    /// larger rule only if it fired; otherwise undoing could take exponentially longer than doing.
    pub unguarded_rule: usize,
    /// Nodes that expanding calls may add to green lights. `None` for the usual amount.
    pub green_light_expansion: Option<usize>,
    /// Levels of rules, and of one term, that are copied into new places. It keeps the result
    /// within the parser's limit on nesting. Deeper rules get the theorem's bookkeeping.
    pub depth: u32,
    /// Nodes in a term that is written out in place of the name that it is bound to.
    pub inlined_term: u32,
    /// Nodes in a right side that is solved for its parts.
    pub equation: u32,
    /// Terms that one search for an old value may look at, beyond those of the term itself.
    pub search: u32,
    /// Nodes by which a recomputed term may exceed twice the original. A longer one would be
    /// harder to read, and slower to run, than a record.
    pub growth: u32,
    /// Arms, assignments, records or symbols that are compared with one another pair by pair.
    pub compared: usize,
    /// Arms of one `if` that get a Boolean record each. More share a record of the arm's number.
    pub boolean_arms: usize,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            unguarded_rule: 1_000,
            green_light_expansion: None,
            depth: 100,
            inlined_term: 40,
            equation: 60,
            search: 300,
            growth: 40,
            compared: 24,
            boolean_arms: 2,
        }
    }
}
