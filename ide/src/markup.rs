//! Text for pop-ups, as Markdown or plain text. The user's own text is never read as Markdown.

use std::fmt::Write;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Markup(Vec<MarkupBlock>);

#[derive(Debug, Clone, PartialEq, Eq)]
enum MarkupBlock {
    Title(String),
    Code(String),
    Text(String),
    Rule,
}

/// Longer code is cut short: editors stall on a huge pop-up.
const MAX_CODE_CHARS: usize = 4000;

impl Markup {
    pub fn title(mut self, text: impl Into<String>) -> Self {
        self.0.push(MarkupBlock::Title(text.into()));
        self
    }

    pub fn code(mut self, code: &str) -> Self {
        let code =
            abridge(code.trim_end(), MAX_CODE_CHARS).replace("\r\n", "\n").replace('\r', "\n");
        self.0.push(MarkupBlock::Code(code));
        self
    }

    /// Paragraphs in which backticks mark code, and nothing else is formatting.
    pub fn text(mut self, text: impl Into<String>) -> Self {
        let text = text.into();
        if !text.trim().is_empty() {
            self.0.push(MarkupBlock::Text(text));
        }
        self
    }

    /// Adds `other` below a dividing line.
    pub fn section(mut self, other: Markup) -> Self {
        if !self.0.is_empty() && !other.0.is_empty() {
            self.0.push(MarkupBlock::Rule);
        }
        self.0.extend(other.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn markdown(&self) -> String {
        let blocks = self.0.iter().map(|block| match block {
            MarkupBlock::Title(text) => format!("**{}**", escape_line(text)),
            MarkupBlock::Code(code) => {
                let fence = "`".repeat((longest_backtick_run(code) + 1).max(3));
                format!("{fence}revasm\n{code}\n{fence}")
            }
            MarkupBlock::Text(text) => text.lines().map(escape_line).collect::<Vec<_>>().join("\n"),
            MarkupBlock::Rule => "---".to_string(),
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain(&self) -> String {
        let blocks = self.0.iter().filter_map(|block| match block {
            MarkupBlock::Title(text) | MarkupBlock::Code(text) | MarkupBlock::Text(text) => {
                Some(text.as_str())
            }
            MarkupBlock::Rule => None,
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }
}

/// `text`, or its first characters and an ellipsis.
pub fn abridge(text: &str, max_chars: usize) -> String {
    match text.char_indices().nth(max_chars) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text.to_string(),
    }
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

fn escape_line(line: &str) -> String {
    let line = line.trim().replace('\r', " ");
    let mut escaped = String::new();
    let mut rest = line.as_str();
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        // Only a span that every Markdown reader takes for code goes through unescaped.
        if character == '`'
            && let Some((code, after)) = rest.split_once('`')
            && !code.is_empty()
            && !after.starts_with('`')
            && !escaped.ends_with('`')
        {
            let _ = write!(escaped, "`{code}`");
            rest = after;
            continue;
        }
        let starts_a_block = match character {
            '#' | '+' | '-' | '=' | '>' | ':' => escaped.is_empty(),
            '.' | ')' => !escaped.is_empty() && escaped.bytes().all(|byte| byte.is_ascii_digit()),
            _ => false,
        };
        if starts_a_block || "\\`*_[]<&~|$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        let text = "# a*b* <img src=x> [go](command:x) `a*b`\n1. &lt; ``<b>` \\";
        assert_eq!(
            Markup::default().text(text).markdown(),
            "\\# a\\*b\\* \\<img src=x> \\[go\\](command:x) `a*b`\n1\\. \\&lt; \\`\\`\\<b>\\` \\\\"
        );
    }

    #[test]
    fn code_cannot_close_its_fence() {
        assert_eq!(Markup::default().code("\"```\"").markdown(), "````revasm\n\"```\"\n````");
    }
}
