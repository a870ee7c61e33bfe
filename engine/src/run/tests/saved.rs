use expect_test::expect;

use super::*;

const SOURCE: &str = r#"
enum Color = {Red}
input n: Nat = 4
dynamic k: Nat
dynamic f(i, at: Nat)
program
  choose j in 1..99 with k < n do k := k + 1 || f({Red, "\"\n,"}, k) := [j / 2] end
end
inverse if k > 0 then k := k - 1 || f({Red, "\"\n,"}, k - 1) := nil end end"#;

fn saved_after(steps: u64) -> String {
    let setup = Setup { seed: Some(7), set: vec![("n".into(), "5".into())], ..Setup::default() };
    let mut run = Computation::new(&checked(SOURCE), &setup, FREE).unwrap();
    run.run(Some(steps), FREE);
    save(&run)
}

fn save(run: &Computation) -> String {
    let mut json = Vec::new();
    run.save(&mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn load(json: &str, mode: Mode) -> Result<Computation, Fault> {
    let setup = Setup { from: Some(json.as_bytes()), mode, ..Setup::default() };
    Computation::new(&checked(SOURCE), &setup, FREE)
}

#[test]
fn a_saved_run_goes_on_as_it_would_have_and_back_to_where_it_was_saved() {
    let mut run = load(&saved_after(2), Mode::Reversible).unwrap();
    assert_eq!((run.run(None, FREE), save(&run)), (Stop::Terminal, saved_after(5)));
    assert_eq!((run.back(None, FREE), save(&run)), (Stop::AtStart, saved_after(2)));
}

#[test]
fn the_files_inverse_takes_a_saved_run_to_state_zero() {
    let mut run = load(&saved_after(5), Mode::Inverse).unwrap();
    assert_eq!((run.run(None, FREE), save(&run)), (Stop::Terminal, saved_after(0)));
}

#[test]
fn an_inverse_that_would_go_on_stops_at_state_zero() {
    let analysis = checked("dynamic x: Int program x := x + 1 end inverse x := x - 1 end");
    let mut run = Computation::new(&analysis, &Setup::default(), FREE).unwrap();
    run.run(Some(2), FREE);
    let json = save(&run);
    let setup = Setup { from: Some(json.as_bytes()), mode: Mode::Inverse, ..Setup::default() };
    let mut run = Computation::new(&analysis, &setup, FREE).unwrap();
    let code = run.run(Some(5), FREE).fault().map(|fault| fault.code);
    assert_eq!((code, state(&run)), (Some(FaultCode::WrongInverse), "x = 0".to_owned()));
}

#[test]
fn a_state_may_be_in_utf16() {
    let json = format!("\u{feff}{}", saved_after(2));
    let bytes: Vec<_> = json.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let setup = Setup { from: Some(&bytes), ..Setup::default() };
    assert_eq!(save(&Computation::new(&checked(SOURCE), &setup, FREE).unwrap()), saved_after(2));
}

#[test]
fn a_state_that_cannot_be_used_says_why() {
    let json = saved_after(1);
    expect![[r#"
        {
          "format": "revasm-state",
          "version": 1,
          "step": 1,
          "seed": 7,
          "vocabulary": {
            "f": 2,
            "k": 0
          },
          "inputs": {
            "n": "5"
          },
          "state": {
            "k": "1",
            "f({\"\\\"\\n,\", Red}, 0)": "[13]"
          }
        }
    "#]]
    .assert_eq(&json);
    let changes = [
        ("\"version\": 1", "\"version\": 3"),
        ("revasm-state", "other"),
        ("\"seed\"", "\"sed\""),
        ("\"f\": 2", "\"f\": 1"),
        ("\"f\": 2", "\"g\": 2"),
        ("\"n\": \"5\"", ""),
        ("\"n\": \"5\"", "\"n\": \"1/2\""),
        ("\"k\": \"1\"", "\"k\": \"-1\""),
        ("\"k\": \"1\"", "\"k\": \"1 + 1\""),
        ("\"k\": \"1\"", "\"k\": 1"),
        ("\"k\": \"1\",", ""),
        ("Red}, 0", "Blue}, 0"),
        ("Red}, 0", "Red}, nil"),
        ("Red}, 0", "Red}"),
    ];
    let message = |(old, new)| load(&json.replace(old, new), Mode::Forwards).err().unwrap().message;
    expect![[r#"
        the saved state is newer than this revasm: its format has version 3, and only those up to 2 can be read
        this is not a saved state: its `format` is not `revasm-state`
        the saved state is damaged: missing field `seed` at line 17 column 1
        the saved state is of another vocabulary: `f` has arity 1 there, and 2 in this file
        the saved state is of another vocabulary: it has the symbol `g`, which this file does not declare
        the saved state is of another vocabulary: it lacks the input `n`, which this file declares
        the saved state does not fit this file's types: `n` has 1/2 where `Nat` is declared
        the saved state does not fit this file's types: `k` has -1 where `Nat` is declared
        the saved state is damaged: the entry `k` cannot be read: it is not canonical text
        the saved state is damaged: invalid type: integer `1`, expected a string at line 14 column 10
        the saved state is damaged: it has no value for `k`
        the saved state is damaged: the entry `f({"\"\n,", Blue}, 0)` cannot be read: `Blue` lacks the quotes of a string, as in "\"Blue\"", or it is no member here
        the saved state does not fit this file's types: `f({"\"\n,", Red}, nil)` has nil where `Nat` is declared
        the saved state is damaged: the entry `f({"\"\n,", Red})` cannot be read: it is not a location of the state"#]].assert_eq(&changes.map(message).join("\n"));
    for cut in (0..json.trim_end().len()).step_by(9) {
        assert_eq!(load(&json[..cut], Mode::Forwards).err().unwrap().code, FaultCode::BadState);
    }
}
