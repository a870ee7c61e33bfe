//! From a name to its declaration, its type and its uses.

use revasm_engine::Access;
use revasm_engine::ir::{BaseType, Definition};
use revasm_syntax::SyntaxKind::*;
use revasm_syntax::{FileId, Place, TextRange, TextSize};

use crate::file::File;
use crate::tree;

pub struct Target {
    /// The name that the user is on.
    pub origin: TextRange,
    pub name: Place,
    pub declaration: Place,
}

pub fn definition(file: &File, offset: TextSize) -> Option<Target> {
    let Some(name) = file.name_at(offset) else { return used_file(file, offset) };
    target(file, name.range, name.definition)
}

/// The start of the file that the path at `offset` names.
fn used_file(file: &File, offset: TextSize) -> Option<Target> {
    let cursor = Place::in_root(TextRange::empty(offset));
    let &(path, used) = file.analysis().links().iter().find(|(path, _)| path.contains(cursor))?;
    let start = Place { file: used, range: TextRange::default() };
    Some(Target { origin: path.range, name: start, declaration: start })
}

/// The name at `offset` and the file that declares it, if other files could use that name too.
pub fn shared_name(file: &File, offset: TextSize) -> Option<(&str, FileId)> {
    let name = file.name_at(offset)?;
    let written = &file.text()[name.range];
    let (_, home) = declared(file, written).filter(|(it, _)| *it == name.definition)?;
    Some((written, home))
}

/// What a declared name means in a file, and the file that declares it.
pub fn declared(file: &File, name: &str) -> Option<(Definition, FileId)> {
    let definition = file.machine().lookup(name)?;
    Some((definition, file.machine().name_place(definition)?.file))
}

/// The enum, domain or type that a name's values come from.
pub fn type_definition(file: &File, offset: TextSize) -> Option<Target> {
    let (machine, name) = (file.machine(), file.name_at(offset)?);
    let base = match name.definition {
        Definition::Symbol(id) => machine[id].ty?.base,
        Definition::Local(id) => machine[id].ty?.base,
        Definition::Member(id) => BaseType::Enum(machine[id].owner),
        _ => return None,
    };
    target(file, name.range, base.definition()?)
}

fn target(file: &File, origin: TextRange, definition: Definition) -> Option<Target> {
    let machine = file.machine();
    let name = machine.name_place(definition)?;
    let declaration = match definition {
        Definition::Local(_) => name,
        _ => machine.place(machine.declaration(definition)?),
    };
    Some(Target { origin, name, declaration })
}

pub fn references(file: &File, offset: TextSize, with_declaration: bool) -> Vec<TextRange> {
    file.name_at(offset)
        .map_or(Vec::new(), |name| occurrences(file, name.definition, with_declaration))
}

pub fn occurrences(file: &File, of: Definition, with_declaration: bool) -> Vec<TextRange> {
    file.uses(of)
        .filter(|it| with_declaration || it.access != Access::Declaration)
        .map(|it| it.range)
        .collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Highlight {
    Read,
    Write,
    Other,
}

/// A name's occurrences, or the keywords that make up one construct.
pub fn highlights(file: &File, offset: TextSize) -> Vec<(TextRange, Highlight)> {
    let Some(name) = file.name_at(offset) else {
        return keywords(file, offset)
            .into_iter()
            .flatten()
            .map(|range| (range, Highlight::Other))
            .collect();
    };
    let kind = |access| match access {
        Access::Read => Highlight::Read,
        Access::Write => Highlight::Write,
        Access::Declaration | Access::Call => Highlight::Other,
    };
    file.uses(name.definition).map(|it| (it.range, kind(it.access))).collect()
}

fn keywords(file: &File, offset: TextSize) -> Option<Vec<TextRange>> {
    let token = tree::token_at(&file.root(), offset).filter(|token| tree::is_word(token.kind()))?;
    let construct = token.parent_ancestors().find(|node| !matches!(node.kind(), ARM | CASE_ARM))?;
    if !tree::takes_end(&construct) {
        return None;
    }
    let arms = construct.children().filter(|node| matches!(node.kind(), ARM | CASE_ARM));
    let tokens = arms.flat_map(|arm| tree::own_tokens(&arm)).chain(tree::own_tokens(&construct));
    let words = tokens.filter(|it| it.kind() != NAME && tree::is_word(it.kind()));
    Some(words.map(|token| token.text_range()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{draw, result};

    fn jump(fixture: &str, find: fn(&File, TextSize) -> Option<Target>) -> String {
        result(fixture, |file, at| {
            draw(file, find(file, at).map(|it| (it.name.range, String::new())))
        })
    }

    fn highlighted(fixture: &str) -> String {
        result(fixture, |file, at| {
            draw(
                file,
                highlights(file, at).into_iter().map(|(range, kind)| (range, format!("{kind:?}"))),
            )
        })
    }

    #[test]
    fn a_bound_name_hides_a_declared_one() {
        assert_eq!(
            jump("dynamic x program let x = x do y := x$0", definition),
            "dynamic x program let [x] = x do y := x"
        );
        assert_eq!(
            jump("dynamic x program let x = $0x do y := x", definition),
            "dynamic [x] program let x = x do y := x"
        );
    }

    #[test]
    fn a_symbol_leads_to_its_enum() {
        assert_eq!(
            jump("enum E = {A} dynamic q$0: E", type_definition),
            "enum [E] = {A} dynamic q: E"
        );
    }

    #[test]
    fn writes_are_told_from_reads() {
        assert_eq!(
            highlighted("dynamic k program k$0 := k + 1 end"),
            "dynamic [k]Other program [k]Write := [k]Read + 1 end"
        );
    }

    #[test]
    fn names_on_a_broken_line_are_found() {
        assert_eq!(
            highlighted("dynamic k$0 program\n  ) k\n  k += 1\nend"),
            "dynamic [k]Other program\n  ) [k]Read\n  [k]Read += 1\nend"
        );
    }

    #[test]
    fn a_keyword_shows_its_construct() {
        assert_eq!(
            highlighted("program if true then par skip end else skip e$0nd end"),
            "program [if]Other true [then]Other par skip end [else]Other skip [end]Other end"
        );
    }

    #[test]
    fn references_can_leave_out_the_declaration() {
        let found = result("rule r$0 skip end program r || r end", |file, at| {
            draw(file, references(file, at, false).into_iter().map(|range| (range, String::new())))
        });
        assert_eq!(found, "rule r skip end program [r] || [r] end");
    }
}
