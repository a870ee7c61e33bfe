//! Moves the step counter κ exactly once in each step that makes an update.
//!
//! Several rules may all assign it `κ + 1`, but none inside a `seq`, whose later parts would see it
//! moved. Where no green light is exact, the updates inside raise a flag, and a last part moves κ.

use super::plan::Planner;
use super::records::{Holds, Record};
use super::shape::{Group, Item, Site};
use crate::print::Code;
use revasm_ir::{Rule, Term};
use revasm_logic::Light;

impl<'m> Planner<'m, '_> {
    pub fn count(&self) -> Code {
        Code::Assign(self.records.counter.clone(), self.records.next_step())
    }

    /// The paper's remark on the counter: one update, under the green light. Where the outer guards
    /// lead to a single block that is sure to fire, they are the green light. Gives whether it could.
    pub fn count_once(&mut self, root: &Group<'m>) -> bool {
        let mut group = root;
        while let [item @ (Item::Cases(..) | Item::Inlined(..))] = &group.items[..]
            && !group.sure
        {
            let mut updating = item.groups().into_iter().filter(|inner| inner.updates());
            match (updating.next(), updating.next()) {
                (Some(only), None) if only.source.is_some() => group = only,
                _ => break,
            }
        }
        // A lone loop is counted where its bindings are recorded, which spares a second pass.
        let is_lone_loop = matches!(group.items[..], [Item::Loop(_)]);
        let Some((block, site)) = group.source.as_ref().filter(|_| !is_lone_loop) else {
            return false;
        };
        let light =
            if group.sure { Some(Term::truth(true)) } else { self.exact_light(block, site) };
        light.map(|light| self.count_under(light, site)).is_some()
    }

    /// Counts the updates of the rule at `site` from outside it. Gives whether it could.
    pub fn count_beside(&mut self, site: &Site<'m>) -> bool {
        self.exact_light(std::slice::from_ref(site.rule), site)
            .map(|light| self.count_under(light, site))
            .is_some()
    }

    fn count_under(&mut self, light: Term, site: &Site) {
        let code = if light.as_truth() == Some(true) {
            self.count()
        } else {
            Code::guarded(light, vec![self.count()])
        };
        self.attach(site.rule).before.push(code);
    }

    fn exact_light(&mut self, block: &[Rule], site: &Site) -> Option<Term> {
        let light = self.lights.of_block(block);
        self.usable(light, site)
    }

    /// A light takes in the bodies of called rules, whose names may mean something else at `site`.
    pub fn usable(&self, light: Light, site: &Site) -> Option<Term> {
        let (names, at) = (&self.plan.names, self.machine.range(site.rule.node).start());
        let is_hidden = |name: &str| {
            names.is_bound_anywhere(name)
                && self.machine.locals.iter().any(|local| {
                    local.name == name && self.machine.range(local.node).contains_inclusive(at)
                })
        };
        light.if_exact().filter(|term| {
            self.options.green_lights
                && !term.any(&mut |part| names.declared(part).is_some_and(is_hidden))
        })
    }

    fn flag(&mut self) -> Record {
        self.flag
            .get_or_insert_with(|| self.records.declare("Fired".to_owned(), Holds::Truth, &[]))
            .clone()
    }

    pub fn raise_flag(&mut self, site: &Site) {
        let flag = self.flag();
        self.attach_at(site, self.records.set(&flag, site, Term::truth(true)));
    }

    /// `body`, if an earlier part of the `seq` that this stands in has raised the flag.
    pub fn if_flagged(&mut self, site: &Site, body: Vec<Code>) -> Code {
        let flag = self.flag();
        Code::guarded(self.records.location(&flag, site), body)
    }

    /// Runs `body` after the rule at `site`, in a scaffold `seq`, if the rule made an update.
    pub fn once_fired(&mut self, site: &Site, mut body: Vec<Code>, also_count: bool) {
        body.extend(also_count.then(|| self.count()));
        let then = self.if_flagged(site, body);
        self.attach(site.rule).then = Some(then);
    }
}
