//! Which externals a search has to answer, and with what.

use revasm_ir::value::Value;
use revasm_ir::{
    BaseType, BinaryOp, Binder, Binders, Collection, Machine, Rule, SymbolId, SymbolKind, Term,
    TermKind, Type,
};
use revasm_vm::{Fault, FaultCode, Location};

/// The externals that `terms` read, directly or through the terms of other symbols, in the order of
/// their declarations. One that `is_fixed` is left out, with all that only its body reads.
pub(crate) fn read_by(
    machine: &Machine,
    terms: &[&Term],
    is_fixed: impl Fn(SymbolId) -> bool,
) -> Vec<SymbolId> {
    let (mut seen, mut seen_rules) =
        (vec![false; machine.symbols.len()], vec![false; machine.rules.len()]);
    let mut pending: Vec<_> = terms.iter().copied().cloned().collect();
    while let Some(term) = pending.pop() {
        term.walk(&mut |part| {
            if let Some((symbol, _)) = part.as_application()
                && !is_fixed(symbol)
                && !std::mem::replace(&mut seen[symbol.index()], true)
            {
                pending.extend(machine[symbol].term.clone());
            }
            if let TermKind::Enabled(rule, _) = part.kind()
                && !std::mem::replace(&mut seen_rules[rule.index()], true)
            {
                pending.push(machine.enabling_condition(*rule));
            }
        });
    }
    machine
        .symbol_ids()
        .filter(|&id| seen[id.index()] && machine[id].kind == SymbolKind::External)
        .collect()
}

/// The terms of `init`, `program` and the rules that they call.
pub(crate) fn terms_of_steps(machine: &Machine, with_bookkeeping: bool) -> Vec<&Term> {
    let sections = || machine.init.iter().chain(&machine.program).map(|section| &section.body);
    let reached = machine.reached_from(sections());
    let called = machine.rules.iter().zip(reached).filter(|(_, reached)| *reached);
    let mut terms = Vec::new();
    for body in sections().chain(called.map(|(rule, _)| &rule.body)) {
        Rule::walk(body, &mut |rule| {
            if with_bookkeeping || !(rule.bookkeeping || rule.scaffold) {
                rule.each_term(|term| terms.push(term));
            }
        });
    }
    terms
}

/// The set of a finite type's values. Those of a domain are its present elements.
pub(crate) fn values_of(machine: &Machine, ty: Option<Type>) -> Option<Term> {
    let Type { base, optional } = ty?;
    let set = |elements| Term::from(TermKind::Collection(Collection::Set, elements));
    let values = match base {
        BaseType::Bool => set(vec![Term::truth(false), Term::truth(true)]),
        BaseType::Enum(id) => match machine[id].elements {
            Some(present) => Term::apply(present, Vec::new()),
            None => TermKind::Members(id).into(),
        },
        BaseType::Named(id) => Term::apply(id, Vec::new()),
        BaseType::Nat
        | BaseType::Int
        | BaseType::Real
        | BaseType::String
        | BaseType::List
        | BaseType::Set => return None,
    };
    let nil = set(vec![Term::literal(Value::Nil)]);
    Some(if optional { Term::binary(BinaryOp::Union, &values, &nil) } else { values })
}

/// For each external, the list of `[arguments…, answer]` at all the arguments that its types allow.
pub(crate) fn all_answers(machine: &Machine, externals: &[SymbolId]) -> Result<Term, Fault> {
    let list = |elements| Term::from(TermKind::Collection(Collection::List, elements));
    let answers = |&symbol: &SymbolId| {
        let params = &machine[symbol].params;
        let binders = params.iter().map(|&local| {
            let domain = values_of(machine, machine[local].ty).ok_or_else(|| {
                unbounded_parameter(machine, symbol, &format!("`{}`", machine[local].name))
            })?;
            Ok(Binder { local, domain, hidden: false })
        });
        let binders = Binders { each: binders.collect::<Result<_, Fault>>()?, filter: None };
        let mut row: Vec<_> = params.iter().map(|&param| Term::local(param)).collect();
        row.push(Term::apply(symbol, row.clone()));
        Ok(TermKind::Comprehension(Collection::List, list(row), binders).into())
    };
    Ok(list(externals.iter().map(answers).collect::<Result<_, Fault>>()?))
}

/// The value of [`all_answers`], in the order of the locations.
pub(crate) fn listed_answers(externals: &[SymbolId], value: &Value) -> Vec<(Location, Value)> {
    let elements = |value: &Value| {
        value.items().into_iter().flat_map(|it| it.iter()).cloned().collect::<Vec<_>>()
    };
    let mut answers = Vec::new();
    for (&symbol, rows) in externals.iter().zip(elements(value)) {
        for mut args in elements(&rows).iter().map(elements) {
            let answer = args.pop().unwrap_or_default();
            answers.push((Location { symbol, args }, answer));
        }
    }
    answers
}

/// Whether the body of an external has a `pick` of its own.
pub(crate) fn picks(machine: &Machine, symbol: SymbolId) -> bool {
    let is_pick = &mut |part: &Term| matches!(part.kind(), TermKind::Pick { .. });
    machine[symbol].term.as_ref().is_some_and(|body| body.any(is_pick))
}

fn refusal(machine: &Machine, symbol: SymbolId, message: String) -> Fault {
    let fault = Fault::new(FaultCode::Unanswered, message)
        .at(machine.focus(machine[symbol].node), "declared here");
    Fault { question: Some(Location { symbol, args: Vec::new() }), ..fault }
}

/// `why` goes on from "its type".
pub(crate) fn unbounded(machine: &Machine, symbol: SymbolId, why: &str) -> Fault {
    let name = &machine[symbol].name;
    let message = format!(
        "the answers of the external `{name}` cannot all be tried: its type {why}. Declare it `Bool`, \
         or with an enum or a `type` such as `type Small = 0..3`; give it a body such as \
         `= pick(0..3)`; or fix its answer with `--set {name}=TERM`"
    );
    refusal(machine, symbol, message)
}

pub(crate) fn unbounded_parameter(machine: &Machine, symbol: SymbolId, parameter: &str) -> Fault {
    let message = format!(
        "a property or a `fair` reads the external `{}`, so all its answers are part of the state. \
         For that, {parameter} needs a finite type that has every argument: `Bool`, an enum, a `type` or a domain",
        machine[symbol].name
    );
    Fault { code: FaultCode::NotRunnable, ..refusal(machine, symbol, message) }
}
