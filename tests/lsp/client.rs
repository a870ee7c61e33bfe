//! A small editor: it starts `revasm lsp` and speaks the protocol over its standard streams.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "untitled:Untitled-1";

/// Only a hung server takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Result<Value, String>>,
    /// Messages that came while another was awaited.
    pub unread: VecDeque<Value>,
    next_id: u64,
    version: u64,
    /// The answer to `workspace/configuration`.
    settings: Value,
    awaits_first_question: bool,
    pub capabilities: Value,
}

/// What a modern editor says it supports.
pub fn modern() -> Value {
    let kinds: Vec<u32> = (1..=25).collect();
    json!({
        "window": {"workDoneProgress": true},
        "workspace": {
            "applyEdit": true,
            "configuration": true,
            "workspaceEdit": {"documentChanges": true},
            "symbol": {"symbolKind": {"valueSet": kinds}},
            "inlayHint": {"refreshSupport": true},
            "codeLens": {"refreshSupport": true},
        },
        "textDocument": {
            "publishDiagnostics":
                {"relatedInformation": true, "versionSupport": true, "tagSupport": {"valueSet": [1]}},
            "hover": {"contentFormat": ["markdown"]},
            "completion": {
                "completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]},
                "completionItemKind": {"valueSet": kinds},
            },
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": {"valueSet": kinds}},
            "rename": {"prepareSupport": true},
            "codeAction": {
                "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}},
                "isPreferredSupport": true,
                "dataSupport": true,
                "resolveSupport": {"properties": ["edit"]},
            },
        },
    })
}

impl Client {
    /// A server that has not been initialized.
    pub fn spawn() -> Self {
        Self::spawn_with(&[])
    }

    pub fn spawn_with(flags: &[&str]) -> Self {
        let mut server = Command::new(env!("CARGO_BIN_EXE_revasm"))
            .args(["lsp", "--stdio"])
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut stdout) {
                if sender.send(message).is_err() {
                    break;
                }
            }
        });
        Self {
            input: server.stdin.take(),
            server,
            output,
            unread: VecDeque::new(),
            next_id: 0,
            version: 0,
            settings: Value::Null,
            awaits_first_question: true,
            capabilities: Value::Null,
        }
    }

    pub fn start(initialize: Value) -> Self {
        let mut client = Self::spawn();
        client.capabilities = client.request("initialize", initialize)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn new() -> Self {
        Self::start(json!({"capabilities": modern()}))
    }

    /// A modern editor with `text` open.
    pub fn with(text: &str) -> Self {
        let mut client = Self::new();
        client.open(URI, text);
        client
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.next_id += 1;
        self.send(json!({"id": self.next_id, "method": method, "params": params}));
        self.next_id
    }

    pub fn answer(&mut self, id: impl Into<Value>) -> Result<Value, Value> {
        let id = id.into();
        let mut response = self.wait_for(|it| it["id"] == id && it.get("method").is_none());
        if response.get("error").is_some() {
            Err(response["error"].take())
        } else {
            Ok(response["result"].take())
        }
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.ask(method, params);
        self.answer(id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    /// A `textDocument/` request about the open document.
    #[track_caller]
    pub fn document(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": URI});
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The code actions for a range, with their edits resolved.
    pub fn actions(&mut self, range: &Value, only: &str) -> Value {
        let context = json!({"diagnostics": [], "only": [only]});
        let offered = self.document("codeAction", json!({"range": range, "context": context}));
        let offered = offered.as_array().unwrap().iter();
        offered.map(|action| self.request("codeAction/resolve", action.clone())).collect()
    }

    pub fn try_command(&mut self, command: &str, argument: Value) -> Result<Value, Value> {
        self.try_request(
            "workspace/executeCommand",
            json!({"command": command, "arguments": [argument]}),
        )
    }

    #[track_caller]
    pub fn command(&mut self, command: &str, argument: Value) -> Value {
        self.try_command(command, argument).unwrap_or_else(|error| panic!("{command}: {error}"))
    }

    /// The parameters of the next notification or request with this method.
    pub fn expect(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    /// The next request with this method, which is left unanswered.
    pub fn hold(&mut self, method: &str) -> Value {
        let mut messages =
            std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE).unwrap().unwrap());
        messages.find(|message| message["method"] == method).unwrap()
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let message =
                self.output.recv_timeout(PATIENCE).expect("the server is silent").unwrap();
            if let (Some(id), Some(method)) = (message.get("id"), message["method"].as_str()) {
                let result = match method {
                    "workspace/configuration" => json!([self.settings]),
                    "workspace/applyEdit" => json!({"applied": true}),
                    _ => Value::Null,
                };
                self.send(json!({"id": id, "result": result}));
            }
            if wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let document =
            json!({"uri": uri, "languageId": "revasm", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, changes: Value) {
        self.version += 1;
        let document = json!({"uri": URI, "version": self.version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    pub fn replace(&mut self, text: &str) {
        self.change(json!([{"text": text}]));
    }

    pub fn configure(&mut self, settings: Value) {
        // The server asks once by itself, at the start.
        if std::mem::take(&mut self.awaits_first_question) {
            self.expect("workspace/configuration");
        }
        self.settings = settings;
        self.notify("workspace/didChangeConfiguration", json!({"settings": null}));
        self.expect("workspace/configuration");
    }

    /// The next diagnostics of the version that was sent last.
    pub fn diagnostics(&mut self) -> Value {
        let version = self.version;
        let mut message = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"].get("version").is_none_or(|it| it == version)
        });
        message["params"]["diagnostics"].take()
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself.
    pub fn exit_status(&mut self) -> Option<i32> {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push_back(message.unwrap()),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server does not exit"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

/// Strict, so that every test fails if anything but protocol reaches standard output.
fn read_message(output: &mut impl BufRead) -> Option<Result<Value, String>> {
    let mut header = String::new();
    if output.read_line(&mut header).ok()? == 0 {
        return None;
    }
    output.read_line(&mut header).ok()?;
    let digits = header.strip_prefix("Content-Length: ").and_then(|it| it.strip_suffix("\r\n\r\n"));
    let Some(length) = digits.and_then(|digits| digits.parse().ok()) else {
        return Some(Err(format!("not a header: {header:?}")));
    };
    Some(serde_json::from_reader(output.take(length)).map_err(|error| error.to_string()))
}
