//! The protocol tells servers to accept enum values that they do not know, but lsp-types refuses
//! them. So each part of a request that can hold such an enum is kept from it.

use serde_json::{Value, json};

pub(super) fn hide_closed_enums(method: &str, params: &mut Value) {
    let Some(params) = params.as_object_mut() else { return };
    match method {
        "initialize" => {
            params.remove("trace");
            // `Support::of` reads them from there, as plain JSON.
            if let Some(capabilities) = params.get_mut("capabilities") {
                *capabilities = json!({"experimental": capabilities.take()});
            }
        }
        // It repeats the help that is on show, with its markup kinds. The server has no use for it.
        "textDocument/signatureHelp" => drop(params.remove("context")),
        _ => {}
    }
}
