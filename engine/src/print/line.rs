//! A line of generated text that knows where it may be broken.

pub(crate) const WIDTH: usize = 100;

/// In columns, with a tab as four.
pub(crate) fn width(text: &str) -> usize {
    text.chars().map(|character| if character == '\t' { 4 } else { 1 }).sum()
}

#[derive(Default, Clone)]
pub(crate) struct Line {
    pub text: String,
    /// How many levels it is indented, within the text that it belongs to.
    pub level: usize,
    /// The offset of each space that may become a line break, and how deeply it is nested.
    pub(super) breaks: Vec<(usize, u32)>,
}

impl Line {
    pub fn plain(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    pub fn indented(self) -> Self {
        Self { level: self.level + 1, ..self }
    }

    pub fn fits(&self, margin: usize) -> bool {
        margin + self.text.chars().count() <= WIDTH
    }

    /// Breaks at the least nested places. `margin` is for the first piece, `hanging` for the others.
    pub fn wrapped(&self, margin: usize, hanging: usize) -> Vec<&str> {
        // Text indented to the edge of the page still gets some room.
        const NARROWEST: usize = 40;
        let (mut pieces, mut start, mut breaks) = (Vec::new(), 0, &self.breaks[..]);
        loop {
            let room =
                WIDTH.saturating_sub(if start == 0 { margin } else { hanging }).max(NARROWEST);
            let Some((overflow, _)) = self.text[start..].char_indices().nth(room) else { break };
            let reachable = breaks.partition_point(|&(at, _)| at <= start + overflow);
            let best = (0..reachable)
                .min_by_key(|&index| (breaks[index].1, std::cmp::Reverse(index)))
                .unwrap_or(0);
            let Some(&(at, _)) = breaks.get(best) else { break };
            pieces.push(&self.text[start..at]);
            (start, breaks) = (at + 1, &breaks[best + 1..]);
        }
        pieces.push(&self.text[start..]);
        pieces
    }
}
