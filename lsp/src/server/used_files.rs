//! Keeps each open document up to date with the files that it uses.

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::lsp_types::Url;

use super::state::Server;
use crate::handlers::Answer;
use crate::handlers::across_files::Surroundings;
use crate::view::View;
use crate::workers;

/// Not every editor watches files, and none those outside its folders, so the server looks itself.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

impl Server {
    pub(super) fn watch_used_files(&self) {
        let server = self.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(POLL_INTERVAL).await;
                server.follow_used_files();
            }
        });
    }

    /// Analyses afresh each document that uses a file which has changed.
    pub(super) fn follow_used_files(&self) {
        let texts = self.open_texts();
        let mut outdated = self.open_documents();
        outdated.retain(|it| !it.superseded.is_requested() && it.is_outdated(&texts));
        outdated.iter().for_each(|document| self.store(document.again()));
        // The editor has seen no edit in these documents, so it would not ask again.
        let (client, support) = (self.client.clone(), self.support().clone());
        if !outdated.is_empty() {
            tokio::spawn(async move {
                if support.refresh_hints {
                    client.inlay_hint_refresh().await.ok();
                }
                if support.refresh_lenses {
                    client.code_lens_refresh().await.ok();
                }
                if support.refresh_tokens {
                    client.semantic_tokens_refresh().await.ok();
                }
            });
        }
    }

    /// Like [`Self::answer`], for a handler that looks at other files too.
    pub(super) async fn answer_across_files<P: Send + 'static, T: Send + 'static>(
        &self,
        uri: &Url,
        params: P,
        handler: fn(&View, &Surroundings, P) -> Answer<T>,
    ) -> Answer<T> {
        self.follow_used_files();
        let Some(view) = self.document(uri).map(|document| self.view(document)) else {
            return Ok(None);
        };
        let (server, open, texts) =
            (self.clone(), self.open_documents(), Arc::new(self.open_texts()));
        workers::compute(move |stop| {
            handler(
                &view,
                &Surroundings { open, texts, workspace: &server.workspace, stop },
                params,
            )
        })
        .await
    }
}
