//! What the client and the server have agreed on, and the conversions that every handler shares.

pub(crate) mod capabilities;
pub(crate) mod commands;
pub(crate) mod kinds;
pub(crate) mod positions;
pub(crate) mod support;
mod view;

use tower_lsp::jsonrpc::{Error, ErrorCode};

pub(crate) use view::View;

/// The protocol's `RequestFailed`: the request was well formed, but cannot be met.
pub(crate) fn failure(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}
