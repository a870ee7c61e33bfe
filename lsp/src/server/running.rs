//! The bounds on a run: a worker of its own, a deadline, and a progress bar that can cancel it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use revasm_engine::run::Control;
use revasm_ide::runs::steps;
use tokio::sync::oneshot;
use tokio::time::timeout;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::state::Server;
use crate::workers::{self, StopFlag};

/// A run shorter than this shows no progress bar, and a longer one updates it this often.
const TICK: Duration = Duration::from_millis(400);

pub(super) struct ProgressBar {
    pub title: &'static str,
    /// The client's own, if it has given one.
    pub token: Option<ProgressToken>,
    pub message: Box<dyn Fn() -> String + Send + Sync>,
}

impl Server {
    /// With a `title`, the client is shown progress.
    pub(super) async fn run_bounded<T: Send + 'static>(
        &self,
        title: Option<&'static str>,
        work: impl FnOnce(Control) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let step = Arc::new(AtomicU64::new(0));
        let shown = step.clone();
        let message = Box::new(move || steps(shown.load(Ordering::Relaxed)));
        let bar = title.map(|title| ProgressBar { title, token: None, message });
        self.run_interruptibly(bar, move |is_interrupted| {
            let progress = |number| step.store(number, Ordering::Relaxed);
            work(Control {
                stop: None,
                out_of_time: Some(is_interrupted),
                progress: Some(&progress),
            })
        })
        .await
    }

    /// `work` is given a test for whether it has been cancelled, or its time is up.
    pub(super) async fn run_interruptibly<T: Send + 'static>(
        &self,
        bar: Option<ProgressBar>,
        work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let stop = StopFlag::default();
        // Dropped when the run ends, in whatever way.
        let (_running, ended) = oneshot::channel();
        if let Some(bar) = bar.filter(|bar| bar.token.is_some() || self.support().progress) {
            tokio::spawn(self.clone().show_progress(bar, stop.clone(), ended));
        }
        let _permit = self.run_permits.acquire().await;
        let deadline = Instant::now()
            .checked_add(Duration::from_secs(self.configuration.settings().max_seconds));
        workers::run_until(stop, move |stop| {
            work(&|| {
                stop.is_requested() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
            })
        })
        .await
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some((_, stop)) = self.cancellable_runs.remove(&params.token) {
            stop.request();
        }
    }

    async fn show_progress(
        self,
        bar: ProgressBar,
        stop: StopFlag,
        mut ended: oneshot::Receiver<()>,
    ) {
        if timeout(TICK, &mut ended).await.is_ok() {
            return;
        }
        let own = || ProgressToken::String(format!("revasm/run/{}", self.next_number()));
        let token = bar.token.clone().unwrap_or_else(own);
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if bar.token.is_none()
            && self.client.send_request::<WorkDoneProgressCreate>(create).await.is_err()
        {
            return;
        }
        self.cancellable_runs.insert(token.clone(), stop);
        let send = |progress| {
            let value = ProgressParamsValue::WorkDone(progress);
            self.client
                .send_notification::<Progress>(ProgressParams { token: token.clone(), value })
        };
        let begin = WorkDoneProgressBegin {
            title: bar.title.to_string(),
            cancellable: Some(true),
            ..Default::default()
        };
        send(WorkDoneProgress::Begin(begin)).await;
        while timeout(TICK, &mut ended).await.is_err() {
            let message = Some((bar.message)());
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                message,
                ..Default::default()
            }))
            .await;
        }
        self.cancellable_runs.remove(&token);
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }
}
