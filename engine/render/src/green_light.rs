//! Green lights as text.

use revasm_check::Analysis;
use revasm_ir::{Arm, Rule};
use revasm_logic::{Inexact, Lights, Types};

use crate::print::{Printer, Spelling};

/// What to give the green light of.
#[derive(Clone, Copy)]
pub enum Firing<'a> {
    Block(&'a [Rule]),
    /// An `if` rule, from one of its arms on.
    Arms(&'a [Arm]),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GreenLight {
    /// The term, on one line.
    pub text: String,
    /// Why the term says only that the rule may fire.
    pub inexact: Option<Inexact>,
}

pub fn green_light(analysis: &Analysis, firing: Firing) -> GreenLight {
    let types = Types::new(analysis.machine());
    let mut lights = Lights::new(&types);
    let first = match firing {
        Firing::Block(block) => block.first().map(|it| it.node),
        Firing::Arms(arms) => arms.first().map(|it| it.node),
    };
    let machine = analysis.machine();
    lights.in_recursive_rule = first.is_some_and(|first| {
        let mut recursive = machine.rules.iter().filter(|it| it.recursive);
        recursive.any(|it| machine.place(it.node).contains(machine.place(first)))
    });
    let light = match firing {
        Firing::Block(block) => lights.of_block(block),
        Firing::Arms(arms) => lights.of_arms(arms),
    };
    let spelling = Spelling::of(analysis.text());
    GreenLight { text: Printer::new(machine, &spelling).term(&light.term), inexact: light.inexact }
}
