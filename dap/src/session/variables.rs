//! The tree of variables, served a page at a time.

use std::ops::Range;

use revasm_engine::ir::SymbolId;
use revasm_engine::limits::grouped;
use revasm_engine::run::Location;
use revasm_engine::value::Value;
use serde_json::{Value as Json, json};

use super::Session;
use super::stack::Locals;
use crate::protocol::Reply;
use crate::protocol::arguments::{DataBreakpointInfo, Filter, Variables};

/// How much of a value's text a row shows.
pub(super) const SHOWN_BYTES: usize = 500;
/// The children that a client gets when it asks for all. A last row leads to the rest.
const UNPAGED_ROWS: usize = 500;
/// The children that a client gets when it asks for a page, however large.
const PAGED_ROWS: usize = 10_000;

/// Something that has children.
#[derive(Clone)]
pub(super) enum Container {
    Symbols(Vec<SymbolId>),
    Locals(Locals),
    Updates,
    Environment,
    Function(SymbolId),
    /// A list or a set.
    Elements(Value),
}

/// What the client may ask to expand, each without its first so many children. No number is used
/// twice, so that one from an earlier stop is refused, not mistaken for another.
#[derive(Default)]
pub(super) struct References {
    expired: usize,
    live: Vec<(Container, usize)>,
}

impl References {
    pub fn expire(&mut self) {
        self.expired += self.live.len();
        self.live.clear();
    }

    fn add(&mut self, container: Container, skipped: usize) -> usize {
        self.live.push((container, skipped));
        self.expired + self.live.len()
    }

    fn get(&self, reference: usize) -> Option<&(Container, usize)> {
        self.live.get(reference.checked_sub(self.expired + 1)?)
    }
}

/// A row that is a remark, not a value.
pub(super) fn note(name: &str, text: &str) -> Json {
    let hint = json!({ "kind": "virtual" });
    json!({ "name": name, "value": text, "variablesReference": 0, "presentationHint": hint })
}

impl Container {
    /// Whether the protocol counts its children as indexed, which is what clients page.
    fn is_indexed(&self, count: usize) -> bool {
        matches!(self, Self::Function(_) | Self::Elements(_)) || count > UNPAGED_ROWS
    }
}

impl Session {
    pub fn variables(&mut self, page: Variables) -> Reply {
        let known = self.references.get(page.variables_reference).cloned();
        let (container, skipped) =
            known.ok_or("these variables are from an earlier stop, or none")?;
        let count = self.child_count(&container);
        let kind = if container.is_indexed(count) { Filter::Indexed } else { Filter::Named };
        if page.filter.is_some_and(|filter| filter != kind) {
            return Ok(json!({ "variables": [] }));
        }
        let start = skipped.saturating_add(page.start.unwrap_or(0)).min(count);
        let asked = page.count.filter(|&asked| asked > 0);
        let end = count.min(start + asked.map_or(UNPAGED_ROWS, |asked| asked.min(PAGED_ROWS)));
        let mut rows = self.children(&container, start..end);
        if end < count && asked.is_none_or(|asked| asked > PAGED_ROWS) {
            let mut rest = note("…", &format!("{} more", grouped((count - end) as u64)));
            rest["variablesReference"] = self.references.add(container, end).into();
            rows.push(rest);
        }
        Ok(json!({ "variables": rows }))
    }

    fn child_count(&mut self, container: &Container) -> usize {
        match container {
            Container::Symbols(symbols) => symbols.len(),
            Container::Locals(locals) => locals.len(),
            Container::Updates => self.update_count(),
            Container::Environment => self.environment_rows().len(),
            Container::Function(symbol) => self.computation.count(*symbol),
            Container::Elements(value) => value.items().map_or(0, |items| items.len()),
        }
    }

    fn children(&mut self, container: &Container, page: Range<usize>) -> Vec<Json> {
        match container {
            Container::Symbols(symbols) => {
                symbols[page].iter().map(|&it| self.symbol_row(it)).collect()
            }
            Container::Locals(locals) => {
                let machine = self.computation.machine().clone();
                locals[page].iter().map(|(id, value)| self.row(&machine[*id].name, value)).collect()
            }
            Container::Updates => page.map(|index| self.update_row(index)).collect(),
            Container::Environment => {
                self.environment_rows()[page].iter().map(|row| self.environment_row(row)).collect()
            }
            Container::Function(symbol) => {
                let entries = self.computation.locations(*symbol, page.start).take(page.len());
                let entries: Vec<_> = entries.collect();
                entries.iter().map(|(location, value)| self.location_row(location, value)).collect()
            }
            Container::Elements(value) => {
                let elements = page.filter_map(|index| Some((index, value.items()?.get(index)?)));
                elements.map(|(index, element)| self.row(&format!("[{index}]"), element)).collect()
            }
        }
    }

    pub(super) fn location_row(&mut self, location: &Location, value: &Value) -> Json {
        let vocabulary = self.computation.vocabulary().clone();
        let name = location.abridged(&vocabulary);
        let mut row = self.row(&name, value);
        row["type"] = vocabulary[location.symbol].ty.map(|ty| vocabulary.type_name(ty)).into();
        row["evaluateName"] = (!name.contains('…')).then_some(name).into();
        row
    }

    fn row(&mut self, name: &str, value: &Value) -> Json {
        let text = value.for_people(self.program.machine(), SHOWN_BYTES);
        self.with_elements(json!({ "name": name, "value": text }), value)
    }

    pub(super) fn with_elements(&mut self, row: Json, value: &Value) -> Json {
        self.expandable(row, Container::Elements(value.clone()))
    }

    /// `row`, with the members that let the client ask for `container`'s children.
    pub(super) fn expandable(&mut self, mut row: Json, container: Container) -> Json {
        let count = self.child_count(&container);
        let indexed = container.is_indexed(count);
        if indexed && count == 0 {
            row["variablesReference"] = 0.into();
            return row;
        }
        row[if indexed { "indexedVariables" } else { "namedVariables" }] = count.into();
        row["variablesReference"] = self.references.add(container, 0).into();
        row
    }

    pub fn data_breakpoint_info(&mut self, about: DataBreakpointInfo) -> Json {
        let parent = about.variables_reference.and_then(|reference| self.references.get(reference));
        let watchable = match parent {
            Some((Container::Locals(_) | Container::Elements(_), _)) => {
                Err("only a location or a function of the state can be watched".into())
            }
            Some(_) => self.watchable(&about.name, &[]),
            None => {
                let locals = about.frame_id.and_then(|frame| self.locals(frame));
                self.watchable(&about.name, &locals.unwrap_or_default())
            }
        };
        match watchable {
            Ok((_, text)) => json!({
                "dataId": text,
                "description": text,
                "accessTypes": ["write"],
                "canPersist": true,
            }),
            Err(why) => json!({ "dataId": null, "description": why }),
        }
    }
}
