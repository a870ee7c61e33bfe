//! Numbers the assignments, and salts the places that random answers come from.

use revasm_ir::{Block, CommandKind, Machine, Place, Rule, RuleKind};

/// Identifies the `ordinal`th `pick`, `choose` or call of a declaration.
/// Seeded runs depend on it, so it must never change. It is FNV-1a.
pub(crate) fn salt(owner: &str, ordinal: u64) -> u64 {
    let bytes = owner.bytes().chain([0]).chain(ordinal.to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

pub(crate) fn number(machine: &mut Machine) {
    let reached = machine.reached_from(machine.program.iter().map(|section| &section.body));
    let Machine { rules, init, program, places, tests, originals, .. } = machine;
    let mut bodies: Vec<_> = rules
        .iter_mut_enumerated()
        .zip(reached)
        .map(|((id, rule), reached)| {
            let node = originals.get(&id).map_or(rule.node, |original| original.node);
            (node, rule.name.as_str(), &mut rule.body, reached)
        })
        .collect();
    bodies.extend(init.iter_mut().map(|section| (section.node, "init", &mut section.body, false)));
    bodies.extend(
        program.iter_mut().map(|section| (section.node, "program", &mut section.body, true)),
    );
    // No name of a rule has a space. Each `exec` of a test has a place of its own.
    let count = tests.iter().map(|test| test.commands.len()).max().unwrap_or(0);
    let owners: Vec<_> = (0..count).map(|position| format!("exec {position}")).collect();
    for (command, owner) in tests.iter_mut().flat_map(|test| test.commands.iter_mut().zip(&owners))
    {
        if let CommandKind::Exec(body) = &mut command.kind {
            bodies.push((command.node, owner, body, false));
        }
    }
    bodies.sort_by_key(|(node, ..)| places.whole(*node).map(Place::sort_key));

    let mut assignments = 0;
    for (_, owner, body, reached) in bodies {
        // Bookkeeping counts apart, so that adding or stripping it moves no principal salt.
        let mut ordinals = [0, 1 << 32, 2 << 32, 3 << 32];
        let mut next_salt = |series: usize| {
            ordinals[series] += 1;
            salt(owner, ordinals[series])
        };
        walk_mut(body, &mut |rule| match &mut rule.kind {
            RuleKind::Assign(assignment) if reached && !rule.bookkeeping => {
                assignments += 1;
                assignment.number = Some(assignments);
            }
            RuleKind::Choose { salt, .. } => *salt = next_salt(usize::from(rule.bookkeeping)),
            RuleKind::Call { salt, .. } => *salt = next_salt(2 + usize::from(rule.bookkeeping)),
            RuleKind::Assign(_)
            | RuleKind::If(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Par(_)
            | RuleKind::Seq(_)
            | RuleKind::Let { .. }
            | RuleKind::Forall { .. }
            | RuleKind::While { .. }
            | RuleKind::Extend { .. }
            | RuleKind::Retract(_)
            | RuleKind::Error => {}
        });
    }
}

fn walk_mut(block: &mut Block, visit: &mut impl FnMut(&mut Rule)) {
    for rule in block {
        visit(rule);
        rule.blocks_mut().for_each(|inner| walk_mut(inner, visit));
    }
}
