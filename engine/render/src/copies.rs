//! Copies into the root the used rules that need bookkeeping, since no other file may change.

use revasm_check::Analysis;
use revasm_ir::value::Value;
use revasm_ir::{Machine, NamedRule, Rule, RuleKind};
use revasm_syntax::ast::AstNode;
use revasm_syntax::{TextEdit, TextSize, apply_edits, indentation};

use crate::edits::in_order;
use crate::layout::Layout;

/// The copies, as yet with no bookkeeping. `None` if no used rule needs any.
pub(crate) fn insertion(plain: &Analysis, reversified: &Machine) -> Option<TextEdit> {
    let original = plain.machine();
    let mut changed = (original.rules.iter().zip(&reversified.rules))
        .filter(|(before, _)| original.is_in_module(before.node))
        .filter(|(before, after)| needs_copy(original, before, after))
        .peekable();
    changed.peek()?;
    let layout = Layout::new(plain.text());
    let (at, margin) = above_program(plain, &layout).unwrap_or((layout.code_end(), ""));
    let (newline, mut text) = (layout.newline(at), String::new());
    for (rule, _) in changed {
        let place = original.place(rule.node);
        let own_margin = indentation(&original.places.files[place.file].text, place.start());
        let copy = format!("ancillary {}", plain.principal_text(place));
        text += newline;
        for line in copy.replace("\r\n", "\n").split(['\n', '\r']) {
            let margin = if line.is_empty() { "" } else { margin };
            text.extend([newline, margin, line.strip_prefix(own_margin).unwrap_or(line)]);
        }
    }
    Some(TextEdit::insert(at, text))
}

/// A module's own calls pass `nil` for a key, so a rule that does no more needs no copy.
fn needs_copy(original: &Machine, before: &NamedRule, after: &NamedRule) -> bool {
    let mut needs = before.params.len() != after.params.len();
    Rule::walk(&after.body, &mut |rule| {
        needs |= rule.node.is_generated();
        if let RuleKind::Call { rule: callee, args, .. } = &rule.kind
            && let Some(callee) = original.rules.get(*callee)
        {
            needs |=
                args[callee.params.len()..].iter().any(|it| it.as_literal() != Some(&Value::Nil));
        }
    });
    needs
}

/// The end of the line on which the declaration before `program` ends, and the margin of `program`.
fn above_program<'t>(plain: &Analysis, layout: &Layout<'t>) -> Option<(TextSize, &'t str)> {
    let start = plain.machine().range(plain.machine().program.as_ref()?.node).start();
    let above = plain.parse().file().declarations().take_while(|it| it.range().end() <= start);
    Some((layout.clear_line_end(above.last()?.range().end())?, layout.indentation(start)))
}

/// Edits to the text without `copies` that give the text with them and with `insertions`.
pub(crate) fn merge(copies: TextEdit, insertions: Vec<TextEdit>) -> Vec<TextEdit> {
    let (start, length) = (copies.range.start(), TextSize::of(&copies.text));
    let (mut outside, mut inside) = (Vec::new(), Vec::new());
    for edit in insertions {
        match edit.range.start() {
            at if at < start => outside.push(edit),
            at if at <= start + length => inside.push(TextEdit::insert(at - start, edit.text)),
            at => outside.push(TextEdit::insert(at - length, edit.text)),
        }
    }
    outside.push(TextEdit::insert(start, apply_edits(&copies.text, &inside)));
    in_order(outside)
}
