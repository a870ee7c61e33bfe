//! What a caller asks of a search, and how it keeps an eye on it.

pub const DEFAULT_MEMORY_MIB: usize = 1024;

#[derive(Debug, Clone)]
pub struct Options {
    /// Inputs and fixed answers, as for a run.
    pub set: Vec<(String, String)>,
    /// A terminal state is a fault.
    pub deadlock: bool,
    /// States that take more steps to reach are not visited.
    pub steps: Option<u64>,
    /// With one, no thread is started. The result does not depend on it.
    pub threads: usize,
    /// Bytes for the states and their graph.
    pub memory_limit: usize,
    /// Checks the file's `inverse` in place of its properties. Bookkeeping is then part of a state.
    pub verifies_inverse: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            set: Vec::new(),
            deadlock: false,
            steps: None,
            threads: 1,
            memory_limit: DEFAULT_MEMORY_MIB << 20,
            verifies_inverse: false,
        }
    }
}

/// Both are called often, so they should be cheap.
#[derive(Clone, Copy)]
pub struct Supervisor<'a> {
    /// Any of the search's threads may ask.
    pub is_interrupted: &'a (dyn Fn() -> bool + Sync),
    /// Only the caller's thread tells.
    pub progress: &'a dyn Fn(Progress),
}

impl Default for Supervisor<'_> {
    fn default() -> Self {
        Self { is_interrupted: &|| false, progress: &|_| {} }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    pub states: u64,
    pub depth: u64,
    pub bytes: usize,
}
