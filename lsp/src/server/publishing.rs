//! What follows an edit: diagnostics at once, and slower work when the typing pauses.

use std::sync::Arc;
use std::time::Duration;

use revasm_ide::hover;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Url};

use super::state::Server;
use crate::document::Document;
use crate::handlers::diagnostics;
use crate::view::View;
use crate::workers;

/// How long the typing has to pause.
const PAUSE: Duration = Duration::from_millis(250);

impl Server {
    /// Makes `document` the current version.
    pub(super) fn store(&self, document: Document) {
        let document = Arc::new(document);
        let replaced = self.documents.insert(document.uri.clone(), document.clone());
        replaced.iter().for_each(|old| old.superseded.request());
        let (server, view) = (self.clone(), self.view(document));
        tokio::spawn(async move {
            server.check(&view).await;
            // Freeing a large analysis takes time that the user should not wait for.
            tokio::task::spawn_blocking(|| drop(replaced));
            server.when_idle(view).await;
        });
    }

    pub(super) async fn close(&self, uri: Url) {
        if let Some((_, document)) = self.documents.remove(&uri) {
            document.superseded.request();
            self.last_touched.remove(&uri);
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    async fn check(&self, view: &View) {
        let _turn = self.analysis_turn.lock().await;
        if view.document.superseded.is_requested() {
            return;
        }
        let own = view.clone();
        match workers::compute(move |_| Ok(diagnostics::all(&own))).await {
            Ok(found) => self.publish(view, found).await,
            Err(error) => {
                self.publish(view, Vec::new()).await;
                self.client.log_message(MessageType::ERROR, error.message).await;
            }
        }
    }

    async fn when_idle(&self, view: View) {
        // A version that is typed over must be free to go at once.
        let current = Arc::downgrade(&view.document);
        drop(view);
        tokio::time::sleep(PAUSE).await;
        let _turn = self.idle_work_turn.lock().await;
        let Some(document) = current.upgrade().filter(|it| !it.superseded.is_requested()) else {
            return;
        };
        let view = self.view(document.clone());
        if view.settings.wrong_inverse {
            let own = view.clone();
            if let Ok(Some(found)) =
                workers::compute(move |_| Ok(diagnostics::with_wrong_inverse(&own))).await
            {
                self.publish(&view, found).await;
            }
        }
        if !document.superseded.is_requested() {
            let _ = tokio::task::spawn_blocking(move || hover::prepare(document.file())).await;
        }
    }

    /// Edits are applied on this thread too, so none can come between the test and the sending.
    async fn publish(&self, View { document, support, .. }: &View, found: Vec<Diagnostic>) {
        if !document.superseded.is_requested() {
            let version = document.version.filter(|_| support.diagnostic_versions);
            self.client.publish_diagnostics(document.uri.clone(), found, version).await;
        }
    }
}
