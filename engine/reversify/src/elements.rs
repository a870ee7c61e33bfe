//! `extend`: C retracts the elements that the step made.

use revasm_ir::{Binder, Binders, Block, RuleKind, Term};

use crate::context::{Context, Undone};
use crate::generated::{forall, rule};
use crate::planner::Planner;
use crate::records::Holds;
use crate::shape::{Extension, Group};

impl<'m> Planner<'m, '_> {
    /// Where the `extend` did not fire its records are `nil`, which `retract` leaves alone.
    pub fn retract(&mut self, extension: &Extension<'m>, context: &Context) -> Block {
        let (site, mut undo) = (&extension.site, Vec::new());
        if let Some(signal) = &context.signal {
            self.attach(site, vec![self.signal_rule(signal, site)]);
        }
        for &local in extension.elements {
            let element = Term::local(local);
            if let Some(known) =
                self.is_lean(context).then(|| self.transition.old(&element)).flatten()
            {
                undo.push(rule(RuleKind::Retract(known)));
                continue;
            }
            let record = self.declare(format!("new_{}", self.machine[local].name), Holds::Anything);
            self.attach(site, vec![record.set(&site.keys, element.clone())]);
            undo.extend([rule(RuleKind::Retract(record.read())), record.clear()]);
            if self.is_lean(context) {
                self.transition.remember(&element, &record);
            }
        }
        undo
    }

    /// An `extend` that can be reached twice with the same keys. Its first element is a further
    /// key, and C searches the domain for the elements that are marked.
    pub fn retract_each(
        &mut self,
        extension: &Extension<'m>,
        body: &Group<'m>,
        context: &Context,
    ) -> Block {
        let (site, element) = (&extension.site, extension.elements[0]);
        let domain = Term::apply(extension.domain, Vec::new());
        let mut binders =
            Binders { each: vec![Binder { local: element, domain, hidden: false }], filter: None };
        let outer = self.transition.enter_loop(&binders);
        let keys = self.keys.iter().cloned().chain([Term::local(element)]).collect();
        let undo = self.in_frame(keys, |planner| {
            let mark = planner.declare(format!("Made{}", body.number()), Holds::Truth);
            planner.attach(site, vec![mark.set(&site.keys, Term::truth(true))]);
            binders.filter = Some(mark.read());
            let mut undo =
                planner.group(body, &Context { undone: Undone::IfFired, ..context.clone() });
            undo.push(mark.clear());
            undo
        });
        self.transition.leave(outer);
        vec![forall(binders, undo)]
    }
}
