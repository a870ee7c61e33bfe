//! Writes terms, with no more parentheses than the grammar and the reader need.

use revasm_syntax::Level;
use revasm_syntax::SyntaxKind::{self, *};

use super::names::numbered;
use super::{Line, Printer};
use revasm_ir::value::Value;
use revasm_ir::{
    BinaryOp, Binder, Binding, Collection, LocalId, Quantifier, Term, TermKind, UnaryOp,
};

/// The levels of an operator, and the loosest that its left and right operands may have.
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

fn sign(operator: BinaryOp) -> SyntaxKind {
    revasm_syntax::lex(operator.text())[0].kind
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
        _ => Level::Atom,
    }
}

impl Printer<'_> {
    pub fn term(&mut self, term: &Term) -> Line {
        self.free.clear();
        self.note_free_locals(term, &mut Vec::new());
        self.write(term, Level::Quantifier);
        self.finish()
    }

    pub(super) fn finish(&mut self) -> Line {
        std::mem::take(&mut self.line)
    }

    pub(super) fn text(&mut self, text: &str) {
        self.line.text.push_str(text);
    }

    pub(super) fn sign(&mut self, kind: SyntaxKind) {
        self.line.text.push_str(self.spelling.get(kind));
    }

    /// A space at which the line may be broken.
    pub(super) fn gap(&mut self) {
        self.line.breaks.push((self.line.text.len(), self.depth));
        self.text(" ");
    }

    /// A word or a sign with a space on each side, which may begin a line.
    pub(super) fn infix(&mut self, kind: SyntaxKind) {
        self.gap();
        self.sign(kind);
        self.text(" ");
    }

    pub(super) fn write(&mut self, term: &Term, loosest: Level) {
        let enclose = level(term) < loosest;
        self.depth += 1;
        self.text(if enclose { "(" } else { "" });
        let outer = self.bound.len();
        self.bare(term);
        self.bound.truncate(outer);
        self.text(if enclose { ")" } else { "" });
        self.depth -= 1;
    }

    fn bare(&mut self, term: &Term) {
        let machine = self.names.machine;
        match term.kind() {
            TermKind::Literal(value) => self.literal(value, term),
            TermKind::Local(id) => {
                let renamed = self.bound.iter().rev().find(|(bound, _)| bound == id);
                self.line
                    .text
                    .push_str(renamed.map_or_else(|| self.names.local(*id), |(_, name)| name));
            }
            TermKind::Apply(symbol, args) => self.call(self.names.symbol(*symbol), args),
            TermKind::Builtin(builtin, args) => self.call(builtin.name(), args),
            TermKind::Pick { from, .. } => self.call("pick", std::slice::from_ref(from)),
            TermKind::Members(id) => self.text(&machine[*id].name),
            TermKind::Unary(UnaryOp::Not, operand) => {
                self.sign(NOT_KW);
                self.text(if self.spelling.get(NOT_KW) == "not" { " " } else { "" });
                // `not a < b` is right, but is easily misread.
                self.write(operand, Level::Range);
            }
            TermKind::Unary(UnaryOp::Negate, operand) => {
                self.sign(MINUS);
                self.write(operand, Level::Power);
            }
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            TermKind::And(operands) => self.chain(AND_KW, operands),
            TermKind::Or(operands) => self.chain(OR_KW, operands),
            TermKind::Collection(Collection::Set, elements) if elements.is_empty() => {
                self.sign(EMPTY_SET)
            }
            TermKind::Collection(kind, elements) => {
                self.bracketed(*kind, |printer| printer.list(elements))
            }
            TermKind::Comprehension(kind, element, binders) => self.bracketed(*kind, |printer| {
                printer.bind(binders.each.iter().map(|binder| binder.local));
                printer.write(element, Level::Implies);
                printer.infix(FOR_KW);
                printer.binders(&binders.each, binders.filter.as_ref(), WITH_KW);
            }),
            TermKind::Quantified(quantifier, binders, body) => {
                let (keyword, before_body) = if *quantifier == Quantifier::Forall {
                    ("forall ", HOLDS_KW)
                } else {
                    ("exists ", WITH_KW)
                };
                self.text(keyword);
                self.bind(binders.iter().map(|binder| binder.local));
                self.binders(binders, Some(body), before_body);
            }
            TermKind::If(arms, otherwise) => self.conditional(arms, otherwise),
            TermKind::Let(bindings, body) => {
                self.bindings(bindings);
                self.gap();
                self.write(body, Level::Quantifier);
                self.text(" end");
            }
            TermKind::Error => self.text(&self.source[self.names.machine.range(term.node())]),
        }
    }

    /// A number or a string keeps the form that the user gave it.
    fn literal(&mut self, value: &Value, term: &Term) {
        match value {
            Value::Nil => self.sign(NIL_KW),
            Value::Bool(truth) => self.sign(if *truth { TRUE_KW } else { FALSE_KW }),
            _ if !term.node().is_generated() => {
                self.text(&self.source[self.names.machine.range(term.node())])
            }
            _ => self.text(&value.display(self.names.machine).to_string()),
        }
    }

    fn binary(&mut self, operator: BinaryOp, left: &Term, right: &Term) {
        let (_, left_level, right_level) = levels(operator);
        self.write(left, left_level);
        match operator {
            BinaryOp::Index | BinaryOp::Range | BinaryOp::Power => self.sign(sign(operator)),
            _ => self.infix(sign(operator)),
        }
        self.write(right, right_level);
        self.text(if operator == BinaryOp::Index { "]" } else { "" });
    }

    /// `and` within `or` needs no parentheses, but reads better with them.
    fn chain(&mut self, connective: SyntaxKind, operands: &[Term]) {
        for (index, operand) in operands.iter().enumerate() {
            if index > 0 {
                self.infix(connective);
            }
            self.write(operand, Level::Not);
        }
    }

    fn conditional(&mut self, arms: &[(Term, Term)], otherwise: &Term) {
        for (index, (guard, result)) in arms.iter().enumerate() {
            if index == 0 {
                self.text("if ")
            } else {
                self.infix(ELSEIF_KW)
            }
            self.write(guard, Level::Quantifier);
            self.depth += 1;
            self.infix(THEN_KW);
            self.write(result, Level::Quantifier);
            self.depth -= 1;
        }
        self.infix(ELSE_KW);
        self.write(otherwise, Level::Quantifier);
        self.text(" end");
    }

    pub(super) fn call(&mut self, name: &str, args: &[Term]) {
        self.text(name);
        if !args.is_empty() {
            self.text("(");
            self.list(args);
            self.text(")");
        }
    }

    fn bracketed(&mut self, kind: Collection, inside: impl FnOnce(&mut Self)) {
        let (open, close) = if kind == Collection::Set { ("{", "}") } else { ("[", "]") };
        self.text(open);
        inside(self);
        self.text(close);
    }

    fn separate(&mut self, index: usize) {
        if index > 0 {
            self.text(",");
            self.gap();
        }
    }

    fn list(&mut self, terms: &[Term]) {
        for (index, term) in terms.iter().enumerate() {
            self.separate(index);
            self.write(term, Level::Quantifier);
        }
    }

    /// Notes the locals that `term` takes from the place where it will stand.
    pub(super) fn note_free_locals(&mut self, term: &Term, inner: &mut Vec<LocalId>) {
        let outer = inner.len();
        term.walk(&mut |part| match part.kind() {
            TermKind::Local(id) if !inner.contains(id) && !self.free.contains(id) => {
                self.free.push(*id)
            }
            kind => inner.extend(kind.bound_locals()),
        });
        inner.truncate(outer);
    }

    /// Gives each local a name that hides nothing which the text in its scope could mean.
    pub(super) fn bind(&mut self, locals: impl Iterator<Item = LocalId>) {
        for local in locals {
            let (names, wanted) = (self.names, self.names.local(local));
            let is_generated = local.index() >= names.machine.locals.len();
            let name = numbered(wanted, |name| {
                let is_free = |&free: &LocalId| {
                    free != local
                        && names.local(free) == name
                        && self.bound.iter().all(|it| it.0 != free)
                };
                (names.is_global(name) && !(is_generated && name == wanted))
                    || self.free.iter().any(is_free)
                    || self.bound.iter().any(|(_, bound)| bound == name)
            });
            self.bound.push((local, name));
        }
    }

    pub(super) fn binders(
        &mut self,
        binders: &[Binder],
        condition: Option<&Term>,
        before_condition: SyntaxKind,
    ) {
        for (index, binder) in binders.iter().enumerate() {
            self.separate(index);
            self.bare(&Term::local(binder.local));
            self.text(" ");
            self.sign(IN_KW);
            self.text(" ");
            self.write(&binder.domain, Level::Range);
        }
        if let Some(condition) = condition {
            self.infix(before_condition);
            self.write(condition, Level::Quantifier);
        }
    }

    /// `let x = t, y = u do`
    pub(super) fn bindings(&mut self, bindings: &[Binding]) {
        self.text("let ");
        self.bind(bindings.iter().map(|binding| binding.local));
        for (index, binding) in bindings.iter().enumerate() {
            self.separate(index);
            self.bare(&Term::local(binding.local));
            self.text(" = ");
            self.write(&binding.value, Level::Quantifier);
        }
        self.text(" do");
    }
}
