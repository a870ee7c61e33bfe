//! Hover on a name.

use revasm_engine::Access;
use revasm_engine::ir::{Definition, LocalKind, Symbol, SymbolId, SymbolKind};
use revasm_engine::value::Value;
use revasm_syntax::{FileId, Place, SyntaxKind, indentation};

use crate::file::File;
use crate::markup::{Markup, abridge};
use crate::signature::{Signature, documentation};
use crate::symbols::{self, NameKind};
use crate::{green_lights, tree};

const MAX_DECLARATION_CHARS: usize = 600;
const MAX_LISTED: usize = 8;

pub(super) fn describe(file: &File, definition: Definition) -> Markup {
    let machine = file.machine();
    let signature = Signature::of(machine, definition).label;
    let (code, facts) = match definition {
        Definition::Symbol(id) if machine[id].values_of.is_some() => (
            as_written(file, machine.place(machine[id].node)),
            "A type, and the set of its values. Its default is the least of them.".into(),
        ),
        Definition::Enum(id) if machine[id].elements.is_some() => {
            let growth = users(file, definition, Access::Write)
                .map_or("Nothing extends it.".into(), |users| format!("Extended by {users}."));
            let facts =
                format!("A domain: a type, and the set of its present elements.\n\n{growth}");
            (as_written(file, machine.place(machine[id].node)), facts)
        }
        Definition::Symbol(id) => {
            (as_written(file, machine.place(machine[id].node)), symbol_facts(file, id))
        }
        Definition::Enum(id) => {
            let count = machine[id].members.len();
            (
                as_written(file, machine.place(machine[id].node)),
                format!("A type, and the set of its {}.", counted(count, "member")),
            )
        }
        Definition::Member(id) => {
            let owner = &machine[machine[id].owner];
            (signature, format!("A member of the {} `{}`.", owner.keyword(), owner.name))
        }
        Definition::Rule(_) => {
            let callers = users(file, definition, Access::Call);
            (
                signature,
                callers
                    .map_or("Nothing calls it.".into(), |callers| format!("Called by {callers}.")),
            )
        }
        Definition::Local(id) => {
            let binder = tree::token_after(&file.root(), machine.focus(machine[id].node).start())
                .filter(|_| !machine.is_in_module(machine[id].node))
                .and_then(|it| it.parent_ancestors().find(|it| it.kind() != SyntaxKind::PATTERN))
                .filter(|it| it.kind() != SyntaxKind::EXTEND_RULE);
            let what = match machine[id].kind {
                LocalKind::Parameter if machine[id].ancillary => {
                    "A parameter that carries a bookkeeping key."
                }
                LocalKind::Parameter => "A parameter.",
                LocalKind::Let | LocalKind::Unnamed => "A name bound by `let`.",
                LocalKind::NewElement => "The new element that `extend` makes.",
                LocalKind::Binder => "A bound name that takes each element in turn.",
            };
            (
                binder.map_or(signature, |binder| {
                    as_written(file, Place::in_root(binder.text_range()))
                }),
                what.to_string(),
            )
        }
        Definition::Builtin(builtin) if builtin.is_obligatory() => {
            (signature, "Built in: one of the obligatory symbols.".into())
        }
        Definition::Builtin(_) => (signature, "Built in.".into()),
    };
    let light = match definition {
        Definition::Rule(id) => {
            green_lights::of_block(file, &machine[id].body, machine.place(machine[id].node))
        }
        _ => None,
    };
    let light = light.map(|light| green_lights::explain(&light, "a call of this rule"));
    let home = machine.name_place(definition).filter(|place| place.file != FileId::ROOT);
    let home = home.map(|place| format!("\n\nDeclared in {}.", quoted_name(file, place.file)));
    Markup::default()
        .code(&code)
        .text(facts + &home.unwrap_or_default())
        .section(documentation(machine, definition))
        .section(light.unwrap_or_default())
}

fn quoted_name(file: &File, used: FileId) -> String {
    format!(
        "`{}`",
        symbols::one_line(&file.machine().places.files[used].name.replace('`', "'"), 100)
    )
}

/// The text at `place`, moved to the left margin.
fn as_written(file: &File, place: Place) -> String {
    let whole = &file.machine().places.files[place.file].text;
    let margin = indentation(whole, place.start());
    let text = abridge(&whole[place.range], MAX_DECLARATION_CHARS)
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    text.replace(&format!("\n{margin}"), "\n")
}

fn symbol_facts(file: &File, id: SymbolId) -> String {
    let symbol = &file.machine()[id];
    let noun = match (symbol.params.len(), symbol.is_relational()) {
        (0, true) => "relation of arity 0".to_string(),
        (0, false) if symbol.kind.is_static() => "constant".to_string(),
        (0, false) => "variable".to_string(),
        (arity, true) => format!("relation of arity {arity}"),
        (arity, false) => format!("function of arity {arity}"),
    };
    let article = if matches!(
        symbol.kind,
        SymbolKind::Input | SymbolKind::Ancillary | SymbolKind::External
    ) {
        "An"
    } else {
        "A"
    };
    let role = match (symbol.kind, &symbol.term) {
        (SymbolKind::Input, None) => " It has no default, so each run must give it.".to_string(),
        (SymbolKind::Input, Some(_)) => " A run may give it another value.".to_string(),
        (SymbolKind::External, None) => " The environment answers it.".to_string(),
        (SymbolKind::External, Some(_)) => " Its term answers it at each step.".to_string(),
        (SymbolKind::Static | SymbolKind::Derived, _) => String::new(),
        (SymbolKind::Dynamic | SymbolKind::Ancillary, _) => {
            let writers = users(file, Definition::Symbol(id), Access::Write);
            let writers = writers
                .map_or("Nothing writes it.".into(), |writers| format!("Written by {writers}."));
            format!("{}\n\n{writers}", default(file, symbol))
        }
    };
    format!("{article} {} {noun}.{role}", symbol.kind.keyword())
}

fn default(file: &File, symbol: &Symbol) -> String {
    let text = match &symbol.term {
        Some(term) if term.node().is_generated() => {
            return " Its default is its type's least value.".into();
        }
        Some(term) => symbols::one_line(file.machine().text(term.node()), 60),
        None => Value::default_of(symbol.ty, file.machine()).display(file.machine()).to_string(),
    };
    if text.is_empty() { text } else { format!(" Its default is `{text}`.") }
}

/// The declarations that use a name in this way, with the numbers of their assignments.
fn users(file: &File, definition: Definition, access: Access) -> Option<String> {
    let mut users: Vec<(symbols::OutlineEntry, Vec<String>)> = Vec::new();
    for name in file.uses(definition).filter(|name| name.access == access) {
        if users.last().is_none_or(|(user, _)| !user.range.contains_range(name.range)) {
            let Some(user) = symbols::around(file, name.range.start()) else { continue };
            users.push((user, Vec::new()));
        }
        let assignments = file.assignments();
        let number =
            assignments.binary_search_by_key(&name.range.start(), |(range, _)| range.start());
        users.last_mut()?.1.extend(number.ok().map(|at| format!("σ{}", assignments[at].1)));
    }
    let each = users.into_iter().map(|(user, numbers)| {
        let kind = if user.kind == NameKind::Rule { "rule " } else { "" };
        let numbers = listed(numbers).map(|numbers| format!(" ({numbers})")).unwrap_or_default();
        format!("`{kind}{}`{numbers}", user.name)
    });
    let elsewhere = file.analysis().module_references().iter();
    let elsewhere = elsewhere.filter(|(_, it)| (it.definition, it.access) == (definition, access));
    let mut modules: Vec<_> = elsewhere.map(|&(used, _)| used).collect();
    modules.dedup();
    listed(each.chain(modules.into_iter().map(|used| quoted_name(file, used))).collect())
}

fn listed(mut items: Vec<String>) -> Option<String> {
    let more = items.len().saturating_sub(MAX_LISTED);
    items.truncate(MAX_LISTED);
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    (!items.is_empty()).then(|| items.join(", ") + &more)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
