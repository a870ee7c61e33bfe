//! The `type` warning: any value that cannot fit, beyond the few cases that are errors.

use revasm_ir::value::Value;
use revasm_ir::{BaseType, BinaryOp, LocalId, Rule, RuleKind, SymbolId, Term, TermKind, Type};
use revasm_logic::{Facts, Types};
use revasm_syntax::{Diagnostic, DiagnosticCode};

pub(super) fn check_declarations(types: &Types, found: &mut Vec<Diagnostic>) {
    let facts = Facts::new(types);
    for id in types.machine.symbol_ids() {
        if let Some(term) = &types.machine[id].term {
            check_value(&facts, id, term, found);
            check_applications(&facts, term, found);
        }
    }
}

pub(super) fn check_rule(facts: &Facts, rule: &Rule, found: &mut Vec<Diagnostic>) {
    let machine = facts.types.machine;
    match &rule.kind {
        RuleKind::Assign(assignment) => {
            check_arguments(facts, &machine[assignment.symbol].params, &assignment.args, found);
            check_value(facts, assignment.symbol, &assignment.value, found);
        }
        RuleKind::Call { rule, args, .. } => {
            check_arguments(facts, &machine[*rule].params, args, found)
        }
        RuleKind::If(_)
        | RuleKind::Skip
        | RuleKind::Assert(_)
        | RuleKind::Par(_)
        | RuleKind::Seq(_)
        | RuleKind::Let { .. }
        | RuleKind::Forall { .. }
        | RuleKind::While { .. }
        | RuleKind::Extend { .. }
        | RuleKind::Retract(_)
        | RuleKind::Error
        | RuleKind::Choose { .. } => {}
    }
    if !rule.scaffold {
        rule.each_term(|term| check_applications(facts, term, found));
    }
}

fn check_applications(facts: &Facts, term: &Term, found: &mut Vec<Diagnostic>) {
    term.walk(&mut |part| {
        if let TermKind::Apply(id, args) = part.kind() {
            check_arguments(facts, &facts.types.machine[*id].params, args, found);
        }
    });
}

fn check_value(facts: &Facts, id: SymbolId, term: &Term, found: &mut Vec<Diagnostic>) {
    let symbol = &facts.types.machine[id];
    if let Some(ty) = symbol.ty.filter(|&ty| cannot_fit(facts, term, ty)) {
        found.push(
            warning(facts, term, &format!("the value of `{}`", symbol.name), ty)
                .with_related(facts.types.machine.focus(symbol.node), "declared here"),
        );
    }
}

fn check_arguments(facts: &Facts, params: &[LocalId], args: &[Term], found: &mut Vec<Diagnostic>) {
    for (&param, term) in params.iter().zip(args) {
        let param = &facts.types.machine[param];
        if let Some(ty) = param.ty.filter(|&ty| cannot_fit(facts, term, ty)) {
            found.push(
                warning(facts, term, &format!("the argument for `{}`", param.name), ty)
                    .with_related(facts.types.machine.focus(param.node), "declared here"),
            );
        }
    }
}

fn cannot_fit(facts: &Facts, term: &Term, ty: Type) -> bool {
    let machine = facts.types.machine;
    // A parameter's type is not enforced, but it is what the writer expects.
    let kinds = match term.as_local().and_then(|id| machine[id].ty) {
        Some(declared) => facts.types.kinds_of_type(Some(declared)),
        None => facts.kinds(term),
    };
    let is_outside = match (facts.constant(term), ty.base) {
        (Some(Value::Member(member)), BaseType::Enum(wanted)) => machine[member].owner != wanted,
        (Some(value), BaseType::Named(id)) if value != Value::Nil => {
            machine[id].term.as_ref().is_some_and(|set| is_never_in(facts, term, set))
        }
        _ => false,
    };
    ty != Type::BOOL && (is_outside || !kinds.may_be(facts.types.kinds_of_type(Some(ty))))
}

fn is_never_in(facts: &Facts, term: &Term, set: &Term) -> bool {
    let holds = |operator, left, right| facts.decide(&Term::binary(operator, left, right));
    match set.as_binary() {
        Some((BinaryOp::Range, low, high)) => {
            holds(BinaryOp::Lt, term, low) == Some(true)
                || holds(BinaryOp::Gt, term, high) == Some(true)
        }
        _ => holds(BinaryOp::In, term, set) == Some(false),
    }
}

fn warning(facts: &Facts, term: &Term, role: &str, ty: Type) -> Diagnostic {
    let ty = facts.types.machine.type_name(ty);
    Diagnostic::warning(
        DiagnosticCode::Type,
        facts.types.machine.place(term.node()),
        format!("{role} should be of type `{ty}`, which this term never is"),
    )
}
