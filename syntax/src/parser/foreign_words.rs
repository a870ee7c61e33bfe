//! Keywords as other languages spell them, such as `endif` and `IF`, and misspelt declarations.

use std::collections::HashSet;

use crate::SyntaxKind::{self, *};
use crate::lexer::Token;
use crate::{Diagnostic, MAX_ERRORS};

/// Turns such words into the keywords meant, with an error each. Gives whether there were any.
pub(super) fn respell(text: &str, tokens: &mut [Token], errors: &mut Vec<Diagnostic>) -> bool {
    let significant: Vec<usize> =
        (0..tokens.len()).filter(|&at| !tokens[at].kind.is_trivia()).collect();
    let declared = declared_names(text, significant.iter().map(|&at| tokens[at]).collect());
    let before = errors.len();
    for (position, &at) in significant.iter().enumerate() {
        let Token { kind, range } = tokens[at];
        let word = &text[range];
        if kind != NAME || declared.contains(word) {
            continue;
        }
        let starts_line = text[..range.start().into()]
            .chars()
            .next_back()
            .is_none_or(|c| matches!(c, '\n' | '\r'));
        let before_name = significant
            .get(position + 1)
            .is_some_and(|&next| next == at + 2 && tokens[next].kind == NAME);
        let meant =
            keyword(word).or_else(|| declaration(word, before_name).filter(|_| starts_line));
        if let Some(meant) = meant {
            tokens[at].kind = meant;
            errors.push(Diagnostic::misspelled(range, word, meant));
            errors.truncate(MAX_ERRORS + 1);
        }
    }
    errors.len() > before
}

/// Names that the file declares or binds somewhere. `enum Token = {If, End}` is no slip.
fn declared_names(text: &str, tokens: Vec<Token>) -> HashSet<&str> {
    let mut declared = HashSet::new();
    for window in tokens.windows(3) {
        let [before, name, after] = [window[0], window[1], window[2]];
        let named = before.kind.starts_declaration()
            && !matches!(before.kind, INIT_KW | PROGRAM_KW | INVERSE_KW);
        let listed = matches!(
            before.kind,
            L_BRACE | L_PAREN | COMMA | LET_KW | FORALL_KW | CHOOSE_KW | EXISTS_KW | FOR_KW
        ) && matches!(after.kind, COMMA | R_BRACE | R_PAREN | COLON | EQ | IN_KW);
        if name.kind == NAME && (named || listed || after.kind == ASSIGN) {
            declared.insert(&text[name.range]);
        }
    }
    declared
}

fn keyword(word: &str) -> Option<SyntaxKind> {
    if word.len() > "endprogram".len() {
        return None;
    }
    match word.to_ascii_lowercase().as_str() {
        "endif" | "endpar" | "endseq" | "endlet" | "endforall" | "endchoose" | "endrule"
        | "enddo" | "endwhile" | "endcase" | "endextend" | "endprogram" => Some(END_KW),
        "elif" | "elsif" => Some(ELSEIF_KW),
        lower @ ("if" | "then" | "else" | "elseif" | "end" | "and" | "or" | "not" | "skip"
        | "do" | "forall" | "choose" | "par" | "seq" | "let" | "with" | "program") => {
            SyntaxKind::keyword(lower)
        }
        _ => None,
    }
}

fn declaration(word: &str, before_name: bool) -> Option<SyntaxKind> {
    let candidates: &[SyntaxKind] = match (word, before_name) {
        ("var" | "controlled", true) => return Some(DYNAMIC_KW),
        ("const" | "function" | "def", true) => return Some(STATIC_KW),
        ("monitored", true) => return Some(EXTERNAL_KW),
        (_, true) => &[
            MACHINE_KW,
            INPUT_KW,
            STATIC_KW,
            DERIVED_KW,
            DYNAMIC_KW,
            ANCILLARY_KW,
            EXTERNAL_KW,
            INVARIANT_KW,
            PROGRAM_KW,
        ],
        (_, false) => &[PROGRAM_KW],
    };
    let is_near =
        |keyword: &str| word.len() <= keyword.len() + 1 && strsim::osa_distance(word, keyword) <= 1;
    candidates.iter().copied().find(|kind| kind.text().is_some_and(is_near))
}
