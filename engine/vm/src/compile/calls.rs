//! Named rules: their calls, their bodies, and `enabled`.

use revasm_ir::value::Value;
use revasm_ir::{LocalId, Rule, RuleId, RuleKind, Term};

use super::compiler::{Callee, Compiler};
use crate::bytecode::{CompiledCall, Op, Reg, Routine, add};
use crate::preview::EventShape;

impl Compiler<'_> {
    pub(super) fn call(&mut self, rule: RuleId, args: &[Term], salt: u64, effects: bool) {
        let machine = self.machine;
        let argument = |(arg, &param): (&Term, &LocalId)| {
            let is_skipped = self.skips_bookkeeping && machine[param].ancillary;
            if is_skipped { self.literal(Value::Nil) } else { self.value(arg) }
        };
        let mut args: Vec<_> = args.iter().zip(&machine[rule].params).map(argument).collect();
        let to = self.temporary();
        if self.chooses(rule) {
            self.key(salt, to);
            args.push(to);
        }
        self.event(self.body.node, EventShape::Call(rule));
        let ends_part = self.body.ends_part && machine[rule].recursive;
        self.emit_call(Callee::Body { rule, effects, ends_part }, args, to);
    }

    pub(super) fn enabled(&mut self, rule: RuleId, args: &[Term], to: Reg) {
        let args = self.values(args);
        self.emit_call(Callee::Condition(rule), args, to);
    }

    fn emit_call(&mut self, callee: Callee, args: Vec<Reg>, to: Reg) {
        let routine = *self.callees.entry(callee).or_insert_with(|| {
            self.waiting.push(callee);
            add(&mut self.code.routines, Routine::default())
        });
        let call = add(&mut self.code.calls, CompiledCall { routine, args });
        self.emit(Op::Call { to, call });
    }

    /// Whether a named rule reaches a `choose`. It then takes its call's key as a last parameter.
    fn chooses(&mut self, id: RuleId) -> bool {
        if let Some(&known) = self.chooses.get(&id) {
            return known;
        }
        let (machine, mut found) = (self.machine, false);
        let is_choice = |rule: &Rule| matches!(rule.kind, RuleKind::Choose { .. });
        if machine[id].recursive {
            found = machine.reaches(&machine[id].body, is_choice);
        } else {
            Rule::walk(&machine[id].body, &mut |rule| {
                found =
                    found || is_choice(rule) || rule.callee().is_some_and(|it| self.chooses(it));
            });
        }
        self.chooses.insert(id, found);
        found
    }

    /// Compiles the routines that the code so far calls.
    pub(super) fn compile_callees(&mut self) {
        while let Some(callee) = self.waiting.pop() {
            self.begin();
            let (params, from) = match callee {
                Callee::Body { rule, effects, ends_part } => {
                    (self.named_rule(rule, effects, ends_part), self.literal(Value::Nil))
                }
                Callee::Condition(rule) => {
                    let machine = self.machine;
                    let params =
                        machine.principal_params(rule).map(|it| self.declare(it)).collect();
                    (params, self.value(&machine.enabling_condition(rule)))
                }
            };
            self.emit(Op::Return { from });
            self.code.routines[self.callees[&callee] as usize] = self.end(params);
        }
    }

    /// Gives the parameters.
    fn named_rule(&mut self, id: RuleId, effects: bool, ends_part: bool) -> Vec<Reg> {
        let rule = &self.machine[id];
        let mut params: Vec<_> = rule.params.iter().map(|&param| self.declare(param)).collect();
        if self.chooses(id) {
            let path = self.temporary();
            params.push(path);
            self.body.context.push(path);
        }
        (self.body.is_recursive, self.body.ends_part) = (rule.recursive, ends_part);
        self.block(&rule.body, effects);
        params
    }
}
