//! Binders, and random choice among them.

use super::{Compiler, Label};
use crate::run::code::{Op, Place, Reg, add};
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
                this.place(start);
                loops.push((next, Op::Next { to, cursor, target: start }));
            }
            let rejected = this.label();
            if let Some(filter) = filter {
                this.branch(filter, false, rejected);
            }
            body(this);
            this.place(rejected);
            for (next, op) in loops.into_iter().rev() {
                this.place(next);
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
            let op = match this.machine.unfold_type(domain).kind() {
                TermKind::Binary(BinaryOp::Range, low, high) => {
                    Op::OpenRange { cursor, low: this.value(low), high: this.value(high) }
                }
                _ => Op::Open { cursor, from: this.value(domain) },
            };
            this.emit(op);
        });
        cursor
    }

    pub(super) fn key(&mut self, place: u64, to: Reg) {
        let place =
            add(&mut self.code.places, Place { id: place, context: self.body.context.clone() });
        self.emit(Op::Key { to, place });
    }

    /// Takes a random element into `to` and jumps to `found`, unless there is none.
    fn draw(&mut self, domain: &Term, place: u64, to: Reg, found: Label) {
        let (cursor, key) = (self.open(domain), self.temporary());
        self.key(place, key);
        self.emit(Op::Seek { cursor, key });
        self.emit(Op::Next { to, cursor, target: found });
    }

    pub(super) fn pick(&mut self, from: &Term, place: u64, to: Reg) {
        let found = self.label();
        self.draw(from, place, to, found);
        self.load(to, Value::Nil);
        self.place(found);
    }

    /// Binds the binders to a random candidate, or jumps to `none`.
    pub(super) fn choose(&mut self, binders: &Binders, place: u64, none: Label) {
        let chosen: Vec<_> = binders.each.iter().map(|_| self.temporary()).collect();
        if let ([only], None) = (&binders.each[..], &binders.filter) {
            let found = self.label();
            self.draw(&only.domain, place, chosen[0], found);
            self.emit(Op::Jump { target: none });
            self.place(found);
        } else {
            let (ballot, zero) = (self.fresh(3), self.literal(Value::Int(0)));
            self.key(place, ballot);
            self.emit(Op::Move { to: ballot + 1, from: zero });
            self.emit(Op::Move { to: ballot + 2, from: zero });
            self.for_each(&binders.each, binders.filter.as_ref(), &mut |this| {
                let loses = this.label();
                this.emit(Op::Consider { ballot, target: loses });
                for (binder, &to) in binders.each.iter().zip(&chosen) {
                    this.emit(Op::Move { to, from: this.body.locals[&binder.local] });
                }
                this.place(loses);
            });
            self.emit(Op::JumpEq { when: true, a: ballot + 1, b: zero, target: none });
        }
        for (binder, register) in binders.each.iter().zip(chosen) {
            self.bind_loop_value(binder, register);
        }
    }
}
