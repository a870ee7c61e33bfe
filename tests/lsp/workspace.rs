//! Files on disk, in a folder whose name has spaces and accents.

use std::path::Path;

use serde_json::json;

use super::client::{Client, modern};
use super::text::each;
use crate::support::Folder;

pub fn uri(path: &Path) -> String {
    let path = path.to_str().unwrap().replace('\\', "/");
    let escape = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/:.-_~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    format!("file:///{}", path.trim_start_matches('/').bytes().map(escape).collect::<String>())
}

#[test]
fn symbols_are_found_on_disk_and_in_unsaved_text() {
    let folder = Folder::new();
    let (root, other) = (folder.path("Mes modèles"), folder.path("other"));
    let saved = folder.write("Mes modèles/é 1.rasm", "dynamic level_saved");
    let utf16: Vec<u8> =
        "\u{feff}dynamic level".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let wide = folder.write("Mes modèles/deep/wide.rasm", utf16);
    folder.write("Mes modèles/.git/hidden.rasm", "dynamic level_hidden");
    folder.write("Mes modèles/notes.txt", "dynamic level_text");
    folder.write("Mes modèles/binary.rasm", [0, 1, 2, 0, 0, 255]);
    folder.write("other/more.rasm", "dynamic level_other");

    let folders = |path| json!([{"uri": uri(path), "name": "folder"}]);
    let mut client =
        Client::start(json!({"capabilities": modern(), "workspaceFolders": folders(&root)}));
    let search =
        |client: &mut Client| client.request("workspace/symbol", json!({"query": "Level"}));
    let found = search(&mut client);
    assert_eq!(each(&found, "/name"), ["level", "level_saved"]);
    assert_eq!(each(&found, "/location/uri"), [uri(&wide), uri(&saved)]);

    client.open(&uri(&saved), "dynamic level_unsaved");
    assert_eq!(client.expect("textDocument/publishDiagnostics")["uri"], uri(&saved));
    folder.write("Mes modèles/deep/wide.rasm", "dynamic level_changed");
    assert_eq!(each(&search(&mut client), "/name"), ["level_unsaved", "level_changed"]);

    let event = json!({"added": folders(&other), "removed": folders(&root)});
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
    assert_eq!(each(&search(&mut client), "/name"), ["level_unsaved", "level_other"]);
}

#[test]
fn a_command_reads_a_file_that_is_not_open() {
    let folder = Folder::new();
    let uri = uri(&folder.write("à deux/#1 100%.rasm", "dynamic k = 1 program skip end"));
    let mut client = Client::new();
    assert_eq!(client.command("revasm.run", json!({"uri": uri}))["state"], json!({"k": "1"}));
    client.open(&uri, "dynamic k = 2 program skip end");
    assert_eq!(client.command("revasm.run", json!({"uri": uri}))["state"], json!({"k": "2"}));
}
