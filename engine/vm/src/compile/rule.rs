//! Rules. Where `effects` is false, a probe only wants to know which of them are reached.

use revasm_ir::value::Value;
use revasm_ir::{
    Arm, Assignment, BaseType, BinaryOp, LocalId, NodeId, Rule, RuleId, RuleKind, Term, TermKind,
};

use super::compiler::Compiler;
use crate::bytecode::{
    CompiledAssignment, CompiledCall, EventPoint, Index, Op, Requirement, Routine, add,
};
use crate::preview::EventShape;

impl Compiler<'_> {
    pub(super) fn block(&mut self, block: &[Rule], effects: bool) {
        for rule in block {
            if self.is_needed(rule, effects) {
                self.scoped(rule.node, |this| this.rule(rule, effects));
            }
        }
    }

    fn is_needed(&self, rule: &Rule, effects: bool) -> bool {
        !(rule.bookkeeping && self.skips_bookkeeping) && (effects || self.leads_to_watch(rule))
    }

    fn rule(&mut self, rule: &Rule, effects: bool) {
        match &rule.kind {
            RuleKind::Assign(assignment) => {
                self.watch(rule.node);
                if effects {
                    self.assign(assignment, rule.node);
                    self.event(rule.node, EventShape::Assign);
                }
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

    fn fires(&mut self, node: NodeId) {
        self.watch(node);
        self.event(node, EventShape::Other);
    }

    fn event(&mut self, node: NodeId, shape: EventShape) -> Option<Index> {
        self.records_events.then(|| {
            let locals = self.body.scope.iter().map(|it| (*it, self.body.locals[it])).collect();
            let point = add(&mut self.code.event_points, EventPoint { node, shape, locals });
            self.emit(Op::Event { point });
            point
        })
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

    fn call(&mut self, callee: RuleId, args: &[Term], salt: u64, effects: bool) {
        let machine = self.machine;
        let argument = |(arg, &param): (&Term, &LocalId)| {
            let is_skipped = self.skips_bookkeeping && machine[param].ancillary;
            if is_skipped { self.literal(Value::Nil) } else { self.value(arg) }
        };
        let mut args: Vec<_> = args.iter().zip(&machine[callee].params).map(argument).collect();
        let to = self.temporary();
        if self.chooses(callee) {
            self.key(salt, to);
            args.push(to);
        }
        let event_point = self.event(self.body.node, EventShape::Call(callee));
        let routine = *self.callees.entry((callee, effects)).or_insert_with(|| {
            self.waiting.push((callee, effects));
            add(&mut self.code.routines, Routine::default())
        });
        let call = add(&mut self.code.calls, CompiledCall { routine, args, event_point });
        self.emit(Op::Call { to, call });
    }

    /// Whether a named rule reaches a `choose`. It then takes its call's key as a last parameter.
    fn chooses(&mut self, id: RuleId) -> bool {
        if let Some(&known) = self.chooses.get(&id) {
            return known;
        }
        let mut found = false;
        Rule::walk(&self.machine[id].body, &mut |rule| {
            found = found
                || matches!(rule.kind, RuleKind::Choose { .. })
                || rule.callee().is_some_and(|callee| self.chooses(callee));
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
