//! The server's text follows the editor's, and its diagnostics follow the text.

use serde_json::{Value, json};

use super::client::{Client, URI, modern};
use super::text::{each, places, slice};

const SOURCE: &str = "/// κ 😀\r\ndynamic κ: Nat\ndynamic s = \"😀\"\r\nprogram\n  if κ < 3 then κ := κ + 1 ∥ s := \"é\" end\nend\n";
const PIECES: &[&str] = &[
    "",
    "",
    "😀",
    "\"😀\" + y",
    "\r\n",
    "\n",
    "\r",
    "κ",
    " ",
    "end",
    " := ",
    "/*",
    "*/",
    "e\u{301}",
    "dynamic z\n",
];

/// Tokens for an editor with no grammar cover all the text but its spaces, and the outline and the
/// diagnostics quote it. So equal answers mean an equal text.
fn fingerprint(client: &mut Client) -> [Value; 3] {
    let diagnostics = client.diagnostics();
    [
        diagnostics,
        client.document("semanticTokens/full", json!({})),
        client.document("documentSymbol", json!({})),
    ]
}

#[test]
fn random_edits_leave_what_a_fresh_open_would() {
    for (seed, encoding) in (0..).zip(["utf-8", "utf-16", "utf-32"]) {
        let mut capabilities = modern();
        capabilities["general"] = json!({"positionEncodings": ["utf-7", encoding, "utf-16"]});
        let start = || Client::start(json!({"capabilities": capabilities}));
        let (mut edited, mut fresh) = (start(), start());
        assert_eq!(edited.capabilities["positionEncoding"], encoding);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for round in 0..70 {
            if round % 10 == 0 {
                text = SOURCE.to_string();
                edited.open(URI, &text);
            }
            let changes: Vec<_> = (0..random.usize(1..4))
                .map(|_| {
                    let places = places(&text, encoding);
                    let first = random.usize(..places.len());
                    let last = (first + random.usize(..5)).min(places.len() - 1);
                    let piece = random.choice(PIECES).unwrap();
                    text.replace_range(places[first].0..places[last].0, piece);
                    json!({"range": {"start": places[first].1, "end": places[last].1}, "text": piece})
                })
                .collect();
            edited.change(changes.into());
            fresh.open(URI, &text);
            assert_eq!(fingerprint(&mut edited), fingerprint(&mut fresh), "{encoding}: {text:?}");
            let whole = edited.request(
                "textDocument/selectionRange",
                json!({"textDocument": {"uri": URI}, "positions": [places(&text, encoding)[0].1]}),
            );
            let outermost =
                std::iter::successors(Some(&whole[0]), |it| it.get("parent")).last().unwrap();
            assert_eq!(outermost["range"]["end"], places(&text, encoding).pop().unwrap().1);
        }
    }
}

#[test]
fn diagnostics_are_placed_alike_whatever_ends_the_lines() {
    for ending in ["\n", "\r\n", "\r"] {
        let text =
            ["\u{feff}dynamic s // 😀", "program", "\ts := \"😀\" + missing", "end"].join(ending);
        let found = Client::with(&text).diagnostics();
        assert_eq!(each(&found, "/code"), ["unknown-symbol"]);
        assert_eq!(found[0]["range"]["start"], json!({"line": 2, "character": 13}));
        assert_eq!(slice(&text, &found[0]["range"]), "missing");
    }
}

#[test]
fn diagnostics_never_go_back_to_an_older_version() {
    let mut client = Client::with("");
    for count in 1..=60 {
        client.replace(&format!("program\n{}end", "x := 1\n".repeat(count)));
    }
    let mut latest = 0;
    while latest < 61 {
        let published = client.expect("textDocument/publishDiagnostics");
        let version = published["version"].as_u64().unwrap() as usize;
        assert!(version > latest);
        assert_eq!(each(&published["diagnostics"], "/code").len(), version - 1);
        latest = version;
    }
}

#[test]
fn closing_a_document_clears_its_diagnostics_for_good() {
    let mut client = Client::with(&format!("program\n{}end", "x := 1\n".repeat(500)));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    client.wait_for(|message| message["params"]["diagnostics"] == json!([]));
    client.unread.clear();
    // Documents are checked in turn, so anything late would come before this one's.
    client.open("untitled:other", "");
    assert_eq!(client.expect("textDocument/publishDiagnostics")["uri"], "untitled:other");
}
