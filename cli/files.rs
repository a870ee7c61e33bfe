//! Reading, finding and replacing files.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use revasm_syntax::source;
use tempfile::NamedTempFile;
use walkdir::{DirEntry, WalkDir};

use crate::outcome::{self, Outcome, Stop};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;
const MAX_STATE_MIB: u64 = 512;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The path as messages show it.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The bytes of a source file, or of standard input for `-`.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    open(path).and_then(source::read_bounded).map_err(|error| failure("read", path, &error))
}

/// The bytes of a saved state, which may be far larger than a program.
pub fn read_state(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open(path).and_then(|file| file.take(MAX_STATE_MIB << 20).read_to_end(&mut bytes));
    match read.map_err(|error| failure("read", path, &error))? as u64 >> 20 {
        MAX_STATE_MIB => {
            let error =
                io::Error::other(format!("it has reached the limit of {MAX_STATE_MIB} MiB"));
            Err(failure("read", path, &error))
        }
        _ => Ok(bytes),
    }
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    if is_stdin(path) {
        Ok(Box::new(io::stdin()))
    } else if path.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else {
        Ok(Box::new(File::open(path)?))
    }
}

pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Does `work` on each file, and on the `.rasm` files in each folder. One that fails does not keep
/// the others from their turn, and the worst outcome counts.
pub fn for_each(paths: &[PathBuf], mut work: impl FnMut(&Path) -> Outcome) -> Outcome {
    let mut worst = 0;
    for found in paths.iter().flat_map(|path| expand(path)) {
        match found.and_then(|path| work(&path)) {
            stop @ Err(Stop::ClosedPipe | Stop::Status(_)) => return stop,
            outcome => worst = worst.max(outcome::finish(outcome)),
        }
    }
    if worst == 0 { Ok(()) } else { Err(Stop::Status(worst)) }
}

fn expand(path: &Path) -> Vec<Outcome<PathBuf>> {
    if is_stdin(path) || !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let hidden = |entry: &DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
    let is_program = |path: &Path| {
        path.extension().is_some_and(|it| it.eq_ignore_ascii_case("rasm")) && path.is_file()
    };
    let entries = WalkDir::new(path).min_depth(1).sort_by_file_name().into_iter();
    let mut found = Vec::new();
    for entry in entries.filter_entry(|entry| !hidden(entry)) {
        match entry {
            Ok(entry) if is_program(entry.path()) => found.push(Ok(entry.into_path())),
            Ok(_) => {}
            Err(error) => {
                let place = error.path().unwrap_or(path);
                found.extend(error.io_error().map(|cause| Err(failure("read", place, cause))));
            }
        }
    }
    if found.is_empty() {
        found.push(Err(Stop::Usage(format!("there is no .rasm file in {}", name(path)))));
    }
    found
}

/// Creates or replaces a file in one move, so that nobody ever sees half of it. A file that was
/// there keeps its permissions, and a symbolic link keeps pointing at it.
pub fn write(path: &Path, bytes: &[u8]) -> Outcome {
    write_with(path, |out| out.write_all(bytes))
}

pub fn write_with(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        content(&mut out).and_then(|()| out.flush())
    };
    let written = draft(path).and_then(|draft| match draft {
        None => fill(&File::create(path)?),
        Some((draft, target)) => {
            fill(draft.as_file())?;
            draft.as_file().sync_all()?;
            Ok(draft.persist(target).map(drop)?)
        }
    });
    written.map_err(|error| failure("write", path, &error))
}

pub fn check_writable(path: &Path) -> Outcome {
    draft(path).map(drop).map_err(|error| failure("write", path, &error))
}

/// An empty file beside the one that `path` leads to, and that one's path. None for a device or a
/// pipe, which is there to be written to and not to be replaced.
fn draft(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(it) if it.is_dir() => return Err(io::Error::other("it is a folder")),
        Some(it) if !it.is_file() => return Ok(None),
        Some(it) if it.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let target = follow_links(path)?;
    let folder = target.parent().unwrap_or(Path::new(""));
    // Created as any new file is, not with the private permissions of a temporary one.
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".revasm").make_in(folder, create)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(Some((draft, target)))
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

pub fn failure(action: &str, path: &Path, error: &io::Error) -> Stop {
    let text = error.to_string();
    let cause = text.split(" (os error").next().unwrap_or(&text);
    Stop::Usage(format!("cannot {action} {}: {cause}", name(path)))
}
