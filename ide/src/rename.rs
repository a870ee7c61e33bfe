//! Renaming. The renamed file is analysed, and refused unless every name still means what it did.

use revasm_engine::Reference;
use revasm_engine::ir::{CommandKind, Definition, Rule, RuleKind};
use revasm_syntax::{
    LineTable, SyntaxKind, SyntaxToken, TextEdit, TextRange, TextSize, apply_edits, is_name,
    is_reserved, normalize,
};

use rustc_hash::FxHashSet;

use crate::file::File;
use crate::markup::abridge;
use crate::signature::Signature;
use crate::tree;

/// The name that would be renamed, or why there is none.
pub fn prepare(file: &File, offset: TextSize) -> Result<TextRange, String> {
    if let Some(name) = file.name_at(offset) {
        return match name.definition {
            Definition::Builtin(builtin) => {
                Err(format!("`{}` is built in and cannot be renamed", builtin.name()))
            }
            _ => Ok(name.range),
        };
    }
    let token =
        tree::token_at(&file.root(), offset).filter(|token| token.kind() == SyntaxKind::NAME);
    let token = token.ok_or("there is no name here to rename")?;
    match token.parent().map(|node| node.kind()) {
        // Nothing refers to these.
        Some(SyntaxKind::HEADER | SyntaxKind::INVARIANT | SyntaxKind::PROPERTY) => {
            Ok(token.text_range())
        }
        Some(SyntaxKind::COMMAND) if is_picked(&token) => Err(format!(
            "`{}` may mean the name in more than one `choose`, or in none",
            token.text()
        )),
        _ => Err(format!("`{}` is not declared in this file", token.text())),
    }
}

/// Renames within one file. A name that other files share needs [`edits`] and [`verify`] for each.
pub fn rename(file: &File, offset: TextSize, new: &str) -> Result<Vec<TextEdit>, String> {
    let range = prepare(file, offset)?;
    let edits = match file.name_at(offset) {
        Some(name) => edits(file, name.definition, new)?,
        None => vec![TextEdit::replace(range, checked_name(new)?)],
    };
    verify(file, &file.edited(apply_edits(file.text(), &edits)), &edits)?;
    Ok(edits)
}

pub fn edits(file: &File, definition: Definition, new: &str) -> Result<Vec<TextEdit>, String> {
    let new = checked_name(new)?;
    refuse_collision(file, definition, new)?;
    refuse_shared_pick(file, definition, new)?;
    Ok(file.uses(definition).map(|name| TextEdit::replace(name.range, new)).collect())
}

fn checked_name(new: &str) -> Result<&str, String> {
    let new = new.trim();
    if is_reserved(new) {
        return Err(format!("`{new}` is a reserved word"));
    }
    if !is_name(new) {
        let new = abridge(new, 40);
        return Err(format!(
            "`{new}` is not a name: one starts with a letter or `_`, and goes on with those or digits"
        ));
    }
    Ok(new)
}

/// Refuses `edits`, which make `renamed` of `file`, if they change a meaning or add an error.
pub fn verify(file: &File, renamed: &File, edits: &[TextEdit]) -> Result<(), String> {
    refuse_capture(file, renamed, edits)?;
    let errors = |file: &File| file.diagnostics().iter().filter(|it| it.is_error()).count();
    let known: FxHashSet<_> = file.diagnostics().iter().map(|it| &it.message).collect();
    match renamed.diagnostics().iter().find(|it| it.is_error() && !known.contains(&it.message)) {
        Some(error) if errors(renamed) > errors(file) => {
            Err(format!("that would be an error: {}", error.message))
        }
        _ => Ok(()),
    }
}

fn refuse_collision(file: &File, definition: Definition, new: &str) -> Result<(), String> {
    let machine = file.machine();
    match machine.names.get(normalize(new).as_ref()) {
        Some(&other) if other != definition && !matches!(definition, Definition::Local(_)) => {
            Err(format!("`{new}` is taken by `{}`", Signature::of(machine, other).label))
        }
        _ => Ok(()),
    }
}

fn is_picked(name: &SyntaxToken) -> bool {
    name.parent().is_some_and(|command| tree::own_token(&command, SyntaxKind::PICK_KW).is_some())
}

/// A `pick` goes by name. Where it answers several `choose`s, none of them can change its name alone.
fn refuse_shared_pick(file: &File, definition: Definition, new: &str) -> Result<(), String> {
    let (machine, Definition::Local(local)) = (file.machine(), definition) else { return Ok(()) };
    let is_chosen = machine.principal_bodies().chain(machine.exec_bodies()).any(|body| {
        let mut found = false;
        Rule::walk(body, &mut |rule| {
            found |=
                matches!(rule.kind, RuleKind::Choose { .. }) && rule.bound_locals().contains(&local)
        });
        found
    });
    for command in machine.tests.iter().flat_map(|test| &test.commands).filter(|_| is_chosen) {
        let CommandKind::Pick { name, .. } = &command.kind else { continue };
        let at = machine.focus(command.node).start();
        let is_renamed = file.name_at(at).is_some_and(|it| it.definition == definition);
        if !is_renamed && (*name == machine[local].name || *name == normalize(new)) {
            let line = LineTable::new(file.text()).line_of(at) + 1;
            return Err(format!(
                "that would change which `choose` the `pick` on line {line} answers"
            ));
        }
    }
    Ok(())
}

/// Definitions are numbered in source order, so a name that keeps its meaning keeps its number.
fn refuse_capture(old: &File, renamed: &File, edits: &[TextEdit]) -> Result<(), String> {
    let mut edits = edits.iter().peekable();
    let mut shift = 0i64;
    for &Reference { range, definition, .. } in old.names().iter().filter(|it| !it.range.is_empty())
    {
        while let Some(edit) = edits.next_if(|edit| edit.range.start() < range.start()) {
            shift += edit.text.len() as i64 - i64::from(u32::from(edit.range.len()));
        }
        let moved = TextSize::new((i64::from(u32::from(range.start())) + shift) as u32);
        let now = renamed.name_at(moved).map(|name| name.definition);
        if now != Some(definition) {
            let line = LineTable::new(old.text()).line_of(range.start()) + 1;
            let meaning = now.map_or("something else".into(), |it| match it {
                Definition::Local(id) => format!("the bound name `{}`", renamed.machine()[id].name),
                _ => format!("`{}`", Signature::of(renamed.machine(), it).label),
            });
            return Err(format!(
                "the `{}` on line {line} would then mean {meaning}",
                &old.text()[range]
            ));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::result;

    fn renamed(fixture: &str, new: &str) -> String {
        result(fixture, |file, at| {
            rename(file, at, new).map_or_else(|why| why, |it| apply_edits(file.text(), &it))
        })
    }

    #[test]
    fn every_use_and_nothing_else_is_renamed() {
        assert_eq!(
            renamed("dynamic k$0 /* k */ program k := sum({k for k in 1..k}) end", "κ"),
            "dynamic κ /* k */ program κ := sum({k for k in 1..κ}) end"
        );
        assert_eq!(
            renamed("enum E$0 = {A} dynamic q: E? = the(E)", "Mode"),
            "enum Mode = {A} dynamic q: Mode? = the(Mode)"
        );
        assert_eq!(
            renamed("dynamic e\u{301}$0 program \u{e9} := 1 end", "e"),
            "dynamic e program e := 1 end"
        );
        assert_eq!(renamed("machine A$0", "B"), "machine B");
    }

    #[test]
    fn a_half_typed_file_can_be_renamed() {
        assert_eq!(
            renamed("dynamic k$0 program\n k += 1\n if k", "n"),
            "dynamic n program\n n += 1\n if n"
        );
    }

    #[test]
    fn bad_names_are_refused() {
        assert_eq!(renamed("dynamic k$0", "end"), "`end` is a reserved word");
        assert!(renamed("dynamic k$0", "1 x").starts_with("`1 x` is not a name"));
        assert_eq!(renamed("dynamic k$0 dynamic f(i)", "f"), "`f` is taken by `dynamic f(i)`");
        assert!(renamed("dynamic k$0", "Num").contains("obligatory"));
        assert!(renamed("rule r(a$0, b) skip end", "b").contains("declared twice"));
        assert_eq!(renamed("static a = ab$0s(1)", "b"), "`abs` is built in and cannot be renamed");
    }

    #[test]
    fn a_capture_is_refused_in_both_directions() {
        let text = "dynamic k dynamic y\nprogram let x = 1 do\ny := k + x end end";
        assert_eq!(
            renamed(&text.replacen('k', "k$0", 1), "x"),
            "the `k` on line 3 would then mean the bound name `x`"
        );
        assert_eq!(
            renamed(&text.replacen('x', "x$0", 1), "k"),
            "the `k` on line 3 would then mean the bound name `k`"
        );
        assert_eq!(
            renamed("static f$0(x) = abs(x)", "abs"),
            "the `abs` on line 1 would then mean `static abs(x)`"
        );
    }

    #[test]
    fn harmless_hiding_is_allowed() {
        assert_eq!(renamed("dynamic k static f(x$0) = x", "k"), "dynamic k static f(k) = k");
    }
}
