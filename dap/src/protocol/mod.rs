//! The Debug Adapter Protocol, as far as it is the same for any language.

pub(crate) mod arguments;
mod interrupt;
pub(crate) mod launch;

use std::io::{self, BufRead, Write};

use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use crate::error::{Error, Result};
pub(crate) use interrupt::Interrupt;

/// A larger message from the client is skipped.
const MAX_MESSAGE_BYTES: u64 = 16 << 20;

/// A machine is one thread of control.
pub(crate) const THREAD: u32 = 1;

/// The body of a response, or why the request failed.
pub(crate) type Reply = Result<Json>;

#[derive(Debug)]
pub(crate) struct Request {
    pub seq: i64,
    pub command: String,
    /// An error if the message is no proper request. It is answered like any other failure.
    arguments: Result<Json>,
}

impl Request {
    /// The next request, or `None` when the client has gone.
    pub fn read(input: &mut impl BufRead) -> Option<Self> {
        loop {
            let parsed = revasm_framing::read(input, MAX_MESSAGE_BYTES)
                .ok()??
                .map_err(Error::Skipped)
                .and_then(|body| {
                    serde_json::from_slice::<Json>(&body)
                        .map_err(|error| Error::NotJson(error.to_string()))
                });
            match parsed {
                // We make no requests, and an answer to an answer could go on for ever.
                Ok(message) if message["type"] == "response" || message["type"] == "event" => {}
                Ok(message) => return Some(Self::from_json(message)),
                Err(problem) => {
                    return Some(Self { seq: 0, command: String::new(), arguments: Err(problem) });
                }
            }
        }
    }

    fn from_json(mut message: Json) -> Self {
        let seq = message["seq"].as_i64();
        let command = message["command"].as_str().map(str::to_owned);
        let arguments = if seq.is_none() || command.is_none() || message["type"] != "request" {
            Err(Error::NotARequest)
        } else {
            match message["arguments"].take() {
                // Lua has one empty table, and may send it as a list.
                Json::Array(list) if list.is_empty() => Ok(json!({})),
                Json::Null => Ok(json!({})),
                object @ Json::Object(_) => Ok(object),
                _ => Err(Error::ArgumentsNotAnObject),
            }
        };
        Self { seq: seq.unwrap_or(0), command: command.unwrap_or_default(), arguments }
    }

    /// Fails if the message is no proper request.
    pub fn raw_arguments(&self) -> Result<&Json> {
        self.arguments.as_ref().map_err(Clone::clone)
    }

    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T> {
        parse_arguments(&self.command, self.raw_arguments()?)
    }

    /// Whether it must not wait for a long computation to end.
    pub fn is_urgent(&self) -> bool {
        matches!(&*self.command, "pause" | "terminate" | "disconnect" | "restart" | "revasm/reload")
    }
}

pub(crate) fn parse_arguments<T: DeserializeOwned>(command: &str, arguments: &Json) -> Result<T> {
    serde_path_to_error::deserialize(arguments)
        .map_err(|error| Error::BadArguments { command: command.into(), cause: error.to_string() })
}

/// Events that wait to be sent, so that the response that caused them goes first.
#[derive(Default)]
pub(crate) struct Events(Vec<(&'static str, Json)>);

impl Events {
    pub fn push(&mut self, event: &'static str, body: Json) {
        self.0.push((event, body));
    }

    /// For a move that no step or continue request asked for: clients must not think that the
    /// machine still stands where it stopped.
    pub fn continued(&mut self) {
        self.push("continued", json!({ "threadId": THREAD, "allThreadsContinued": true }));
    }

    /// A line for the debug console.
    pub fn print(&mut self, category: &str, line: &str) {
        self.push("output", json!({ "category": category, "output": format!("{line}\n") }));
    }
}

/// The sending side of the connection.
pub(crate) struct Client<W> {
    output: W,
    seq: i64,
}

impl<W: Write> Client<W> {
    pub fn new(output: W) -> Self {
        Self { output, seq: 0 }
    }

    pub fn respond(&mut self, request: &Request, reply: Reply) -> io::Result<()> {
        let mut message = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": reply.is_ok(),
        });
        match reply {
            Ok(Json::Null) => {}
            Ok(body) => message["body"] = body,
            Err(problem) => {
                // Without a structured error, clients show `message` as it is. With one, they
                // would take braces in the user's terms for placeholders.
                message["message"] = problem.to_string().into();
                message["body"] = json!({});
            }
        }
        self.send(message)
    }

    pub fn flush(&mut self, events: &mut Events) -> io::Result<()> {
        for (event, body) in events.0.drain(..) {
            self.send(json!({ "type": "event", "event": event, "body": body }))?;
        }
        self.output.flush()
    }

    fn send(&mut self, mut message: Json) -> io::Result<()> {
        self.seq += 1;
        message["seq"] = self.seq.into();
        drop_nulls(&mut message);
        revasm_framing::write(&mut self.output, &message.to_string())
    }
}

/// The protocol's optional members are absent, never null. These two are the exceptions.
fn drop_nulls(json: &mut Json) {
    match json {
        Json::Object(members) => {
            let asks = members.contains_key("location");
            members.retain(|key, value| {
                !value.is_null() || key == "dataId" || (asks && key == "type")
            });
            members.values_mut().for_each(drop_nulls);
        }
        Json::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}
