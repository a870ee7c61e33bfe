//! A stack deep enough for the deepest file that the limits allow.

/// Only the pages that are touched take memory.
pub const STACK_SIZE: usize = 64 << 20;

/// Runs `work` on this thread, with a stack of about [`STACK_SIZE`].
pub fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE - (1 << 20), STACK_SIZE, work)
}
