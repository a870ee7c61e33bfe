//! Writes terms, with no more parentheses than the grammar and the reader need.

use revasm_ir::value::Value;
use revasm_ir::{
    BinaryOp, Binder, Binding, Collection, LocalId, Quantifier, Term, TermKind, Type, UnaryOp,
};
use revasm_syntax::Level;

use super::printer::Printer;

/// The level of an operator, and the loosest that its left and right operands may have.
fn levels(operator: BinaryOp) -> (Level, Level, Level) {
    use BinaryOp::*;
    match operator {
        Implies => (Level::Implies, Level::Or, Level::Implies),
        Eq | Ne | Lt | Le | Gt | Ge | In | NotIn => (Level::Comparison, Level::Range, Level::Range),
        Range => (Level::Range, Level::Sum, Level::Sum),
        Add | Sub | Union => (Level::Sum, Level::Sum, Level::Product),
        Mul | Divide | Div | Mod | Intersect => (Level::Product, Level::Product, Level::Negation),
        Power => (Level::Power, Level::Atom, Level::Negation),
        Index => (Level::Atom, Level::Atom, Level::Quantifier),
    }
}

fn level(term: &Term) -> Level {
    match term.kind() {
        TermKind::Literal(value) if value.is_number() && term.node().is_generated() => {
            match value {
                _ if !value.is_integer() => Level::Product,
                _ if !value.is_nat() => Level::Negation,
                _ => Level::Atom,
            }
        }
        TermKind::Quantified(..) => Level::Quantifier,
        TermKind::Or(_) => Level::Or,
        TermKind::And(_) => Level::And,
        TermKind::Unary(UnaryOp::Not, _) => Level::Not,
        TermKind::Unary(UnaryOp::Negate, _) => Level::Negation,
        TermKind::Binary(operator, ..) => levels(*operator).0,
        TermKind::Literal(_)
        | TermKind::Local(_)
        | TermKind::Apply(..)
        | TermKind::Builtin(..)
        | TermKind::Pick { .. }
        | TermKind::Members(_)
        | TermKind::Enabled(..)
        | TermKind::Collection(..)
        | TermKind::Comprehension(..)
        | TermKind::If(..)
        | TermKind::Let(..)
        | TermKind::Error => Level::Atom,
    }
}

impl Printer<'_> {
    /// The term on one line.
    pub fn term(&mut self, term: &Term) -> String {
        self.fragment(&[term], Vec::new(), |printer| printer.any(term))
    }

    pub(super) fn any(&mut self, term: &Term) {
        self.operand(term, Level::Quantifier);
    }

    fn operand(&mut self, term: &Term, loosest: Level) {
        self.enclosed_if(level(term) < loosest, term);
    }

    /// A term for a place that is declared `ty`.
    ///
    /// Substitution can put a literal of another type there, in a branch that no run takes or where
    /// the type is not enforced. The checker refuses that unless it is between parentheses.
    pub(super) fn fitted(&mut self, term: &Term, ty: Option<Type>) {
        self.enclosed_if(ty.is_some_and(|ty| self.machine.is_misfit(term, ty)), term);
    }

    fn enclosed_if(&mut self, enclose: bool, term: &Term) {
        self.push(if enclose { "(" } else { "" });
        self.scoped(|printer| printer.bare(term));
        self.push(if enclose { ")" } else { "" });
    }

    fn bare(&mut self, term: &Term) {
        let machine = self.machine;
        match term.kind() {
            TermKind::Literal(value) => self.literal(value, term),
            TermKind::Local(id) => self.local(*id),
            TermKind::Apply(id, args) => {
                // The state may be read outside the types of its parameters.
                let symbol = &machine[*id];
                let checked = if symbol.kind.is_stored() { &[] } else { &symbol.params[..] };
                self.application(&symbol.name, checked, args);
            }
            TermKind::Builtin(builtin, args) => self.application(builtin.name(), &[], args),
            TermKind::Pick { from, .. } => {
                self.application("pick", &[], std::slice::from_ref(from))
            }
            TermKind::Enabled(rule, args) => {
                let params: Vec<_> = machine.principal_params(*rule).collect();
                self.push("enabled(");
                self.application(&machine[*rule].name, &params, args);
                self.push(")");
            }
            TermKind::Members(id) => self.push(&machine[*id].name),
            TermKind::Unary(UnaryOp::Not, operand) => {
                self.sign("not");
                self.push(if self.spelling.get("not") == "not" { " " } else { "" });
                // `not a < b` is right, but is easily misread.
                self.operand(operand, Level::Range);
            }
            TermKind::Unary(UnaryOp::Negate, operand) => {
                self.sign("-");
                self.operand(operand, Level::Power);
            }
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            TermKind::And(operands) => self.chain("and", operands),
            TermKind::Or(operands) => self.chain("or", operands),
            TermKind::Collection(Collection::Set, elements) if elements.is_empty() => {
                self.sign("{}")
            }
            TermKind::Collection(kind, elements) => {
                self.bracketed(*kind, |printer| printer.separated(elements, Self::any))
            }
            TermKind::Comprehension(kind, element, binders) => self.bracketed(*kind, |printer| {
                printer.bind(binders.each.iter().map(|binder| binder.local));
                printer.operand(element, Level::Implies);
                printer.infix("for");
                printer.binders(&binders.each, "with", binders.filter.as_ref());
            }),
            TermKind::Quantified(quantifier, binders, body) => {
                let (keyword, before_body) = match quantifier {
                    Quantifier::Forall => ("forall ", "holds"),
                    Quantifier::Exists => ("exists ", "with"),
                };
                self.push(keyword);
                self.bind(binders.iter().map(|binder| binder.local));
                self.binders(binders, before_body, Some(body));
            }
            TermKind::If(arms, otherwise) => self.conditional(arms, otherwise),
            TermKind::Let(bindings, body) => {
                self.bindings(bindings);
                self.push(" ");
                self.any(body);
                self.push(" end");
            }
            TermKind::Error => self.push(machine.text(term.node())),
        }
    }

    /// A number or a string keeps the form that the user gave it.
    fn literal(&mut self, value: &Value, term: &Term) {
        match value {
            Value::Nil => self.sign("nil"),
            Value::Bool(truth) => self.sign(if *truth { "true" } else { "false" }),
            _ if term.node().is_generated() => self.push(&value.display(self.machine).to_string()),
            _ => self.push(self.machine.text(term.node())),
        }
    }

    fn binary(&mut self, operator: BinaryOp, left: &Term, right: &Term) {
        let (_, left_level, right_level) = levels(operator);
        self.operand(left, left_level);
        match operator {
            BinaryOp::Index => self.push("["),
            BinaryOp::Range | BinaryOp::Power => self.sign(operator.text()),
            _ => self.infix(operator.text()),
        }
        self.operand(right, right_level);
        self.push(if operator == BinaryOp::Index { "]" } else { "" });
    }

    /// `and` within `or` needs no parentheses, but reads better with them.
    fn chain(&mut self, connective: &str, operands: &[Term]) {
        for (index, operand) in operands.iter().enumerate() {
            if index > 0 {
                self.infix(connective);
            }
            self.operand(operand, Level::Not);
        }
    }

    fn conditional(&mut self, arms: &[(Term, Term)], otherwise: &Term) {
        for (index, (guard, result)) in arms.iter().enumerate() {
            self.push(if index == 0 { "if " } else { " elseif " });
            self.any(guard);
            self.push(" then ");
            self.any(result);
        }
        self.push(" else ");
        self.any(otherwise);
        self.push(" end");
    }

    /// `checked` are the parameters whose types the checker compares the arguments with.
    pub(super) fn application(&mut self, name: &str, checked: &[LocalId], args: &[Term]) {
        self.push(name);
        if !args.is_empty() {
            self.push("(");
            self.separated(args.iter().enumerate(), |printer, (index, argument)| {
                let ty = checked.get(index).and_then(|&param| printer.machine[param].ty);
                printer.fitted(argument, ty);
            });
            self.push(")");
        }
    }

    fn bracketed(&mut self, kind: Collection, inside: impl FnOnce(&mut Self)) {
        let (open, close) = if kind == Collection::Set { ("{", "}") } else { ("[", "]") };
        self.push(open);
        inside(self);
        self.push(close);
    }

    /// `x in S, y in T with φ`, for locals that are bound already.
    pub(super) fn binders(&mut self, binders: &[Binder], word: &str, condition: Option<&Term>) {
        self.separated(binders, |printer, binder| {
            printer.local(binder.local);
            printer.infix("in");
            printer.operand(&binder.domain, Level::Range);
        });
        if let Some(condition) = condition {
            self.infix(word);
            self.any(condition);
        }
    }

    /// `let x = t, y = u do`
    pub(super) fn bindings(&mut self, bindings: &[Binding]) {
        self.push("let ");
        self.bind(bindings.iter().map(|binding| binding.local));
        self.separated(bindings, |printer, binding| {
            printer.local(binding.local);
            printer.push(" = ");
            printer.any(&binding.value);
        });
        self.push(" do");
    }
}
