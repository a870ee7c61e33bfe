//! The server's state: the open documents and the settings.

mod configuration;
mod publishing;
mod routes;

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use tower_lsp::lsp_types::Url;
use tower_lsp::{Client, ClientSocket, LspService};

use crate::document::Document;
use crate::handlers::Answer;
use crate::protocol::View;
use crate::protocol::support::Support;
use crate::workers;
use crate::workspace::Workspace;

pub(crate) fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(Server::new).finish()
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
            workspace: Workspace::default(),
        }))
    }

    fn support(&self) -> &Arc<Support> {
        self.support.get_or_init(Default::default)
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
