use super::*;
use crate::fixture::result;

const VOCABULARY: &str = "enum Mode = {On, Off}
input n = 1
static F(x) = x
derived d = k
dynamic k
dynamic q: Mode
dynamic open(i): Bool
ancillary kappa
external key
rule r(a) skip end
";

/// The labels on offer, with the built-in functions left out.
fn offered(text: &str) -> String {
    result(&format!("{VOCABULARY}{text}"), |file, at| {
        let items = complete(file, at).unwrap().items.into_iter();
        let shown = items.filter(|it| {
            it.kind != NameKind::Function
                || Builtin::named(&it.label).is_none_or(|it| it == Builtin::Pick)
        });
        shown.map(|item| item.label).collect::<Vec<_>>().join(" ")
    })
}

fn inserted(text: &str, label: &str) -> String {
    result(&format!("{VOCABULARY}{text}"), |file, at| {
        let item =
            complete(file, at).unwrap().items.into_iter().find(|it| it.label == label).unwrap();
        item.snippet.unwrap_or(item.label)
    })
}

const RULE_WORDS: &str = "if case forall choose let seq par while extend assert skip";
const TERM_WORDS: &str = "true false nil not if case let forall exists";

#[test]
fn a_rule_starts_with_something_assignable_or_callable() {
    for text in [
        "program $0",
        "program\n  o$0\nend",
        "program k := 1 || $0 end",
        "program\n  k := F(1\n  $0\nend",
    ] {
        assert_eq!(offered(text), format!("k q open r {RULE_WORDS} end kappa"), "{text}");
    }
    assert_eq!(
        offered("program if k = 1 then\n skip\n $0\nend"),
        format!("k q open r {RULE_WORDS} elseif else end kappa")
    );
    assert_eq!(offered("init $0 end"), format!("k q open r {RULE_WORDS} end"));
    assert_eq!(offered("rule s(k)\n $0 end"), format!("q open r s {RULE_WORDS} end kappa"));
}

#[test]
fn types_follow_a_colon() {
    for text in ["dynamic z: $0", "dynamic z(i: N$0)", "rule s(a:$0"] {
        assert_eq!(offered(text), "Mode Bool Nat Int Real String List Set", "{text}");
    }
}

#[test]
fn terms_know_what_their_declaration_may_use() {
    assert_eq!(offered("static G(y) = $0"), format!("y On Off n F G Mode {TERM_WORDS}"));
    assert_eq!(offered("dynamic z(y) = $0"), format!("On Off n F Mode {TERM_WORDS}"));
    assert_eq!(offered("invariant 1 < $0"), format!("On Off n F d k q open Mode {TERM_WORDS}"));
    assert!(offered("external e = $0").ends_with("pick"));
    assert_eq!(
        offered("inverse k := $0"),
        format!("On Off n F d k q open kappa Mode {TERM_WORDS}")
    );
}

#[test]
fn bound_names_are_offered_just_where_they_are_seen() {
    let bound = |text| offered(text).split(" On ").next().unwrap().to_string();
    assert_eq!(bound("rule s(p) forall u in Mode, v in Mode do let w = 1 do k := $0"), "w v u p");
    assert_eq!(bound("rule s(p) forall u in Mode, v in $0"), "u p");
    assert_eq!(bound("rule s(p) let w = 1 do skip end || k := 1 + $0 end"), "p");
    assert_eq!(bound("rule s(p) choose u in Mode do skip else k := $0"), "p");
    assert_eq!(bound("rule s(p) k := {$0 for u in Mode} end"), "u p");
    assert_eq!(bound("rule s(p) k := exists u in Mode with 1 < $0"), "u p");
}

#[test]
fn what_fits_comes_first() {
    assert!(offered("program if $0").starts_with("open On"));
    assert!(offered("rule s(p) q := $0").starts_with("On Off q p"));
    assert!(offered("rule s(p) if q != O$0 then").starts_with("On Off q p"));
}

#[test]
fn the_awaited_keyword_follows_a_term() {
    let first = |text| offered(text).split(" and ").next().unwrap().to_string();
    assert_eq!(first("program if k = 1 $0"), "then");
    assert_eq!(first("program\n if k = 1 th$0\nend"), "then");
    assert_eq!(first("program forall u in Mode $0"), "with do");
    assert_eq!(first("program choose u in Mode with u = On $0"), "do");
    assert_eq!(first("derived e = forall u in Mode $0"), "holds");
    assert_eq!(first("derived e = if open(1) then 1 $0"), "elseif else");
    assert_eq!(offered("program forall u $0"), "in");
}

#[test]
fn tests_have_their_own_words() {
    assert_eq!(
        offered("test \"t\"\n  run\n  $0\nend"),
        "set check run step back pick exec init end"
    );
    assert_eq!(offered("test \"t\" set $0"), "n key");
    assert_eq!(offered("test \"t\" step $0"), "until");
    assert_eq!(offered("test \"t\" back a$0 end"), "all");
}

#[test]
fn each_form_offers_what_it_takes() {
    let with = |text: &str| offered(&format!("domain Node type Floor = 0..3\n{text}"));
    let first = |text| with(text).split(" and ").next().unwrap().to_string();
    assert_eq!(with("program\n extend $0\nend"), "Node");
    assert_eq!(with("program\n extend N$0\nend"), "Node");
    assert_eq!(with("program\n extend Node $0\nend"), "with");
    assert_eq!(with("program\n extend Node with a$0\nend"), "");
    assert_eq!(with("program\n extend Node with a $0\nend"), "do");
    assert!(
        with("program extend Node with a do let [b, [c]] = 1 do k := $0").starts_with("c b a ")
    );
    assert!(with("dynamic z: $0").starts_with("Floor Mode Node Bool"));
    assert!(!with("static z = $0").contains("Node") && !with("program\n $0\nend").contains("Node"));
    assert!(with("program\n while $0\nend").contains("not"));
    assert_eq!(first("program while k > 0 $0"), "do");
    assert_eq!(first("program case q $0"), "of");
    assert_eq!(with("program case q of\n $0\nend end"), "when");
    assert!(with("program case q of when O$0 then end end").starts_with("On Off"));
    assert_eq!(first("program case q of when On $0"), "then");
    assert!(
        with("program case q of when On then\n skip\n $0\nend end").contains("skip when else end")
    );
    assert!(with("derived z = case q of when On then $0").contains("nil"));
    assert_eq!(with("program if enabled($0"), "r");
    assert!(with("inverse\n $0\nend").contains("retract"));
    assert!(with("property p: $0").contains("AG"));
    assert_eq!(with("program choose [u, v] in {} do skip end end test \"t\" pick $0"), "u v");
    assert!(with("test \"t\" exec\n $0\nend end").starts_with("k q open r if"));
    assert!(with("test \"t\" exec skip end\n $0\nend").starts_with("set check"));
}

#[test]
fn a_block_is_offered_once() {
    let words = "input static derived dynamic ancillary external enum type domain use invariant property fair rule";
    assert_eq!(offered("program skip end\ndyn$0"), format!("{words} init inverse test"));
    assert_eq!(offered("dynamic z\n$0"), format!("{words} init program inverse test"));
}

#[test]
fn nothing_is_offered_in_comments_literals_and_new_names() {
    for text in [
        "// k$0",
        "/* $0 */",
        "static s = \"k$0\"",
        "static s = 1$0",
        "dynamic k$0",
        "rule s(a, $0",
        "program let x$0",
        "enum E = {A$0",
    ] {
        assert_eq!(offered(text), "", "{text}");
    }
}

#[test]
fn snippets_add_only_what_is_missing() {
    assert_eq!(inserted("program\n  op$0\nend", "open"), "open(${1:i}) := $0");
    assert_eq!(inserted("program op$0(1) := true end", "open"), "open");
    assert_eq!(inserted("program k := m$0 end", "min"), "min(${1:a}, ${2:b})");
    assert_eq!(inserted("program\n  i$0\nend", "if"), "if ${1:guard} then\n\t$0\nend");
    assert_eq!(inserted("program\n  i$0 k = 1 then skip end\nend", "if"), "if");
}

#[test]
fn a_long_list_is_cut_to_the_best_matches() {
    let many: String = (0..1000).map(|at| format!("dynamic v{at}\n")).collect();
    let summary = |text: &str| {
        result(&format!("{many}{text}"), |file, at| {
            let items = complete(file, at).unwrap().items;
            format!("{} {} {}", items.len(), items[0].label, items[items.len() - 1].label)
        })
    };
    assert_eq!(summary("program v999$0"), "1 v999 v999");
    assert_eq!(summary("program $0"), "200 v0 end");
}

#[test]
fn nothing_is_offered_for_a_finished_keyword() {
    for text in [
        "program$0",
        "program\n  if k > 0 then$0",
        "program\n  if k > 0 then skip else$0",
        "program\n  k := 1\nend$0",
        "program\n  k := nil$0",
        "dynamic z: Nat$0",
        "test \"t\"\n  run$0",
        "test \"t\"\n  back all$0",
    ] {
        assert_eq!(offered(text), "", "{text}");
    }
    assert!(offered("in$0").contains("input"));
    assert!(offered("program if k > 0 then skip || elsei$0").contains("elseif"));
}

/// An editor takes the best match at Enter, so that must be the word itself, or there must be none.
#[test]
fn enter_changes_no_line_of_an_example() {
    let examples = [
        include_str!("../../../examples/karger.rasm"),
        include_str!("../../../examples/crossing.rasm"),
        include_str!("../../../examples/shortest-paths.rasm"),
        include_str!("../../../examples/sort.rasm"),
        include_str!("../../../tests/cases/run/case-and-patterns.rasm"),
    ];
    for example in examples {
        for (end, _) in example.match_indices('\n') {
            let typed = &example[..end];
            if !typed.ends_with(revasm_syntax::is_word_character) {
                continue;
            }
            let inserted = result(&format!("{typed}$0"), |file, at| {
                let Completions { word, items } = complete(file, at).unwrap();
                let word = &file.text()[word];
                let best = items.into_iter().min_by_key(|it| it.label != word);
                let text = best.map(|item| item.snippet.unwrap_or(item.label));
                text.filter(|text| text != word).unwrap_or_default()
            });
            assert_eq!(inserted, "", "after {:?}", typed.lines().last());
        }
    }
}
