//! What is refused, and what gets a warning.

use expect_test::expect;

use crate::support::*;

const SIGNATURE: &str = "abstract domain Thing  controlled a: Integer  controlled f: Integer -> Integer  monitored m: Integer";

fn refusals(imports: impl IntoIterator<Item = revasm_asmetal::Import>) -> String {
    imports
        .into_iter()
        .inspect(|import| assert_eq!(import.text, None))
        .map(|import| diagnostics(&import))
        .collect()
}

#[test]
fn declarations() {
    let signatures = [
        "domain Robot subsetof Agent",
        "controlled b: Bag(Integer)",
        "controlled z: Complex",
        "static r: Rule",
        "controlled a: Colour",
        "controlled a: Integer  monitored a: Boolean",
        "controlled a: Seq(Integer, Real)",
    ];
    expect![[r#"
        unsupported at `Agent`: cannot import agents (the domain `Agent`)
        unsupported at `Bag`: cannot import bags (the domain `Bag`)
        unsupported at `Complex`: cannot import complex numbers (the domain `Complex`)
        unsupported at `Rule`: cannot import rules as values (the domain `Rule`)
        invalid at `Colour`: the domain `Colour` is not declared
        invalid at `a`: `a` is declared twice for the same domain
        invalid at `Seq(Integer, Real)`: `Seq` has the wrong number of domains
    "#]]
    .assert_eq(&refusals(signatures.map(|signature| import_model(&model(signature, "")))));
}

#[test]
fn definitions() {
    let definitions = [
        "turbo rule r_t = skip",
        "rule r_a = extend Thing with $t do skip",
        "rule r_a = while a < 1 do a := a + 1",
        "rule r_a = iterate skip enditerate",
        "rule r_a = a <- r_t(1)",
        "rule r_a = r_t(1)",
        "rule r_a = program(self)",
        "rule r_a = r_a[]",
        "rule r_a = choose $x in Integer do a := $x",
        "rule r_a = let ($x = 1) in seq $x := 2  a := $x endseq endlet",
        "rule r_a = a := currTimeSecs",
        "rule r_a = a := size(toString(1.5))",
        "rule r_a = let ($m = {a -> 1, 2 -> 2}) in skip endlet",
        "default init s0: function a = f(1)  function f($i in Integer) = a",
        "rule r_a = f(1) := 1  default init s0: function f($i in Integer) = f($i - 1)",
        "default init s0: agent Thing: r_a[]",
        "rule r_a = m := 1",
        "rule r_a = a := true",
        "rule r_a = if a then skip endif",
        "rule r_a = a := g(1)",
        "rule r_a = a := f(true)",
        "rule r_a($x in Integer) = $x := 1  rule r_b = r_a[a + 1]",
        "rule r_a = par a := 1 main rule r_b = skip",
    ];
    let imports = definitions.map(|definitions| import_model(&model(SIGNATURE, definitions)));
    expect![[r#"
        unsupported at `turbo`: cannot import a `turbo` rule
        unsupported at `extend`: cannot import `extend`
        unsupported at `while`: cannot import the turbo rule `while`
        unsupported at `iterate`: cannot import the turbo rule `iterate`
        unsupported at `<`: cannot import the turbo rule `<-`
        unsupported at `r_t`: cannot import the turbo call of `r_t`
        unsupported at `program`: cannot import agents (`program`)
        unsupported at `r_a`: cannot import the recursive rule `r_a`
        unsupported at `Integer`: cannot import all of `Integer` as a set
        unsupported at `$x`: cannot import a bound variable that is read after an update of it
        unsupported at `currTimeSecs`: cannot import the clock `currTimeSecs`
        unsupported at `toString(1.5)`: cannot import `toString` on Real, which revasm spells differently
        unsupported at `{a -> 1, 2 -> 2`: cannot import a map whose keys may coincide, except directly inside `at`
        unsupported at `f(1)`: cannot import the initial value of `a`, which rests on a circle of initial values
        unsupported at `f($i - 1)`: cannot import this initial value of `f`, which copies a changing function at unboundedly many arguments
        unsupported at `agent`: cannot import agents (an `agent`'s program)
        invalid at `m`: only a controlled, out or shared function can be updated
        invalid at `true`: expected a term in Integer, found one in Boolean
        invalid at `a`: expected a term in Boolean, found one in Integer
        invalid at `g(1)`: `g` is not declared
        invalid at `f(true)`: no function `f` takes (Boolean)
        invalid at `a + 1`: the macro updates this argument, but it is not a controlled location
        syntax at `main`: expected a rule or `endpar`, found `main`
    "#]].assert_eq(&refusals(imports));
}

#[test]
fn commands() {
    let commands = [
        "exec a := 1;",
        "pick $x := 1;",
        "set a := 1;",
        "begin b execblock b; end",
        "execblock b;",
        "check a = 1",
    ];
    let model = model(SIGNATURE, "main rule r_main = skip");
    expect![[r#"
        unsupported at `exec`: cannot import Avalla's `exec`
        unsupported at `pick`: cannot import Avalla's `pick`
        unsupported at `a`: cannot import `set` of a controlled function
        invalid at `b`: the block `b` runs itself
        invalid at `b`: there is no block `b` in test.avalla
        syntax at ``: expected `;`, found the end of the file
    "#]]
    .assert_eq(&refusals(commands.map(|commands| import_with(&model, commands))));
}

#[test]
fn warnings() {
    let model = model(
        "controlled a: Integer  controlled r: Real  controlled s: Powerset(Integer)  monitored m: Integer
         static k: Integer",
        "rule r_unused($l in Integer) = $l := 0
         CTLSPEC ag(a > 0)
         invariant over a: af(a = 1)
         main rule r_main = choose $x in s do
           par r := 1 / 3  a := chooseone(s)  s := difference(s, {k})  result := print(a) endpar
         init other: function a = 5
         default init s0: function a = m",
    );
    expect![[r#"
        differs at `k`: `k` has no definition, so it becomes an external
        dropped at `r_unused`: `r_unused` is left out: it updates a parameter, and no call says which location that is
        dropped at `CTLSPEC`: this property for the model checker and 1 more are kept only as a comment
        differs at `choose`: revasm's `choose` does not pick what ASMETA's picks, so a check that depends on the choice may fail
        differs at `1 / 3`: revasm computes with exact fractions, where ASMETA rounds to floating point
        differs at `chooseone(s)`: this takes a set's elements in ascending order; ASMETA takes them in no fixed order
        differs at `difference(s, {k})`: as in ASMETA's simulator, `difference` also keeps what is only in the second set
        dropped at `print`: `print` is left out: `revasm run --trace` shows each step
        dropped at `init other`: the initial state `other` is kept only as a comment: a run starts from the main model's default one
        differs at `m`: `a` gets this value in state 0; ASMETA's simulator computes it when the location is first read
    "#]].assert_eq(&diagnostics(&import_with(&model, "set m := 1;")));
}
