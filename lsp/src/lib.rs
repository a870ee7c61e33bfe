//! Language server for abstract state machines.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
//!
//! The features are in `revasm_ide`. `handlers` and `protocol` turn their plain data into protocol
//! types; `server` holds the state and decides what runs when; `transport` moves the bytes.
#![doc(hidden)]

mod document;
mod handlers;
mod protocol;
mod server;
mod settings;
mod transport;
mod view;
mod workers;
mod workspace;

use std::io;

/// Serves one client on standard input and output, and gives the exit status. The server also
/// ends when the process `editor_id` does.
pub fn serve(editor_id: Option<u32>) -> i32 {
    // The protocol thread may be the one to drop a deep syntax tree.
    revasm_engine::with_large_stack(|| {
        let runtime = match workers::runtime() {
            Ok(runtime) => runtime,
            Err(error) => {
                eprintln!("error: the language server cannot start: {error}");
                return 1;
            }
        };
        let status = runtime.block_on(transport::serve(
            io::stdin(),
            io::stdout(),
            server::service(),
            editor_id,
        ));
        runtime.shutdown_background();
        status
    })
}
