//! `workspace/executeCommand`.

use revasm_engine::run::Control;
use revasm_ide::commands::Summarized;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, ProgressToken, Url, WorkspaceEdit};

use super::state::Server;
use crate::document::path_of;
use crate::handlers::actions;
use crate::handlers::arguments::{
    DocumentArguments, EditArguments, RewriteArguments, RunArguments, StepArguments, read,
};
use crate::handlers::runs::{self, CommandResult};
use crate::protocol::commands::{ServerCommand, Subject};
use crate::protocol::failure;
use crate::view::View;

impl Server {
    /// Editors drop the answer to a command that a lens, an action or the user has sent. So the
    /// user is told if the argument says `show`, or leaves out the command's subject.
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Value> {
        let unknown = || Error::invalid_params(format!("there is no command `{}`", params.command));
        let command = ServerCommand::named(&params.command).ok_or_else(unknown)?;
        let token = params.work_done_progress_params.work_done_token.clone();
        let argument = params.arguments.into_iter().next().filter(|it| !it.is_null());
        let mut argument = argument.unwrap_or_else(|| json!({}));
        let lacks_subject = argument.is_object() && argument[command.subject().field()].is_null();
        let show = argument["show"].as_bool().unwrap_or(lacks_subject);
        let mut prefix = String::new();
        let outcome = async {
            if lacks_subject {
                prefix = self.supply_subject(command.subject(), &mut argument)?;
            }
            self.dispatch(command, argument, show, token).await
        };
        let (kind, message, answer) = match outcome.await {
            outcome if !show => return outcome.map(|outcome| outcome.result),
            Ok(Summarized { result, summary, is_good: true }) => {
                (MessageType::INFO, summary, result)
            }
            Ok(Summarized { result, summary, .. }) => (MessageType::WARNING, summary, result),
            Err(error) => (MessageType::ERROR, error.message.into_owned(), Value::Null),
        };
        // Some editors make a link, even to a command, of `[text](target)` in a message.
        self.client.show_message(kind, (prefix + &message).replace("](", "] (")).await;
        Ok(answer)
    }

    /// Puts the document last touched, or the latest run, into `argument`. Gives the start of a
    /// message that says which document was meant.
    fn supply_subject(&self, subject: Subject, argument: &mut Value) -> Result<String> {
        match subject {
            Subject::Document => {
                let touched = self.last_touched.iter().map(|it| (*it.value(), it.key().clone()));
                let (_, uri) = touched.max().ok_or_else(|| failure("no .rasm file is open"))?;
                argument[subject.field()] = json!(uri);
                Ok(format!("{}: ", file_name(&uri)))
            }
            Subject::SteppedRun => {
                let latest = self.stepped_runs.iter().map(|entry| *entry.key()).max();
                let none = || failure("there is no run; start one with revasm.debug.start");
                argument[subject.field()] = latest.ok_or_else(none)?.into();
                Ok(String::new())
            }
            Subject::Edit => Err(Error::invalid_params("this command needs an `edit`")),
        }
    }

    async fn dispatch(
        &self,
        command: ServerCommand,
        argument: Value,
        show: bool,
        token: Option<ProgressToken>,
    ) -> CommandResult {
        let title = |title| show.then_some(title);
        match command {
            ServerCommand::Run => self.run(read(argument)?, title("Running"), runs::run).await,
            ServerCommand::Verify => {
                self.run(read(argument)?, title("Verifying"), runs::verify).await
            }
            ServerCommand::Test => self.run(read(argument)?, title("Testing"), runs::test).await,
            ServerCommand::Explore => self.explore(read(argument)?, show, token).await,
            ServerCommand::Counterexample => self.counterexample(read(argument)?).await,
            ServerCommand::AddCounterexample => self.add_counterexample(read(argument)?).await,
            ServerCommand::GreenLight => {
                self.about(read::<DocumentArguments>(argument)?.uri, runs::green_light).await
            }
            ServerCommand::Reversify => self.apply_rewrite(read(argument)?).await,
            ServerCommand::ApplyEdit => {
                self.apply(read::<EditArguments>(argument)?.edit, "Quick fix").await
            }
            ServerCommand::DebugStart => self.start_stepping(read(argument)?).await,
            ServerCommand::DebugStep => self.step(read(argument)?).await,
            ServerCommand::DebugBack => self.step_back(read(argument)?).await,
            ServerCommand::DebugStop => {
                self.stop_stepping(read::<StepArguments>(argument)?.id).await
            }
        }
    }

    async fn run(
        &self,
        arguments: RunArguments,
        title: Option<&'static str>,
        handler: fn(&View, &RunArguments, Control) -> CommandResult,
    ) -> CommandResult {
        let view = self.view_or_read(arguments.uri.clone());
        self.run_bounded(title, move |control| handler(&view()?, &arguments, control)).await
    }

    async fn apply_rewrite(&self, request: RewriteArguments) -> CommandResult {
        let title = request.action.title();
        let edit =
            self.about(request.uri.clone(), move |view| actions::edit(view, &request)).await?;
        self.apply(edit, title).await
    }

    pub(super) async fn apply(&self, edit: WorkspaceEdit, title: &str) -> CommandResult {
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
        Ok(Summarized {
            result: json!({"applied": true}),
            summary: format!("{title}: done"),
            is_good: true,
        })
    }
}

fn file_name(uri: &Url) -> String {
    let name = path_of(uri).and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    name.unwrap_or_else(|| uri.path().to_string())
}
