//! The rows that show values in the client's tree of variables.

use revasm_engine::ir::{SymbolId, SymbolKind};
use revasm_engine::run::{FaultCode, Location, Preview, Update};
use revasm_engine::value::Value;
use serde_json::{Value as Json, json};

use super::references::Container;
use super::state::Session;

/// How much of a value's text a row shows.
const SHOWN_BYTES: usize = 500;

/// The children that a client gets when it asks for all. A last row leads to the rest.
pub(super) const UNPAGED_ROWS: usize = 500;

/// A row that is a remark, not a value.
pub(super) fn note(name: &str, text: &str) -> Json {
    let hint = json!({ "kind": "virtual" });
    json!({ "name": name, "value": text, "variablesReference": 0, "presentationHint": hint })
}

impl Container {
    /// Whether the protocol counts its children as indexed, which is what clients page.
    pub(super) fn is_indexed(&self, count: usize) -> bool {
        matches!(self, Self::Function(_) | Self::Elements(_)) || count > UNPAGED_ROWS
    }
}

impl Session {
    pub(super) fn child_count(&mut self, container: &Container) -> usize {
        match container {
            Container::Symbols(symbols) => symbols.len(),
            Container::Locals(locals) => locals.len(),
            Container::Updates => self.update_count(),
            Container::Environment => self.environment_rows().len(),
            Container::Function(symbol) => self.computation.count(*symbol),
            Container::Elements(value) => value.items().map_or(0, |items| items.len()),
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

    pub(super) fn row(&mut self, name: &str, value: &Value) -> Json {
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

    /// The number of rows in "Updates": the update set, and a note if that is empty or incomplete.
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
    pub(super) fn environment_rows(&mut self) -> Vec<EnvironmentRow> {
        let (machine, preview) = (self.computation.machine().clone(), self.preview());
        let of_kind =
            |kind| machine.symbol_ids().filter(|&id| machine[id].kind == kind).collect::<Vec<_>>();
        let mut rows: Vec<_> =
            of_kind(SymbolKind::Input).into_iter().map(EnvironmentRow::Input).collect();
        let question = preview.fault.as_ref().and_then(|fault| fault.question.as_ref());
        for symbol in of_kind(SymbolKind::External) {
            let listed = rows.len();
            let answers = preview.answers.iter().enumerate();
            rows.extend(
                answers
                    .filter(|(_, it)| it.0.symbol == symbol)
                    .map(|(at, _)| EnvironmentRow::Answer(at)),
            );
            if let Some(question) = question.filter(|question| question.symbol == symbol) {
                rows.push(EnvironmentRow::Note(question.abridged(&machine), "(needs an answer)"));
            } else if rows.len() == listed {
                rows.push(EnvironmentRow::Note(
                    machine[symbol].name.clone(),
                    "(not asked in this step)",
                ));
            }
        }
        rows
    }

    pub(super) fn environment_row(&mut self, row: &EnvironmentRow) -> Json {
        match row {
            &EnvironmentRow::Input(symbol) => {
                let value = self.computation.read(symbol, &[]);
                self.location_row(&Location { symbol, args: Vec::new() }, &value)
            }
            &EnvironmentRow::Answer(index) => {
                let (location, value) = &self.preview().answers[index];
                self.location_row(location, value)
            }
            EnvironmentRow::Note(name, text) => note(name, text),
        }
    }

    /// A variable with its value, or a function with its first few locations.
    pub(super) fn symbol_row(&mut self, symbol: SymbolId) -> Json {
        let vocabulary = self.computation.vocabulary().clone();
        if vocabulary[symbol].params.is_empty() {
            let value = self.computation.read(symbol, &[]);
            return self.location_row(&Location { symbol, args: Vec::new() }, &value);
        }
        let mut summary = String::from("{");
        for (location, value) in self.computation.locations(symbol, 0) {
            if summary.len() > SUMMARY_BYTES {
                summary.push_str("…, ");
                break;
            }
            let args = location.args.iter().map(|arg| arg.abridged(&vocabulary, SUMMARY_BYTES));
            let args = args.collect::<Vec<_>>().join(", ");
            let args = if location.args.len() == 1 { args } else { format!("({args})") };
            summary += &format!("{args} ↦ {}, ", value.abridged(&vocabulary, SUMMARY_BYTES));
        }
        let default = self.computation.default_of(symbol).abridged(&vocabulary, SHOWN_BYTES);
        let name = &vocabulary[symbol].name;
        let row = json!({
            "name": name,
            "value": format!("{summary}else {default}}}"),
            "evaluateName": name,
        });
        self.expandable(row, Container::Function(symbol))
    }
}

/// How much of a function its row shows.
const SUMMARY_BYTES: usize = 60;

/// A line of "Inputs and externals".
pub(super) enum EnvironmentRow {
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
