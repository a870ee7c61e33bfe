use crate::parse;

/// The words of `source` that are keywords by their place, and how many errors it has.
fn keywords(source: &str) -> (String, usize) {
    let parsed = parse(source);
    assert_eq!(parsed.syntax().to_string(), source);
    let tokens = parsed.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    let words = tokens.filter(|it| it.kind().is_contextual_keyword() && !it.kind().is_test_word());
    (words.map(|it| it.text().to_owned()).collect::<Vec<_>>().join(" "), parsed.errors().len())
}

#[test]
fn the_words_are_names_where_they_start_no_form() {
    for source in [
        "program while := 1 || while(x) := 2 || while(x) || while end",
        "program while\n x := 1\n while\n forall x in S do skip end\n while\n r(1) end",
        "program case(1)\n of := 1\n case\n of\n when\n retract\n extend\n domain\n use end",
        "program x := case - 1\n of\n y := case[0] + case(1)\n of(2) := case\n when end",
        "static a = case test \"t\" check case step check\n domain run end",
        "static a =\n type\ndynamic fair invariant\n fair - 1 > property",
        "program x :=\n while\n x := extend\n y := 1 end",
    ] {
        assert_eq!(keywords(source), (String::new(), 0), "{source}");
    }
}

#[test]
fn the_words_are_keywords_where_they_start_a_form() {
    for (source, words) in [
        ("program while (a) do skip end || while (a) > 1 and b do end end", "while while"),
        ("program while\n a < b\n do while := 1 end\n while -x > 0 do end end", "while while"),
        (
            "program case (a) of when (1), 2 then when := 1 when -1 then end end",
            "case of when when",
        ),
        (
            "program case a\n of when 1 then when(1)\n when\n 2, 3 then of else end end",
            "case of when when",
        ),
        ("static a = case -x + f(1)[2] of when 1 then case else case end", "case of when"),
        (
            "static a = case [a, b] of when when then of end + case case 1 of end of end",
            "case of when case case of of",
        ),
        (
            "program extend N with a, b do retract a || retract (a) + 1 end end",
            "extend retract retract",
        ),
        (
            "type type = 1..2 domain domain use \"a\" property fair: fair fair (fair)",
            "type domain use property fair",
        ),
        ("test \"t\" pick x = N#1 init exec exec := 1 end init end", ""),
        ("ancillary rule r end static a = ∀ [x, [y]] in S holds x ⇒ ∃ z in y with z", ""),
    ] {
        assert_eq!(keywords(source), (words.to_owned(), 0), "{source}");
    }
}

#[test]
fn one_slip_gives_one_error() {
    for source in [
        "program\n  while x > 0\n    x := 1\n  end\nend",
        "program\n  while x > 0 do\n    x := 1\nend\ndomain N",
        "program\n  while x > 0 do\n    x := 1\n  endwhile\nend",
        "program\n  while x > 0 do\n    x := 1\n  end while\nend",
        "program\n  x :=\n  while x > 0 do x := 1 end\nend",
        "program\n  case x\n    when 1 then skip\n  end\nend",
        "program\n  case x of\n    1: skip\n  end\nend",
        "program\n  case x of\n    when 1 then\n      if a then skip\n    when 2 then skip\n  end\nend",
        "program\n  extend N do skip end\nend",
        "program\n  let [a, 1] = x do skip end\nend",
        "domain N = {}\nprogram end",
        "property AG(x)\nprogram end",
        "test \"t\"\n  step\ninit\n  x := 1\nend",
    ] {
        assert_eq!(parse(source).errors().len(), 1, "{source}\n{:#?}", parse(source).errors());
    }
}
