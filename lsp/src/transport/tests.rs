//! No request is known to make the real server panic, so a server that does stands in for it.

use std::io::{BufReader, pipe};

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, LspService};

use crate::workers;

struct Fragile;

#[tower_lsp::async_trait]
impl LanguageServer for Fragile {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        Ok(InitializeResult::default())
    }

    async fn initialized(&self, _: InitializedParams) {
        panic!("in a notification")
    }

    async fn symbol(&self, _: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        panic!("in a handler")
    }

    async fn execute_command(&self, _: ExecuteCommandParams) -> Result<Option<Value>> {
        workers::compute(|_| panic!("in a worker")).await
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }
}

#[test]
fn a_panic_fails_only_its_own_request() {
    let (input, mut to_server) = pipe().unwrap();
    let (from_server, output) = pipe().unwrap();
    let server = std::thread::spawn(move || {
        workers::runtime().unwrap().block_on(super::serve(
            input,
            output,
            LspService::new(|_| Fragile),
            None,
        ))
    });
    let mut from_server = BufReader::new(from_server);
    let mut exchange = |messages: &[Value]| {
        for message in messages {
            revasm_framing::write(&mut to_server, &message.to_string()).unwrap();
        }
        let body = revasm_framing::read(&mut from_server, u64::MAX).unwrap().unwrap().unwrap();
        serde_json::from_slice::<Value>(&body).unwrap()
    };

    exchange(&[json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}})]);
    let answer = exchange(&[
        json!({"method": "initialized", "params": {}}),
        json!({"id": 2, "method": "workspace/symbol", "params": {"query": ""}}),
    ]);
    assert_eq!(answer["error"]["message"], "revasm has a bug: in a handler");
    let answer = exchange(&[
        json!({"id": 3, "method": "workspace/executeCommand", "params": {"command": ""}}),
    ]);
    assert_eq!(answer["error"]["message"], "revasm has a bug: in a worker");
    let answer = exchange(&[json!({"id": 4, "method": "shutdown"}), json!({"method": "exit"})]);
    assert_eq!(answer, json!({"jsonrpc": "2.0", "result": null, "id": 4}));
    assert_eq!(server.join().unwrap(), 0);
}
