//! Random programs of every form, in random layout, with comments anywhere.

use crate::SyntaxKind::*;
use crate::ast::{self, AstNode};
use crate::{NodeOrToken, WalkEvent, format, lex, parse};

#[track_caller]
pub(super) fn hold_for(text: &str) {
    assert_eq!(parse(text).errors().first().map(|error| &error.message), None, "{text}");
    if let Some(fault) = fault(text) {
        panic!("{fault}\nfrom\n{text}");
    }
}

/// Formatting must keep the tree and the comments, and doing it again must change nothing.
fn fault(text: &str) -> Option<String> {
    let once = format(text)?;
    let fault = match format(&once) {
        None => "it does not parse".to_owned(),
        Some(twice) if twice != once => format!("again, it becomes\n{twice}"),
        _ if meaning(text) != meaning(&once) => "it means something else".to_owned(),
        _ if comments(text) != comments(&once) => "it has other comments".to_owned(),
        _ if once.contains(" \n") => "a line ends in a space".to_owned(),
        _ => return None,
    };
    Some(format!("{once}is wrong: {fault}"))
}

/// Drops pieces for as long as the fault stays.
fn shrink(pieces: &mut Vec<String>) {
    for length in [64, 16, 8, 5, 4, 3, 2, 1, 3, 2, 1] {
        let mut start = 0;
        while start + length <= pieces.len() {
            let fewer = [&pieces[..start], &pieces[start + length..]].concat();
            if fault(&fewer.concat()).is_some() { *pieces = fewer } else { start += 1 }
        }
    }
}

fn meaning(text: &str) -> Vec<String> {
    let events = parse(text).syntax().preorder_with_tokens();
    let described = events.filter_map(|event| match event {
        WalkEvent::Enter(NodeOrToken::Node(node)) => {
            let marked = ast::Rule::cast(node.clone()).is_some_and(|it| it.has_scaffold_mark());
            Some(format!("{:?} {marked}", node.kind()))
        }
        WalkEvent::Leave(NodeOrToken::Node(_)) => Some(String::new()),
        WalkEvent::Enter(NodeOrToken::Token(token)) => {
            let layout =
                token.kind().is_trivia() || matches!(token.kind(), COMMA | BARS | SEMICOLON);
            (!layout).then(|| token.text().to_owned())
        }
        WalkEvent::Leave(NodeOrToken::Token(_)) => None,
    });
    described.collect()
}

fn comments(text: &str) -> Vec<&str> {
    let comments = lex(text).into_iter().filter(|token| token.kind.is_comment());
    comments.map(|token| text[token.range].trim_end()).collect()
}

#[test]
fn random_programs_keep_their_meaning_and_settle_at_once() {
    for seed in 0..500 {
        let mut pieces = revasm_generate::grammatical_pieces(seed);
        if fault(&pieces.concat()).is_some() {
            shrink(&mut pieces);
        }
        hold_for(&pieces.concat());
    }
}
