//! Hover, rename, colours and the outline, on types, domains, loops, patterns and properties.

use expect_test::expect;

use crate::fixture::{check, draw, result};
use crate::tokens::{Class, tokens};
use crate::{hover, rename, symbols};

const MODEL: &str = "type Floor = 0..3
domain Node = {Root}
dynamic at: Floor
dynamic top: Node
property grows: AF(top != Root)
program
  while at < 3 do
    extend Node with n do top := n end
    case at of when 0 then at := 1 when 1, 2 then choose [to] in {[3]} do at := to end end
  end
end
test \"t\" pick to = 3 step check top = Node#2 end";

/// The model, with the cursor at the start of `part`.
fn at(part: &str) -> String {
    MODEL.replacen(part, &format!("$0{part}"), 1)
}

#[test]
fn hovers() {
    let parts = ["Floor", "Node", "at:", "AF", "while", "n do", "when 1", "to]", "Node#2"];
    let shown = parts.map(|part| {
        result(&at(part), |file, at| hover::hover(file, at).unwrap().1.markdown())
            .replace('\n', " ")
            + "\n"
    });
    expect![[r#"
        ```revasm type Floor = 0..3 ```  A type, and the set of its values. Its default is the least of them.
        ```revasm domain Node = {Root} ```  A domain: a type, and the set of its present elements.  Extended by `program`.
        ```revasm dynamic at: Floor ```  A dynamic variable. Its default is `0`.  Written by `program` (σ2, σ3).
        ```revasm AF ```  `AF(φ)`: on every path, φ holds sooner or later.
        **Green light**  ```revasm at < 3 ```  Holds in just the states where this rule makes an update or fails.  ---  ```revasm while condition do … end ```  Fires its body again and again within one step, until the condition is false or a round makes no update.
        ```revasm n ```  The new element that `extend` makes.
        **Green light**  ```revasm at = 1 or at = 2 ```  Holds in just the states where the rule from this arm on makes an update or fails.  ---  ```revasm case term of when a, b then … else … end ```  Takes the first arm that has a label equal to the term. As a term, it is `nil` if none has.
        ```revasm [to] in {[3]} ```  A bound name that takes each element in turn.
        ```revasm Node#2 ```  An element that `extend` makes. A domain's are numbered in that order.
    "#]].assert_eq(&shown.concat());
}

#[test]
fn renaming_follows_made_elements_and_picks() {
    let renamed = |fixture: &str| {
        result(fixture, |file, at| match rename::rename(file, at, "New") {
            Ok(edits) => revasm_syntax::apply_edits(file.text(), &edits),
            Err(why) => why,
        })
    };
    assert_eq!(renamed(&at("Node#2")), MODEL.replace("Node", "New"));
    assert_eq!(renamed(&at("Floor")), MODEL.replace("Floor", "New"));
    let picked =
        MODEL.replace("[to]", "[New]").replace("= to ", "= New ").replace("pick to", "pick New");
    assert_eq!(renamed(&at("to]")), picked);
    let shared = at("to]") + " rule other choose to in {3} do skip end end";
    assert_eq!(renamed(&shared), "that would change which `choose` the `pick` on line 12 answers");
}

#[test]
fn colours_tell_the_keywords_from_names() {
    check(
        "type type = 1..2 dynamic while: type domain N property p: AG(true)
program while while = 1 do while := 2 end end test \"t\" check N#1 in N end",
        |file, _| {
            let all = tokens(file, file.root().text_range(), true).into_iter();
            draw(file, all.map(|it| (it.range, Class::NAMES[it.class as usize].to_owned())))
        },
        expect![[r#"
            [type]keyword [type]type = 1..2 dynamic [while]variable: [type]type [domain]keyword [N]enum [property]keyword [p]namespace: [AG]keyword(true)
            program [while]keyword [while]variable = 1 do [while]variable := 2 end end [test]keyword "t" [check]keyword [N#1]enumMember in [N]enum end"#]],
    );
}

#[test]
fn the_outline_lists_each_declaration_once() {
    let line = |it: symbols::OutlineEntry| {
        format!("{} {:?} {}\n", it.name, it.kind, it.detail.unwrap_or_default())
    };
    check(
        MODEL,
        |file, _| symbols::all(file).into_iter().map(line).collect(),
        expect![[r#"
        Floor Type type Floor
        Node Enum domain Node
        at Variable dynamic at: Floor
        top Variable dynamic top: Node
        grows Invariant AF(top != Root)
        program Section 
        t Test test
    "#]],
    );
}
