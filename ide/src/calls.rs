//! The call hierarchy: of named rules, and of the functions that have a body.

use revasm_engine::Access;
use revasm_engine::ir::{Definition, SymbolKind};
use revasm_syntax::{FileId, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::file::File;
use crate::symbols::{self, NameKind, OutlineEntry};

/// A caller or a callee, and the places of the calls.
pub struct Calls {
    pub other: OutlineEntry,
    pub ranges: Vec<TextRange>,
}

/// What the name at `offset` calls, or the block whose keyword is there.
pub fn prepare(file: &File, offset: TextSize) -> Option<OutlineEntry> {
    if let Some(name) = file.name_at(offset) {
        return callee(file, name.definition);
    }
    let section = symbols::around(file, offset).filter(|symbol| symbol.kind == NameKind::Section);
    section.filter(|section| section.name_range.contains_inclusive(offset))
}

fn callee(file: &File, definition: Definition) -> Option<OutlineEntry> {
    let machine = file.machine();
    let name = match definition {
        Definition::Rule(id) => machine.focus(machine[id].node),
        Definition::Symbol(id)
            if matches!(machine[id].kind, SymbolKind::Static | SymbolKind::Derived)
                && machine[id].values_of.is_none() =>
        {
            machine.focus(machine[id].node)
        }
        _ => return None,
    };
    symbols::around(file, name.start()).filter(|_| name.file == FileId::ROOT)
}

pub fn incoming(file: &File, of: &OutlineEntry) -> Vec<Calls> {
    let Some(name) = file.name_at(of.name_range.start()) else { return Vec::new() };
    let mut calls: Vec<Calls> = Vec::new();
    for call in file.uses(name.definition).filter(|it| it.access != Access::Declaration) {
        match calls.last_mut().filter(|last| last.other.range.contains_range(call.range)) {
            Some(last) => last.ranges.push(call.range),
            None => {
                let caller = symbols::around(file, call.range.start());
                calls.extend(caller.map(|other| Calls { other, ranges: vec![call.range] }));
            }
        }
    }
    calls
}

pub fn outgoing(file: &File, of: &OutlineEntry) -> Vec<Calls> {
    let mut ranges: FxHashMap<Definition, Vec<TextRange>> = FxHashMap::default();
    for name in file.names_in(of.range).iter().filter(|it| it.access != Access::Declaration) {
        ranges.entry(name.definition).or_default().push(name.range);
    }
    let to_calls = |(definition, ranges)| Some(Calls { other: callee(file, definition)?, ranges });
    let mut calls: Vec<_> = ranges.into_iter().filter_map(to_calls).collect();
    calls.sort_by_key(|calls| calls.ranges[0].start());
    calls
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::result;

    fn hierarchy(fixture: &str) -> String {
        result(fixture, |file, at| {
            let Some(item) = prepare(file, at) else { return "none".into() };
            let list = |calls: Vec<Calls>| {
                let each = calls.iter().map(|it| format!("{}×{}", it.other.name, it.ranges.len()));
                each.collect::<Vec<_>>().join(" ")
            };
            format!(
                "{} -> {} -> {}",
                list(incoming(file, &item)),
                item.name,
                list(outgoing(file, &item))
            )
        })
    }

    const MACHINE: &str =
        "dynamic x static F(n) = n\nrule a x := F(1) || b end\nrule b skip end\ninit a end\n";

    #[test]
    fn calls_are_grouped_by_their_other_end() {
        assert_eq!(
            hierarchy(&format!("{MACHINE}program a$0 || a if")),
            "init×1 program×2 -> a -> F×1 b×1"
        );
        assert_eq!(hierarchy(&format!("{MACHINE}pro$0gram b || a end")), " -> program -> b×1 a×1");
        assert_eq!(hierarchy(&format!("{MACHINE}program x$0 := 1 end")), "none");
    }
}
