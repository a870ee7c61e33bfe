//! How a command ends, and its way to standard output and standard error.

use std::io::{self, Write};

use annotate_snippets::{Group, Level, Renderer};
use anstream::AutoStream;

/// The exit status of a search or a proof that ends with no answer.
pub const UNKNOWN_STATUS: u8 = 3;

pub type Outcome<T = ()> = Result<T, Stop>;

/// Why a command does not end in plain success.
#[derive(Debug)]
pub enum Stop {
    /// The program is at fault, and the user has been told how.
    Fault,
    /// A wrong call, or a file that cannot be read or written.
    Usage(String),
    /// Nobody reads the output any more.
    ClosedPipe,
    /// All has been said, and this is the exit status.
    Status(u8),
}

/// Shows what the user has not been told yet, and gives the exit status.
pub fn finish(outcome: Outcome) -> u8 {
    match outcome {
        Ok(()) | Err(Stop::ClosedPipe) => 0,
        Err(Stop::Fault) => 1,
        Err(Stop::Usage(message)) => {
            let error = Group::with_title(Level::ERROR.primary_title(message));
            tell(&Renderer::styled().render(&[error]));
            2
        }
        Err(Stop::Status(status)) => status,
    }
}

/// Writes a result to standard output, exactly as it is.
pub fn print(text: &str) -> Outcome {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Outcome {
    print_with(|out| out.write_all(bytes))
}

pub fn print_json(value: &impl serde::Serialize) -> Outcome {
    print_with(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    write(&mut stdout).and_then(|()| stdout.flush()).map_err(Stop::from_output)
}

/// Writes a line to standard error. Its colours reach only a terminal that wants them.
pub fn tell(text: &str) {
    tell_inline(&format!("{text}\n"));
}

pub fn tell_inline(text: &str) {
    // There is nowhere left to report a failure to report.
    let _ = AutoStream::auto(io::stderr().lock()).write_all(text.as_bytes());
}

impl Stop {
    pub fn from_output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Usage(format!("cannot write to standard output: {error}")),
        }
    }
}
