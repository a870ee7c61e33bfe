//! Hover on a rule's keyword, for its green light, and on `:=`, for its Instr and Undo.

use std::slice::from_ref;

use revasm_engine::Notes;
use revasm_engine::ir::{Block, Machine, Rule, RuleKind, Section};
use revasm_syntax::SyntaxKind::*;
use revasm_syntax::{Place, SyntaxToken, TextRange};

use crate::file::File;
use crate::green_lights;
use crate::markup::Markup;

/// In a file with more assignments, a hover does not wait for the lean style's plan.
const MAX_PLANNED_AT_ONCE: usize = 50;

pub(super) fn green_light(file: &File, keyword: &SyntaxToken) -> Option<Markup> {
    let at = keyword.text_range();
    let (place, body) = body_around(file, at)?;
    let (light, subject) = match keyword.kind() {
        PROGRAM_KW => (green_lights::of_program(file).cloned(), "the program"),
        INIT_KW | INVERSE_KW => (green_lights::of_block(file, body, place), "this block"),
        RULE_KW => (green_lights::of_block(file, body, place), "a call of this rule"),
        _ => {
            let rule = rule_around(file.machine(), body, at)?;
            let place = file.machine().place(rule.node);
            if place.start() == at.start() {
                (green_lights::of_block(file, from_ref(rule), place), "this rule")
            } else {
                let RuleKind::If(arms) = &rule.kind else { return None };
                let first =
                    arms.iter().position(|arm| file.machine().focus(arm.node).range == at)?;
                (green_lights::of_arms(file, rule, &arms[first..]), "the rule from this arm on")
            }
        }
    };
    Some(green_lights::explain(&light?, subject))
}

pub(super) fn assignment(file: &File, operator: TextRange) -> Option<Markup> {
    let rule = rule_around(file.machine(), body_around(file, operator)?.1, operator)?;
    let RuleKind::Assign(assignment) = &rule.kind else { return None };
    let Some(number) = assignment.number else {
        return Some(Markup::default().text(why_unnumbered(file.machine(), rule)));
    };
    let Some((notes, note)) = notes(file).and_then(|it| Some((it, it.theorem(number)?))) else {
        let why = format!(
            "Instr({number}) and Undo({number}) of σ{number} cannot be shown while the file has errors."
        );
        return Some(Markup::default().text(why));
    };
    // Editors cut a tall hover short, so the assignment is not repeated: Instr begins with it.
    let theorem =
        Markup::default().title(format!("Instr({number}), for σ{number}")).code(&note.instr);
    let theorem = theorem.title(format!("Undo({number})")).code(&note.undo);
    let lean = if notes.is_lean_ready() || file.assignments().len() <= MAX_PLANNED_AT_ONCE {
        notes.lean(number).unwrap_or_else(|| "Not known while the file has errors.".into())
    } else {
        "Still being worked out. Hover again in a moment.".into()
    };
    Some(theorem.title("Lean").text(lean))
}

pub(super) fn notes(file: &File) -> Option<&Notes> {
    file.cache.notes.get_or_init(|| Notes::new(file.analysis())).as_ref()
}

fn why_unnumbered(machine: &Machine, rule: &Rule) -> &'static str {
    let is_in = |section: &Option<Section>| {
        section.as_ref().is_some_and(|it| machine.place(it.node).contains(machine.place(rule.node)))
    };
    if is_in(&machine.inverse) {
        "Part of the inverse, so it has no Instr or Undo of its own."
    } else if rule.bookkeeping {
        "Bookkeeping: it writes an ancillary symbol, for the inverse to read."
    } else if is_in(&machine.init) {
        "Part of making state 0, which is never undone."
    } else {
        "`program` does not reach this assignment, so there is nothing to undo."
    }
}

/// The named rule or block around `at`.
fn body_around(file: &File, at: TextRange) -> Option<(Place, &Block)> {
    let machine = file.machine();
    let sections = [&machine.init, &machine.program, &machine.inverse].into_iter().flatten();
    let rules = machine.rules.iter().map(|rule| (machine.place(rule.node), &rule.body));
    sections
        .map(|it| (machine.place(it.node), &it.body))
        .chain(rules)
        .find(|(place, _)| place.contains(Place::in_root(at)))
}

fn rule_around<'m>(machine: &Machine, block: &'m [Rule], at: TextRange) -> Option<&'m Rule> {
    let rule =
        block.get(block.partition_point(|rule| machine.range(rule.node).end() < at.end()))?;
    machine
        .range(rule.node)
        .contains_range(at)
        .then(|| rule.blocks().find_map(|inner| rule_around(machine, inner, at)).unwrap_or(rule))
}
