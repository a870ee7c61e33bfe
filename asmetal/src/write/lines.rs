//! The lines of the output, and where comments go among them.

use crate::model::Comment;

/// Where the formatter breaks a line.
const WIDTH: usize = 100;

#[derive(Default)]
pub(super) struct Lines {
    lines: Vec<String>,
    /// The last line is code, with room for a comment beside it.
    is_open: bool,
}

impl Lines {
    pub(super) fn push(&mut self, code: impl Into<String>) {
        self.lines.push(code.into());
        self.is_open = true;
    }

    pub(super) fn blank(&mut self) {
        self.lines.push(String::new());
        self.is_open = false;
    }

    pub(super) fn comment(&mut self, comment: &Comment) {
        let text = comment.text.replace("\r\n", "\n").replace('\r', "\n").replace('\t', "  ");
        let text = text.replace(|character: char| character.is_control() && character != '\n', " ");
        let text = text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
        match self.lines.last_mut() {
            Some(last) if self.is_open && comment.breaks == 0 => *last += &format!(" {text}"),
            _ if comment.breaks > 1 => self.lines.extend([String::new(), text]),
            _ => self.lines.push(text),
        }
        self.is_open = false;
    }

    /// A comment beside a declaration goes above it, if that will take several lines.
    pub(super) fn declaration_comment(&mut self, comment: &Comment) {
        let is_beside = self.is_open && comment.breaks == 0;
        match self.lines.pop_if(|last| is_beside && (last.len() > WIDTH || last.contains('\n'))) {
            Some(declaration) => {
                self.comments(std::slice::from_ref(comment));
                self.push(declaration);
            }
            None => self.comment(comment),
        }
    }

    /// Comments that belong above what comes next.
    pub(super) fn comments(&mut self, comments: &[Comment]) {
        for comment in comments {
            self.comment(&Comment { breaks: 1, ..comment.clone() });
        }
    }

    /// A place where `insert` can put a line later.
    pub(super) fn mark(&mut self) -> usize {
        self.lines.len()
    }

    pub(super) fn insert(&mut self, mark: usize, code: &str) {
        self.lines.insert(mark, code.to_owned());
    }

    pub(super) fn append(&mut self, other: Lines) {
        self.lines.extend(other.lines);
        self.is_open = other.is_open;
    }

    pub(super) fn finish(self) -> String {
        self.lines.join("\n") + "\n"
    }
}
