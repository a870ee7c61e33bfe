//! Files as people save them, and how commands write them back.

use std::fs;

use crate::support::{Folder, pipe, repository};

const MESSY: &str = "// café\r\ndynamic x:Nat\r\nprogram\r\nif x<3 then x:=x+1 end\r\nend";
const TIDY: &str =
    "// café\r\ndynamic x: Nat\r\n\r\nprogram\r\n  if x < 3 then x := x + 1 end\r\nend\r\n";

type Encoder = fn(&str) -> Vec<u8>;

const ENCODERS: [Encoder; 5] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
];

#[test]
fn a_file_gives_the_same_run_however_it_is_saved() {
    let clean = fs::read_to_string(repository("tests/cases/run/bisection.rasm")).unwrap();
    let clean = clean.replace('ε', "é");
    let expected = pipe(&clean, ["run", "-", "--json"]).exits(0).json();
    let respelled = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("  ", "\t"),
        clean.replace(' ', "\u{a0}"),
        clean.trim_end().to_owned(),
        clean.replacen('é', "e\u{301}", 1),
    ];
    let encoded = ENCODERS.map(|encode| encode(&clean));
    for bytes in respelled.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(pipe(bytes, ["run", "-", "--json"]).exits(0).json(), expected);
    }
}

#[test]
fn writing_keeps_the_encoding_and_the_line_ends() {
    for encode in ENCODERS {
        let folder = Folder::new();
        let path = folder.write("a b/é.rasm", encode(MESSY));
        folder.revasm(["fmt", "a b"]).exits(0);
        assert_eq!(fs::read(&path).unwrap(), encode(TIDY));

        let printed = folder.revasm(["reversify", "a b/é.rasm"]).exits(0).stdout;
        assert!(printed.contains("inverse\r\n") && !printed.replace("\r\n", "").contains('\n'));
        folder.revasm(["reversify", "a b/é.rasm", "--write"]).exits(0);
        assert_eq!(fs::read(&path).unwrap(), encode(&printed));

        folder.revasm(["strip", "a b/é.rasm", "--write"]).exits(0);
        assert_eq!(fs::read(&path).unwrap(), encode(TIDY));
        assert_eq!(fs::read_dir(folder.path("a b")).unwrap().count(), 1);
    }
}

#[cfg(unix)]
#[test]
fn writing_keeps_permissions_and_symbolic_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let real = folder.write("real/model.rasm", MESSY);
    fs::set_permissions(&real, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("real/model.rasm", folder.path("link.rasm")).unwrap();
    folder.revasm(["fmt", "link.rasm"]).exits(0);
    assert!(folder.path("link.rasm").is_symlink());
    assert_eq!(folder.read("real/model.rasm"), TIDY);
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::new();
    let path = folder.write("model.rasm", MESSY);
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    folder
        .revasm(["fmt", "model.rasm"])
        .exits(2)
        .complains("cannot write model.rasm: it is read-only");
    assert_eq!(folder.read("model.rasm"), MESSY);
}

#[test]
fn a_file_is_not_grown_past_what_can_be_read() {
    let folder = Folder::new();
    let text = format!("/*{}*/ dynamic x=1", "x".repeat(revasm_syntax::source::MAX_SIZE / 4 - 18));
    let bytes: Vec<_> =
        format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let path = folder.write("large.rasm", &bytes);
    folder.revasm(["fmt", "large.rasm"]).exits(2).complains("could not be read again");
    assert!(fs::read(path).unwrap() == bytes);
}

#[test]
fn fmt_check_lists_files_and_changes_none() {
    let folder = Folder::new();
    folder.write("messy.rasm", MESSY);
    folder.write("tidy.rasm", TIDY);
    let output = folder.revasm(["fmt", "--check", "messy.rasm", "tidy.rasm"]).exits(1);
    assert_eq!(output.stdout, "messy.rasm\n");
    assert_eq!(folder.read("messy.rasm"), MESSY);
    folder.revasm(["fmt", "--check", "tidy.rasm"]).exits(0);
}

#[test]
fn fmt_leaves_alone_a_file_that_does_not_parse() {
    let folder = Folder::new();
    folder.write("a.rasm", "program  x := end");
    folder.write("b.rasm", MESSY);
    folder.revasm(["fmt", "."]).exits(1).complains("error[syntax]");
    assert_eq!(folder.read("a.rasm"), "program  x := end");
    assert_eq!(folder.read("b.rasm"), TIDY);
}

#[test]
fn fmt_is_a_filter_for_standard_input() {
    assert_eq!(pipe(MESSY, ["fmt", "-"]).exits(0).stdout, TIDY);
    assert_eq!(pipe(TIDY, ["fmt", "-"]).exits(0).stdout, TIDY);
}

#[test]
fn another_kind_of_file_gets_one_message() {
    let files: [(&[u8], _); 3] = [
        (b"section .text\n_start:\n  mov eax, 1\n  xor ebx, ebx\n  int 0x80\n", "assembly"),
        (b"asm lift\nsignature:\n  controlled floor: Integer\ndefinitions:\n", "AsmetaL"),
        (b"\x7fELF\x02\x01\x01\0\0\0", "binary"),
    ];
    for (bytes, kind) in files {
        for command in ["check", "run", "fmt", "reversify", "test"] {
            let output = pipe(bytes, [command, "-"]).exits(1).complains(kind);
            assert_eq!(output.stderr.matches("error[").count(), 1);
        }
    }
}

#[test]
fn bookkeeping_that_an_edit_broke_can_be_refreshed_or_stripped() {
    let original = "dynamic x: Nat\n\nprogram\n  if x < 9 then x := 2 * x + 1 end\nend\n";
    let reversible = pipe(original, ["reversify", "-"]).exits(0).stdout;
    let broken = reversible.replace("inverse\n", "inverse\n  gone := 1\n");
    pipe(&broken, ["check", "-"]).exits(1);
    assert_eq!(pipe(&broken, ["strip", "-"]).exits(0).stdout, original);
    assert_eq!(pipe(&broken, ["reversify", "-"]).exits(0).stdout, reversible);

    let output = pipe(original.replace("2 * x", "2 * y"), ["reversify", "-"]).exits(1);
    assert_eq!(output.complains("[unknown-symbol]").stdout, "");
}
