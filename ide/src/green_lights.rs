//! Green lights, for the rules that have no error, whatever the rest of the file has.

use revasm_engine::ir::{Arm, Rule, RuleKind, TermKind};
use revasm_engine::{Firing, GreenLight, green_light};
use revasm_syntax::{Place, line_start};

use crate::file::File;
use crate::markup::{Markup, abridge};

pub fn of_program(file: &File) -> Option<&GreenLight> {
    let program = file.machine().program.as_ref()?;
    let compute = || of_block(file, &program.body, file.machine().place(program.node));
    file.cache.green_light.get_or_init(compute).as_ref()
}

/// The green light of `block`, which stands at `place`.
pub(crate) fn of_block(file: &File, block: &[Rule], place: Place) -> Option<GreenLight> {
    is_free_of_errors(file, block, place)
        .then(|| green_light(file.analysis(), Firing::Block(block)))
}

/// The green light of the `if` rule's `arms`.
pub(crate) fn of_arms(file: &File, rule: &Rule, arms: &[Arm]) -> Option<GreenLight> {
    is_free_of_errors(file, std::slice::from_ref(rule), file.machine().place(rule.node))
        .then(|| green_light(file.analysis(), Firing::Arms(arms)))
}

/// Whether neither `block` nor any rule that it calls has an error.
fn is_free_of_errors(file: &File, block: &[Rule], place: Place) -> bool {
    if file.first_error().is_none() {
        return true;
    }
    let machine = file.machine();
    let errors: Vec<_> = file
        .analysis()
        .diagnostics()
        .iter()
        .filter(|it| it.is_error())
        .map(|it| it.place().sort_key())
        .collect();
    let mut seen = vec![false; machine.rules.len()];
    let mut pending = vec![(block, place)];
    let mut is_free_of_errors = true;
    while let Some((block, place)) = pending.pop().filter(|_| is_free_of_errors) {
        // An error may go unreported on a line that has a syntax error.
        let text = &machine.places.files[place.file].text;
        let rest_of_line = text[place.end().into()..].find(['\n', '\r']).unwrap_or(text.len());
        let first =
            errors.partition_point(|&at| at < (place.file, line_start(text, place.start())));
        is_free_of_errors = errors.get(first).is_none_or(|&(file, at)| {
            file != place.file || usize::from(at) > usize::from(place.end()) + rest_of_line
        });
        Rule::walk(block, &mut |rule| {
            rule.each_term(|term| {
                is_free_of_errors &= !term.any(&mut |part| *part.kind() == TermKind::Error)
            });
            is_free_of_errors &= !matches!(rule.kind, RuleKind::Error);
            if let RuleKind::Call { rule, .. } = rule.kind
                && !std::mem::replace(&mut seen[rule.index()], true)
            {
                pending.push((&machine[rule].body, machine.place(machine[rule].node)));
            }
        });
    }
    is_free_of_errors
}

/// A few words for a hint or a lens.
pub fn caption(light: &GreenLight, max_chars: usize) -> String {
    let title = if light.inexact.is_some() { "may fire when" } else { "green light" };
    format!("{title}: {}", abridge(&light.text, max_chars))
}

/// `subject` names what the light belongs to, such as "this rule".
pub(crate) fn explain(light: &GreenLight, subject: &str) -> Markup {
    let (title, meaning) = match light.inexact {
        None => (
            "Green light",
            format!("Holds in just the states where {subject} makes an update or fails."),
        ),
        Some(why) => ("May fire when", format!("There is no exact green light: {why}.")),
    };
    Markup::default().title(title).code(&light.text).text(meaning)
}
