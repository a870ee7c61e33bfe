//! Inlay hints and code lenses: what is shown beside the text without being asked for.

use revasm_syntax::{TextRange, TextSize};

use crate::file::File;
use crate::green_lights;
use crate::markup::Markup;

const MAX_CAPTION_CHARS: usize = 60;

pub struct Hint {
    /// It follows the text that ends here.
    pub offset: TextSize,
    pub label: String,
    pub tooltip: Markup,
}

pub fn green_light(file: &File, within: TextRange) -> Option<Hint> {
    let offset = file.machine().focus(file.machine().program.as_ref()?.node).end();
    let light = within.contains_inclusive(offset).then(|| green_lights::of_program(file))??;
    let label = green_lights::caption(light, MAX_CAPTION_CHARS);
    Some(Hint { offset, label, tooltip: green_lights::explain(light, "the program") })
}

pub fn assignment_numbers(file: &File, within: TextRange) -> impl Iterator<Item = Hint> {
    let visible =
        file.assignments().iter().filter(move |(range, _)| within.contains_inclusive(range.end()));
    visible.map(|(range, number)| Hint {
        offset: range.end(),
        label: format!("σ{number}"),
        tooltip: Markup::default(),
    })
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Lens {
    /// With its caption.
    GreenLight(String),
    Run,
    Debug,
    Reversify,
    Verify,
    Explore,
    /// Each with the name of the property that the run breaks, or none for the fault of a search.
    DebugCounterexample(Option<String>),
    AddCounterexample(Option<String>),
    /// With its name.
    Test(String),
    AllTests,
}

/// They stay while the file has errors, so that the lines do not jump as the user types.
pub fn lenses(file: &File) -> Vec<(TextRange, Lens)> {
    let machine = file.machine();
    let mut lenses = Vec::new();
    if let Some(program) = &machine.program {
        let light = green_lights::of_program(file)
            .map(|it| Lens::GreenLight(green_lights::caption(it, MAX_CAPTION_CHARS)));
        let all = [Lens::Run, Lens::Debug, Lens::Reversify]
            .into_iter()
            .chain(explore_lens(file))
            .chain(light);
        lenses.extend(all.map(|lens| (machine.focus(program.node).range, lens)));
    }
    lenses.extend(
        machine.inverse.iter().map(|inverse| (machine.focus(inverse.node).range, Lens::Verify)),
    );
    lenses.extend(
        machine
            .tests
            .iter()
            .map(|test| (machine.focus(test.node).range, Lens::Test(test.name.clone()))),
    );
    lenses
}

/// Offered where the file makes a claim about all its runs. The command works on any file.
fn explore_lens(file: &File) -> Option<Lens> {
    let machine = file.machine();
    let has_claims = !machine.invariants.is_empty() || !machine.properties.is_empty();
    (has_claims && machine.program.is_some()).then_some(Lens::Explore)
}

/// The lenses that run something, for editors that show none. Those of `program` and `inverse`
/// are at hand anywhere, and a test's own within that test.
pub fn runs_at(file: &File, selection: TextRange) -> Vec<Lens> {
    let machine = file.machine();
    let selected = machine
        .tests
        .iter()
        .find(|test| machine.range(test.node).contains_inclusive(selection.start()));
    let others = machine.tests.len() - usize::from(selected.is_some());
    let runs = [
        selected.map(|test| Lens::Test(test.name.clone())),
        machine.program.as_ref().map(|_| Lens::Run),
        (others > 0).then_some(Lens::AllTests),
        machine.inverse.as_ref().map(|_| Lens::Verify),
        explore_lens(file),
    ];
    runs.into_iter().flatten().collect()
}

/// Whether `selection` meets the keyword `program` or `inverse`. Only there do the actions on the
/// whole file offer themselves unasked.
pub fn is_at_section_keyword(file: &File, selection: TextRange) -> bool {
    let machine = file.machine();
    let mut sections = [&machine.program, &machine.inverse].into_iter().flatten();
    sections.any(|section| machine.focus(section.node).range.intersect(selection).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{draw, result};

    fn hinted(fixture: &str) -> String {
        result(fixture, |file, from| {
            let within = TextRange::new(from, TextSize::of(file.text()));
            let hints =
                green_light(file, within).into_iter().chain(assignment_numbers(file, within));
            draw(file, hints.map(|hint| (TextRange::empty(hint.offset), hint.label)))
                .replace("[]", "·")
        })
    }

    #[test]
    fn assignments_that_the_program_reaches_are_numbered_in_source_order() {
        assert_eq!(
            hinted(
                "dynamic a dynamic b init a := 0 end rule r b := 1 end program if a = 0 then a := 1 || r end end"
            ),
            "dynamic a dynamic b init a := 0 end rule r b := 1·σ1 end program·green light: a = 0 if a = 0 then a := 1·σ2 || r end end"
        );
    }

    #[test]
    fn hints_keep_to_the_range_and_survive_errors() {
        assert_eq!(
            hinted("dynamic a program a := 1 || $0a := 2 || if"),
            "dynamic a program a := 1 || a := 2·σ2 || if"
        );
    }
}
