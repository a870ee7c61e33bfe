//! Keywords as other languages spell them, such as `endif` and `IF`, and misspelt declarations.

use std::collections::HashSet;

use crate::SyntaxKind::{self, *};
use crate::lexer::Token;
use crate::{Diagnostic, MAX_ERRORS};

/// Turns such words into the keywords meant, with an error each.
pub(super) fn respell(text: &str, tokens: &mut [Token], errors: &mut Vec<Diagnostic>) {
    let significant: Vec<usize> =
        (0..tokens.len()).filter(|&at| !tokens[at].kind.is_trivia()).collect();
    let declared = declared_names(text, significant.iter().map(|&at| tokens[at]).collect());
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
        let is_type = position > 0 && tokens[significant[position - 1]].kind == COLON;
        let meant = keyword_for(word)
            .filter(|&kind| !(is_type && kind == SEQ_KW))
            .or_else(|| declaration(word, before_name).filter(|_| starts_line))
            .or_else(|| upper_case_contextual(word).filter(|_| !is_type));
        if let Some(meant) = meant {
            tokens[at].kind = meant;
            let spelling = meant.text().or(contextual_word(meant)).unwrap_or_default();
            let message = format!("write `{spelling}` in place of `{word}`");
            let title = format!("Replace `{word}` with `{spelling}`");
            errors.push(Diagnostic::syntax(range, message).fix(title, range, spelling));
            errors.truncate(MAX_ERRORS + 1);
        }
    }
}

/// Names that the file declares or binds somewhere. `enum Token = {If, End}` is no slip.
fn declared_names(text: &str, tokens: Vec<Token>) -> HashSet<&str> {
    let mut declared = HashSet::new();
    for window in tokens.windows(3) {
        let [before, name, after] = [window[0], window[1], window[2]];
        let named = before.kind.starts_declaration()
            && !matches!(before.kind, INIT_KW | PROGRAM_KW | INVERSE_KW);
        let listed =
            matches!(
                before.kind,
                L_BRACE
                    | L_BRACKET
                    | L_PAREN
                    | COMMA
                    | LET_KW
                    | FORALL_KW
                    | CHOOSE_KW
                    | EXISTS_KW
                    | FOR_KW
            ) && matches!(after.kind, COMMA | R_BRACE | R_BRACKET | R_PAREN | COLON | EQ | IN_KW);
        if name.kind == NAME && (named || listed || after.kind == ASSIGN) {
            declared.insert(&text[name.range]);
        }
    }
    declared
}

/// The reserved word that another language spells like this.
pub fn keyword_for(word: &str) -> Option<SyntaxKind> {
    if word.len() > "endseqblock".len() {
        return None;
    }
    match word.to_ascii_lowercase().as_str() {
        "endif" | "endpar" | "endseq" | "endlet" | "endforall" | "endchoose" | "endrule"
        | "enddo" | "endwhile" | "endcase" | "endextend" | "endprogram" | "endswitch"
        | "endseqblock" | "endfor" | "fi" | "od" => Some(END_KW),
        "ifnone" | "otherwise" => Some(ELSE_KW),
        "seqblock" => Some(SEQ_KW),
        "exist" => Some(EXISTS_KW),
        "foreach" => Some(FORALL_KW),
        "elif" | "elsif" => Some(ELSEIF_KW),
        lower @ ("if" | "then" | "else" | "elseif" | "end" | "and" | "or" | "not" | "skip"
        | "do" | "forall" | "choose" | "par" | "seq" | "let" | "with" | "program") => {
            SyntaxKind::keyword(lower)
        }
        // `Init` and `Input` are likelier to be names than `INIT` and `INPUT`.
        lower if is_upper_case(word) => SyntaxKind::keyword(lower),
        _ => None,
    }
}

fn is_upper_case(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_uppercase())
}

const CONTEXTUAL: [(SyntaxKind, &str); 12] = [
    (WHILE_KW, "while"),
    (CASE_KW, "case"),
    (OF_KW, "of"),
    (WHEN_KW, "when"),
    (EXTEND_KW, "extend"),
    (TEST_KW, "test"),
    (SET_KW, "set"),
    (CHECK_KW, "check"),
    (RUN_KW, "run"),
    (STEP_KW, "step"),
    (UNTIL_KW, "until"),
    (BACK_KW, "back"),
];

fn upper_case_contextual(word: &str) -> Option<SyntaxKind> {
    let found = CONTEXTUAL.iter().find(|it| word.eq_ignore_ascii_case(it.1) && is_upper_case(word));
    found.map(|it| it.0)
}

/// The spelling of a contextual keyword that a token was taken for.
pub(super) fn contextual_word(kind: SyntaxKind) -> Option<&'static str> {
    CONTEXTUAL.iter().find(|it| it.0 == kind).map(|it| it.1)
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
