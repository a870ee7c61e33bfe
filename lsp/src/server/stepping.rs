//! `revasm.debug.*`: runs that the server keeps, for an editor to step through.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashmap::DashMap;
use revasm_engine::run::{Control, Mode, Scope, Stop};
use serde_json::{Value, json};
use tokio::sync::Mutex;
use tower_lsp::jsonrpc::{Error, Result};

use super::Server;
use crate::features::runs::Run;
use crate::handlers::arguments::{Count, RunArguments, StepArguments};
use crate::handlers::runs;
use crate::protocol::failure;

/// One more ends the oldest, so that a client that never stops its runs cannot fill the memory.
const MAX_KEPT: usize = 8;

#[derive(Default)]
pub(super) struct Steppers {
    /// The lock is fair, so a run's commands take effect in the order in which they came.
    runs: DashMap<u64, Arc<Mutex<Run>>>,
    count: AtomicU64,
}

impl Server {
    pub(super) async fn start_stepping(&self, arguments: RunArguments) -> Result<Value> {
        let view = self.view_or_read(arguments.uri.clone());
        let start = move |control: Control| {
            let view = view()?;
            Ok(match runs::start(&view, &arguments, Mode::Reversible, control)? {
                Ok(mut run) => (report(&mut run, control), Some(run)),
                Err(stop) => (runs::without_state(&view, &stop).answer, None),
            })
        };
        let (mut answer, run) = self.run_bounded(None, start).await?;
        if let Some(run) = run {
            let Steppers { runs, count } = &self.steppers;
            let oldest = runs.iter().map(|entry| *entry.key()).min();
            if let Some(oldest) = oldest.filter(|_| runs.len() >= MAX_KEPT) {
                runs.remove(&oldest);
            }
            let id = count.fetch_add(1, Ordering::Relaxed) + 1;
            runs.insert(id, Arc::new(Mutex::new(run)));
            answer["id"] = id.into();
        }
        Ok(answer)
    }

    pub(super) async fn step(
        &self,
        StepArguments { id, count, set }: StepArguments,
    ) -> Result<Value> {
        let count = count
            .map_or(1, |Count(count)| count.unwrap_or(self.configuration.settings().max_steps));
        self.move_run(id, move |run, control| {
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
    ) -> Result<Value> {
        self.move_run(id, move |run, control| {
            run.stop = Stop::Limit;
            run.back(count.map_or(Some(1), |Count(count)| count), control);
            Ok(())
        })
        .await
    }

    pub(super) async fn stop_stepping(&self, id: u64) -> Result<Value> {
        let kept = self.steppers.runs.remove(&id).ok_or_else(|| unknown(id))?.1;
        self.report_after(id, kept, |_, _| Ok(())).await
    }

    async fn move_run(
        &self,
        id: u64,
        movement: impl FnOnce(&mut Run, Control) -> Result<()> + Send + 'static,
    ) -> Result<Value> {
        let kept = self.steppers.runs.get(&id).map(|run| run.clone()).ok_or_else(|| unknown(id))?;
        self.report_after(id, kept, movement).await
    }

    async fn report_after(
        &self,
        id: u64,
        kept: Arc<Mutex<Run>>,
        movement: impl FnOnce(&mut Run, Control) -> Result<()> + Send + 'static,
    ) -> Result<Value> {
        let mut run = kept.lock_owned().await;
        let work =
            move |control: Control| movement(&mut run, control).map(|()| report(&mut run, control));
        let mut answer = self.run_bounded(None, work).await?;
        answer["id"] = id.into();
        Ok(answer)
    }
}

fn report(run: &mut Run, control: Control) -> Value {
    run.look_ahead(control);
    json!(run.report(run.steps(), None))
}

fn unknown(id: u64) -> Error {
    failure(format!("there is no run with the id {id}; start one with revasm.debug.start"))
}
