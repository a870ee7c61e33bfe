//! Finds and reads the files that `use` names, for the command line and both servers.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use revasm_engine::{LoadError, Loader};
use revasm_syntax::source;

/// A file's time and size, if it exists.
pub type Stamp = Option<(SystemTime, u64)>;

/// Names each file by a path that leads to it.
#[derive(Default)]
pub struct FileLoader {
    /// The folder that the names of the files in it leave out.
    base: PathBuf,
    /// By [`identity`].
    names: HashMap<PathBuf, String>,
    paths: HashMap<String, PathBuf>,
    /// By [`identity`].
    unsaved: HashMap<PathBuf, Arc<str>>,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl FileLoader {
    /// For the root file at `path`, which is called `name`. That file need not exist.
    pub fn new(name: &str, path: &Path) -> Self {
        let mut loader = Self::default();
        loader.names.insert(identity(path), name.to_owned());
        loader.paths.insert(name.to_owned(), path.to_owned());
        loader
    }

    /// Names files as seen from the root file at `path`. Gives the root's name too.
    pub fn beside(path: &Path) -> (String, Self) {
        let name = path.file_name().unwrap_or_default().display().to_string();
        let base = path.parent().unwrap_or(Path::new("")).to_owned();
        let loader = Self { base, ..Self::new(&name, path) };
        (name, loader)
    }

    /// Puts an editor's text in the place of a file, which need not exist.
    pub fn set_text(&mut self, identity: PathBuf, text: Arc<str>) {
        self.unsaved.insert(identity, text);
    }

    /// The path of a file that has been named.
    pub fn path(&self, name: &str) -> &Path {
        &self.paths[name]
    }

    /// Each file that was looked for, by its [`identity`], with its stamp from before it was read.
    pub fn into_stamps(self) -> Vec<(PathBuf, Stamp)> {
        self.stamps
    }
}

impl Loader for FileLoader {
    fn locate(&mut self, from: &str, path: &str) -> Result<String, LoadError> {
        let from = &self.paths[from];
        // A file's `use`s mean the same through whichever link it is reached.
        let from = if from.is_symlink() { identity(from) } else { from.clone() };
        let joined = from.parent().unwrap_or(Path::new("")).join(path);
        let (real, short) = (identity(&joined), without_dots(&joined));
        let name = self.names.entry(real).or_insert_with_key(|real| {
            let path = if identity(&short) == *real { short } else { real.clone() };
            let name = path.strip_prefix(&self.base).unwrap_or(&path).display().to_string();
            self.stamps.push((real.clone(), stamp(real)));
            self.paths.insert(name.clone(), path);
            name
        });
        Ok(name.clone())
    }

    fn read(&mut self, name: &str) -> Result<Arc<str>, LoadError> {
        let path = &self.paths[name];
        if let Some(text) = self.unsaved.get(&identity(path)) {
            source::check(text)?;
            return Ok(text.clone());
        }
        let failure = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => LoadError::missing(&name.escape_debug().to_string()),
            kind => LoadError::new(format!("it cannot be read ({kind})")),
        };
        // To open a pipe or a device could take for ever.
        match path.metadata().map_err(failure)? {
            it if it.is_dir() => return Err(LoadError::new("it is a folder")),
            it if !it.is_file() => return Err(LoadError::new("it is no ordinary file")),
            _ => {}
        }
        let bytes = File::open(path).and_then(source::read_bounded).map_err(failure)?;
        Ok(source::load(&bytes)?.text.into())
    }
}

pub fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())))
}

/// The same for all paths that lead to one file, or that would if it existed.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| without_dots(path))
}

/// `a/./b/../c` as `a/c`, which is the same file unless `b` is a link.
fn without_dots(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part == Component::ParentDir && short.file_name().is_some() {
            short.pop();
        } else {
            short.push(part);
        }
    }
    short
}
