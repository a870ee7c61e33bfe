//! The bounds on a run: a worker of its own, a deadline, and a progress bar that can cancel it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use revasm_engine::run::Control;
use tokio::sync::{Semaphore, oneshot};
use tokio::time::timeout;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::Server;
use crate::features::runs::steps;
use crate::workers::{self, MAX_RUNS, Stop};

/// A run shorter than this shows no progress bar, and a longer one updates it this often.
const TICK: Duration = Duration::from_millis(400);

pub(super) struct Runs {
    permits: Semaphore,
    /// The runs that show progress, by its token.
    cancellable: DashMap<ProgressToken, Stop>,
    count: AtomicU64,
}

impl Default for Runs {
    fn default() -> Self {
        Self {
            permits: Semaphore::new(MAX_RUNS),
            cancellable: DashMap::new(),
            count: AtomicU64::new(0),
        }
    }
}

impl Server {
    /// With a `title`, the client is shown progress.
    pub(super) async fn run_bounded<T: Send + 'static>(
        &self,
        title: Option<&'static str>,
        work: impl FnOnce(Control) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (stop, step) = (Stop::default(), Arc::new(AtomicU64::new(0)));
        // Dropped when the run ends, in whatever way.
        let (_running, ended) = oneshot::channel();
        if let Some(title) = title.filter(|_| self.support().progress) {
            tokio::spawn(self.clone().show_progress(title, stop.clone(), step.clone(), ended));
        }
        let _permit = self.runs.permits.acquire().await;
        let deadline = Instant::now()
            .checked_add(Duration::from_secs(self.configuration.settings().max_seconds));
        workers::compute_until(stop, move |stop| {
            let progress = |number| step.store(number, Ordering::Relaxed);
            work(Control { stop: Some(stop.flag()), deadline, progress: Some(&progress) })
        })
        .await
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some((_, stop)) = self.runs.cancellable.remove(&params.token) {
            stop.request();
        }
    }

    async fn show_progress(
        self,
        title: &str,
        stop: Stop,
        step: Arc<AtomicU64>,
        mut ended: oneshot::Receiver<()>,
    ) {
        if timeout(TICK, &mut ended).await.is_ok() {
            return;
        }
        let token = ProgressToken::String(format!(
            "revasm/run/{}",
            self.runs.count.fetch_add(1, Ordering::Relaxed)
        ));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if self.client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        self.runs.cancellable.insert(token.clone(), stop);
        let send = |progress| {
            let value = ProgressParamsValue::WorkDone(progress);
            self.client
                .send_notification::<Progress>(ProgressParams { token: token.clone(), value })
        };
        let begin = WorkDoneProgressBegin {
            title: title.to_string(),
            cancellable: Some(true),
            ..Default::default()
        };
        send(WorkDoneProgress::Begin(begin)).await;
        while timeout(TICK, &mut ended).await.is_err() {
            let message = Some(steps(step.load(Ordering::Relaxed)));
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                message,
                ..Default::default()
            }))
            .await;
        }
        self.runs.cancellable.remove(&token);
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }
}
