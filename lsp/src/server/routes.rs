//! Which handler answers which method.
//!
//! Handlers interleave at every `await`, so each one applies its edit, or takes its view of the
//! document, before its first.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::state::Server;
use crate::document::Document;
use crate::handlers::arguments::{self, DocumentArguments, RewriteArguments};
use crate::handlers::{
    Answer, across_files, actions, editing, hints, navigation, outline, presentation, symbols,
};
use crate::protocol::capabilities;
use crate::protocol::positions::DocumentText;
use crate::protocol::support::Support;
use crate::view::View;
use crate::workers;

impl Server {
    pub(super) async fn outline(&self, params: DocumentArguments) -> Result<Value> {
        self.about(params.uri, |view| Ok(outline::outline(view))).await
    }

    pub(super) async fn rewrite(&self, params: RewriteArguments) -> Result<Value> {
        self.about(params.uri.clone(), move |view| actions::rewrite(view, &params)).await
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        handler: fn(&View, Position) -> Answer<T>,
    ) -> Answer<T> {
        self.touch(&place.text_document.uri);
        self.answer(&place.text_document.uri, place.position, handler).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let support = self.support.get_or_init(|| Arc::new(Support::of(&params)));
        self.configuration.start_with(params.initialization_options.unwrap_or_default());
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        folders.chain(params.root_uri).for_each(|folder| self.workspace.add(&folder));
        let info = ServerInfo {
            name: "revasm".to_string(),
            version: Some(env!("CARGO_PKG_VERSION").to_string()),
        };
        Ok(InitializeResult {
            capabilities: capabilities::offered(support),
            server_info: Some(info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.watch_settings();
        self.watch_used_files();
    }

    async fn shutdown(&self) -> Result<()> {
        self.open_documents().iter().for_each(|document| document.superseded.request());
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.settings_changed(&params.settings);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        params.event.removed.iter().for_each(|folder| self.workspace.remove(&folder.uri));
        params.event.added.iter().for_each(|folder| self.workspace.add(&folder.uri));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        let text = DocumentText::new(text, self.support().column_unit);
        self.store(Document::new(uri.clone(), Some(version), text));
        self.follow_used_files();
        self.touch(&uri);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.touch(&uri);
        match self.document(&uri) {
            Some(old) => {
                self.store(Document::new(
                    uri,
                    Some(version),
                    old.text.changed(params.content_changes),
                ));
                self.follow_used_files();
            }
            None => {
                let message =
                    format!("An edit to {uri} was ignored, because that document is not open.");
                self.client.log_message(MessageType::WARNING, message).await;
            }
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.close(params.text_document.uri).await;
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.follow_used_files();
    }

    async fn hover(&self, params: HoverParams) -> Answer<Hover> {
        self.at(params.text_document_position_params, presentation::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Answer<CompletionResponse> {
        self.at(params.text_document_position, editing::completion).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Answer<SignatureHelp> {
        self.at(params.text_document_position_params, editing::signature_help).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Answer<GotoDefinitionResponse> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Answer<GotoDefinitionResponse> {
        self.at(params.text_document_position_params, navigation::type_definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Answer<Vec<Location>> {
        let place = params.text_document_position;
        let question = (place.position, params.context.include_declaration);
        self.answer_across_files(&place.text_document.uri, question, across_files::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Answer<Vec<DocumentHighlight>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Answer<Vec<CallHierarchyItem>> {
        self.at(params.text_document_position_params, navigation::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Answer<Vec<CallHierarchyIncomingCall>> {
        self.answer(&params.item.uri.clone(), params.item, navigation::incoming_calls).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Answer<Vec<CallHierarchyOutgoingCall>> {
        self.answer(&params.item.uri.clone(), params.item, navigation::outgoing_calls).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Answer<PrepareRenameResponse> {
        self.at(params, editing::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Answer<WorkspaceEdit> {
        let place = params.text_document_position;
        self.answer_across_files(
            &place.text_document.uri,
            (place.position, params.new_name),
            across_files::rename,
        )
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Answer<Vec<TextEdit>> {
        self.answer(&params.text_document.uri, None, editing::format).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Answer<Vec<TextEdit>> {
        self.answer(&params.text_document.uri, Some(params.range), editing::format).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Answer<DocumentSymbolResponse> {
        self.answer(&params.text_document.uri, (), symbols::of_document).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Answer<Vec<SymbolInformation>> {
        let open: Vec<_> =
            self.open_documents().into_iter().map(|document| self.view(document)).collect();
        let server = self.clone();
        workers::compute(move |stop| {
            Ok(Some(symbols::search(
                &params.query,
                &open,
                &server.workspace,
                server.support(),
                stop,
            )))
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Answer<Vec<FoldingRange>> {
        self.answer(&params.text_document.uri, (), presentation::folds).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Answer<Vec<SelectionRange>> {
        self.answer(&params.text_document.uri, params.positions, presentation::selections).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Answer<SemanticTokensResult> {
        Ok(self
            .answer(&params.text_document.uri, None, presentation::tokens)
            .await?
            .map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Answer<SemanticTokensRangeResult> {
        let tokens =
            self.answer(&params.text_document.uri, Some(params.range), presentation::tokens);
        Ok(tokens.await?.map(Into::into))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Answer<Vec<InlayHint>> {
        self.answer(&params.text_document.uri, params.range, hints::inlay_hints).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Answer<Vec<CodeLens>> {
        self.answer(&params.text_document.uri, (), hints::lenses).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Answer<Value> {
        self.execute(params).await.map(Some)
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(data) = action.data.clone().filter(|_| action.edit.is_none()) else {
            return Ok(action);
        };
        let request: RewriteArguments = arguments::read(data)?;
        let edit =
            self.about(request.uri.clone(), move |view| actions::edit(view, &request)).await?;
        Ok(CodeAction { edit: Some(edit), ..action })
    }

    async fn code_action(&self, params: CodeActionParams) -> Answer<CodeActionResponse> {
        self.touch(&params.text_document.uri);
        self.answer(&params.text_document.uri, (params.range, params.context), actions::actions)
            .await
    }
}
