//! The server's state, and the ways in which a request gets at a document.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use revasm_ide::runs::Run;
use tokio::sync::{Mutex, Semaphore};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{ProgressToken, Url};

use crate::document::{Document, OpenTexts};
use crate::handlers::Answer;
use crate::protocol::failure;
use crate::protocol::support::Support;
use crate::settings::Configuration;
use crate::view::View;
use crate::workers::{self, MAX_RUNS, StopFlag};
use crate::workspace::{self, Workspace};

/// A handle that background tasks can keep.
#[derive(Clone)]
pub(crate) struct Server(Arc<State>);

pub(crate) struct State {
    pub(super) client: Client,
    pub(super) support: OnceLock<Arc<Support>>,
    pub(super) configuration: Configuration,
    pub(super) workspace: Workspace,
    /// No guard of these maps outlives the statement that takes it.
    pub(super) documents: DashMap<Url, Arc<Document>>,
    /// For each open document, the number that it drew when the user last worked in it.
    pub(super) last_touched: DashMap<Url, u64>,
    /// Versions of documents queue for these locks, and those superseded meanwhile cost nothing.
    pub(super) analysis_turn: Mutex<()>,
    pub(super) idle_work_turn: Mutex<()>,
    pub(super) run_permits: Semaphore,
    /// The runs that show progress, by its token.
    pub(super) cancellable_runs: DashMap<ProgressToken, StopFlag>,
    /// By id. The lock is fair, so a run's commands take effect in the order in which they came.
    pub(super) stepped_runs: DashMap<u64, Arc<Mutex<Run>>>,
    pub(super) last_run_id: AtomicU64,
    numbers: AtomicU64,
}

impl Deref for Server {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Server {
    pub(super) fn new(client: Client) -> Self {
        Self(Arc::new(State {
            client,
            support: OnceLock::new(),
            configuration: Configuration::default(),
            workspace: Workspace::default(),
            documents: DashMap::new(),
            last_touched: DashMap::new(),
            analysis_turn: Mutex::new(()),
            idle_work_turn: Mutex::new(()),
            run_permits: Semaphore::new(MAX_RUNS),
            cancellable_runs: DashMap::new(),
            stepped_runs: DashMap::new(),
            last_run_id: AtomicU64::new(0),
            numbers: AtomicU64::new(1),
        }))
    }

    /// A number that is larger than any before it.
    pub(super) fn next_number(&self) -> u64 {
        self.numbers.fetch_add(1, Ordering::Relaxed)
    }

    /// Notes that the user is working in this document.
    pub(super) fn touch(&self, uri: &Url) {
        if self.documents.contains_key(uri) {
            self.last_touched.insert(uri.clone(), self.next_number());
        }
    }

    pub(super) fn support(&self) -> &Arc<Support> {
        self.support.get_or_init(|| Arc::new(Support::of(&Default::default())))
    }

    /// Has the client ask for the inlay hints again, if it can be told to.
    pub(super) fn refresh_hints(&self) {
        if self.support().refresh_hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    pub(super) fn refresh_lenses(&self) {
        if self.support().refresh_lenses {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    pub(super) fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        self.documents.get(uri).map(|document| document.clone())
    }

    pub(super) fn open_documents(&self) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> =
            self.documents.iter().map(|document| document.clone()).collect();
        documents.sort_by(|a, b| a.uri.cmp(&b.uri));
        documents
    }

    pub(super) fn open_texts(&self) -> OpenTexts {
        let text = |it: &Document| Some((it.identity.clone()?, (it.uri.clone(), it.text.shared())));
        self.documents.iter().filter_map(|document| text(&document)).collect()
    }

    pub(super) fn view(&self, document: Arc<Document>) -> View {
        View { document, support: self.support().clone(), settings: self.configuration.settings() }
    }

    /// Takes the open document now. The result is for a worker to call: it may read a file.
    pub(super) fn view_or_read(&self, uri: Url) -> impl FnOnce() -> Result<View> + Send + use<> {
        self.follow_used_files();
        let (server, open, texts) = (self.clone(), self.document(&uri), self.open_texts());
        move || {
            let read = || {
                let read = workspace::read(&uri, server.support().column_unit).map_err(failure);
                read.map(|document| Arc::new(document.among(Arc::new(texts))))
            };
            Ok(server.view(open.map_or_else(read, Ok)?))
        }
    }

    /// Has a worker answer from a document, or from its file if it is not open.
    pub(super) async fn about<T: Send + 'static>(
        &self,
        uri: Url,
        handler: impl FnOnce(&View) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let view = self.view_or_read(uri);
        workers::compute(move |_| handler(&view()?)).await
    }

    /// Has a worker answer from the document as it is now. One that is not open has no answers.
    pub(super) async fn answer<P: Send + 'static, T: Send + 'static>(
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
