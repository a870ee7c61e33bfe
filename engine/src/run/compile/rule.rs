//! Rules. Where `effects` is false, a probe only wants to know which of them are reached.

use revasm_ir::NodeId;

use super::Compiler;
use crate::run::code::{Call, Demand, Index, Note, Op, Routine, Site, add};
use crate::run::preview::Mark;
use revasm_ir::value::Value;
use revasm_ir::{Arm, Assignment, BaseType, BinaryOp, Rule, RuleId, RuleKind, Term, TermKind};

impl Compiler<'_> {
    pub(super) fn block(&mut self, block: &[Rule], effects: bool) {
        for rule in block {
            if self.is_needed(rule, effects) {
                self.scoped(rule.node, |this| {
                    this.bookkeeping(rule.bookkeeping, |this| this.rule(rule, effects));
                });
            }
        }
    }

    fn is_needed(&self, rule: &Rule, effects: bool) -> bool {
        !(rule.bookkeeping && self.purpose.skips_bookkeeping())
            && (effects || self.leads_to_watch(rule))
    }

    fn bookkeeping(&mut self, is_bookkeeping: bool, compile: impl FnOnce(&mut Self)) {
        if !is_bookkeeping || !self.has_externals || self.body.in_bookkeeping {
            return compile(self);
        }
        self.emit(Op::Bookkeeping { begins: true });
        self.body.in_bookkeeping = true;
        compile(self);
        self.body.in_bookkeeping = false;
        self.emit(Op::Bookkeeping { begins: false });
    }

    fn rule(&mut self, rule: &Rule, effects: bool) {
        match &rule.kind {
            RuleKind::Assign(assignment) => {
                self.watch(rule.node);
                if effects {
                    self.assign(assignment, rule.node);
                    self.note(rule.node, Mark::Assign);
                }
            }
            RuleKind::If(arms) => self.conditional(arms, rule.node, effects),
            RuleKind::Skip | RuleKind::Error => self.fires(rule.node),
            RuleKind::Assert(condition) => {
                self.fires(rule.node);
                if effects {
                    self.demand(Demand::Assert, condition);
                }
            }
            RuleKind::Par(body) => {
                self.fires(rule.node);
                self.block(body, effects);
            }
            RuleKind::Seq(parts) => {
                self.fires(rule.node);
                self.sequence(parts, effects);
            }
            RuleKind::Let { bindings, body } => {
                if !(rule.scaffold && self.purpose.skips_bookkeeping()) {
                    self.bookkeeping(rule.scaffold, |this| this.bindings(bindings));
                }
                self.fires(rule.node);
                self.block(body, effects);
            }
            RuleKind::Forall { binders, body } => {
                self.for_each(&binders.each, binders.filter.as_ref(), &mut |this| {
                    this.fires(rule.node);
                    this.block(body, effects);
                });
            }
            RuleKind::Choose { binders, body, otherwise, salt } => {
                let (none, done) = (self.label(), self.label());
                self.scoped(rule.node, |this| {
                    this.choose(binders, *salt, none);
                    this.fires(rule.node);
                    this.block(body, effects);
                });
                self.emit(Op::Jump { target: done });
                self.place(none);
                self.block(otherwise, effects);
                self.place(done);
            }
            RuleKind::Call { rule: callee, args, salt } => {
                self.watch(rule.node);
                self.call(*callee, args, *salt, effects);
            }
        }
    }

    fn fires(&mut self, node: NodeId) {
        self.watch(node);
        self.note(node, Mark::Other);
    }

    fn note(&mut self, node: NodeId, mark: Mark) -> Option<Index> {
        self.purpose.takes_notes().then(|| {
            let locals = self.body.scope.iter().map(|it| (*it, self.body.locals[it])).collect();
            let note = add(&mut self.code.notes, Note { node, mark, locals });
            self.emit(Op::Note { note });
            note
        })
    }

    fn assign(&mut self, assignment: &Assignment, node: NodeId) {
        let symbol = assignment.symbol;
        if let Some((operand, by, nat)) = self.as_increase(assignment) {
            let (a, value) = (self.value(operand), self.temporary());
            let site = add(&mut self.code.sites, Site { symbol, args: Vec::new(), value, node });
            return self.emit(Op::Increase { nat, by, symbol, a, site });
        }
        let (args, value) = (self.values(&assignment.args), self.value(&assignment.value));
        let site = add(&mut self.code.sites, Site { symbol, args: args.clone(), value, node });
        self.check_types(assignment, &args, value, site);
        self.emit(match args[..] {
            [] => Op::SetVariable { symbol, value, site },
            [key] => Op::Set { key, value, site },
            _ => Op::SetTuple { site },
        });
    }

    /// Of `x := t + n` or `x := t - n`: t, the word to add, and whether x is a `Nat`.
    fn as_increase<'t>(&self, assignment: &'t Assignment) -> Option<(&'t Term, i16, bool)> {
        let TermKind::Binary(op, operand, amount) = assignment.value.kind() else { return None };
        let by = match (op, amount.kind()) {
            (BinaryOp::Add, TermKind::Literal(Value::Int(amount))) => amount.checked_mul(2)?,
            (BinaryOp::Sub, TermKind::Literal(Value::Int(amount))) => amount.checked_mul(-2)?,
            _ => return None,
        };
        let nat = match self.machine[assignment.symbol].ty.map(|ty| ty.base) {
            _ if !assignment.args.is_empty() => return None,
            Some(BaseType::Nat) => true,
            Some(BaseType::Int | BaseType::Real) | None => false,
            Some(_) => return None,
        };
        Some((operand, by.try_into().ok()?, nat))
    }

    fn conditional(&mut self, arms: &[Arm], node: NodeId, effects: bool) {
        let is_needed = |arm: &Arm| {
            effects
                || self.is_watched(node)
                || self.is_watched(arm.node)
                || arm.body.iter().any(|rule| self.leads_to_watch(rule))
        };
        let arms = &arms[..arms.iter().rposition(is_needed).map_or(0, |last| last + 1)];
        let guards: Vec<_> = arms.iter().map(|arm| arm.guard.as_ref()).collect();
        self.select(&guards, &mut |this, index| {
            this.watch(node);
            this.fires(arms[index].node);
            this.block(&arms[index].body, effects);
        });
    }

    fn sequence(&mut self, parts: &[Rule], effects: bool) {
        let Some(last) = parts.iter().rposition(|part| self.is_needed(part, effects)) else {
            return;
        };
        self.emit(Op::BeginSeq);
        for part in parts[..last].chunks(1) {
            self.block(part, true);
            self.emit(Op::ContinueSeq);
        }
        self.block(&parts[last..=last], effects);
        self.emit(Op::EndSeq);
    }

    fn call(&mut self, callee: RuleId, args: &[Term], place: u64, effects: bool) {
        let mut args = self.values(args);
        let to = self.temporary();
        if self.chooses(callee) {
            self.key(place, to);
            args.push(to);
        }
        let note = self.note(self.body.node, Mark::Call(callee));
        let routine = *self.callees.entry((callee, effects)).or_insert_with(|| {
            self.waiting.push((callee, effects));
            add(&mut self.code.routines, Routine::default())
        });
        let call = add(&mut self.code.calls, Call { routine, args, note });
        self.emit(Op::Call { to, call });
    }

    /// Whether a named rule reaches a `choose`. It then takes its call's key as a last parameter.
    fn chooses(&mut self, id: RuleId) -> bool {
        if let Some(&known) = self.chooses.get(&id) {
            return known;
        }
        let mut found = false;
        Rule::walk(&self.machine[id].body, &mut |rule| match rule.kind {
            RuleKind::Choose { .. } => found = true,
            RuleKind::Call { rule: callee, .. } => found = found || self.chooses(callee),
            _ => {}
        });
        self.chooses.insert(id, found);
        found
    }

    pub(super) fn named_rule(&mut self, id: RuleId, effects: bool) {
        self.begin();
        let rule = &self.machine[id];
        let mut params: Vec<_> = rule.params.iter().map(|&param| self.declare(param)).collect();
        if self.chooses(id) {
            let path = self.temporary();
            params.push(path);
            self.body.context.push(path);
        }
        self.block(&rule.body, effects);
        let from = self.literal(Value::Nil);
        self.emit(Op::Return { from });
        self.code.routines[self.callees[&(id, effects)] as usize] = self.end(params);
    }
}
