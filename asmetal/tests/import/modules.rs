//! Imports of modules.

use crate::support::*;

const COUNTER: &str = "module counter  export r_tick, count
    signature: controlled count: Integer  controlled own: Integer
    definitions: rule r_tick = par count := count + 1  own := 1 endpar";

#[test]
fn a_module_reached_twice_is_one_and_keeps_its_private_names() {
    assert_passes(&import_files(&[
        (
            "m.asm",
            "asm m  import ../STDL/StandardLibrary  import lib\\counter  import \"lib/twice.asm\"
          signature: controlled own: Integer
          definitions: main rule r_main = par r_twice[]  own := 2 endpar
          default init s0: function count = 0",
        ),
        ("lib/counter.asm", COUNTER),
        (
            "lib/twice.asm",
            "module twice  import ../lib/counter  export *
          signature: definitions: rule r_twice = seq r_tick[] r_tick[] endseq",
        ),
        ("test", "scenario s load m.asm step check count = 2 and own = 2;"),
    ]));
}

#[test]
fn the_first_of_two_clashing_imports_wins_also_when_exported_again() {
    let module = |value| {
        format!("module x export * signature: static k: Integer definitions: function k = {value}")
    };
    assert_passes(&import_files(&[
        ("m.asm", "asm m import relay import two signature: definitions: main rule r_main = skip"),
        ("relay.asm", "module relay import one export * signature: definitions:"),
        ("one.asm", &module(1)),
        ("two.asm", &module(2)),
        ("test", "scenario s load m.asm check k = 1;"),
    ]));
}

#[test]
fn errors_name_the_file_that_they_are_in() {
    let main = ("m.asm", "asm m import other signature: definitions:");
    let import = import_files(&[main, ("other.asm", "module other signature: static k Integer")]);
    assert_eq!(import.files[import.diagnostics[0].file].path.to_str(), Some("other.asm"));
    assert_eq!(diagnostics(&import), "syntax at `Integer`: expected `:`, found `Integer`\n");
    assert_eq!(
        diagnostics(&import_files(&[main])),
        "invalid at `other`: cannot read other.asm: no such file\n"
    );
    let circle =
        import_files(&[main, ("other.asm", "module other import m signature: definitions:")]);
    assert_eq!(diagnostics(&circle), "invalid at `m`: the imports go round in a circle at `m`\n");
}
