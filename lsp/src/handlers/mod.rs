//! One function for each request: from its parameters to a feature, and back to protocol types.
//! They run on a worker, and see nothing but their [`View`](crate::view::View).

pub(crate) mod across_files;
pub(crate) mod actions;
pub(crate) mod arguments;
pub(crate) mod diagnostics;
pub(crate) mod editing;
pub(crate) mod exploring;
pub(crate) mod hints;
pub(crate) mod navigation;
pub(crate) mod outline;
pub(crate) mod presentation;
pub(crate) mod runs;
pub(crate) mod symbols;

/// The answer to a request about a document.
pub(crate) type Answer<T> = tower_lsp::jsonrpc::Result<Option<T>>;
