//! `revasm.debug.*`: runs that the server keeps, for an editor to step through.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use revasm_engine::run::{Control, Mode, Scope, Stop};
use revasm_ide::commands::{self, RunReport};
use revasm_ide::runs::Run;
use tokio::sync::Mutex;
use tower_lsp::jsonrpc::{Error, Result};

use super::state::Server;
use crate::handlers::arguments::{Count, RunArguments, StepArguments};
use crate::handlers::runs;
use crate::protocol::{failure, refused};

/// One more ends the oldest, so that a client that never stops its runs cannot fill the memory.
const MAX_KEPT: usize = 8;

impl Server {
    pub(super) async fn start_stepping(&self, arguments: RunArguments) -> Result<RunReport> {
        let view = self.view_or_read(arguments.uri.clone());
        let start = move |control: Control| {
            let view = view()?;
            let options = runs::options(&view, &arguments);
            let started = commands::start(view.file(), &options, Mode::Reversible, control);
            Ok(match started.map_err(refused)? {
                Ok(mut run) => (commands::report_step(&mut run, control), Some(run)),
                Err(stop) => (commands::report_without_state(view.file(), &stop), None),
            })
        };
        let (mut report, run) = self.run_bounded(None, start).await?;
        if let Some(run) = run {
            let kept = &self.stepped_runs;
            let oldest = kept.iter().map(|entry| *entry.key()).min();
            if let Some(oldest) = oldest.filter(|_| kept.len() >= MAX_KEPT) {
                kept.remove(&oldest);
            }
            let id = self.last_run_id.fetch_add(1, Ordering::Relaxed) + 1;
            kept.insert(id, Arc::new(Mutex::new(run)));
            report.result["id"] = id.into();
        }
        Ok(report)
    }

    pub(super) async fn step(
        &self,
        StepArguments { id, count, set }: StepArguments,
    ) -> Result<RunReport> {
        let count = count
            .map_or(1, |Count(count)| count.unwrap_or(self.configuration.settings().max_steps));
        self.report_after(id, self.stepped_run(id)?, move |run, control| {
            for (name, term) in &set {
                let given = run.computation().set(name, term, Scope::ThisStep, control);
                given.map_err(|fault| failure(fault.message))?;
            }
            run.forwards(count, control);
            Ok(())
        })
        .await
    }

    pub(super) async fn step_back(
        &self,
        StepArguments { id, count, .. }: StepArguments,
    ) -> Result<RunReport> {
        self.report_after(id, self.stepped_run(id)?, move |run, control| {
            run.stop = Stop::Limit;
            run.back(count.map_or(1, |Count(count)| count.unwrap_or(u64::MAX)), control);
            Ok(())
        })
        .await
    }

    pub(super) async fn stop_stepping(&self, id: u64) -> Result<RunReport> {
        let kept = self.stepped_runs.remove(&id).ok_or_else(|| unknown(id))?.1;
        self.report_after(id, kept, |_, _| Ok(())).await
    }

    fn stepped_run(&self, id: u64) -> Result<Arc<Mutex<Run>>> {
        self.stepped_runs.get(&id).map(|run| run.clone()).ok_or_else(|| unknown(id))
    }

    async fn report_after(
        &self,
        id: u64,
        kept: Arc<Mutex<Run>>,
        movement: impl FnOnce(&mut Run, Control) -> Result<()> + Send + 'static,
    ) -> Result<RunReport> {
        let mut run = kept.lock_owned().await;
        let work = move |control: Control| {
            movement(&mut run, control).map(|()| commands::report_step(&mut run, control))
        };
        let mut report = self.run_bounded(None, work).await?;
        report.result["id"] = id.into();
        Ok(report)
    }
}

fn unknown(id: u64) -> Error {
    failure(format!("there is no run with the id {id}; start one with revasm.debug.start"))
}
