//! No feature panics, or points outside the text, on examples with pieces cut out or moved.

use revasm_syntax::{TextRange, TextSize, apply_edits, lex};

use super::*;
use crate::rewrites::Rewrite;

/// The text, and the offset of the damage.
fn damage(text: &str, random: &mut fastrand::Rng) -> (String, TextSize) {
    let tokens: Vec<_> = lex(text).into_iter().filter(|it| !it.kind.is_comment()).collect();
    let mut piece = |longest: usize| {
        let first = random.usize(..tokens.len() - longest);
        TextRange::new(
            tokens[first].range.start(),
            tokens[first + random.usize(..longest)].range.start(),
        )
    };
    let (cut, moved) = (piece(6), &text[piece(4)]);
    let damaged = format!("{}{moved}{}", &text[..cut.start().into()], &text[cut.end().into()..]);
    (damaged, cut.start() + TextSize::of(moved))
}

fn ranges_from_every_feature(file: &File, at: TextSize) -> Vec<TextRange> {
    let whole = TextRange::up_to(TextSize::of(file.text()));
    let mut ranges = folding::selections(file, at);
    ranges.extend(completion::complete(file, at).map(|it| it.word));
    signature::help(file, at);
    ranges.extend(navigation::highlights(file, at).into_iter().map(|it| it.0));
    ranges.extend(rename::rename(file, at, "x").into_iter().flatten().map(|it| it.range));
    ranges.extend(folding::folds(file).into_iter().map(|it| it.range));
    ranges.extend(hints::lenses(file).into_iter().map(|it| it.0));
    ranges.extend(rewrites::bookkeeping(file));
    for symbol in symbols::all(file) {
        assert!(symbol.range.contains_range(symbol.name_range));
        ranges.extend(calls::outgoing(file, &symbol).into_iter().flat_map(|it| it.ranges));
    }
    for token in tokens::tokens(file, whole, false) {
        if token.class == tokens::Class::Keyword
            || token.range.start().max(at) - token.range.start().min(at) < 30.into()
        {
            ranges.extend(hover::hover(file, token.range.start()).map(|it| it.0));
        }
    }
    if let Some(edits) = formatting::edits(file) {
        assert_eq!(Some(apply_edits(file.text(), &edits)), revasm_syntax::format(file.text()));
    }
    ranges
}

#[test]
fn features_work_on_damaged_text() {
    revasm_engine::with_large_stack(|| {
        let mut random = fastrand::Rng::with_seed(6);
        for example in [
            include_str!("../../examples/karger.rasm"),
            include_str!("../../examples/crossing.rasm"),
            include_str!("../../examples/shortest-paths.rasm"),
        ] {
            let reversified =
                apply_edits(example, Rewrite::Lean.edits(&File::new(example)).unwrap());
            for source in [example, &reversified].repeat(15) {
                let (text, at) = damage(source, &mut random);
                let file = File::new(text.as_str());
                for range in ranges_from_every_feature(&file, at) {
                    assert!(
                        text.get(std::ops::Range::<usize>::from(range)).is_some(),
                        "{range:?} in {text}"
                    );
                }
            }
        }
    });
}
