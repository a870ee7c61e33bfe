//! Limits the theorem's plan to one assignment, so that an editor can show its Instr and Undo at once.

use revasm_ir::{Assignment, Block, Machine, Rule};

pub(crate) struct Focus<'m> {
    /// The n of σn.
    pub number: u32,
    assigned_name: &'m str,
    /// Instr(n) and Undo(n), once they are planned.
    pub found: Option<(Block, Block)>,
}

impl<'m> Focus<'m> {
    /// `None` if there is no such assignment.
    pub fn on(machine: &'m Machine, number: u32) -> Option<Self> {
        let mut symbol = None;
        let bodies = machine.rules.iter().map(|rule| &rule.body);
        for body in bodies.chain(machine.program.iter().map(|program| &program.body)) {
            Rule::walk(body, &mut |rule| {
                let wanted = rule.as_assignment().filter(|it| it.number == Some(number));
                symbol = symbol.or(wanted.map(|assignment| assignment.symbol));
            });
        }
        Some(Self { number, assigned_name: &machine[symbol?].name, found: None })
    }

    /// Whether the records of `other` can affect the names of this assignment's.
    ///
    /// A record's name starts with that of the assigned symbol. So `x1_0` may be wanted both by σ1,
    /// which assigns `x`, and by the one assignment to `x1`.
    pub fn needs(&self, other: &Assignment, machine: &Machine) -> bool {
        let name = &machine[other.symbol].name;
        name.starts_with(self.assigned_name) || self.assigned_name.starts_with(name)
    }
}
