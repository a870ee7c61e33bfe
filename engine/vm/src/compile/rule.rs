//! Rules. Where `effects` is false, a probe only wants to know which of them are reached.

use revasm_ir::value::Value;
use revasm_ir::{
    Arm, Assignment, BaseType, BinaryOp, LocalKind, NodeId, Rule, RuleKind, Term, TermKind,
};

use super::compiler::Compiler;
use crate::bytecode::{CompiledAssignment, EventPoint, Op, Requirement, add};
use crate::preview::EventShape;

impl Compiler<'_> {
    /// A section's rules, or an `exec`'s.
    pub(super) fn top_block(&mut self, block: &[Rule], effects: bool) {
        let inverse = self.machine.inverse.as_ref();
        self.in_inverse = inverse.is_some_and(|inverse| std::ptr::eq(&inverse.body[..], block));
        self.block(block, effects);
    }

    /// A block that is the last thing that the present rule does.
    pub(super) fn block(&mut self, block: &[Rule], effects: bool) {
        self.block_at(block, effects, self.body.ends_part);
    }

    pub(super) fn block_at(&mut self, block: &[Rule], effects: bool, ends_part: bool) {
        let mut rules: Vec<_> = block.iter().filter(|rule| self.is_needed(rule, effects)).collect();
        if ends_part && self.body.is_recursive {
            // Records must not keep a recursive call from ending its part.
            rules.sort_by_key(|rule| !(rule.bookkeeping && rule.as_assignment().is_some()));
        }
        let outer = self.body.ends_part;
        for (index, rule) in rules.iter().enumerate() {
            self.body.ends_part = ends_part && index + 1 == rules.len();
            self.scoped(rule.node, |this| this.rule(rule, effects));
        }
        self.body.ends_part = outer;
    }

    pub(super) fn is_needed(&self, rule: &Rule, effects: bool) -> bool {
        !(rule.bookkeeping && self.skips_bookkeeping) && (effects || self.leads_to_watch(rule))
    }

    fn rule(&mut self, rule: &Rule, effects: bool) {
        self.count(rule.node);
        match &rule.kind {
            RuleKind::Assign(assignment) => {
                self.watch(rule.node);
                if effects {
                    self.assign(assignment, rule.node);
                    self.event(rule.node, EventShape::Assign);
                }
            }
            RuleKind::If(arms) if self.machine.is_case(rule) => {
                self.fires(rule.node);
                self.conditional(arms, NodeId::GENERATED, effects);
            }
            RuleKind::If(arms) => self.conditional(arms, rule.node, effects),
            RuleKind::Skip | RuleKind::Error => self.fires(rule.node),
            RuleKind::Assert(condition) => {
                self.fires(rule.node);
                if effects {
                    self.require(Requirement::Assert, condition);
                }
            }
            RuleKind::Par(body) => {
                self.fires(rule.node);
                self.block(body, effects);
            }
            // A `seq` would hold back a clash with the rules beside it, and let a later fault be first.
            RuleKind::Seq(parts) if rule.scaffold && self.skips_bookkeeping => {
                self.fires(rule.node);
                self.block(parts, effects);
            }
            RuleKind::Seq(parts) => {
                self.fires(rule.node);
                self.sequence(parts, effects);
            }
            RuleKind::Let { bindings, body } => {
                if !(rule.scaffold && self.skips_bookkeeping) {
                    self.bindings(bindings);
                }
                self.fires(rule.node);
                self.block(body, effects);
            }
            RuleKind::Forall { binders, body } => {
                self.for_each(&binders.each, binders.filter.as_ref(), &mut |this| {
                    this.fires(rule.node);
                    this.block_at(body, effects, false);
                });
            }
            RuleKind::While { condition, body } => self.repeat(rule, condition, body),
            RuleKind::Extend { domain, locals, body } => {
                self.extend(*domain, locals, effects);
                self.watch(rule.node);
                self.block(body, effects);
            }
            RuleKind::Retract(element) => {
                self.watch(rule.node);
                if effects {
                    self.retract(element);
                }
            }
            RuleKind::Choose { binders, body, otherwise, salt } => {
                let (none, done) = (self.label(), self.label());
                self.scoped(rule.node, |this| {
                    this.choose(binders, *salt, none);
                    this.fires(rule.node);
                    this.block(body, effects);
                });
                self.emit(Op::Jump { target: done });
                self.define(none);
                self.block(otherwise, effects);
                self.define(done);
            }
            RuleKind::Call { rule: callee, args, salt } => {
                self.watch(rule.node);
                self.call(*callee, args, *salt, effects);
            }
        }
    }

    fn count(&mut self, node: NodeId) {
        if self.counts_rules && !self.in_inverse && self.watched.is_none() {
            self.emit(Op::Count { node });
        }
    }

    pub(super) fn fires(&mut self, node: NodeId) {
        self.watch(node);
        self.event(node, EventShape::Other);
    }

    pub(super) fn event(&mut self, node: NodeId, shape: EventShape) {
        if self.records_events {
            let named =
                self.body.scope.iter().filter(|&&it| self.machine[it].kind != LocalKind::Unnamed);
            let locals = named.map(|it| (*it, self.body.locals[it])).collect();
            let point = add(&mut self.code.event_points, EventPoint { node, shape, locals });
            self.emit(Op::Event { point });
        }
    }

    fn assign(&mut self, written: &Assignment, node: NodeId) {
        let symbol = written.symbol;
        if let Some((operand, by, nat)) = self.as_increase(written) {
            let (a, value) = (self.value(operand), self.temporary());
            let assignment = add(
                &mut self.code.assignments,
                CompiledAssignment { symbol, args: Vec::new(), value, node },
            );
            return self.emit(Op::Increase { nat, by, symbol, a, assignment });
        }
        let (args, value) = (self.values(&written.args), self.value(&written.value));
        let assignment = add(
            &mut self.code.assignments,
            CompiledAssignment { symbol, args: args.clone(), value, node },
        );
        self.check_types(written, &args, value, assignment);
        self.emit(match args[..] {
            [] => Op::SetVariable { symbol, value, assignment },
            [key] => Op::Set { key, value, assignment },
            _ => Op::SetTuple { assignment },
        });
    }

    /// Of `x := t + n` or `x := t - n`: t, the word to add, and whether x is a `Nat`.
    fn as_increase<'t>(&self, assignment: &'t Assignment) -> Option<(&'t Term, i16, bool)> {
        let TermKind::Binary(op, operand, amount) = assignment.value.kind() else { return None };
        let Some(Value::Int(amount)) = amount.as_literal() else { return None };
        let by = match op {
            BinaryOp::Add => amount.checked_mul(2)?,
            BinaryOp::Sub => amount.checked_mul(-2)?,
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
            this.count(arms[index].node);
            this.fires(arms[index].node);
            this.block(&arms[index].body, effects);
        });
    }
}
