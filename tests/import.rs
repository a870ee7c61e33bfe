//! `revasm import`

use crate::support::{Folder, pipe, repository};

const MODEL: &str = "asm clock
import ../STDL/StandardLibrary
import \"my lib/parts\"
signature:
\tmonitored tick: Boolean
definitions:
\tCTLSPEC ag(hour < 24)
\tmain rule r_Main = if tick then r_advance[hour] endif
default init s0:
\tfunction hour = 23
";
const MODULE: &[u8] = b"module parts\r\nexport *\r\nsignature:\r\n\
\tcontrolled hour: Integer // l'ora \xe8 intera\r\n\
definitions:\r\n\trule r_advance($h in Integer) = $h := ($h + 1) mod 24\r\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("models/clock.asm", MODEL);
    folder.write("models/my lib/parts.asm", MODULE);
    folder
}

fn scenario(name: &str, hour: u8) -> String {
    format!(
        "scenario {name}\nload models/clock.asm\nset tick := true;\nstep\ncheck hour = {hour};\n"
    )
}

#[test]
fn prints_the_program_and_warns_on_standard_error() {
    let output = folder().revasm(["import", "models/clock.asm"]).exits(0);
    let output = output.complains("warning[dropped]").complains("clock.asm:7:2");
    assert!(
        output.stdout.contains("dynamic hour: Int = 23 // l'ora è intera\n"),
        "{}",
        output.stdout
    );
    pipe(&output.stdout, ["fmt", "--check", "-"]).exits(0);
    let run = pipe(&output.stdout, ["run", "-", "--set", "tick=true", "--steps", "3", "--json"]);
    assert_eq!(run.json()["state"]["hour"], "2");
}

#[test]
fn each_scenario_becomes_a_test_that_survives_reversifying() {
    let folder = folder();
    folder.write("right.avalla", scenario("right", 0));
    folder.write("wrong.avalla", scenario("wrong", 24));
    let import =
        ["import", "models/clock.asm", "--scenario", "right.avalla", "--scenario", "wrong.avalla"];
    assert_eq!(folder.revasm([&import[..], &["-o", "clock.rasm"]].concat()).exits(0).stdout, "");
    folder.revasm(["reversify", "--write", "clock.rasm"]).exits(0);
    let report = folder.revasm(["test", "--json", "clock.rasm"]).exits(1).json();
    assert_eq!(
        (&report["tests"][0]["name"], &report["tests"][0]["passed"]),
        (&"right".into(), &true.into())
    );
    assert_eq!(report["failed"], 1);
}

#[test]
fn a_refusal_names_its_place_and_writes_nothing() {
    let folder = folder();
    folder.write("s.avalla", "scenario s\nload clock.asm\n  exec hour := 1;\n");
    folder.write("clock.rasm", "old");
    let import = ["import", "models/clock.asm", "--scenario", "s.avalla", "-o", "clock.rasm"];
    folder
        .revasm(import)
        .exits(1)
        .complains("cannot import Avalla's `exec`")
        .complains("s.avalla:3:3");
    assert_eq!(folder.read("clock.rasm"), "old");
}

#[test]
fn missing_and_foreign_files_are_reported() {
    let folder = folder();
    folder.revasm(["import", "none.asm"]).exits(2).complains("cannot read none.asm");
    pipe(MODEL, ["import", "-"]).exits(1).complains("parts.asm: there is no such file");
    pipe("section .text\nmov eax, 1\n", ["import", "-"])
        .exits(1)
        .complains("expected `asm` or `module`");
    pipe("", ["import", "-"]).exits(1).complains("found the end of the file");
}

#[test]
fn never_overwrites_a_file_that_it_reads() {
    let folder = folder();
    folder
        .revasm(["import", "models/clock.asm", "-o", "./models/clock.asm"])
        .exits(2)
        .complains("the import reads it");
    assert_eq!(folder.read("models/clock.asm"), MODEL);
}

#[test]
fn the_manual_shows_a_real_translation() {
    let manual = std::fs::read_to_string(repository("docs/asmetal.md")).unwrap();
    let block = |language| {
        let (_, rest) = manual.split_once(&format!("```{language}\n")).unwrap();
        rest.split_once("```").unwrap().0
    };
    assert_eq!(pipe(block("asmetal"), ["import", "-"]).exits(0).stdout, block("rasm"));
}
