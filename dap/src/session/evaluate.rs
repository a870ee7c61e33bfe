//! Terms that the user types: in a watch, a hover or the console.

use std::time::Duration;

use revasm_engine::Query;
use revasm_engine::ir::{Definition, LocalId, Machine, SymbolId, Term, TermKind};
use revasm_engine::run::{FaultCode, Location, Watch};
use revasm_engine::value::Value;
use revasm_syntax::{SyntaxKind, lex, normalize};
use serde_json::json;

use super::{PATIENCE, Session};
use crate::breakpoints::Breakpoints;
use crate::protocol::arguments::Evaluate;
use crate::protocol::{Events, Reply};

/// How much of a value's text is given, short of copying it.
const RESULT_BYTES: usize = 100_000;

/// Fails with the first error's message.
pub(crate) fn parse_query(
    machine: &Machine,
    text: &str,
    scope: &[LocalId],
) -> Result<Query, String> {
    Query::new(machine, text, scope).map_err(|errors| {
        if lex(text).iter().any(|token| token.kind == SyntaxKind::ASSIGN) {
            return "a term cannot hold `:=`: only steps change the state".into();
        }
        errors.into_iter().next().map_or_else(|| "this is not a term".into(), |error| error.message)
    })
}

/// The dynamic or ancillary symbol that `name` stands for, unless a bound name hides it.
fn stored(vocabulary: &Machine, name: &str, bound: impl Fn(&str) -> bool) -> Option<SymbolId> {
    match vocabulary.lookup(name.trim())? {
        Definition::Symbol(symbol) if vocabulary[symbol].kind.is_stored() => {
            (!bound(&normalize(name.trim()))).then_some(symbol)
        }
        _ => None,
    }
}

impl Session {
    pub fn evaluate(
        &mut self,
        Evaluate { expression, frame_id, context }: Evaluate,
        breakpoints: &mut Breakpoints,
        events: &mut Events,
    ) -> Reply {
        let locals = frame_id.and_then(|frame| self.locals(frame)).unwrap_or_default();
        let context = context.as_deref().unwrap_or("repl");
        if let Some(command) = expression.trim().strip_prefix(':').filter(|_| context == "repl") {
            let result = self.obey(command, &locals, breakpoints, events)?;
            return Ok(json!({ "result": result, "variablesReference": 0 }));
        }
        // A function's name alone is no term, but it is what the pointer rests on.
        if let Some(symbol) = self.stored(&expression, &locals)
            && !self.computation.vocabulary()[symbol].params.is_empty()
        {
            let mut row = self.symbol_row(symbol);
            return Ok(json!({
                "result": row["value"].take(),
                "variablesReference": row["variablesReference"].take(),
                "indexedVariables": row["indexedVariables"].take(),
            }));
        }
        let query = self.query(&expression, &locals)?;
        let value = self.value_of(&query, &locals, PATIENCE)?;
        let machine = self.program.machine();
        let result = match context {
            "clipboard" => value.display(machine).to_string(),
            _ => value.for_people(machine, RESULT_BYTES),
        };
        Ok(self.with_elements(json!({ "result": result }), &value))
    }

    fn stored(&self, name: &str, locals: &[(LocalId, Value)]) -> Option<SymbolId> {
        let machine = self.program.machine();
        let bound = |name: &str| locals.iter().any(|(local, _)| machine[*local].name == name);
        stored(self.computation.vocabulary(), name, bound)
    }

    /// A term over the file's names and `locals`, or else over the generated bookkeeping too.
    pub(super) fn query(&self, text: &str, locals: &[(LocalId, Value)]) -> Result<Query, String> {
        let scope: Vec<_> = locals.iter().map(|(local, _)| *local).collect();
        parse_query(self.program.machine(), text, &scope)
            .or_else(|why| parse_query(self.computation.vocabulary(), text, &[]).map_err(|_| why))
    }

    pub(super) fn value_of(
        &mut self,
        query: &Query,
        locals: &[(LocalId, Value)],
        patience: Duration,
    ) -> Result<Value, String> {
        let value =
            |wanted| locals.iter().rfind(|(local, _)| local == wanted).map(|it| it.1.clone());
        let values: Vec<_> = query.scope.iter().map(|it| value(it).unwrap_or_default()).collect();
        let result = self
            .interrupt
            .within(patience, |control| self.computation.evaluate(query, &values, control));
        result.map_err(|fault| match fault.code {
            FaultCode::Interrupted if !self.interrupt.is_raised() => {
                format!("the term takes longer than the limit of {} seconds", PATIENCE.as_secs())
            }
            _ => fault.message,
        })
    }

    /// The value of a term that stands in the file, or inside a [`Query`].
    pub(super) fn value_of_part(
        &mut self,
        term: &Term,
        locals: &[(LocalId, Value)],
    ) -> Result<Value, String> {
        let scope = locals.iter().map(|(local, _)| *local).collect();
        let term = term.clone();
        let query = Query { term, scope, locals: Vec::new(), relational: false, is_static: false };
        self.value_of(&query, locals, PATIENCE)
    }

    /// The watch for a location or a whole function, and its canonical text. Arguments are
    /// evaluated now: `f(k)` stays the same location when `k` changes.
    pub fn watchable(
        &mut self,
        text: &str,
        locals: &[(LocalId, Value)],
    ) -> Result<(Watch, String), String> {
        let (symbol, args) = match self.stored(text, locals) {
            Some(symbol) => (symbol, Vec::new()),
            None => match self.query(text, locals)?.term.kind() {
                TermKind::Apply(symbol, args)
                    if self.computation.vocabulary()[*symbol].kind.is_stored() =>
                {
                    (*symbol, args.clone())
                }
                _ => {
                    return Err(format!(
                        "`{}` is not a location or a function of the state",
                        text.trim()
                    ));
                }
            },
        };
        if symbol.index() >= self.program.machine().symbols.len() {
            return Err("generated bookkeeping cannot be watched".into());
        }
        let args = args.iter().map(|arg| self.value_of_part(arg, locals));
        let location = Location { symbol, args: args.collect::<Result<_, _>>()? };
        let text = location.display(self.program.machine()).to_string();
        Ok((
            Watch::Data { symbol, args: Some(location.args).filter(|args| !args.is_empty()) },
            text,
        ))
    }
}
