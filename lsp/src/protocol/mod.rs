//! What the client and the server have agreed on, and the conversions that every handler shares.

pub(crate) mod capabilities;
pub(crate) mod commands;
pub(crate) mod kinds;
pub(crate) mod positions;
pub(crate) mod support;

use revasm_ide::commands::Refusal;
use tower_lsp::jsonrpc::{Error, ErrorCode};

/// The protocol's `RequestFailed`: the request was well formed, but cannot be met.
pub(crate) fn failure(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

pub(crate) fn refused(refusal: Refusal) -> Error {
    failure(refusal.message)
}
