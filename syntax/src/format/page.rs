//! Chooses line breaks, in linear time: a group stays on one line if it fits, with whatever must
//! follow it on that line; otherwise each of its own breaks is taken.

const INDENT: usize = 2;
/// Deeper nesting is indented no further, so that the output stays linear in the input.
const MAX_LEVEL: usize = 40;

#[derive(Debug, Clone, Copy)]
pub(super) enum Item<'a> {
    Text(&'a str),
    /// Text that no line is wrapped for: a comment to the end of the line.
    Aside(&'a str),
    IfFlat(&'a str),
    IfBroken(&'a str),
    /// A space or nothing in a group that is on one line, and otherwise `lines` line ends.
    Break {
        space: bool,
        lines: u8,
        hanging: bool,
    },
    Open {
        broken: bool,
    },
    Close,
    Indent,
    Dedent,
}

#[derive(Default)]
pub(super) struct Page<'a> {
    items: Vec<Item<'a>>,
    /// Where each unfinished group opens.
    open: Vec<usize>,
}

impl<'a> Page<'a> {
    pub(super) fn push(&mut self, item: Item<'a>) {
        self.items.push(item);
    }

    pub(super) fn open(&mut self) {
        self.open.push(self.items.len());
        self.items.push(Item::Open { broken: false });
    }

    pub(super) fn close(&mut self) {
        self.items.push(Item::Close);
        if let Some(Item::Open { broken: true }) = self.open.pop().map(|at| self.items[at]) {
            self.break_group();
        }
    }

    /// Breaks the innermost group whatever its width, and so all the groups around it.
    pub(super) fn break_group(&mut self) {
        if let Some(&at) = self.open.last() {
            self.items[at] = Item::Open { broken: true };
        }
    }

    /// For each group, in order, the room it needs to stay on one line.
    fn group_widths(&self) -> Vec<usize> {
        let (mut widths, mut closers) = (Vec::new(), Vec::new());
        // The width of all that follows if flat, and of what follows up to the next break.
        let (mut rest, mut to_break) = (0, 0);
        for item in self.items.iter().rev() {
            match *item {
                Item::Text(text) => {
                    rest += width(text);
                    to_break += width(text);
                }
                Item::IfFlat(text) => rest += width(text),
                Item::IfBroken(text) => to_break += width(text),
                Item::Break { space, .. } => {
                    rest += usize::from(space);
                    to_break = 0;
                }
                Item::Close => closers.push((rest, to_break)),
                Item::Open { .. } => {
                    let (after, tail) = closers.pop().unwrap_or_default();
                    widths.push(rest - after + tail);
                }
                Item::Aside(_) | Item::Indent | Item::Dedent => {}
            }
        }
        widths.reverse();
        widths
    }

    pub(super) fn print(&self, line_end: &str, line_width: usize) -> String {
        let mut out = Output { line_end, text: String::new(), column: 0, owed_lines: 0 };
        let mut widths = self.group_widths().into_iter();
        let mut flat_groups = Vec::new();
        let mut level = 0;
        for item in &self.items {
            let is_flat = flat_groups.last() == Some(&true);
            match *item {
                Item::Text(text) | Item::Aside(text) => out.write(text),
                Item::IfFlat(text) if is_flat => out.write(text),
                Item::Break { space, .. } if is_flat => out.write(if space { " " } else { "" }),
                Item::IfBroken(text) if !is_flat => out.write(text),
                Item::IfFlat(_) | Item::IfBroken(_) => {}
                Item::Break { lines, hanging, .. } => {
                    out.owed_lines = out.owed_lines.max(lines.into());
                    out.column = (level + usize::from(hanging)).min(MAX_LEVEL) * INDENT;
                }
                Item::Open { broken } => {
                    let fits = widths.next().is_some_and(|width| out.column + width <= line_width);
                    flat_groups.push(is_flat || (fits && !broken));
                }
                Item::Close => _ = flat_groups.pop(),
                Item::Indent => level += 1,
                Item::Dedent => level -= 1,
            }
        }
        if !out.text.is_empty() {
            out.text.push_str(line_end);
        }
        out.text
    }
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// Line ends are owed until text follows, so that breaks in a row merge and no line ends in spaces.
struct Output<'a> {
    line_end: &'a str,
    text: String,
    column: usize,
    owed_lines: usize,
}

impl Output<'_> {
    fn write(&mut self, text: &str) {
        let lines = std::mem::take(&mut self.owed_lines);
        if lines > 0 && !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n(self.line_end, lines));
            self.text.extend(std::iter::repeat_n(' ', self.column));
        }
        self.text.push_str(text);
        self.column = match text.rsplit_once(['\r', '\n']) {
            Some((_, last_line)) => width(last_line),
            None => self.column + width(text),
        };
    }
}
