//! JSON-RPC messages, and the repairs that keep a document in step with a careless client.

use revasm_framing::{Frame, Skipped};
use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

use super::tolerance::hide_closed_enums;

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Message {
    Request(Request),
    Response(Response),
}

/// A frame that holds no message.
#[derive(Debug)]
pub(super) struct Refusal {
    pub id: Id,
    pub code: ErrorCode,
    pub message: String,
    /// The client cannot tell what was lost, so the user has to be told.
    pub tell_user: bool,
}

impl Refusal {
    fn new(id: Id, code: ErrorCode, message: String) -> Self {
        Self { id, code, message, tell_user: false }
    }
}

pub(super) fn decode(frame: Frame) -> Result<Message, Refusal> {
    let unreadable = |message| Refusal::new(Id::Null, ErrorCode::ParseError, message);
    match frame {
        Ok(body) => {
            let value = serde_json::from_slice(&body)
                .or_else(|_| serde_json::from_slice(&mend_unicode(body)))
                .map_err(|error| unreadable(format!("the message is not JSON: {error}")))?;
            classify(value)
        }
        Err(why @ Skipped::NoLength) => Err(unreadable(why.to_string())),
        Err(why @ Skipped::TooLarge { .. }) => {
            let refusal = Refusal::new(Id::Null, ErrorCode::InvalidRequest, why.to_string());
            Err(Refusal { tell_user: true, ..refusal })
        }
    }
}

fn classify(mut value: Value) -> Result<Message, Refusal> {
    let id = value.get("id").and_then(|id| serde_json::from_value::<Id>(id.clone()).ok());
    let invalid = |id: Option<Id>, why: &str| {
        let message = format!("the message is neither a request nor a response: {why}");
        Refusal::new(id.unwrap_or_default(), ErrorCode::InvalidRequest, message)
    };
    let Some(object) = value.as_object_mut() else {
        return Err(invalid(id, "it is not an object"));
    };
    let method = match object.remove("method") {
        Some(Value::String(method)) => method,
        Some(_) => return Err(invalid(id, "its method is not a string")),
        None => {
            let error = object.remove("error").filter(|error| !error.is_null());
            let outcome = match (object.remove("result"), error) {
                (_, Some(error)) => {
                    Err(serde_json::from_value(error).unwrap_or_else(|_| Error::internal_error()))
                }
                (Some(result), None) => Ok(result),
                (None, None) => return Err(invalid(id, "it has no method")),
            };
            return Ok(Message::Response(Response::from_parts(id.unwrap_or_default(), outcome)));
        }
    };
    let mut request = Request::build(method.clone());
    match id {
        Some(id) => request = request.id(id),
        None if object.contains_key("id") => {
            return Err(invalid(None, "its id is neither an integer nor a string"));
        }
        None => {}
    }
    if let Some(mut params) = object.remove("params").filter(|params| !params.is_null()) {
        hide_closed_enums(&method, &mut params);
        request = request.params(params);
    }
    Ok(Message::Request(request.finish()))
}

/// Replaces stray bytes and halves of surrogate pairs, which editors let into their buffers.
/// Each replacement is as long as the original in the units of the editors that send it.
fn mend_unicode(body: Vec<u8>) -> Vec<u8> {
    let mut mended = Vec::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        mended.extend(chunk.valid().bytes().chain(chunk.invalid().iter().map(|_| b'?')));
    }
    let escape_at = |bytes: &[u8], at: usize| {
        let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < mended.len() {
        at += match (escape_at(&mended, at), escape_at(&mended, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                mended[at..at + 6].copy_from_slice(b"\\ufffd");
                6
            }
            _ if mended[at] == b'\\' => 2,
            _ => 1,
        };
    }
    mended
}

#[cfg(test)]
mod tests {
    use super::*;

    fn params(text: &[u8]) -> Value {
        let body = [br#"{"method":"m","params":""#, text, br#""}"#].concat();
        match decode(Ok(body)).unwrap() {
            Message::Request(request) => request.params().unwrap().clone(),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn broken_unicode_keeps_its_length() {
        assert_eq!(params(br"\ud83d \ud83d\ude00 \ude00 \\ud83d"), "\u{fffd} 😀 \u{fffd} \\ud83d");
        assert_eq!(params(b"caf\xe9 \xce\xba"), "caf? κ");
    }
}
