//! The construction in the paper's proof: Instr(n) and Undo(n) for each assignment.

use super::plan::{Planner, Reach};
use super::records::Holds;
use super::shape::{Group, Item, Write};
use crate::print::Code;
use revasm_ir::Term;

impl<'m> Planner<'m, '_> {
    pub fn theorem_group(&mut self, group: &Group<'m>, reach: Reach) -> Vec<Code> {
        let reach = Reach { known: false, fired: false, ..reach };
        let mut undo = Vec::new();
        for item in &group.items {
            match item {
                Item::Write(write) => undo.push(self.instr_and_undo(write, reach)),
                Item::Cases(_, cases) => {
                    cases.iter().for_each(|case| undo.extend(self.group(&case.group, reach)))
                }
                _ => undo.extend(self.structured(item, reach)),
            }
        }
        undo
    }

    fn instr_and_undo(&mut self, write: &Write<'m>, reach: Reach) -> Code {
        let (assignment, site) = (write.assignment, &write.site);
        let number = assignment.number.unwrap_or(write.position + 1);
        let fire = self.records.declare(format!("Fire{number}"), Holds::Truth, &self.keys);
        let (parts, fills): (Vec<_>, Vec<_>) = (0..=assignment.args.len())
            .map(|index| self.records.part(write, index, &self.keys, None))
            .unzip();

        let mut instr: Vec<_> = reach.uncounted.then(|| self.count()).into_iter().collect();
        instr.push(self.records.set(&fire, site, Term::truth(true)));
        instr.extend(fills);

        let location = Term::apply(
            assignment.symbol,
            parts[1..].iter().map(|part| part.read.clone()).collect(),
        );
        let mut undo = vec![fire.clear(), Code::Assign(location, parts[0].read.clone())];
        undo.extend(parts.iter().map(|part| part.clear()));
        let undo = Code::guarded(fire.read, undo);

        if self.options.explain {
            let own = Code::Assign(
                Term::apply(assignment.symbol, assignment.args.clone()),
                assignment.value.clone(),
            );
            self.plan.instr_and_undo.push((
                number,
                [vec![own], instr.clone()].concat(),
                undo.clone(),
            ));
        }
        self.attach(site.rule).beside.extend(instr);
        undo
    }
}
