//! Writes generated terms and rules as source text, in the user's spelling.

mod code;
mod line;
mod names;
mod spelling;
mod terms;

pub(crate) use code::Code;
pub(crate) use line::{Line, WIDTH, width};
pub(crate) use names::{Names, numbered};
pub(crate) use spelling::Spelling;

use revasm_ir::LocalId;

pub(crate) struct Printer<'a> {
    source: &'a str,
    names: &'a Names<'a>,
    spelling: &'a Spelling,
    /// The names bound in the text being written, innermost last.
    bound: Vec<(LocalId, String)>,
    /// The names that the text takes from around it.
    free: Vec<LocalId>,
    line: Line,
    depth: u32,
}

impl<'a> Printer<'a> {
    pub fn new(source: &'a str, names: &'a Names<'a>, spelling: &'a Spelling) -> Self {
        Self {
            source,
            names,
            spelling,
            bound: Vec::new(),
            free: Vec::new(),
            line: Line::default(),
            depth: 0,
        }
    }
}
