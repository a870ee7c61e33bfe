//! A document as one request sees it, with the conversions to the client's types.

use std::sync::Arc;

use revasm_ide::File;
use revasm_ide::markup::Markup;
use revasm_syntax::{Place, TextEdit, TextRange, TextSize};
use tower_lsp::lsp_types as lsp;

use crate::document::Document;
use crate::protocol::support::Support;
use crate::settings::Settings;

#[derive(Clone)]
pub(crate) struct View {
    pub document: Arc<Document>,
    pub support: Arc<Support>,
    pub settings: Settings,
}

impl View {
    pub fn file(&self) -> &File {
        self.document.file()
    }

    pub fn offset(&self, position: lsp::Position) -> TextSize {
        self.document.text.offset(position)
    }

    pub fn span(&self, range: lsp::Range) -> TextRange {
        self.document.text.span(range)
    }

    pub fn position(&self, offset: TextSize) -> lsp::Position {
        self.document.text.position(offset)
    }

    pub fn range(&self, range: TextRange) -> lsp::Range {
        self.document.text.range(range)
    }

    pub fn ranges(&self, ranges: &[TextRange]) -> Vec<lsp::Range> {
        ranges.iter().map(|&range| self.range(range)).collect()
    }

    pub fn location(&self, range: TextRange) -> lsp::Location {
        lsp::Location::new(self.document.uri.clone(), self.range(range))
    }

    /// A place in this document or in a file that it uses.
    pub fn location_of(&self, place: Place) -> lsp::Location {
        match self.document.used_file(place.file) {
            Some(used) => lsp::Location::new(used.uri.clone(), used.text.range(place.range)),
            None => self.location(place.range),
        }
    }

    pub fn edits(&self, edits: &[TextEdit]) -> Vec<lsp::TextEdit> {
        edits
            .iter()
            .map(|edit| lsp::TextEdit::new(self.range(edit.range), edit.text.clone()))
            .collect()
    }

    pub fn workspace_edit(&self, edits: &[TextEdit]) -> lsp::WorkspaceEdit {
        self.edit_of_files([(self, edits)])
    }

    /// With the versions if the client can take them, so that it never applies edits to a newer text.
    pub fn edit_of_files<'a>(
        &self,
        files: impl IntoIterator<Item = (&'a Self, &'a [TextEdit])>,
    ) -> lsp::WorkspaceEdit {
        let files = files.into_iter().map(|(view, edits)| (&view.document, view.edits(edits)));
        if !self.support.versioned_edits {
            return lsp::WorkspaceEdit::new(
                files.map(|(it, edits)| (it.uri.clone(), edits)).collect(),
            );
        }
        let edits = files.map(|(document, edits)| lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier {
                uri: document.uri.clone(),
                version: document.version,
            },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        });
        let document_changes = Some(lsp::DocumentChanges::Edits(edits.collect()));
        lsp::WorkspaceEdit { document_changes, ..Default::default() }
    }

    pub fn content(markup: &Markup, as_markdown: bool) -> lsp::MarkupContent {
        match as_markdown {
            true => {
                lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: markup.markdown() }
            }
            false => lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: markup.plain() },
        }
    }

    pub fn documentation(markup: &Markup, as_markdown: bool) -> Option<lsp::Documentation> {
        (!markup.is_empty()).then(|| match as_markdown {
            true => lsp::Documentation::MarkupContent(Self::content(markup, true)),
            false => lsp::Documentation::String(markup.plain()),
        })
    }
}
