//! The server's state, and what runs when.

mod commands;
mod configuration;
mod exploring;
mod publishing;
mod routes;
mod running;
mod state;
mod stepping;
mod used_files;

use tower_lsp::{ClientSocket, LspService};

use state::Server;

pub(crate) fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(Server::new)
        .custom_method("revasm/outline", Server::outline)
        .custom_method("revasm/rewrite", Server::rewrite)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .finish()
}
