//! Relational terms, as jumps.

use super::compiler::{Compiler, JumpLabel};
use crate::bytecode::{Op, Reg, Switch, add};
use crate::word::{self, LARGE, TRUE, Word};
use revasm_ir::{BinaryOp, Builtin, Quantifier, Term, TermKind, UnaryOp};

/// Fewer guards than this are as quick to try in turn.
const MIN_CASES: usize = 3;

impl Compiler<'_> {
    /// Jumps to `target` if the term's truth is `when`, and otherwise goes on.
    pub(super) fn branch(&mut self, term: &Term, when: bool, target: JumpLabel) {
        self.scoped(term.node(), |this| match term.kind() {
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
                let op = match op {
                    BinaryOp::Lt => Op::JumpLt { when, a, b, target },
                    BinaryOp::Le => Op::JumpLe { when, a, b, target },
                    BinaryOp::Gt => Op::JumpLt { when, a: b, b: a, target },
                    BinaryOp::Ge => Op::JumpLe { when, a: b, b: a, target },
                    _ => this.equality(when == (*op == BinaryOp::Eq), a, b, target),
                };
                this.emit(op);
            }
            TermKind::Apply(symbol, args)
                if args.len() == 1 && this.machine[*symbol].kind.is_stored() =>
            {
                let key = this.value(&args[0]);
                this.emit(Op::JumpRead { when, symbol: *symbol, key, target });
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => {
                let a = this.value(term);
                match this.constant(a) {
                    Some(value) if value.is_true() == when => this.emit(Op::Jump { target }),
                    Some(_) => {}
                    None => this.emit(Op::JumpIs { when, a, word: TRUE as i32, target }),
                }
            }
        });
    }

    fn equality(&self, when: bool, a: Reg, b: Reg, target: JumpLabel) -> Op {
        let short = |register| {
            let word = word::encode(&self.constant(register)?);
            i32::try_from(word).ok().filter(|_| word != LARGE)
        };
        match (short(a), short(b)) {
            (_, Some(word)) => Op::JumpIs { when, a, word, target },
            (Some(word), _) => Op::JumpIs { when, a: b, word, target },
            _ => Op::JumpEq { when, a, b, target },
        }
    }

    /// A term whose truth is `early` if `search` jumps to its label, and otherwise the opposite.
    fn decided_by(
        &mut self,
        early: bool,
        when: bool,
        target: JumpLabel,
        search: impl FnOnce(&mut Self, JumpLabel),
    ) {
        if early == when {
            return search(self, target);
        }
        let onward = self.label();
        search(self, onward);
        self.emit(Op::Jump { target });
        self.define(onward);
    }

    fn membership(&mut self, element: &Term, collection: &Term, when: bool, target: JumpLabel) {
        let (element, found) = (self.value(element), self.temporary());
        let TermKind::Binary(BinaryOp::Range, low, high) =
            self.machine.unfold_type(collection).kind()
        else {
            let collection = self.value(collection);
            let a = self.binary(BinaryOp::In, element, collection, found);
            return self.emit(Op::JumpIs { when, a, word: TRUE as i32, target });
        };
        let (low, high) = (self.value(low), self.value(high));
        self.decided_by(false, when, target, |this, target| {
            this.emit(Op::JumpLe { when: false, a: low, b: element, target });
            this.emit(Op::JumpLe { when: false, a: element, b: high, target });
            for operand in [element, low, high] {
                if !this.constant(operand).is_some_and(|value| value.is_integer()) {
                    let list = add(&mut this.code.lists, [operand].into());
                    this.emit(Op::Builtin { function: Builtin::Int, to: found, list });
                    this.emit(Op::JumpIs { when: false, a: found, word: TRUE as i32, target });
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
                self.define(case);
                arm(self, index);
                index += 1;
                if index < guards.len() {
                    self.emit(Op::Jump { target: done });
                }
            }
            self.define(next);
        }
        self.define(done);
    }

    /// Decides the leading guards with one jump table, if they compare one term with constants
    /// that lie close together. Gives a label for each of those guards.
    fn switch(&mut self, guards: &[Option<&Term>], otherwise: JumpLabel) -> Option<Vec<JumpLabel>> {
        let (subject, first) = case(guards[0]?)?;
        let (mut keys, mut low, mut high) = (Vec::new(), first, first);
        for (other, key) in guards.iter().map_while(|guard| case((*guard)?)) {
            let span = high.max(key).abs_diff(low.min(key));
            if other != subject || span > 8 * keys.len() as u64 + 128 {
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
        self.scoped(subject.node(), |this| {
            let a = this.value(subject);
            let switch = add(&mut this.code.switches, Switch { low, targets, otherwise });
            this.emit(Op::Switch { a, switch });
        });
        Some(labels)
    }
}

/// Of a guard `t = constant`: t, and the constant's word.
fn case(guard: &Term) -> Option<(&Term, Word)> {
    let TermKind::Binary(BinaryOp::Eq, subject, constant) = guard.kind() else { return None };
    let TermKind::Literal(value) = constant.kind() else { return None };
    Some((subject, word::encode(value))).filter(|(_, word)| *word != LARGE)
}
