//! Language server for abstract state machines.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
//!
//! From the inside out: `features` compute plain data with offsets and know no protocol;
//! `handlers` and `protocol` turn that into protocol types; `server` holds the state and decides
//! what runs when; `transport` moves the bytes.
#![doc(hidden)]

mod document;
mod features;
mod handlers;
mod protocol;
mod server;
mod settings;
mod transport;
mod workers;
mod workspace;

use std::io;

/// Serves one client on standard input and output, and gives the exit status.
pub fn serve() -> i32 {
    // The protocol thread may be the one to drop a deep syntax tree.
    revasm_engine::with_large_stack(|| {
        let runtime = match workers::runtime() {
            Ok(runtime) => runtime,
            Err(error) => {
                eprintln!("error: the language server cannot start: {error}");
                return 1;
            }
        };
        let status =
            runtime.block_on(transport::serve(io::stdin(), io::stdout(), server::service()));
        runtime.shutdown_background();
        status
    })
}
