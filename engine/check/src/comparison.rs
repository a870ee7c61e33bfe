//! Compares the machine that the reversifier meant with the one that its text reads as, and a used
//! rule with its copy.
//!
//! They may differ in the ids of declarations, which are matched by name; in the names and ids of
//! bound variables; and in how a constant is spelled, since `-1/2` reads as three operations.

use revasm_ir::value::{self, Value};
use revasm_ir::{
    BinaryOp, Binder, Binders, Binding, Collection, Definition, LocalId, Machine, NamedRule, Rule,
    RuleKind, Section, SymbolId, Term, TermKind, UnaryOp,
};
use rustc_hash::FxHashMap;

/// The name of the first declaration that differs, if one does.
pub fn first_difference(meant: &Machine, read: &Machine) -> Option<String> {
    let mut comparison =
        Comparison { meant, read, locals: FxHashMap::default(), in_inverse: false };
    let counts =
        |it: &Machine| [it.symbols.len(), it.rules.len(), it.invariants.len(), it.tests.len()];
    if counts(meant) != counts(read) {
        return Some("the list of declarations".to_owned());
    }
    for id in meant.symbol_ids().filter(|&id| meant[id].node.is_generated()) {
        if !comparison.declaration(id) {
            return Some(format!("`{}`", meant[id].name));
        }
    }
    for rule in &meant.rules {
        comparison.in_inverse = rule.only_inverse_reaches;
        let is_same = matches!(read.names.get(&rule.name), Some(&Definition::Rule(id))
            if comparison.params(&rule.params, &read[id].params)
                && comparison.block(&rule.body, &read[id].body));
        if !is_same {
            return Some(format!("the rule `{}`", rule.name));
        }
    }
    comparison.in_inverse = false;
    if !meant
        .exec_bodies()
        .zip(read.exec_bodies())
        .all(|(meant, read)| comparison.block(meant, read))
    {
        return Some("an `exec`".to_owned());
    }
    let sections = [
        ("init", &meant.init, &read.init),
        ("program", &meant.program, &read.program),
        ("inverse", &meant.inverse, &read.inverse),
    ];
    sections.into_iter().find_map(|(keyword, meant, read)| {
        comparison.in_inverse = keyword == "inverse";
        let same = |meant: &Section, read: &Section| comparison.block(&meant.body, &read.body);
        (!all(meant.as_slice(), read.as_slice(), same)).then(|| format!("`{keyword}`"))
    })
}

/// Whether two rules of one machine differ in no more than layout and bound names.
pub(crate) fn is_same_rule(machine: &Machine, a: &NamedRule, b: &NamedRule) -> bool {
    let mut comparison = Comparison {
        meant: machine,
        read: machine,
        locals: FxHashMap::default(),
        in_inverse: false,
    };
    comparison.params(&a.params, &b.params) && comparison.block(&a.body, &b.body)
}

/// Each method takes a part of the machine that was meant, then that of the one that was read.
struct Comparison<'a> {
    meant: &'a Machine,
    read: &'a Machine,
    /// The binders met so far. Each has an id of its own, so no scopes are needed.
    locals: FxHashMap<LocalId, LocalId>,
    /// There, it does not matter which rules count as bookkeeping.
    in_inverse: bool,
}

fn all<T>(meant: &[T], read: &[T], mut same: impl FnMut(&T, &T) -> bool) -> bool {
    meant.len() == read.len() && meant.iter().zip(read).all(|(meant, read)| same(meant, read))
}

impl Comparison<'_> {
    fn declaration(&mut self, id: SymbolId) -> bool {
        let meant = &self.meant[id];
        let Some(&Definition::Symbol(id)) = self.read.names.get(&meant.name) else { return false };
        let read = &self.read[id];
        (meant.kind, meant.ty) == (read.kind, read.ty)
            && self.params(&meant.params, &read.params)
            && self.terms(meant.term.as_slice(), read.term.as_slice())
    }

    fn params(&mut self, meant: &[LocalId], read: &[LocalId]) -> bool {
        all(meant, read, |&meant, &read| {
            self.locals.insert(meant, read);
            let (meant, read) = (&self.meant[meant], &self.read[read]);
            (meant.ancillary, meant.ty) == (read.ancillary, read.ty)
        })
    }

    fn block(&mut self, meant: &[Rule], read: &[Rule]) -> bool {
        all(meant, read, |meant, read| {
            let strips_alike =
                (meant.bookkeeping, meant.scaffold) == (read.bookkeeping, read.scaffold);
            (self.in_inverse || strips_alike)
                && self.head(meant, &read.kind)
                && meant.blocks().zip(read.blocks()).all(|(meant, read)| self.block(meant, read))
        })
    }

    /// All of a rule but its blocks.
    fn head(&mut self, meant: &Rule, read: &RuleKind) -> bool {
        match &meant.kind {
            RuleKind::Assign(it) => matches!(read, RuleKind::Assign(other)
                if self.meant[it.symbol].name == self.read[other.symbol].name
                    && self.terms(&it.args, &other.args)
                    && self.term(&it.value, &other.value)),
            RuleKind::If(arms) => matches!(read, RuleKind::If(others)
                if all(arms, others, |arm, other| self.terms(arm.guard.as_slice(), other.guard.as_slice()))),
            RuleKind::Skip => matches!(read, RuleKind::Skip),
            RuleKind::Assert(it) => matches!(read, RuleKind::Assert(other) if self.term(it, other)),
            RuleKind::Par(_) => matches!(read, RuleKind::Par(_)),
            RuleKind::Seq(_) => matches!(read, RuleKind::Seq(_)),
            RuleKind::Let { bindings, .. } => matches!(read, RuleKind::Let { bindings: others, .. }
                if self.bindings(bindings, others)),
            RuleKind::Forall { binders, .. } => {
                matches!(read, RuleKind::Forall { binders: others, .. }
                if self.filtered_binders(binders, others))
            }
            RuleKind::Choose { binders, salt, .. } => {
                matches!(read, RuleKind::Choose { binders: others, salt: other_salt, .. }
                    if salt == other_salt && self.filtered_binders(binders, others))
            }
            // An undo rule makes no choice, so the salt of its calls has no effect.
            RuleKind::Call { rule, args, salt } => {
                matches!(read, RuleKind::Call { rule: other, args: others, salt: other_salt }
                    if self.meant[*rule].name == self.read[*other].name
                        && (self.in_inverse || salt == other_salt)
                        && self.terms(args, others))
            }
            RuleKind::While { condition, .. } => {
                matches!(read, RuleKind::While { condition: other, .. } if self.term(condition, other))
            }
            RuleKind::Extend { domain, locals, .. } => {
                matches!(read, RuleKind::Extend { domain: other, locals: others, .. }
                    if domain == other && self.params(locals, others))
            }
            RuleKind::Retract(it) => {
                matches!(read, RuleKind::Retract(other) if self.term(it, other))
            }
            RuleKind::Error => false,
        }
    }

    fn terms(&mut self, meant: &[Term], read: &[Term]) -> bool {
        all(meant, read, |meant, read| self.term(meant, read))
    }

    fn term(&mut self, meant: &Term, read_term: &Term) -> bool {
        let read = read_term.kind();
        match meant.kind() {
            TermKind::Literal(value) => constant(read_term).as_ref() == Some(value),
            TermKind::Local(id) => matches!(read, TermKind::Local(other)
                if self.locals.get(id) == Some(other)),
            TermKind::Apply(id, args) => matches!(read, TermKind::Apply(other, others)
                if self.meant[*id].name == self.read[*other].name && self.terms(args, others)),
            TermKind::Builtin(builtin, args) => matches!(read, TermKind::Builtin(other, others)
                if builtin == other && self.terms(args, others)),
            TermKind::Pick { from, salt } => {
                matches!(read, TermKind::Pick { from: other, salt: other_salt }
                if salt == other_salt && self.term(from, other))
            }
            TermKind::Enabled(rule, args) => matches!(read, TermKind::Enabled(other, others)
                if self.meant[*rule].name == self.read[*other].name && self.terms(args, others)),
            TermKind::Members(_) => meant.kind() == read,
            TermKind::Unary(operator, operand) => {
                matches!(read, TermKind::Unary(other_operator, other)
                if operator == other_operator && self.term(operand, other))
            }
            TermKind::Binary(operator, left, right) => matches!(read, TermKind::Binary(other, a, b)
                if operator == other && self.term(left, a) && self.term(right, b)),
            TermKind::And(operands) => {
                matches!(read, TermKind::And(others) if self.terms(operands, others))
            }
            TermKind::Or(operands) => {
                matches!(read, TermKind::Or(others) if self.terms(operands, others))
            }
            TermKind::Collection(kind, elements) => {
                matches!(read, TermKind::Collection(other, others)
                if kind == other && self.terms(elements, others))
            }
            TermKind::Comprehension(kind, element, binders) => {
                matches!(read, TermKind::Comprehension(other_kind, other, others)
                    if kind == other_kind && self.filtered_binders(binders, others) && self.term(element, other))
            }
            TermKind::Quantified(quantifier, binders, body) => {
                matches!(read, TermKind::Quantified(other_quantifier, others, other)
                    if quantifier == other_quantifier && self.binders(binders, others) && self.term(body, other))
            }
            TermKind::If(arms, otherwise) => matches!(read, TermKind::If(others, other)
                if all(arms, others, |a, b| self.term(&a.0, &b.0) && self.term(&a.1, &b.1))
                    && self.term(otherwise, other)),
            TermKind::Let(bindings, body) => matches!(read, TermKind::Let(others, other)
                if self.bindings(bindings, others) && self.term(body, other)),
            TermKind::Error => false,
        }
    }

    fn binders(&mut self, meant: &[Binder], read: &[Binder]) -> bool {
        all(meant, read, |meant, read| {
            self.locals.insert(meant.local, read.local);
            self.term(&meant.domain, &read.domain)
        })
    }

    fn filtered_binders(&mut self, meant: &Binders, read: &Binders) -> bool {
        self.binders(&meant.each, &read.each)
            && self.terms(meant.filter.as_slice(), read.filter.as_slice())
    }

    fn bindings(&mut self, meant: &[Binding], read: &[Binding]) -> bool {
        all(meant, read, |meant, read| {
            self.locals.insert(meant.local, read.local);
            self.term(&meant.value, &read.value)
        })
    }
}

/// The value whose canonical text `term` is.
fn constant(term: &Term) -> Option<Value> {
    if let TermKind::Unary(UnaryOp::Negate, operand) = term.kind() {
        value::unary(UnaryOp::Negate, &constant(operand)?).ok()
    } else if let Some((BinaryOp::Divide, top, bottom)) = term.as_binary() {
        value::binary(BinaryOp::Divide, &constant(top)?, &constant(bottom)?).ok()
    } else if let TermKind::Collection(kind, elements) = term.kind() {
        let elements = elements.iter().map(constant).collect::<Option<_>>()?;
        if *kind == Collection::Set { Value::set(elements) } else { Value::list(elements) }.ok()
    } else {
        term.as_literal().cloned()
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::Analysis;

    use super::first_difference;

    fn difference(meant: &str, read: &str) -> Option<String> {
        let [meant, read] = [meant, read].map(|rules| {
            let vocabulary = "dynamic x dynamic y ancillary old(i) rule r(a) x := a end";
            let analysis = Analysis::new(format!("{vocabulary} program {rules} end"));
            assert_eq!(analysis.first_error(), None);
            analysis
        });
        first_difference(meant.machine(), read.machine())
    }

    #[test]
    fn bound_names_and_layout_do_not_matter() {
        let meant = "forall i in 1..2 do let j = i do x := j end end";
        assert_eq!(difference(meant, "forall j in (1..2) do\nlet i = j do x := i end end"), None);
    }

    #[test]
    fn everything_else_does() {
        for (meant, read) in [
            ("let z = 0 do x := y end", "let y = 0 do x := y end"),
            ("let i = 0, j = 1 do x := i end", "let i = 0, i = 1 do x := i end"),
            ("x := 1 || y := 2", "y := 2 || x := 1"),
            ("x := 1 || y := 2", "x := 1"),
            ("x := (1 - y) - 2", "x := 1 - (y - 2)"),
            ("x := -1", "x := 1"),
            ("if x = 1 then y := 1 end", "if x = 1 then y := 1 else skip end"),
            ("seq x := 1; y := 1 end", "par x := 1 || y := 1 end"),
            ("seq /* ancillary */ x := 1; old(1) := 1 end", "seq x := 1; old(1) := 1 end"),
            ("forall i in x with i > 0 do r(i) end", "forall i in x do r(i) end"),
            ("x := {i for i in y}", "x := [i for i in y]"),
        ] {
            assert_eq!(difference(meant, read).as_deref(), Some("`program`"), "{meant}");
        }
    }
}
