//! `workspace/executeCommand`.

use revasm_engine::run::Control;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, WorkspaceEdit};

use super::Server;
use crate::handlers::actions;
use crate::handlers::arguments::{
    DocumentArguments, EditArguments, RewriteArguments, RunArguments, StepArguments, read,
};
use crate::handlers::runs::{self, Outcome};
use crate::protocol::commands::ServerCommand;
use crate::protocol::{View, failure};

impl Server {
    /// Editors drop the answer to a lens's command, so with `show` the user is told.
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Value> {
        let unknown = || Error::invalid_params(format!("there is no command `{}`", params.command));
        let command = ServerCommand::named(&params.command).ok_or_else(unknown)?;
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let show = argument["show"] == true;
        let title = |title| show.then_some(title);
        let outcome = match command {
            ServerCommand::Run => self.run(read(argument)?, title("Running"), runs::run).await,
            ServerCommand::Verify => {
                self.run(read(argument)?, title("Verifying"), runs::verify).await
            }
            ServerCommand::Test => self.run(read(argument)?, title("Testing"), runs::test).await,
            ServerCommand::GreenLight => {
                self.about(read::<DocumentArguments>(argument)?.uri, runs::green_light).await
            }
            ServerCommand::Reversify => self.apply_rewrite(read(argument)?).await,
            ServerCommand::ApplyEdit => {
                self.apply(read::<EditArguments>(argument)?.edit, "Quick fix").await
            }
            ServerCommand::DebugStart => return self.start_stepping(read(argument)?).await,
            ServerCommand::DebugStep => return self.step(read(argument)?).await,
            ServerCommand::DebugBack => return self.step_back(read(argument)?).await,
            ServerCommand::DebugStop => {
                return self.stop_stepping(read::<StepArguments>(argument)?.id).await;
            }
        };
        if !show {
            return outcome.map(|outcome| outcome.answer);
        }
        let (kind, message, answer) = match outcome {
            Ok(Outcome { answer, summary, is_good: true }) => (MessageType::INFO, summary, answer),
            Ok(Outcome { answer, summary, .. }) => (MessageType::WARNING, summary, answer),
            Err(error) => (MessageType::ERROR, error.message.into_owned(), Value::Null),
        };
        // Some editors make a link, even to a command, of `[text](target)` in a message.
        self.client.show_message(kind, message.replace("](", "] (")).await;
        Ok(answer)
    }

    async fn run(
        &self,
        arguments: RunArguments,
        title: Option<&'static str>,
        handler: fn(&View, &RunArguments, Control) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let view = self.view_or_read(arguments.uri.clone());
        self.run_bounded(title, move |control| handler(&view()?, &arguments, control)).await
    }

    async fn apply_rewrite(&self, request: RewriteArguments) -> Result<Outcome> {
        let title = request.action.title();
        let edit =
            self.about(request.uri.clone(), move |view| actions::edit(view, &request)).await?;
        self.apply(edit, title).await
    }

    async fn apply(&self, edit: WorkspaceEdit, title: &str) -> Result<Outcome> {
        if !self.support().apply_edit {
            return Err(failure("this editor does not let a server edit; use the code action"));
        }
        // A task of its own: tower-lsp panics at an answer for a handler that has been cancelled.
        let client = self.client.clone();
        let asking = tokio::spawn(async move { client.apply_edit(edit).await });
        let response = asking.await.map_err(|_| Error::request_cancelled())??;
        if !response.applied {
            let reason =
                response.failure_reason.map(|reason| format!(": {reason}")).unwrap_or_default();
            return Err(failure(format!("the editor did not apply the edit{reason}")));
        }
        Ok(Outcome {
            answer: json!({"applied": true}),
            summary: format!("{title}: done"),
            is_good: true,
        })
    }
}
