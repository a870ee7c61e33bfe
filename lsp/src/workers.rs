//! Computing off the protocol task, on threads with the stack that the engine needs.

use std::any::Any;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::runtime::{Builder, Runtime};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

/// How many runs may go on at once. The other workers stay free for editing.
pub(crate) const MAX_RUNS: usize = 2;
/// Beside the runs: one for diagnostics, one for work in idle time, and one for requests.
const WORKERS: usize = MAX_RUNS + 3;

/// One thread speaks the protocol, and the blocking pool computes.
pub(crate) fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread()
        .enable_time()
        .thread_name("revasm worker")
        .thread_stack_size(revasm_engine::STACK_SIZE)
        .max_blocking_threads(WORKERS)
        .build()
}

/// A flag that asks work to end early.
#[derive(Debug, Clone, Default)]
pub(crate) struct StopFlag(Arc<AtomicBool>);

impl StopFlag {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn flag(&self) -> &AtomicBool {
        &self.0
    }
}

/// tower-lsp cancels a request by dropping its future; this passes that on to the worker.
struct StopOnDrop(StopFlag);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.request();
    }
}

/// Does `work` on a worker. Dropping the future stops it, or keeps it from starting.
pub(crate) async fn compute<T: Send + 'static>(
    work: impl FnOnce(&StopFlag) -> Result<T> + Send + 'static,
) -> Result<T> {
    compute_until(StopFlag::default(), work).await
}

/// Like [`compute`], with a flag that others may hold too.
pub(crate) async fn compute_until<T: Send + 'static>(
    stop: StopFlag,
    work: impl FnOnce(&StopFlag) -> Result<T> + Send + 'static,
) -> Result<T> {
    let _guard = StopOnDrop(stop.clone());
    let job =
        move || if stop.is_requested() { Err(Error::request_cancelled()) } else { work(&stop) };
    tokio::task::spawn_blocking(job).await.unwrap_or_else(|error| match error.try_into_panic() {
        Ok(panic) => Err(panic_error(&*panic)),
        Err(_) => Err(Error::request_cancelled()),
    })
}

pub(crate) fn panic_error(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    let message = format!("revasm has a bug: {text}").into();
    Error { code: ErrorCode::InternalError, message, data: None }
}
