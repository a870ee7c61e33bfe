//! Computing off the protocol task, on threads with the stack that the engine needs.

use std::any::Any;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use revasm_engine::ir::cancellation::cancellable;
use tokio::runtime::{Builder, Runtime};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

/// How many runs may go on at once. The other workers stay free for editing.
pub(crate) const MAX_RUNS: usize = 2;
/// Beside the runs: one for diagnostics, two for work in idle time, and one for requests.
const WORKERS: usize = MAX_RUNS + 4;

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

/// Does the analysis of a request on a worker. Dropping the future stops it.
pub(crate) async fn compute<T: Send + 'static>(
    work: impl FnOnce(&StopFlag) -> Result<T> + Send + 'static,
) -> Result<T> {
    let stop = StopFlag::default();
    let _guard = StopOnDrop(stop.clone());
    compute_until(stop, work).await
}

/// Does analysis on a worker, which gives up in the middle once `stop` is requested.
pub(crate) async fn compute_until<T: Send + 'static>(
    stop: StopFlag,
    work: impl FnOnce(&StopFlag) -> Result<T> + Send + 'static,
) -> Result<T> {
    on_worker(stop, |stop| {
        cancellable(stop.0.clone(), || work(stop)).unwrap_or(Err(Error::request_cancelled()))
    })
    .await
}

/// Has a worker run a machine. A run looks at `stop` by itself, so that it ends in a whole state.
/// Dropping the future requests `stop`.
pub(crate) async fn run_until<T: Send + 'static>(
    stop: StopFlag,
    work: impl FnOnce(&StopFlag) -> Result<T> + Send + 'static,
) -> Result<T> {
    let _guard = StopOnDrop(stop.clone());
    on_worker(stop, work).await
}

async fn on_worker<T: Send + 'static>(
    stop: StopFlag,
    work: impl FnOnce(&StopFlag) -> Result<T> + Send + 'static,
) -> Result<T> {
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
