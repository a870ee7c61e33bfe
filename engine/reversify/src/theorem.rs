//! The construction in the paper's proof: Instr(n) and Undo(n) for each assignment.

use revasm_ir::{Block, Term};

use crate::context::{Context, Signal};
use crate::generated::{assign, guarded};
use crate::planner::Planner;
use crate::records::{Holds, Part};
use crate::shape::{Group, Item, Write};

impl<'m> Planner<'m, '_> {
    pub fn theorem_group(&mut self, group: &Group<'m>, mut context: Context) -> Block {
        // The proof moves the step counter beside every assignment.
        if !matches!(context.signal, Some(Signal::CountStep)) {
            self.signal_if_sure(group, &mut context);
        }
        let mut undo = Vec::new();
        for item in &group.items {
            if let Item::Write(write) = item {
                undo.extend(self.instr_and_undo(write, &context));
            } else if let Item::Extend(extension) = item {
                undo.extend(self.retract(extension, &context));
            } else if let Item::Branches(_, branches) = item {
                branches.iter().for_each(|it| undo.extend(self.group(&it.group, &context)));
            } else {
                undo.extend(self.structured(item, &context));
            }
        }
        undo
    }

    fn instr_and_undo(&mut self, write: &Write<'m>, context: &Context) -> Block {
        let (assignment, site) = (write.assignment, &write.site);
        if self.focus.as_ref().is_some_and(|focus| !focus.needs(assignment, self.machine)) {
            return Vec::new();
        }
        let fire = self.declare(format!("Fire{}", write.number()), Holds::Truth);
        let mut instr: Block = context.signal.iter().map(|it| self.signal_rule(it, site)).collect();
        instr.push(fire.set(&site.keys, Term::truth(true)));
        let mut records = Vec::new();
        for part in Part::all(assignment.args.len()) {
            let record = self.records.for_part(write, part, &self.keys, &mut self.vocabulary);
            instr.push(record.set(&site.keys, part.of(write)));
            records.push(record);
        }

        let args = records[1..].iter().map(|record| record.read()).collect();
        let mut undo = vec![fire.clear(), assign(assignment.symbol, args, records[0].read())];
        undo.extend(records.iter().map(|record| record.clear()));
        let undo = guarded(fire.read(), undo);

        if let Some(focus) = self.focus.as_mut().filter(|it| Some(it.number) == assignment.number) {
            let own = assign(assignment.symbol, assignment.args.clone(), assignment.value.clone());
            let instr = [own].into_iter().chain(instr.iter().cloned()).collect();
            focus.found = Some((instr, undo.clone()));
        }
        self.attach(site, instr);
        undo
    }
}
