//! `seq`: C undoes the parts in reverse order, each in the state that the later ones leave.

use revasm_ir::Block;

use crate::context::{Context, Signal};
use crate::generated::sequence;
use crate::planner::Planner;
use crate::records::Holds;
use crate::shape::{Group, Site};

impl<'m> Planner<'m, '_> {
    pub fn sequence(&mut self, site: &Site<'m>, parts: &[Group<'m>], context: &Context) -> Block {
        let mut inside = context.one_of(parts.len());
        // A flag may be raised in any part. A counter may not move in one: later parts would see it.
        let is_counter = |it: &Context| !matches!(it.signal, None | Some(Signal::Raise(_)));
        if is_counter(&inside) {
            self.signal_under_light(site, &mut inside);
        }
        let mut clear = None;
        if is_counter(&inside) {
            let flag = self.declare(format!("Fired{}", parts[0].number()), Holds::Truth);
            let last_part = self.if_raised(&flag, site, Vec::new(), &inside);
            self.attachment(site.rule).inside = last_part;
            clear = Some(flag.clear());
            inside.signal = Some(Signal::Raise(flag));
        }
        let mut undone = Vec::new();
        for index in 0..parts.len() {
            let outer = self.transition.enter_part(parts, index);
            undone.push(self.group(&parts[index], &inside));
            self.transition.end_inner(outer);
        }
        undone.reverse();
        sequence(undone).into_iter().chain(clear).collect()
    }
}
