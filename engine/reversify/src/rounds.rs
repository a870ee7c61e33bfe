//! `while`: a record counts the rounds as κ counts the steps, and C undoes them one by one.

use revasm_ir::{BinaryOp, Binding, Block, Rule, RuleKind, Term};

use crate::context::{Context, Signal, Undone};
use crate::generated::{bind, guarded, rule};
use crate::planner::Planner;
use crate::records::Holds;
use crate::shape::Rounds;

impl<'m> Planner<'m, '_> {
    pub fn rounds(&mut self, rounds: &Rounds<'m>, context: &Context) -> Block {
        let site = &rounds.site;
        let count = self.declare(format!("Rounds{}", rounds.body.number()), Holds::Number);
        let is_positive = |count: Term| Term::binary(BinaryOp::Gt, &count, &Term::int(0));

        // The body has its own counter to move, so the loop gives an outer signal from outside.
        let mut outside = context.clone();
        self.signal_under_light(site, &mut outside);
        if let Some(signal) = &outside.signal {
            let has_fired = is_positive(count.read_in_step(&site.keys));
            self.attachment(site.rule).afterwards =
                guarded(has_fired, vec![self.signal_rule(signal, site)]);
        }

        let this_round =
            Term::binary(BinaryOp::Add, &count.read_in_step(&rounds.keys), &Term::int(1));
        self.round_numbers.insert(rounds.round, this_round);
        let signal = Some(Signal::CountRound(count.clone()));
        let mut inside =
            Context { undone: Undone::IfFired, may_record: false, signal, depth: context.depth };
        let round = Term::local(rounds.round);
        let keys = self.keys.iter().cloned().chain([round]).collect();
        let outer = self.transition.enter_round(&rounds.condition);
        let mut body = self.in_frame(keys, |planner| {
            if planner.is_lean(&inside) {
                planner.signal_once(&rounds.body, &mut inside);
            }
            planner.group(&rounds.body, &inside)
        });
        self.transition.end_inner(outer);

        let mut reads_round = false;
        Rule::walk(&body, &mut |it| {
            it.each_term(|term| reads_round |= term.mentions(rounds.round))
        });
        if reads_round {
            body = vec![bind(vec![Binding { local: rounds.round, value: count.read() }], body)];
        }
        body.insert(
            0,
            count.set_in_inverse(Term::binary(BinaryOp::Sub, &count.read(), &Term::int(1))),
        );
        vec![rule(RuleKind::While { condition: is_positive(count.read()), body })]
    }
}
