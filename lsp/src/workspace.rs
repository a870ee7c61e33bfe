//! The `.rasm` files on disk, for symbol search and for commands on files that are not open.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use dashmap::{DashMap, DashSet};
use revasm_syntax::{ColumnUnit, source};
use tower_lsp::lsp_types::{SymbolInformation, Url};
use walkdir::{DirEntry, WalkDir};

use crate::document::{Document, path_of};
use crate::protocol::positions::DocumentText;
use crate::workers::StopFlag;

/// A search looks at no more entries than this, in case the folder is a whole home directory.
const MAX_ENTRIES: usize = 100_000;

type Symbols = Arc<[SymbolInformation]>;

#[derive(Default)]
pub(crate) struct Workspace {
    folders: DashSet<PathBuf>,
    /// Each file's symbols, with the time and size at which it was read.
    symbols: DashMap<PathBuf, ((SystemTime, u64), Symbols)>,
}

impl Workspace {
    pub fn add(&self, folder: &Url) {
        if let Some(path) = path_of(folder) {
            self.folders.insert(path);
        }
    }

    pub fn remove(&self, folder: &Url) {
        if let Some(path) = path_of(folder) {
            self.symbols.retain(|file, _| !file.starts_with(&path));
            self.folders.remove(&path);
        }
    }

    /// In order, and each once.
    pub fn files(&self, stop: &StopFlag) -> Vec<PathBuf> {
        let folders: Vec<_> = self.folders.iter().map(|folder| folder.clone()).collect();
        let walk =
            |folder| WalkDir::new(folder).into_iter().filter_entry(is_searched).take(MAX_ENTRIES);
        let entries = folders.iter().flat_map(walk).take_while(|_| !stop.is_requested()).flatten();
        let is_source =
            |path: &PathBuf| path.extension().is_some_and(|it| it == "rasm") && path.is_file();
        let mut files: Vec<_> = entries.map(DirEntry::into_path).filter(is_source).collect();
        files.sort();
        files.dedup();
        files
    }

    /// What `list` gave for this file, which is called again only if the file has changed.
    pub fn symbols(&self, path: &Path, list: impl FnOnce() -> Symbols) -> Symbols {
        let stamp = fs::metadata(path).and_then(|it| Ok((it.modified()?, it.len())));
        let Ok(stamp) = stamp else { return list() };
        let known =
            self.symbols.get(path).filter(|known| known.0 == stamp).map(|known| known.1.clone());
        known.unwrap_or_else(|| {
            let symbols = list();
            self.symbols.insert(path.to_owned(), (stamp, symbols.clone()));
            symbols
        })
    }
}

fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules" || name == "target")
}

pub(crate) fn read(uri: &Url, unit: ColumnUnit) -> Result<Document, String> {
    let path = path_of(uri).filter(|path| path.is_file());
    let path = path.ok_or_else(|| format!("{uri} is neither open nor a file on disk"))?;
    let unreadable = |why: String| format!("cannot read {}: {why}", path.display());
    let bytes = fs::File::open(&path)
        .and_then(source::read_bounded)
        .map_err(|it| unreadable(it.to_string()))?;
    let source = source::decode(&bytes).map_err(|refusal| unreadable(refusal.to_string()))?;
    Ok(Document::new(uri.clone(), None, DocumentText::new(source.text, unit)))
}
