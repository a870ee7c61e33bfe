//! Where something is written: a file, and a range in its text.

use rowan::{TextRange, TextSize};

index_vec::define_index_type! {
    /// One of the files that make up a machine.
    #[derive(Default)]
    pub struct FileId = u32;
}

impl FileId {
    /// The file that the user named, as against those that it uses.
    pub const ROOT: Self = Self::from_raw_unchecked(0);
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: FileId,
    pub range: TextRange,
}

impl Place {
    pub fn in_root(range: TextRange) -> Self {
        Self { file: FileId::ROOT, range }
    }

    /// Another range of the same file.
    pub fn with_range(self, range: TextRange) -> Self {
        Self { range, ..self }
    }

    pub fn start(self) -> TextSize {
        self.range.start()
    }

    pub fn end(self) -> TextSize {
        self.range.end()
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.range.contains_range(other.range)
    }

    /// Orders places by file, and then as they are written.
    pub fn sort_key(self) -> (FileId, TextSize) {
        (self.file, self.start())
    }
}
