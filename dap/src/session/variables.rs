//! The scopes of a frame and the tree of variables, served a page at a time.

use std::ops::Range;

use revasm_engine::ir::{SymbolId, SymbolKind};
use revasm_engine::limits::grouped;
use serde_json::{Value as Json, json};

use super::references::Container;
use super::rows::{UNPAGED_ROWS, note};
use super::state::Session;
use crate::error::Error;
use crate::protocol::Reply;
use crate::protocol::arguments::{DataBreakpointInfo, Filter, Scopes, Variables};

/// The children that a client gets when it asks for a page, however large.
const PAGED_ROWS: usize = 10_000;

impl Session {
    pub fn scopes(&mut self, Scopes { frame_id }: Scopes) -> Reply {
        let locals = self.locals(frame_id).ok_or(Error::NoSuchFrame(frame_id))?;
        let vocabulary = self.computation.vocabulary().clone();
        let of_kind = |kind| {
            Container::Symbols(
                vocabulary.symbol_ids().filter(|&id| self.kind_of(id) == kind).collect(),
            )
        };
        let scopes = [
            Some(("State", of_kind(SymbolKind::Dynamic))),
            (!locals.is_empty()).then_some(("Locals", Container::Locals(locals))),
            Some(("Updates", Container::Updates)),
            Some(("Inputs and externals", Container::Environment)),
            Some(("Bookkeeping", of_kind(SymbolKind::Ancillary))),
        ];
        let scopes = scopes.into_iter().flatten().map(|(name, container)| {
            // Clients leave an expensive scope closed, and few people need to see the bookkeeping.
            let mut scope = json!({ "name": name, "expensive": name == "Bookkeeping" });
            if let Container::Locals(_) = container {
                scope["presentationHint"] = "locals".into();
            }
            self.expandable(scope, container)
        });
        Ok(json!({ "scopes": scopes.collect::<Vec<_>>() }))
    }

    /// As the file declares it. What the file does not declare is generated bookkeeping.
    fn kind_of(&self, symbol: SymbolId) -> SymbolKind {
        let declared = self.program.machine().symbols.get(symbol.index());
        declared.unwrap_or(&self.computation.vocabulary()[symbol]).kind
    }

    pub fn variables(&mut self, page: Variables) -> Reply {
        let known = self.references.get(page.variables_reference).cloned();
        let (container, skipped) = known.ok_or(Error::ExpiredVariables)?;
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

    pub fn data_breakpoint_info(&mut self, about: DataBreakpointInfo) -> Json {
        let parent = about.variables_reference.and_then(|reference| self.references.get(reference));
        let watchable = match parent {
            Some((Container::Locals(_) | Container::Elements(_), _)) => {
                Err(Error::UnwatchableVariable)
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
            Err(why) => json!({ "dataId": null, "description": why.to_string() }),
        }
    }
}
