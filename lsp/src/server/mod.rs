//! The server's state: the open documents and the settings.

mod commands;
mod configuration;
mod publishing;
mod routes;
mod running;
mod stepping;

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;
use tower_lsp::{Client, ClientSocket, LspService};

use crate::document::Document;
use crate::handlers::Answer;
use crate::protocol::support::Support;
use crate::protocol::{View, failure};
use crate::workers;
use crate::workspace::{self, Workspace};

pub(crate) fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(Server::new)
        .custom_method("revasm/outline", Server::outline)
        .custom_method("revasm/rewrite", Server::rewrite)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .finish()
}

/// A handle that background tasks can keep.
#[derive(Clone)]
pub(crate) struct Server(Arc<State>);

pub(crate) struct State {
    client: Client,
    support: OnceLock<Arc<Support>>,
    configuration: configuration::Configuration,
    /// No guard of this map outlives the statement that takes it.
    documents: DashMap<Url, Arc<Document>>,
    turns: publishing::Turns,
    runs: running::Runs,
    steppers: stepping::Steppers,
    workspace: Workspace,
}

impl Deref for Server {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Server {
    fn new(client: Client) -> Self {
        Self(Arc::new(State {
            client,
            support: OnceLock::new(),
            configuration: Default::default(),
            documents: DashMap::new(),
            turns: Default::default(),
            runs: Default::default(),
            steppers: Default::default(),
            workspace: Workspace::default(),
        }))
    }

    fn support(&self) -> &Arc<Support> {
        self.support.get_or_init(|| Arc::new(Support::of(&Default::default())))
    }

    fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        self.documents.get(uri).map(|document| document.clone())
    }

    fn open_documents(&self) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> =
            self.documents.iter().map(|document| document.clone()).collect();
        documents.sort_by(|a, b| a.uri.cmp(&b.uri));
        documents
    }

    fn view(&self, document: Arc<Document>) -> View {
        View { document, support: self.support().clone(), settings: self.configuration.settings() }
    }

    /// Takes the open document now. The result is for a worker to call: it may read a file.
    fn view_or_read(&self, uri: Url) -> impl FnOnce() -> Result<View> + Send + use<> {
        let (server, open) = (self.clone(), self.document(&uri));
        move || {
            let read = || {
                workspace::read(&uri, server.support().column_unit).map(Arc::new).map_err(failure)
            };
            Ok(server.view(open.map_or_else(read, Ok)?))
        }
    }

    /// Has a worker answer from a document, or from its file if it is not open.
    async fn about<T: Send + 'static>(
        &self,
        uri: Url,
        handler: impl FnOnce(&View) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let view = self.view_or_read(uri);
        workers::compute(move |_| handler(&view()?)).await
    }

    /// Has a worker answer from the document as it is now. One that is not open has no answers.
    async fn answer<P: Send + 'static, T: Send + 'static>(
        &self,
        uri: &Url,
        params: P,
        handler: fn(&View, P) -> Answer<T>,
    ) -> Answer<T> {
        let Some(view) = self.document(uri).map(|document| self.view(document)) else {
            return Ok(None);
        };
        workers::compute(move |_| handler(&view, params)).await
    }
}
