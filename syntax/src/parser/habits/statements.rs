//! Rules as other languages write them.

use super::scan::{LOOKAHEAD, Scan};
use crate::SyntaxKind::*;
use crate::{Diagnostic, TextEdit, TextRange};

/// `let x = t in …`, and AsmetaL's `let (x = t) in …`
pub(super) fn let_in(scan: &mut Scan, at: usize) {
    if scan.kind(at) != LET_KW {
        return;
    }
    let mut edits = Vec::new();
    let mut from = at + 1;
    let has_parentheses = (scan.kind(at + 1), scan.kind(at + 3)) == (L_PAREN, EQ);
    if let Some(close) = scan.partner(at + 1).filter(|_| has_parentheses) {
        let space = |at| if scan.is_attached(at) { " " } else { "" };
        edits.push(TextEdit::replace(scan.range(at + 1), space(at + 1)));
        edits.push(TextEdit::replace(scan.range(close), space(close + 1)));
        scan.skip(at + 1..=at + 1);
        scan.skip(close..=close);
        from = close + 1;
    }
    let separator = separating_in(scan, from);
    edits.extend(separator.map(|found| TextEdit::replace(scan.range(found), "do")));
    separator.into_iter().for_each(|found| scan.take_as(found, DO_KW));
    if !edits.is_empty() {
        let range = scan.range(separator.unwrap_or(at + 1));
        let error = Diagnostic::syntax(range, "a `let` is written `let x = t do … end`");
        scan.report_with(error, "Write `let … do`", edits);
    }
}

/// The last `in` before the body of a `let` that has no `do`. An earlier one tests membership.
fn separating_in(scan: &Scan, from: usize) -> Option<usize> {
    let (mut found, mut open_ifs, mut in_binders) = (None, 0, false);
    for at in scan.outside_brackets(from) {
        let follows_in = found.is_some_and(|found| found + 1 == at);
        match scan.kind(at) {
            FORALL_KW | LET_KW if follows_in => break,
            NAME if follows_in && matches!(scan.word(at), "while" | "extend" | "case") => break,
            ASSIGN | SKIP_KW | CHOOSE_KW | SEQ_KW | PAR_KW | ASSERT_KW => break,
            IF_KW | LET_KW => open_ifs += 1,
            END_KW if open_ifs > 0 => open_ifs -= 1,
            END_KW => break,
            kind if kind.starts_declaration() => break,
            _ if open_ifs > 0 => {}
            DO_KW => return None,
            FORALL_KW | EXISTS_KW => in_binders = true,
            WITH_KW | HOLDS_KW => in_binders = false,
            IN_KW if !in_binders => found = Some(at),
            _ => {}
        }
    }
    found
}

/// `switch t case a: … otherwise … endswitch`
pub(super) fn switch(scan: &mut Scan, at: usize) {
    if scan.kind(at) != NAME || scan.word(at) != "switch" || scan.starts_line(at + 1) {
        return;
    }
    let head = scan
        .outside_brackets(at + 1)
        .take_while(|&it| !matches!(scan.kind(it), ASSIGN | THEN_KW | DO_KW));
    let Some(first) = head.take(LOOKAHEAD / 4).find(|&it| {
        let is_braced = scan.kind(it) == L_BRACE && scan.word(it + 1) == "case";
        it > at + 1 && (is_braced || scan.word(it) == "case")
    }) else {
        return;
    };
    let closing_brace = scan.partner(first);
    let error = Diagnostic::syntax(scan.range(at), "there is no `switch`")
        .with_hint("write `case t of when a, b then … else … end`");
    let mut edits = vec![TextEdit::replace(scan.range(at), "case")];
    scan.take_as(at, CASE_KW);
    if closing_brace.is_some() {
        edits.push(TextEdit::replace(scan.with_gap(first), " of"));
        scan.take_as(first, OF_KW);
    } else {
        edits.push(TextEdit::insert(scan.range(first - 1).end(), " of"));
        scan.supply_after(first - 1, OF_KW);
    }
    // An inner `switch` is left for its own turn.
    let mut inner = 0;
    for next in first..first + 50 * LOOKAHEAD {
        let (word, kind) = match scan.word(next) {
            _ if scan.kind(next) == EOF || scan.kind(next).starts_declaration() => break,
            _ if Some(next) == closing_brace => ("end", END_KW),
            _ if scan.kind(next) != NAME => continue,
            "switch" => {
                inner += 1;
                continue;
            }
            "endswitch" if inner > 0 => {
                inner -= 1;
                continue;
            }
            _ if inner > 0 => continue,
            "case" => ("when", WHEN_KW),
            "otherwise" | "default" => ("else", ELSE_KW),
            "endswitch" => ("end", END_KW),
            _ => continue,
        };
        edits.push(TextEdit::replace(scan.range(next), word));
        scan.take_as(next, kind);
        let label = scan.outside_brackets(next + 1).take_while(|&it| !scan.starts_line(it));
        let colon = label.take(LOOKAHEAD / 4).find(|&it| scan.kind(it) == COLON);
        match (kind, colon) {
            (END_KW, _) => break,
            (WHEN_KW, Some(colon)) => {
                edits.push(TextEdit::replace(scan.with_gap(colon), " then"));
                scan.take_as(colon, THEN_KW);
            }
            (ELSE_KW, Some(colon)) if colon == next + 1 => {
                edits.push(TextEdit::replace(
                    scan.range(colon),
                    if scan.is_attached(colon + 1) { " " } else { "" },
                ));
                scan.skip(colon..=colon);
            }
            _ => {}
        }
    }
    scan.report_with(error, "Write it with `case`", edits);
}

/// `for i := 1 to n do`
pub(super) fn counting_loop(scan: &mut Scan, at: usize) {
    if !scan.word(at).eq_ignore_ascii_case("for") || !matches!(scan.kind(at + 2), ASSIGN | EQ) {
        return;
    }
    let mut line = scan.outside_brackets(at + 3).take_while(|&it| !scan.starts_line(it));
    let Some(to) = line.find(|&it| scan.word(it).eq_ignore_ascii_case("to")) else { return };
    drop(line);
    let error = Diagnostic::syntax(scan.range(at), "a loop is written `forall i in 1..n do … end`")
        .with_hint("all turns of a `forall` fire at once; for one after another, use `while`");
    let dots = TextRange::new(scan.range(to - 1).end(), scan.range(to + 1).start());
    let edits = [(scan.range(at), "forall"), (scan.range(at + 2), "in"), (dots, "..")];
    scan.report_with(
        error,
        "Write it with `forall`",
        edits.map(|(range, text)| TextEdit::replace(range, text)).into(),
    );
    for (position, kind) in [(at, FORALL_KW), (at + 2, IN_KW), (to, DOTS)] {
        scan.take_as(position, kind);
    }
}

/// Python's `else:`
pub(super) fn colon_after_keyword(scan: &mut Scan, at: usize) {
    if scan.kind(at) == COLON
        && matches!(scan.kind_before(at), ELSE_KW | THEN_KW | DO_KW | PROGRAM_KW | INIT_KW)
    {
        let error =
            Diagnostic::syntax(scan.range(at), format!("`{}` takes no `:`", scan.word(at - 1)));
        let space = if scan.is_attached(at + 1) && scan.kind(at + 1) != EOF { " " } else { "" };
        scan.report(error.fix("Remove `:`", scan.range(at), space));
        scan.skip(at..=at);
    }
}

/// `x++` and `x--`
pub(super) fn increment(scan: &mut Scan, at: usize) {
    let sign = scan.kind(at + 1);
    let is_doubled =
        matches!(sign, PLUS | MINUS) && scan.kind(at + 2) == sign && scan.is_attached(at + 2);
    let ends_rule = scan.starts_line(at + 3)
        || matches!(scan.kind(at + 3), END_KW | ELSE_KW | SEMICOLON | BARS);
    if scan.kind(at) == NAME && is_doubled && ends_rule {
        let (name, sign) = (scan.word(at), scan.word(at + 1));
        let (range, rule) = (scan.span(at..=at + 2), format!("{name} := {name} {sign} 1"));
        let error = Diagnostic::syntax(range, format!("there is no `{sign}{sign}`"));
        scan.report(error.fix(format!("Write `{rule}`"), range, rule));
        scan.take_as(at + 1, ASSIGN);
        scan.skip(at + 2..=at + 2);
        scan.supply_after(at + 2, NUMBER);
    }
}
