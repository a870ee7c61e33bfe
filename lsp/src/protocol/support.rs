//! What the client says it understands. Nothing else is sent to it.

use revasm_syntax::ColumnUnit;
use serde_json::Value;
use tower_lsp::lsp_types::{
    CompletionItemKind, DiagnosticTag, FoldingRangeKind, InitializeParams, MarkupKind, SymbolKind,
};

use super::positions::negotiate_unit;

#[derive(Debug)]
pub(crate) struct Support {
    pub column_unit: ColumnUnit,
    pub markdown_in_hover: bool,
    pub markdown_in_completion: bool,
    pub markdown_in_signature: bool,
    pub snippets: bool,
    pub label_offsets: bool,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub diagnostic_versions: bool,
    pub action_literals: bool,
    pub lazy_actions: bool,
    pub disabled_actions: bool,
    pub preferred_actions: bool,
    pub versioned_edits: bool,
    pub apply_edit: bool,
    pub prepare_rename: bool,
    pub definition_links: bool,
    pub nested_symbols: bool,
    pub document_symbol_kinds: Vec<SymbolKind>,
    pub workspace_symbol_kinds: Vec<SymbolKind>,
    pub completion_kinds: Vec<CompletionItemKind>,
    pub folding_kinds: Option<Vec<FoldingRangeKind>>,
    pub folding_limit: Option<u32>,
    pub has_grammar: bool,
    pub configuration: bool,
    pub configuration_registration: bool,
    pub refresh_hints: bool,
    pub refresh_lenses: bool,
    pub refresh_tokens: bool,
    pub progress: bool,
    /// The client handles the lenses' `revasm.client.*` commands itself.
    pub client_commands: bool,
}

impl Support {
    pub fn of(params: &InitializeParams) -> Self {
        // The transport has moved them here, so that a value of a later protocol does no harm.
        let all = params.capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let at = |path: &str| path.split('.').fold(all, |value, key| &value[key]);
        let is = |path| at(path) == true;
        let lists = |path, item: Value| at(path).as_array().is_some_and(|it| it.contains(&item));
        let markdown = |path| list::<MarkupKind>(at(path)).first() == Some(&MarkupKind::Markdown);
        let folding_kinds = at("textDocument.foldingRange.foldingRangeKind.valueSet");
        let options = params.initialization_options.as_ref().unwrap_or(&Value::Null);
        Self {
            column_unit: negotiate_unit(&list(at("general.positionEncodings"))),
            markdown_in_hover: markdown("textDocument.hover.contentFormat"),
            markdown_in_completion: markdown(
                "textDocument.completion.completionItem.documentationFormat",
            ),
            markdown_in_signature: markdown(
                "textDocument.signatureHelp.signatureInformation.documentationFormat",
            ),
            snippets: is("textDocument.completion.completionItem.snippetSupport"),
            label_offsets: is(
                "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport",
            ),
            related_information: is("textDocument.publishDiagnostics.relatedInformation"),
            unnecessary_tag: list(at("textDocument.publishDiagnostics.tagSupport.valueSet"))
                .contains(&DiagnosticTag::UNNECESSARY),
            diagnostic_versions: is("textDocument.publishDiagnostics.versionSupport"),
            action_literals: at("textDocument.codeAction.codeActionLiteralSupport").is_object(),
            lazy_actions: is("textDocument.codeAction.dataSupport")
                && lists("textDocument.codeAction.resolveSupport.properties", "edit".into()),
            disabled_actions: is("textDocument.codeAction.disabledSupport"),
            preferred_actions: is("textDocument.codeAction.isPreferredSupport"),
            versioned_edits: is("workspace.workspaceEdit.documentChanges"),
            apply_edit: is("workspace.applyEdit"),
            prepare_rename: is("textDocument.rename.prepareSupport"),
            definition_links: is("textDocument.definition.linkSupport"),
            nested_symbols: is("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"),
            document_symbol_kinds: list(at("textDocument.documentSymbol.symbolKind.valueSet")),
            workspace_symbol_kinds: list(at("workspace.symbol.symbolKind.valueSet")),
            completion_kinds: list(at("textDocument.completion.completionItemKind.valueSet")),
            folding_kinds: folding_kinds.is_array().then(|| list(folding_kinds)),
            folding_limit: at("textDocument.foldingRange.rangeLimit").as_u64().map(|it| it as u32),
            has_grammar: is("textDocument.semanticTokens.augmentsSyntaxTokens"),
            configuration: is("workspace.configuration"),
            configuration_registration: is("workspace.didChangeConfiguration.dynamicRegistration"),
            refresh_hints: is("workspace.inlayHint.refreshSupport"),
            refresh_lenses: is("workspace.codeLens.refreshSupport"),
            refresh_tokens: is("workspace.semanticTokens.refreshSupport"),
            progress: is("window.workDoneProgress"),
            client_commands: options["clientCommands"] == true,
        }
    }
}

fn list<T: serde::de::DeserializeOwned>(value: &Value) -> Vec<T> {
    value.as_array().into_iter().flatten().filter_map(|item| T::deserialize(item).ok()).collect()
}
