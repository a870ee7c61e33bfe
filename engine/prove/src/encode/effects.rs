//! What an effect does to a location, and whether it updates or fails at all.

use std::rc::Rc;

use revasm_ir::{Rule, SymbolId, SymbolKind};

use super::encoder::{Effect, Encoder, Flag, Loop, Memo, Written};
use crate::smt::{Expr, Kind};

impl<'a> Encoder<'a> {
    pub fn flag(&mut self, effect: &Effect<'a>, flag: Flag) -> Expr {
        let dag = self.dag;
        match effect {
            _ if self.gives_up() => dag.truth(false),
            Effect::Write { symbol, .. } => {
                let is_principal = self.machine[*symbol].kind == SymbolKind::Dynamic;
                dag.truth(flag == Flag::Updates || (flag == Flag::UpdatesPrincipal && is_principal))
            }
            Effect::Fail => dag.truth(flag == Flag::Fails),
            Effect::Overrun => dag.truth(flag == Flag::Overruns),
            Effect::When(condition, inner) => dag.and([*condition, self.flag(inner, flag)]),
            Effect::Par(parts) | Effect::Seq(parts) => {
                dag.or(parts.iter().map(|part| self.flag(part, flag)))
            }
            Effect::Each(each) => self.remembered(Memo::LoopFlag(each.number, flag), |this| {
                let (domain, each) = (each.domain, each.clone());
                let raises = move |this: &mut Self, value| {
                    let body = this.loop_body(&each, value);
                    this.flag(&body, flag)
                };
                this.exists_in(domain, Rc::new(raises))
            }),
        }
    }

    fn unwritten(&self) -> Written {
        let never = self.dag.truth(false);
        Written { is_written: never, value: self.dag.nil(), clashes: never }
    }

    fn only_if(&self, condition: Expr, written: Written) -> Written {
        let [is_written, clashes] =
            [written.is_written, written.clashes].map(|it| self.dag.and([condition, it]));
        Written { is_written, clashes, ..written }
    }

    /// Whether both write the location, with different values.
    fn disagree(&mut self, a: Written, b: Written) -> Expr {
        let dag = self.dag;
        match dag.and([a.is_written, b.is_written]) {
            never if dag.is_false(never) => never,
            both => dag.and([both, dag.not(self.equal(a.value, b.value))]),
        }
    }

    pub fn written(&mut self, effect: &Effect<'a>, symbol: SymbolId, args: &[Expr]) -> Written {
        let dag = self.dag;
        match effect {
            _ if self.gives_up() => self.unwritten(),
            Effect::Write { symbol: target, args: at, value } if *target == symbol => {
                Written { is_written: self.all_equal(at, args), value: *value, ..self.unwritten() }
            }
            Effect::Write { .. } | Effect::Fail | Effect::Overrun => self.unwritten(),
            Effect::When(condition, inner) => {
                let written = self.written(inner, symbol, args);
                self.only_if(*condition, written)
            }
            Effect::Par(parts) | Effect::Seq(parts) => {
                parts.iter().fold(self.unwritten(), |earlier, part| {
                    let later = self.written(part, symbol, args);
                    let mut clashes = dag.or([earlier.clashes, later.clashes]);
                    if matches!(effect, Effect::Par(_)) {
                        clashes = dag.or([clashes, self.disagree(earlier, later)]);
                    }
                    let value = match dag.is_false(earlier.is_written) {
                        true => later.value,
                        false => dag.ite(later.is_written, later.value, earlier.value),
                    };
                    Written {
                        is_written: dag.or([earlier.is_written, later.is_written]),
                        value,
                        clashes,
                    }
                })
            }
            Effect::Each(each) => {
                let key = (each.number, symbol, args.to_vec());
                if let Some(&known) = self.loop_writes.get(&key) {
                    return known;
                }
                let written = self.written_by_loop(each, symbol, args);
                self.loop_writes.insert(key, written);
                written
            }
        }
    }

    fn written_by_loop(&mut self, each: &Rc<Loop<'a>>, symbol: SymbolId, args: &[Expr]) -> Written {
        let (dag, domain) = (self.dag, each.domain);
        let is_integer = self.bounds(domain).is_some();
        let (owner, location) = (each.clone(), args.to_vec());
        let written_for = Rc::new(move |this: &mut Self, value| {
            let body = this.loop_body(&owner, value);
            this.written(&body, symbol, &location)
        });
        // The positions at which every assignment has just the loop's variable.
        let mut positions: Vec<_> = (0..args.len()).collect();
        let is_domain = self.machine[symbol].values_of.is_some();
        let mut is_assigned = is_domain;
        self.machine.reaches(each.body, |rule: &Rule| {
            if let Some(assignment) = rule.as_assignment().filter(|it| it.symbol == symbol) {
                is_assigned = true;
                positions
                    .retain(|&at| assignment.args[at].as_local() == Some(each.binders[0].local));
            }
            false
        });
        if !is_assigned {
            return self.unwritten();
        }
        if let Some(&position) = positions.first().filter(|_| !is_domain) {
            // Only one value of the variable can write this location.
            let (arg, is_visited) = (args[position], self.contains(domain, args[position]));
            let value =
                if is_integer { dag.wrap(Kind::Int, dag.payload(Kind::Int, arg)) } else { arg };
            let written = written_for(self, value);
            return self.only_if(is_visited, written);
        }
        let (writer, writes) = (self.witness(is_integer), written_for.clone());
        let is_written =
            self.finds(domain, writer, Rc::new(move |this, it| writes(this, it).is_written));
        let first = Written { is_written, ..written_for(self, writer) };
        let conflicts = move |this: &mut Self, value| {
            let other = written_for(this, value);
            dag.or([other.clashes, this.disagree(first, other)])
        };
        Written { clashes: self.exists_in(domain, Rc::new(conflicts)), ..first }
    }
}
