//! Completion in the console.

use revasm_engine::ir::Builtin;
use revasm_syntax::{is_word_character, normalize};
use serde_json::{Value as Json, json};

use super::console::COMMANDS;
use super::state::Session;
use crate::protocol::arguments::Completions;

impl Session {
    /// The items have no `start` or `length`. Clients disagree on how those count, and all of them
    /// replace the word at the cursor if they are left out.
    pub fn completions(&mut self, at: Completions) -> Json {
        let numbering = self.program.numbering;
        let row = at.line.map_or(0, |line| line.saturating_sub(numbering.line as usize));
        let units = at.text.lines().nth(row).unwrap_or_default().encode_utf16();
        let typed: Vec<_> =
            units.take(at.column.saturating_sub(numbering.column as usize)).collect();
        let typed = String::from_utf16_lossy(&typed);
        let (before, word) = typed.split_at(typed.trim_end_matches(is_word_character).len());

        let mut targets: Vec<Json> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        let mut offer = |label: &str, kind: &str, detail: &str| {
            if label.starts_with(&*normalize(word)) && seen.insert(label.to_owned()) {
                targets.push(json!({ "label": label, "type": kind, "detail": detail }));
            }
        };
        if before.trim() == ":" {
            COMMANDS.iter().for_each(|(name, _, what)| offer(name, "keyword", what));
            return json!({ "targets": targets });
        }
        let locals = at.frame_id.and_then(|frame| self.locals(frame)).unwrap_or_default();
        let machine = self.program.machine();
        for (local, _) in locals.iter().rev() {
            offer(&machine[*local].name, "variable", "bound name");
        }
        machine.enums.iter().for_each(|it| offer(&it.name, "enum", it.keyword()));
        for symbol in &machine.symbols {
            let kind = if symbol.params.is_empty() { "variable" } else { "function" };
            offer(&symbol.name, kind, symbol.values_of.map_or(symbol.kind.keyword(), |_| "type"));
        }
        machine.members.iter().for_each(|it| offer(&it.name, "value", &machine[it.owner].name));
        for builtin in Builtin::ALL.iter().filter(|&&it| it != Builtin::Pick) {
            offer(builtin.name(), "function", "built-in");
        }
        ["true", "false", "nil"].into_iter().for_each(|word| offer(word, "keyword", "value"));
        json!({ "targets": targets })
    }
}
