//! The scopes of a frame, and what they list.

use revasm_engine::ir::{SymbolId, SymbolKind};
use revasm_engine::run::{FaultCode, Location, Preview, Update};
use serde_json::{Value as Json, json};

use super::Session;
use super::variables::{Container, SHOWN_BYTES, note};
use crate::protocol::Reply;
use crate::protocol::arguments::Scopes;

impl Session {
    pub fn scopes(&mut self, Scopes { frame_id }: Scopes) -> Reply {
        let locals = self.locals(frame_id).ok_or(format!("there is no frame {frame_id}"))?;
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

    /// The update set, then a note if it is empty or incomplete.
    pub(super) fn update_count(&mut self) -> usize {
        let preview = self.preview();
        preview.updates.len() + usize::from(remark(&preview).is_some())
    }

    pub(super) fn update_row(&mut self, index: usize) -> Json {
        let preview = self.preview();
        let Some(Update { location, value, .. }) = preview.updates.get(index) else {
            let (name, text) = remark(&preview).unwrap_or_default();
            return note(name, text);
        };
        let mut row = self.location_row(location, value);
        // Evaluating the location would give its present value, not this one.
        row["evaluateName"] = Json::Null;
        row
    }

    /// The inputs, then each external with the answers that the coming step uses.
    pub(super) fn environment_rows(&mut self) -> Vec<Row> {
        let (machine, preview) = (self.computation.machine().clone(), self.preview());
        let of_kind =
            |kind| machine.symbol_ids().filter(|&id| machine[id].kind == kind).collect::<Vec<_>>();
        let mut rows: Vec<_> = of_kind(SymbolKind::Input).into_iter().map(Row::Input).collect();
        let question = preview.fault.as_ref().and_then(|fault| fault.question.as_ref());
        for symbol in of_kind(SymbolKind::External) {
            let listed = rows.len();
            let answers = preview.answers.iter().enumerate();
            rows.extend(
                answers.filter(|(_, it)| it.0.symbol == symbol).map(|(at, _)| Row::Answer(at)),
            );
            if let Some(question) = question.filter(|question| question.symbol == symbol) {
                rows.push(Row::Note(question.abridged(&machine), "(needs an answer)"));
            } else if rows.len() == listed {
                rows.push(Row::Note(machine[symbol].name.clone(), "(not asked in this step)"));
            }
        }
        rows
    }

    pub(super) fn environment_row(&mut self, row: &Row) -> Json {
        match row {
            &Row::Input(symbol) => {
                let value = self.computation.read(symbol, &[]);
                self.location_row(&Location { symbol, args: Vec::new() }, &value)
            }
            &Row::Answer(index) => {
                let (location, value) = &self.preview().answers[index];
                self.location_row(location, value)
            }
            Row::Note(name, text) => note(name, text),
        }
    }

    /// A variable with its value, or a function with a glimpse of its locations.
    pub(super) fn symbol_row(&mut self, symbol: SymbolId) -> Json {
        let vocabulary = self.computation.vocabulary().clone();
        if vocabulary[symbol].params.is_empty() {
            let value = self.computation.read(symbol, &[]);
            return self.location_row(&Location { symbol, args: Vec::new() }, &value);
        }
        let mut glimpse = String::from("{");
        for (location, value) in self.computation.locations(symbol, 0) {
            if glimpse.len() > GLIMPSE_BYTES {
                glimpse.push_str("…, ");
                break;
            }
            let args = location.args.iter().map(|arg| arg.abridged(&vocabulary, GLIMPSE_BYTES));
            let args = args.collect::<Vec<_>>().join(", ");
            let args = if location.args.len() == 1 { args } else { format!("({args})") };
            glimpse += &format!("{args} ↦ {}, ", value.abridged(&vocabulary, GLIMPSE_BYTES));
        }
        let default = self.computation.default_of(symbol).abridged(&vocabulary, SHOWN_BYTES);
        let name = &vocabulary[symbol].name;
        let row = json!({
            "name": name,
            "value": format!("{glimpse}else {default}}}"),
            "evaluateName": name,
        });
        self.expandable(row, Container::Function(symbol))
    }
}

const GLIMPSE_BYTES: usize = 60;

/// A line of "Inputs and externals".
pub(super) enum Row {
    Input(SymbolId),
    /// An index into the preview's answers.
    Answer(usize),
    Note(String, &'static str),
}

fn remark(preview: &Preview) -> Option<(&'static str, &str)> {
    Some(match &preview.fault {
        Some(fault) => match fault.code {
            FaultCode::Interrupted => ("(not known)", "the coming step takes too long to show"),
            FaultCode::Unanswered => ("(not known)", &fault.message),
            _ => ("(fails)", &fault.message),
        },
        None if preview.truncated => ("…", "the step is too large to list in full"),
        None if preview.is_terminal() => ("(none)", "the state is terminal"),
        None => return None,
    })
}
