//! Follows a file that is edited while it runs, so that the client gets places in the text that it shows.

use std::fs::File;
use std::path::Path;

use revasm_loader::{Stamp, stamp};
use revasm_syntax::source;

use crate::line_map::LineMap;

#[derive(Default)]
pub(crate) struct Edits {
    /// `None` while the text is the launched one.
    map: Option<LineMap>,
    latest: Latest,
}

/// Where the text that `map` was made for came from.
#[derive(Default, PartialEq)]
enum Latest {
    #[default]
    Unread,
    Disk(Stamp),
    /// The client has sent its text, saved or not, so the disk does not matter.
    Editor,
}

impl Edits {
    pub fn map(&self) -> Option<&LineMap> {
        self.map.as_ref()
    }

    /// With no text, the disk counts again.
    pub fn set_editor_text(&mut self, launched: &str, text: Option<&str>) {
        self.latest = if text.is_some() { Latest::Editor } else { Latest::Unread };
        self.map = text.and_then(|text| LineMap::between(launched, text));
    }

    /// A file that can no longer be read has none of the launched lines.
    pub fn check_disk(&mut self, launched: &str, path: &Path) {
        let stamp = stamp(path);
        if self.latest == Latest::Editor || self.latest == Latest::Disk(stamp) {
            return;
        }
        // A pipe would not give its text again, and opening it would wait for a writer.
        if path.exists() && !path.is_file() {
            return;
        }
        let bytes = File::open(path).and_then(source::read_bounded).unwrap_or_default();
        let text = source::decode(&bytes).map(|source| source.text).unwrap_or_default();
        self.latest = Latest::Disk(stamp);
        self.map = LineMap::between(launched, &text);
    }
}
