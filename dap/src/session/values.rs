//! Evaluating terms in the present state.

use std::time::Duration;

use revasm_engine::Query;
use revasm_engine::ir::{Definition, LocalId, SymbolId, Term};
use revasm_engine::run::{Event, FaultCode, Location, Watch};
use revasm_engine::value::Value;
use revasm_syntax::normalize;

use super::state::{DISPLAY_TIMEOUT, Session};
use crate::breakpoints::Debuggee;
use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::terms::parse_query;

impl Session {
    /// The dynamic or ancillary symbol that `name` stands for, unless a bound name hides it.
    pub(super) fn stored_symbol(
        &self,
        name: &str,
        locals: &[(LocalId, Value)],
    ) -> Option<SymbolId> {
        let (machine, vocabulary) = (self.program.machine(), self.computation.vocabulary());
        let name = normalize(name.trim());
        let Definition::Symbol(symbol) = vocabulary.lookup(&name)? else { return None };
        let is_hidden = locals.iter().any(|(local, _)| machine[*local].name == *name);
        (vocabulary[symbol].kind.is_stored() && !is_hidden).then_some(symbol)
    }

    /// A term over the file's names and `locals`, or else over the generated bookkeeping too.
    pub(super) fn query(&self, text: &str, locals: &[(LocalId, Value)]) -> Result<Query> {
        let scope: Vec<_> = locals.iter().map(|(local, _)| *local).collect();
        parse_query(self.program.machine(), text, &scope)
            .or_else(|why| parse_query(self.computation.vocabulary(), text, &[]).map_err(|_| why))
    }

    pub(super) fn value_of(
        &mut self,
        query: &Query,
        locals: &[(LocalId, Value)],
        timeout: Duration,
    ) -> Result<Value> {
        let value =
            |wanted| locals.iter().rfind(|(local, _)| local == wanted).map(|it| it.1.clone());
        let values: Vec<_> = query.scope.iter().map(|it| value(it).unwrap_or_default()).collect();
        let result = self
            .interrupt
            .within(timeout, |control| self.computation.evaluate(query, &values, control));
        result.map_err(|fault| match fault.code {
            FaultCode::Interrupted if !self.interrupt.is_raised() => {
                Error::SlowTerm { seconds: DISPLAY_TIMEOUT.as_secs() }
            }
            _ => fault.into(),
        })
    }

    /// The value of a term that stands in the file, or inside a [`Query`].
    pub(super) fn value_of_part(
        &mut self,
        term: &Term,
        locals: &[(LocalId, Value)],
    ) -> Result<Value> {
        let scope = locals.iter().map(|(local, _)| *local).collect();
        let term = term.clone();
        let query = Query { term, scope, locals: Vec::new(), relational: false, is_static: false };
        self.value_of(&query, locals, DISPLAY_TIMEOUT)
    }

    /// The watch for a location or a whole function, and its canonical text. Arguments are
    /// evaluated now: `f(k)` stays the same location when `k` changes.
    pub(super) fn watchable(
        &mut self,
        text: &str,
        locals: &[(LocalId, Value)],
    ) -> Result<(Watch, String)> {
        let (symbol, args) = match self.stored_symbol(text, locals) {
            Some(symbol) => (symbol, Vec::new()),
            None => {
                let query = self.query(text, locals)?;
                let vocabulary = self.computation.vocabulary();
                let location =
                    query.term.as_application().filter(|(id, _)| vocabulary[*id].kind.is_stored());
                let (symbol, args) =
                    location.ok_or_else(|| Error::NotALocation(text.trim().into()))?;
                (symbol, args.to_vec())
            }
        };
        if symbol.index() >= self.program.machine().symbols.len() {
            return Err(Error::UnwatchableBookkeeping);
        }
        let args = args.iter().map(|arg| self.value_of_part(arg, locals));
        let location = Location { symbol, args: args.collect::<Result<_, _>>()? };
        let text = location.display(self.program.machine()).to_string();
        Ok((
            Watch::Data { symbol, args: Some(location.args).filter(|args| !args.is_empty()) },
            text,
        ))
    }

    /// Whether a breakpoint's condition holds, with the names bound at `event`.
    pub(super) fn holds(&mut self, condition: Option<&Query>, event: Option<&Event>) -> bool {
        let locals = event.map_or(&[][..], |event| &event.locals);
        condition.is_none_or(|it| {
            self.value_of(it, locals, DISPLAY_TIMEOUT).is_ok_and(|it| it.is_true())
        })
    }
}

impl Debuggee for Session {
    fn program(&self) -> &LoadedFile {
        &self.program
    }

    fn data_watch(&mut self, location: &str) -> Result<Watch> {
        Ok(self.watchable(location, &[])?.0)
    }
}
