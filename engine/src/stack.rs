//! A stack deep enough for the deepest file that the limits allow.

/// Only the pages that are touched take memory.
pub const STACK_SIZE: usize = 64 << 20;

/// Runs `work` on a thread with [`STACK_SIZE`], and passes on its result or its panic.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        let outcome = thread.expect("the system refused to start a thread").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
