//! Relational terms, as jumps.

use super::{Compiler, Label};
use crate::ir::{BinaryOp, Builtin, Quantifier, Term, TermKind, UnaryOp};
use crate::run::code::{Op, Switch, add};
use crate::value::Value;

/// Fewer guards than this are as quick to try in turn.
const MIN_CASES: usize = 3;

impl Compiler<'_> {
    /// Jumps to `target` if the term's truth is `when`, and otherwise goes on.
    pub(super) fn branch(&mut self, term: &Term, when: bool, target: Label) {
        self.scoped(term.range(), |this| match term.kind() {
            TermKind::Unary(UnaryOp::Not, operand) => this.branch(operand, !when, target),
            TermKind::And(operands) => {
                this.decided_by(false, when, target, |this, exit| {
                    operands.iter().for_each(|operand| this.branch(operand, false, exit));
                });
            }
            TermKind::Or(operands) => {
                this.decided_by(true, when, target, |this, exit| {
                    operands.iter().for_each(|operand| this.branch(operand, true, exit));
                });
            }
            TermKind::Binary(BinaryOp::Implies, premise, conclusion) => {
                this.decided_by(true, when, target, |this, exit| {
                    this.branch(premise, false, exit);
                    this.branch(conclusion, true, exit);
                });
            }
            TermKind::Quantified(quantifier, binders, body) => {
                let witness = *quantifier == Quantifier::Exists;
                this.decided_by(witness, when, target, |this, exit| {
                    this.for_each(binders, None, &mut |this| this.branch(body, witness, exit));
                });
            }
            TermKind::Binary(op @ (BinaryOp::In | BinaryOp::NotIn), element, collection) => {
                this.membership(element, collection, when == (*op == BinaryOp::In), target);
            }
            TermKind::Binary(op, a, b) if op.is_relational() => {
                let (a, b) = (this.value(a), this.value(b));
                this.emit(match op {
                    BinaryOp::Lt => Op::JumpLt { when, a, b, target },
                    BinaryOp::Le => Op::JumpLe { when, a, b, target },
                    BinaryOp::Gt => Op::JumpLt { when, a: b, b: a, target },
                    BinaryOp::Ge => Op::JumpLe { when, a: b, b: a, target },
                    _ => Op::JumpEq { when: when == (*op == BinaryOp::Eq), a, b, target },
                });
            }
            _ => {
                let a = this.value(term);
                match this.constant(a) {
                    Some(value) if value.is_true() == when => this.emit(Op::Jump { target }),
                    Some(_) => {}
                    None => this.emit(Op::JumpIf { when, a, target }),
                }
            }
        });
    }

    /// A term whose truth is `early` if `search` jumps to its label, and otherwise the opposite.
    fn decided_by(
        &mut self,
        early: bool,
        when: bool,
        target: Label,
        search: impl FnOnce(&mut Self, Label),
    ) {
        if early == when {
            return search(self, target);
        }
        let onward = self.label();
        search(self, onward);
        self.emit(Op::Jump { target });
        self.place(onward);
    }

    fn membership(&mut self, element: &Term, collection: &Term, when: bool, target: Label) {
        let (element, found) = (self.value(element), self.temporary());
        let TermKind::Binary(BinaryOp::Range, low, high) = collection.kind() else {
            let collection = self.value(collection);
            let a = self.binary(BinaryOp::In, element, collection, found);
            return self.emit(Op::JumpIf { when, a, target });
        };
        let (low, high) = (self.value(low), self.value(high));
        self.decided_by(false, when, target, |this, target| {
            this.emit(Op::JumpLe { when: false, a: low, b: element, target });
            this.emit(Op::JumpLe { when: false, a: element, b: high, target });
            for operand in [element, low, high] {
                if !this.constant(operand).is_some_and(Value::is_integer) {
                    let list = add(&mut this.code.lists, [operand].into());
                    this.emit(Op::Builtin { function: Builtin::Int, to: found, list });
                    this.emit(Op::JumpIf { when: false, a: found, target });
                }
            }
        });
    }

    /// Runs `arm` for the first guard that holds. A missing guard always does.
    pub(super) fn select(
        &mut self,
        guards: &[Option<&Term>],
        arm: &mut dyn FnMut(&mut Self, usize),
    ) {
        let done = self.label();
        let mut index = 0;
        while index < guards.len() {
            let next = self.label();
            let cases = self.switch(&guards[index..], next).unwrap_or_else(|| {
                if let Some(guard) = guards[index] {
                    self.branch(guard, false, next);
                }
                vec![self.label()]
            });
            for case in cases {
                self.place(case);
                arm(self, index);
                index += 1;
                if index < guards.len() {
                    self.emit(Op::Jump { target: done });
                }
            }
            self.place(next);
        }
        self.place(done);
    }

    /// Decides the leading guards with one jump table, if they compare one term with constants
    /// that lie close together. Gives a label for each of those guards.
    fn switch(&mut self, guards: &[Option<&Term>], otherwise: Label) -> Option<Vec<Label>> {
        let (subject, members, first) = case(guards[0]?)?;
        let (mut keys, mut low, mut high) = (Vec::new(), first, first);
        for (other, kind, key) in guards.iter().map_while(|guard| case((*guard)?)) {
            let span = high.max(key).abs_diff(low.min(key));
            if other != subject || kind != members || span > 4 * keys.len() as u64 + 64 {
                break;
            }
            (low, high) = (low.min(key), high.max(key));
            keys.push(key);
        }
        if keys.len() < MIN_CASES {
            return None;
        }
        let labels: Vec<_> = keys.iter().map(|_| self.label()).collect();
        let mut targets = vec![otherwise; (high - low) as usize + 1];
        for (key, label) in keys.iter().zip(&labels).rev() {
            targets[(key - low) as usize] = *label;
        }
        self.scoped(subject.range(), |this| {
            let a = this.value(subject);
            let switch = add(&mut this.code.switches, Switch { members, low, targets, otherwise });
            this.emit(Op::Switch { a, switch });
        });
        Some(labels)
    }
}

/// Of a guard `t = constant`: t, whether the constant is an enum member, and its number.
fn case(guard: &Term) -> Option<(&Term, bool, i64)> {
    let TermKind::Binary(BinaryOp::Eq, subject, constant) = guard.kind() else { return None };
    match constant.kind() {
        TermKind::Literal(Value::Int(key)) => Some((subject, false, *key)),
        TermKind::Literal(Value::Member(member)) => Some((subject, true, member.0.into())),
        _ => None,
    }
}
