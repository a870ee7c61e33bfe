//! What follows an edit: diagnostics at once, and slower work when the typing pauses.

use std::sync::Arc;
use std::time::Duration;

use revasm_ide::hover;
use tower_lsp::jsonrpc::{ErrorCode, Result};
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
        let document = Arc::new(document.among(Arc::new(self.open_texts())));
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
            self.follow_used_files();
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    async fn check(&self, view: &View) {
        let _turn = self.analysis_turn.lock().await;
        match until_superseded(view, diagnostics::all).await {
            Ok(found) => self.publish(view, found).await,
            Err(error) if error.code == ErrorCode::RequestCancelled => {}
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
        let Some(view) = current.upgrade().map(|document| self.view(document)) else { return };
        let hover_work = until_superseded(&view, |view| hover::prepare(view.file()));
        let inverse_check = async {
            if view.settings.wrong_inverse
                && let Ok(Some(found)) =
                    until_superseded(&view, diagnostics::with_wrong_inverse).await
            {
                self.publish(&view, found).await;
            }
        };
        // A panic here comes again at the hover, which reports it.
        let _ = tokio::join!(hover_work, inverse_check);
    }

    /// Edits are applied on this thread too, so none can come between the test and the sending.
    async fn publish(&self, View { document, support, .. }: &View, found: Vec<Diagnostic>) {
        if !document.superseded.is_requested() {
            let version = document.version.filter(|_| support.diagnostic_versions);
            self.client.publish_diagnostics(document.uri.clone(), found, version).await;
        }
    }
}

/// Has a worker do `work`, and give up when the document is edited or closed.
async fn until_superseded<T: Send + 'static>(view: &View, work: fn(&View) -> T) -> Result<T> {
    let view = view.clone();
    workers::compute_until(view.document.superseded.clone(), move |_| Ok(work(&view))).await
}
