//! Binders, and choice among them.

use super::compiler::{Compiler, JumpLabel};
use crate::bytecode::{CompiledChoice, Index, KeySource, Op, Reg, add};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Binder, Binders, Term, TermKind};

impl Compiler<'_> {
    /// Runs `body` for each binding that passes `filter`.
    pub(super) fn for_each(
        &mut self,
        binders: &[Binder],
        filter: Option<&Term>,
        body: &mut dyn FnMut(&mut Self),
    ) {
        self.scoped(self.body.node, |this| {
            let mut loops = Vec::new();
            for binder in binders {
                // A pattern's names each run through one element, which needs no loop.
                if let TermKind::Collection(_, elements) = binder.domain.kind()
                    && let [only] = &elements[..]
                {
                    let to = this.temporary();
                    this.value_into(only, to);
                    this.bind_loop_value(binder, to);
                    continue;
                }
                let cursor = this.open(&binder.domain);
                let (to, start, next) = (this.temporary(), this.label(), this.label());
                this.bind_loop_value(binder, to);
                this.emit(Op::Jump { target: next });
                this.define(start);
                loops.push((next, Op::Next { to, cursor, target: start }));
            }
            let rejected = this.label();
            if let Some(filter) = filter {
                this.branch(filter, false, rejected);
            }
            body(this);
            this.define(rejected);
            for (next, op) in loops.into_iter().rev() {
                this.define(next);
                this.emit(op);
            }
        });
    }

    fn bind_loop_value(&mut self, binder: &Binder, register: Reg) {
        self.bind(binder.local, register);
        if !binder.hidden {
            self.body.context.push(register);
        }
    }

    /// A cursor over a domain. A range is not built.
    fn open(&mut self, domain: &Term) -> Reg {
        let cursor = self.fresh(3);
        self.scoped(domain.node(), |this| {
            let op = if let TermKind::Binary(BinaryOp::Range, low, high) =
                this.machine.unfold_type(domain).kind()
            {
                Op::OpenRange { cursor, low: this.value(low), high: this.value(high) }
            } else {
                Op::Open { cursor, from: this.value(domain) }
            };
            this.emit(op);
        });
        cursor
    }

    pub(super) fn key(&mut self, salt: u64, to: Reg) {
        let context = self.body.context.clone();
        let source = add(&mut self.code.key_sources, KeySource { salt, context });
        self.emit(Op::Key { to, source });
    }

    fn add_choice(&mut self, names: Vec<Option<String>>, key: Reg, chosen: Vec<Reg>) -> Index {
        let choice =
            CompiledChoice { node: self.body.node, names, key, candidate: Vec::new(), chosen };
        add(&mut self.code.choices, choice)
    }

    /// Takes the element that the chooser selects into `to`, and jumps to `found`, unless there is
    /// none.
    fn draw(&mut self, name: Option<String>, domain: &Term, salt: u64, to: Reg, found: JumpLabel) {
        let (cursor, key) = (self.open(domain), self.temporary());
        self.key(salt, key);
        let choice = self.add_choice(vec![name], key, vec![to]);
        self.emit(Op::Seek { cursor, choice });
        self.emit(Op::Next { to, cursor, target: found });
    }

    pub(super) fn pick(&mut self, from: &Term, salt: u64, to: Reg) {
        let found = self.label();
        self.draw(None, from, salt, to, found);
        self.load(to, Value::Nil);
        self.define(found);
    }

    /// Binds the binders to the candidate that the chooser selects, or jumps to `none`.
    pub(super) fn choose(&mut self, binders: &Binders, salt: u64, none: JumpLabel) {
        let chosen: Vec<_> = binders.each.iter().map(|_| self.temporary()).collect();
        let (machine, found) = (self.machine, self.label());
        let name = |binder: &Binder| (!binder.hidden).then(|| machine[binder.local].name.clone());
        if let ([only], None) = (&binders.each[..], &binders.filter) {
            self.draw(name(only), &only.domain, salt, chosen[0], found);
            self.emit(Op::Jump { target: none });
        } else {
            let key = self.fresh(3);
            self.key(salt, key);
            let choice =
                self.add_choice(binders.each.iter().map(name).collect(), key, chosen.clone());
            self.emit(Op::BeginChoice { choice, target: found });
            self.for_each(&binders.each, binders.filter.as_ref(), &mut |this| {
                let candidate = binders.each.iter().map(|binder| this.body.locals[&binder.local]);
                this.code.choices[choice as usize].candidate = candidate.collect();
                this.emit(Op::Consider { choice });
            });
            self.emit(Op::EndChoice { choice, target: none });
        }
        self.define(found);
        for (binder, register) in binders.each.iter().zip(chosen) {
            self.bind_loop_value(binder, register);
        }
    }
}
