//! Inputs and answers that are given as text.

use revasm_check::Query;
use revasm_ir::value::Value;
use revasm_ir::{Definition, Machine, NodeId, SymbolId, SymbolKind, Term, TermKind};
use revasm_syntax::Diagnostic;
use revasm_vm::{Control, Fault, FaultCode, GivenAnswer, Location, Pick, Scope};

use super::computation::Computation;

pub struct Setting {
    pub symbol: SymbolId,
    /// No arguments stand for all.
    pub args: Vec<Term>,
    pub value: Term,
}

fn bad(message: String) -> Fault {
    Fault::new(FaultCode::BadSetting, message)
}

fn parse_term(machine: &Machine, text: &str, subject: &str) -> Result<Query, Fault> {
    Query::new(machine, text, &[]).map_err(|errors| unreadable(machine, text, subject, &errors))
}

fn unreadable(machine: &Machine, text: &str, subject: &str, errors: &[Diagnostic]) -> Fault {
    let reason = errors.first().map_or("it is not a term", |error| &error.message);
    let is_word = revasm_syntax::is_name(text.trim()) && machine.lookup(text.trim()).is_none();
    let hint = if is_word { "; a string needs double quotes" } else { "" };
    bad(format!("cannot read `{text}` as {subject}: {reason}{hint}"))
}

fn picks(term: &Term) -> bool {
    term.any(&mut |part| matches!(part.kind(), TermKind::Pick { .. }))
}

impl Setting {
    pub(super) fn picks(&self) -> bool {
        picks(&self.value)
    }

    /// With `at_start`, the value may `pick`, but not read the state, since there is none yet.
    pub fn parse(machine: &Machine, name: &str, text: &str, at_start: bool) -> Result<Self, Fault> {
        let name = name.trim();
        let target = match machine.lookup(name) {
            Some(Definition::Symbol(symbol)) => Some((symbol, Vec::new())),
            _ if name.contains('(') => {
                let location = parse_term(machine, name, "a location")?.term;
                location.as_application().map(|(symbol, args)| (symbol, args.to_vec()))
            }
            _ => None,
        };
        let can_be_set =
            |id: SymbolId| matches!(machine[id].kind, SymbolKind::Input | SymbolKind::External);
        let Some((symbol, args)) = target.filter(|(symbol, _)| can_be_set(*symbol)) else {
            let names = machine.symbol_ids().filter(|&id| can_be_set(id)).take(20);
            let names: Vec<_> = names.map(|id| format!("`{}`", machine[id].name)).collect();
            let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            return Err(bad(format!(
                "`{name}` is not an input or an external; the file has {known}"
            )));
        };
        let subject = format!("the value of `{name}`");
        let read = if at_start {
            Query::for_symbol(machine, text, symbol)
        } else {
            Query::new(machine, text, &[])
        };
        let value = read.map_err(|errors| unreadable(machine, text, &subject, &errors))?;
        let becomes_body = picks(&value.term) && machine[symbol].kind == SymbolKind::External;
        let asks = |part: &Term| part.as_application().is_some_and(|(id, _)| machine[id].asks);
        if becomes_body && value.term.any(&mut |part| asks(part)) {
            return Err(bad(format!("the value of `{name}` cannot use an external")));
        }
        if at_start && !becomes_body && !value.is_static {
            return Err(bad(format!("the value of `{name}` cannot use the state or an external")));
        }
        Ok(Self { symbol, args, value: value.term })
    }
}

impl Computation {
    /// Answers an external. A location with no arguments stands for all of the external's.
    /// An answer overrides the external's own term.
    pub fn answer(&mut self, location: Location, value: Value, scope: Scope) -> Result<(), Fault> {
        self.give(GivenAnswer { location, value, scope, step: self.evaluator.coming_step() })
    }

    /// Every answer that has been given, in order.
    pub fn given_answers(&self) -> &[GivenAnswer] {
        &self.script.answers.given
    }

    /// Gives an answer from a run of `original`, for the same steps. That may be an earlier version
    /// of this machine, so names are looked up again.
    pub fn repeat_answer(
        &mut self,
        answer: &GivenAnswer,
        original: &Machine,
        control: Control,
    ) -> Result<(), Fault> {
        let location = answer.location.display(original).to_string();
        let value = answer.value.display(original).to_string();
        self.set_for_step(&location, &value, answer.scope, answer.step, control)
    }

    /// Like [`Self::set`], as if `step` were the coming one. The term must be static.
    pub fn set_for_step(
        &mut self,
        location: &str,
        term: &str,
        scope: Scope,
        step: u64,
        control: Control,
    ) -> Result<(), Fault> {
        let setting = Setting::parse(self.machine(), location, term, true)?;
        let (location, value) = self.evaluate_setting(&setting, control)?;
        self.give(GivenAnswer { location, value, scope, step })
    }

    /// A pick for [`Self::set_picks`], with its value given as a term.
    pub fn read_pick(&mut self, name: &str, term: &str, control: Control) -> Result<Pick, Fault> {
        let query = parse_term(self.machine(), term, &format!("the pick for `{name}`"))?;
        let value = self.evaluate(&query, &[], control)?;
        Ok(Pick { name: name.to_owned(), value, node: NodeId::GENERATED })
    }

    fn give(&mut self, answer: GivenAnswer) -> Result<(), Fault> {
        let GivenAnswer { location, value, scope, step } = answer;
        let symbol = &self.evaluator.declaring(location.symbol)[location.symbol];
        match symbol.kind {
            SymbolKind::External => {
                self.evaluator.check_value(&location, &value, "the answer for")?
            }
            SymbolKind::Input => {
                return Err(bad(format!(
                    "the input `{}` is fixed once a run has begun",
                    symbol.name
                )));
            }
            _ => return Err(bad(format!("`{}` is not an external", symbol.name))),
        }
        self.script.answers.give(location, value, scope, step);
        Ok(())
    }

    /// Like [`Self::answer`], with a term that is evaluated now, in the present state.
    pub fn answer_with(
        &mut self,
        location: Location,
        term: &str,
        scope: Scope,
        control: Control,
    ) -> Result<(), Fault> {
        let query = parse_term(self.machine(), term, "an answer")?;
        let value = self.evaluate(&query, &[], control)?;
        self.answer(location, value, scope)
    }

    /// Like [`Self::answer_with`], with the location as text too: `e` or `e(1)`.
    pub fn set(
        &mut self,
        location: &str,
        term: &str,
        scope: Scope,
        control: Control,
    ) -> Result<(), Fault> {
        let setting = Setting::parse(self.machine(), location, term, false)?;
        self.apply_setting(&setting, scope, control)
    }

    pub(super) fn apply_setting(
        &mut self,
        setting: &Setting,
        scope: Scope,
        control: Control,
    ) -> Result<(), Fault> {
        let (location, value) = self.evaluate_setting(setting, control)?;
        self.answer(location, value, scope)
    }

    fn evaluate_setting(
        &mut self,
        setting: &Setting,
        control: Control,
    ) -> Result<(Location, Value), Fault> {
        let mut evaluate = |term| self.evaluate_term(term, &[], control);
        let args = setting.args.iter().map(&mut evaluate).collect::<Result<_, _>>()?;
        let value = evaluate(&setting.value)?;
        Ok((Location { symbol: setting.symbol, args }, value))
    }
}
