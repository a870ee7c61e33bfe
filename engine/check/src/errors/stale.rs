//! The `stale` error: an `ancillary rule` must be a used rule, with nothing added but bookkeeping.

use revasm_ir::value::Value;
use revasm_ir::{Block, Definition, Machine, NamedRule, Rule, RuleKind, Term};
use revasm_syntax::ast::Declaration;
use revasm_syntax::{Diagnostic, DiagnosticCode, Place};

use crate::comparison::is_same_rule;
use crate::modules::joined::Item;

const HINT: &str = "reversify this file again, or strip it";

/// Needs the marks of bookkeeping, and must come before any salts are given.
pub(crate) fn check(machine: &Machine, items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    let stale = |place, message: String| {
        Diagnostic::error(DiagnosticCode::Stale, place, message).with_hint(HINT)
    };
    for item in items {
        if let Declaration::Rule(rule) = &item.declaration
            && let Some(name) = rule.name().filter(|_| rule.ancillary().is_some())
            && !matches!(machine.lookup(name.text()), Some(Definition::Rule(id)) if machine.originals.contains_key(&id))
        {
            let message = format!("this is a copy of `{name}`, but no used file has such a rule");
            diagnostics.push(stale(Place::in_root(name.text_range()), message));
        }
    }
    for (&id, original) in &machine.originals {
        let declaration = machine.place(original.node);
        if diagnostics.iter().any(|error| declaration.contains(error.place())) {
            continue;
        }
        let copy = &machine[id];
        let principal = NamedRule {
            params: machine.principal_params(id).collect(),
            body: principal_part(machine, &copy.body),
            ..copy.clone()
        };
        if !is_same_rule(machine, original, &principal) {
            let file = &machine.places.files[declaration.file].name;
            let message = format!("this copy of `{}` is no longer the rule in {file}", copy.name);
            let mut error = stale(machine.focus(copy.node), message)
                .with_related(machine.focus(original.node), "the rule as it is now");
            // What else is wrong in the copy has the same cure, so it is no error of its own.
            let inside =
                diagnostics.extract_if(.., |it| machine.place(copy.node).contains(it.place()));
            error.related.extend(inside.map(|it| (it.place(), it.message)));
            diagnostics.push(error);
        }
    }
}

/// What `strip` would leave of a block. A key is `nil`, as it is in a module's own calls.
fn principal_part(machine: &Machine, block: &[Rule]) -> Block {
    let mut principal = Block::new();
    for rule in block.iter().filter(|rule| !rule.bookkeeping) {
        if rule.scaffold {
            principal.extend(rule.blocks().flat_map(|inner| principal_part(machine, inner)));
            continue;
        }
        let mut rule = rule.clone();
        if let RuleKind::If(arms) = &mut rule.kind {
            arms.pop_if(|arm| {
                arm.guard.is_none()
                    && !arm.body.is_empty()
                    && arm.body.iter().all(|it| it.bookkeeping)
            });
        } else if let RuleKind::Call { rule: callee, args, .. } = &mut rule.kind {
            let keys = args.iter_mut().zip(&machine[*callee].params);
            keys.filter(|(_, param)| machine[**param].ancillary)
                .for_each(|(key, _)| *key = Term::literal(Value::Nil));
        }
        rule.blocks_mut().for_each(|inner| *inner = principal_part(machine, inner));
        principal.push(rule);
    }
    principal
}
