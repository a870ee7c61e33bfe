//! Checks the sets of declared `type`s, and writes the defaults that come from them.

use revasm_ir::{
    BaseType, BinaryOp, Binder, Binders, Collection, Local, LocalKind, Machine, NodeId, SymbolId,
    Term, TermKind, Type,
};
use revasm_logic::{Facts, Kinds, Outcomes, Types};
use revasm_syntax::{Diagnostic, DiagnosticCode};

/// Gives each stored symbol of a declared type, if it has no default, the type's least element.
pub(crate) fn add_defaults(machine: &mut Machine) {
    for id in machine.symbol_ids() {
        let symbol = &machine[id];
        if let Some(Type { base: BaseType::Named(set), optional: false }) = symbol.ty
            && symbol.kind.is_stored()
            && symbol.term.is_none()
        {
            machine.symbols[id].term = Some(least_element(machine, set));
        }
    }
}

/// The start of a range, or else `[x for x in T][0]`.
fn least_element(machine: &mut Machine, set: SymbolId) -> Term {
    if let Some((BinaryOp::Range, low, _)) = machine[set].term.as_ref().and_then(Term::as_binary) {
        return low.clone();
    }
    let local = machine.locals.push(Local {
        name: "element".to_owned(),
        node: NodeId::GENERATED,
        kind: LocalKind::Unnamed,
        hides: None,
        ty: None,
        relational: false,
        ancillary: false,
    });
    let each = vec![Binder { local, domain: Term::apply(set, Vec::new()), hidden: false }];
    let all = TermKind::Comprehension(
        Collection::List,
        Term::local(local),
        Binders { each, filter: None },
    );
    Term::binary(BinaryOp::Index, &all.into(), &Term::int(0))
}

/// Reports a `type` whose term is certainly no set, or empty. A run checks the others as it starts.
pub(crate) fn check(machine: &Machine, diagnostics: &mut Vec<Diagnostic>) {
    if machine.symbols.iter().all(|symbol| symbol.type_definition().is_none()) {
        return;
    }
    let types = Types::new(machine);
    let facts = Facts::new(&types);
    for symbol in &machine.symbols {
        let Some(set) = symbol.type_definition() else { continue };
        let is_empty = if let Some((BinaryOp::Range, low, high)) = set.as_binary() {
            facts.outcomes(low, high) == Outcomes::GREATER
        } else {
            matches!(set.kind(), TermKind::Collection(_, elements) if elements.is_empty())
        };
        let fault = match facts.kinds(set).may_be(Kinds::SET) {
            false => "is no set",
            true if is_empty => "is empty",
            true => continue,
        };
        let message = format!("the type `{}` needs a set of values, but this {fault}", symbol.name);
        let error = Diagnostic::error(DiagnosticCode::Type, machine.place(set.node()), message);
        diagnostics
            .push(error.with_hint("write a range such as `0..9`, or a set such as `{1, 2, 4}`"));
    }
}
