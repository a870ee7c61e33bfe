//! The regions that an editor can fold, and the ranges that a selection grows through.

use revasm_syntax::SyntaxKind::*;
use revasm_syntax::{
    NodeOrToken, SyntaxNode, SyntaxToken, TextRange, TextSize, indentation, line_start,
};

use crate::file::File;
use crate::tree;

/// A range of several lines. Its first line stays visible, and its last is the last to be hidden.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub is_comment: bool,
}

pub fn folds(file: &File) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for element in file.root().descendants_with_tokens() {
        match element {
            NodeOrToken::Node(node) => folds
                .extend(regions(file.text(), &node).map(|range| Fold { range, is_comment: false })),
            NodeOrToken::Token(token) if token.kind().is_comment() => {
                add_comment(file.text(), &token, &mut folds)
            }
            NodeOrToken::Token(_) => {}
        }
    }
    folds.retain(|fold| tree::has_line_break(&file.text()[fold.range]));
    folds
}

/// Each arm folds by itself, and a closing word or bracket that begins a line stays visible.
fn regions(text: &str, node: &SyntaxNode) -> impl Iterator<Item = TextRange> {
    let whole = node.text_range();
    let up_to = |start: TextSize, token: Option<SyntaxToken>| {
        let end = token.map_or(whole.end(), |token| {
            let before = text[..token.text_range().start().into()].trim_end();
            let stands_alone =
                tree::has_line_break(&text[before.len()..token.text_range().start().into()]);
            if stands_alone { TextSize::of(before) } else { token.text_range().end() }
        });
        TextRange::new(start, end.max(start))
    };
    let regions = match node.kind() {
        IF_RULE => [None, None],
        ARM | CASE_ARM | SYMBOL_DECL | INVARIANT | TYPE_DECL | PROPERTY | FAIRNESS => {
            [Some(whole), None]
        }
        CHOOSE_RULE if tree::own_token(node, ELSE_KW).is_some() => {
            let otherwise = tree::own_token(node, ELSE_KW);
            let second =
                otherwise.as_ref().map(|it| up_to(it.text_range().start(), tree::closer(node)));
            [Some(up_to(whole.start(), otherwise)), second]
        }
        kind if tree::takes_end(node) || tree::takes_bracket(kind) => {
            [Some(up_to(whole.start(), tree::closer(node))), None]
        }
        _ => [None, None],
    };
    regions.into_iter().flatten()
}

fn begins_line(text: &str, offset: TextSize) -> bool {
    line_start(text, offset) + TextSize::of(indentation(text, offset)) == offset
}

/// Comments on consecutive lines fold as one.
fn add_comment(text: &str, token: &SyntaxToken, folds: &mut Vec<Fold>) {
    let range = token.text_range();
    if token.kind() != BLOCK_COMMENT && !begins_line(text, range.start()) {
        return;
    }
    let continues = |fold: &&mut Fold| {
        let gap =
            || text[TextRange::new(fold.range.end(), range.start())].trim_matches([' ', '\t']);
        fold.is_comment && matches!(gap(), "\n" | "\r\n" | "\r")
    };
    match folds.last_mut().filter(continues) {
        Some(fold) => fold.range = fold.range.cover(range),
        None => folds.push(Fold { range, is_comment: true }),
    }
}

/// From the smallest range around `offset` to the whole file.
pub fn selections(file: &File, offset: TextSize) -> Vec<TextRange> {
    let root = file.root();
    let Some(token) = tree::token_at(&root, offset) else { return vec![root.text_range()] };
    let own = (token.kind() != WHITESPACE).then(|| token.text_range());
    let mut ranges: Vec<_> =
        own.into_iter().chain(token.parent_ancestors().map(|it| it.text_range())).collect();
    ranges.dedup();
    ranges
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::check;

    #[test]
    fn blocks_arms_brackets_and_comments_fold() {
        check(
            "// one\n// two\nenum E = {\n  A,\n}\nprogram\n  if true then\n    skip // a\n    // b\n  else\n    choose x in E do\n      skip\n    else\n      skip\n    end\n  end\nend\nrule open\n  skip",
            |file, _| {
                folds(file)
                    .iter()
                    .map(|fold| format!("{:?}", &file.text()[fold.range]))
                    .collect::<Vec<_>>()
                    .join("\n")
            },
            expect![[r#"
                "// one\n// two"
                "enum E = {\n  A,"
                "program\n  if true then\n    skip // a\n    // b\n  else\n    choose x in E do\n      skip\n    else\n      skip\n    end\n  end"
                "if true then\n    skip"
                "else\n    choose x in E do\n      skip\n    else\n      skip\n    end"
                "choose x in E do\n      skip"
                "else\n      skip"
                "rule open\n  skip""#]],
        );
    }

    #[test]
    fn a_selection_grows_through_the_tree() {
        check(
            "program x := f(1 + a$0b) end",
            |file, at| {
                selections(file, at)
                    .iter()
                    .map(|&it| &file.text()[it])
                    .collect::<Vec<_>>()
                    .join("\n")
            },
            expect![[r#"
                ab
                1 + ab
                (1 + ab)
                f(1 + ab)
                x := f(1 + ab)
                program x := f(1 + ab) end"#]],
        );
    }
}
