//! Carries messages between the streams and a tower-lsp service.
//!
//! This takes the place of `tower_lsp::Server`, which stops at a malformed message, reads messages
//! of any size, dies of a handler's panic and waits for the input to close after `exit`.

mod editor_process;
mod message;
mod tolerance;

use std::io::{BufReader, BufWriter, Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Poll;
use std::thread;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt, poll};
use serde_json::json;
use tokio::sync::{mpsc, oneshot};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::MessageType;
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use crate::workers::panic_error;
use editor_process::EditorProcesses;
use message::{Message, Refusal};

/// How long the last answers may wait for a client that has stopped reading.
const FLUSH_PATIENCE: Duration = Duration::from_secs(2);

/// A larger message from the client is skipped.
const MAX_MESSAGE_BYTES: u64 = 64 << 20;

type Outbox = mpsc::UnboundedSender<Option<Message>>;

/// Serves until `exit`, until a stream closes or until the editor dies. The status is 0 if
/// `shutdown` has succeeded.
pub(crate) async fn serve<S: LanguageServer>(
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
    (mut service, socket): (LspService<S>, ClientSocket),
    editor_id: Option<u32>,
) -> i32 {
    let mut inbox = spawn_reader(input);
    let (outbox, written) = spawn_writer(output);
    let (mut to_client, mut from_client) = socket.split();
    let shut_down = Arc::new(AtomicBool::new(false));
    let mut editor = EditorProcesses::new();
    editor.watch(editor_id);
    loop {
        // What the server has to say goes out before the next edit can make it stale.
        let incoming = tokio::select! {
            biased;
            () = outbox.closed() => break,
            () = editor.one_has_died() => break,
            Some(request) = to_client.next() => {
                send(&outbox, Message::Request(request));
                continue;
            }
            incoming = inbox.recv() => incoming,
        };
        match incoming {
            None => break,
            Some(Ok(Message::Request(request))) if request.method() == "exit" => break,
            Some(Ok(Message::Request(request))) => {
                if request.method() == "initialize" {
                    editor.watch(
                        request.params().and_then(|it| it["processId"].as_u64()?.try_into().ok()),
                    );
                }
                dispatch(&mut service, request, &outbox, &shut_down).await;
            }
            Some(Ok(Message::Response(response))) => {
                let _ = from_client.send(response).await;
                // Lets the task that asked act on the answer before the next message.
                tokio::task::yield_now().await;
            }
            Some(Err(refusal)) => refuse(refusal, &outbox),
        }
    }
    let _ = outbox.send(None);
    let _ = tokio::time::timeout(FLUSH_PATIENCE, written).await;
    i32::from(!shut_down.load(Ordering::Relaxed))
}

/// Runs the handler up to its first `await` before the next message is looked at. Handlers apply
/// their edit or take their snapshot by then, so all of them see the client's order.
async fn dispatch<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    outbox: &Outbox,
    shut_down: &Arc<AtomicBool>,
) {
    let id = request.id().cloned();
    let shut_down = (request.method() == "shutdown").then(|| shut_down.clone());
    // tower-lsp refuses a `shutdown` with empty parameters, which some clients send.
    let request = match (&id, request.method()) {
        (Some(id), "shutdown") => Request::build("shutdown").id(id.clone()).finish(),
        _ => request,
    };
    let call = AssertUnwindSafe(service.call(request)).catch_unwind();
    let outbox = outbox.clone();
    let mut handling = Box::pin(async move {
        let outcome = call.await;
        let Some(id) = id else { return };
        let response = match outcome {
            Ok(Ok(Some(response))) => response,
            // tower-lsp leaves unknown `$/` requests unanswered.
            Ok(_) => Response::from_error(id, Error::method_not_found()),
            Err(panic) => Response::from_error(id, panic_error(&*panic)),
        };
        if let Some(shut_down) = shut_down.filter(|_| response.is_ok()) {
            shut_down.store(true, Ordering::Relaxed);
        }
        send(&outbox, Message::Response(response));
    });
    if poll!(&mut handling) == Poll::Pending {
        tokio::spawn(handling);
    }
}

fn refuse(Refusal { id, code, message, tell_user }: Refusal, outbox: &Outbox) {
    if tell_user {
        let params = json!({"type": MessageType::ERROR, "message": format!("revasm: {message}")});
        send(
            outbox,
            Message::Request(Request::build("window/showMessage").params(params).finish()),
        );
    }
    let error = Error { code, message: message.into(), data: None };
    send(outbox, Message::Response(Response::from_error(id, error)));
}

fn send(outbox: &Outbox, message: Message) {
    // A closed outbox ends the main loop.
    let _ = outbox.send(Some(message));
}

fn spawn_reader(input: impl Read + Send + 'static) -> mpsc::Receiver<Result<Message, Refusal>> {
    let (sender, receiver) = mpsc::channel(16);
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        while let Ok(Some(frame)) = revasm_framing::read(&mut input, MAX_MESSAGE_BYTES) {
            if sender.blocking_send(message::decode(frame)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// The writer ends at a `None`, and the receiver learns when it has.
fn spawn_writer(output: impl Write + Send + 'static) -> (Outbox, oneshot::Receiver<()>) {
    let (outbox, mut messages) = mpsc::unbounded_channel::<Option<Message>>();
    let (finished, written) = oneshot::channel();
    thread::spawn(move || {
        let mut output = BufWriter::new(output);
        while let Some(Some(message)) = messages.blocking_recv() {
            let body = serde_json::to_string(&message).expect("a message holds only JSON values");
            if revasm_framing::write(&mut output, &body).and_then(|()| output.flush()).is_err() {
                break;
            }
        }
        let _ = finished.send(());
    });
    (outbox, written)
}

#[cfg(test)]
mod tests;
