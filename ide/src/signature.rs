//! How a name is declared, as one line; and signature help inside an argument list.

use std::ops::Range;

use revasm_engine::ir::{Definition, LocalId, Machine};
use revasm_syntax::SyntaxKind::*;
use revasm_syntax::{TextRange, TextSize};

use crate::file::File;
use crate::markup::Markup;
use crate::tree;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signature {
    /// Such as `dynamic f(i: Nat): Bool`.
    pub label: String,
    /// Where each parameter stands in `label`.
    pub params: Vec<Range<usize>>,
}

impl Signature {
    pub fn of(machine: &Machine, definition: Definition) -> Self {
        let typed =
            |ty: Option<_>| ty.map(|ty| format!(": {}", machine.type_name(ty))).unwrap_or_default();
        let local = |&id: &LocalId| {
            let marker = if machine[id].ancillary { "ancillary " } else { "" };
            format!("{marker}{}{}", machine[id].name, typed(machine[id].ty))
        };
        let (head, params, tail): (String, Vec<String>, String) = match definition {
            Definition::Symbol(id) if machine[id].values_of.is_some() => {
                (format!("type {}", machine[id].name), Vec::new(), String::new())
            }
            Definition::Symbol(id) => {
                let symbol = &machine[id];
                let head = format!("{} {}", symbol.kind.keyword(), symbol.name);
                (head, symbol.params.iter().map(local).collect(), typed(symbol.ty))
            }
            Definition::Rule(id) => (
                format!("rule {}", machine[id].name),
                machine[id].params.iter().map(local).collect(),
                String::new(),
            ),
            Definition::Builtin(builtin) => {
                let params = builtin.params().iter().map(|name| name.to_string()).collect();
                let tail = if builtin.is_relational() { ": Bool" } else { "" };
                (builtin.name().to_string(), params, tail.to_string())
            }
            Definition::Enum(id) => (
                format!("{} {}", machine[id].keyword(), machine[id].name),
                Vec::new(),
                String::new(),
            ),
            Definition::Member(id) => (
                machine[id].name.clone(),
                Vec::new(),
                format!(": {}", machine[machine[id].owner].name),
            ),
            Definition::Local(id) => (local(&id), Vec::new(), String::new()),
        };
        let mut label = head;
        let mut ranges = Vec::new();
        for param in &params {
            label += if ranges.is_empty() { "(" } else { ", " };
            ranges.push(label.len()..label.len() + param.len());
            label += param;
        }
        label += if params.is_empty() { "" } else { ")" };
        Self { label: label + &tail, params: ranges }
    }
}

/// The doc comment, or what the manual says of a built-in.
pub(crate) fn documentation(machine: &Machine, definition: Definition) -> Markup {
    let text = match definition {
        Definition::Symbol(id) => machine[id].doc.as_deref(),
        Definition::Rule(id) => machine[id].doc.as_deref(),
        Definition::Enum(id) => machine[id].doc.as_deref(),
        Definition::Builtin(builtin) => Some(builtin.doc()),
        Definition::Member(_) | Definition::Local(_) => None,
    };
    Markup::default().text(text.unwrap_or_default())
}

pub struct SignatureHelp {
    pub signature: Signature,
    pub documentation: Markup,
    /// May be past the last parameter.
    pub active: usize,
}

pub fn help(file: &File, offset: TextSize) -> Option<SignatureHelp> {
    let previous = tree::significant_before(&file.root(), offset)?;
    let list = previous
        .parent_ancestors()
        .find(|it| it.kind() == ARG_LIST && !tree::is_closed(it, offset))?;
    let gap = TextRange::new(previous.text_range().end().min(offset), offset);
    let left_behind = tree::closer(&list).is_none() && !matches!(previous.kind(), COMMA | L_PAREN);
    if left_behind && tree::has_line_break(&file.text()[gap]) {
        return None;
    }
    let name = tree::own_token(&list.parent()?, NAME)?;
    let definition = file.name_at(name.text_range().start())?.definition;
    let signature = Signature::of(file.machine(), definition);
    let commas =
        tree::own_tokens(&list).filter(|it| it.kind() == COMMA && it.text_range().end() <= offset);
    let documentation = documentation(file.machine(), definition);
    (!signature.params.is_empty()).then(|| SignatureHelp {
        signature,
        documentation,
        active: commas.count(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::result;

    fn shown(rules: &str) -> String {
        let text = format!(
            "dynamic f(i: Nat, j): Bool\nrule r(ancillary k, x) skip end\nprogram\n{rules}"
        );
        result(&text, |file, at| {
            let Some(SignatureHelp { signature, active, .. }) = help(file, at) else {
                return "none".into();
            };
            let param = signature.params.get(active).map_or("-", |it| &signature.label[it.clone()]);
            format!("{} @ {param}", signature.label)
        })
    }

    #[test]
    fn the_innermost_open_call_is_shown() {
        assert_eq!(shown("f($0"), "dynamic f(i: Nat, j): Bool @ i: Nat");
        assert_eq!(shown("f([1, 2], $0\nend"), "dynamic f(i: Nat, j): Bool @ j");
        assert_eq!(shown("f(1, min(1, $0)) := true end"), "min(a, b) @ b");
        assert_eq!(shown("f(min(1, 2)$0, 2) := true end"), "dynamic f(i: Nat, j): Bool @ i: Nat");
        assert_eq!(shown("r(1, 2, $0) end"), "rule r(ancillary k, x) @ -");
    }

    #[test]
    fn nothing_is_shown_outside_a_call() {
        assert_eq!(shown("f(1, 2)$0 := true end"), "none");
        assert_eq!(shown("f(1\n$0\nend"), "none");
        assert_eq!(shown("unknown($0) end"), "none");
    }
}
