//! `revasm.explore`, and the commands on its counterexamples.

use std::sync::{Arc, Mutex, PoisonError};

use revasm_engine::limits::grouped;
use revasm_explore::{Progress, Supervisor};
use tower_lsp::lsp_types::ProgressToken;

use super::running::ProgressBar;
use super::state::Server;
use crate::handlers::arguments::{CounterexampleArguments, ExploreArguments};
use crate::handlers::exploring;
use crate::handlers::runs::CommandResult;

impl Server {
    /// Progress is shown if the result is, or if the client has given a `token` for it.
    pub(super) async fn explore(
        &self,
        arguments: ExploreArguments,
        show: bool,
        token: Option<ProgressToken>,
    ) -> CommandResult {
        let latest = Arc::new(Mutex::new(Progress::default()));
        let shown = latest.clone();
        let message = Box::new(move || {
            let Progress { states, depth, bytes } =
                *shown.lock().unwrap_or_else(PoisonError::into_inner);
            format!("{} states, depth {}, {} MiB", grouped(states), grouped(depth), bytes >> 20)
        });
        let bar =
            (show || token.is_some()).then_some(ProgressBar { title: "Exploring", token, message });
        let view = self.view_or_read(arguments.uri.clone());
        let answer = self.run_interruptibly(bar, move |is_interrupted| {
            let progress =
                |progress| *latest.lock().unwrap_or_else(PoisonError::into_inner) = progress;
            exploring::explore(
                &view()?,
                arguments,
                Supervisor { is_interrupted, progress: &progress },
            )
        });
        let answer = answer.await;
        self.refresh_hints();
        self.refresh_lenses();
        answer
    }

    pub(super) async fn counterexample(&self, arguments: CounterexampleArguments) -> CommandResult {
        self.about(arguments.uri, move |view| exploring::launch(view, arguments.name.as_deref()))
            .await
    }

    pub(super) async fn add_counterexample(
        &self,
        arguments: CounterexampleArguments,
    ) -> CommandResult {
        let edit = self
            .about(arguments.uri, move |view| exploring::add_test(view, arguments.name.as_deref()));
        self.apply(edit.await?, "Add as a test").await
    }
}
