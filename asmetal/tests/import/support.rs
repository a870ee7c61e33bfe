use std::path::Path;

use revasm_asmetal::{File, Import, import};
use revasm_engine::run::{Control, Tester};
use revasm_engine::{Analysis, with_large_stack};

/// A whole model, given its signature and what follows `definitions:`.
pub fn model(signature: &str, definitions: &str) -> String {
    format!("asm m\nimport StandardLibrary\nsignature:\n{signature}\ndefinitions:\n{definitions}\n")
}

/// Imports the first file, with those named `test*.avalla` as its scenarios.
pub fn import_files(files: &[(&str, &str)]) -> Import {
    let file = |&(path, text): &(&str, &str)| File { path: path.into(), text: text.into() };
    let scenarios = files.iter().filter(|(path, _)| path.starts_with("test")).map(file).collect();
    import(file(&files[0]), scenarios, &mut |wanted: &Path| {
        let found = files.iter().find(|(path, _)| Path::new(path) == wanted);
        found.map(|(_, text)| text.to_string()).ok_or("no such file".to_owned())
    })
}

pub fn import_model(model: &str) -> Import {
    import_files(&[("m.asm", model)])
}

pub fn import_with(model: &str, commands: &str) -> Import {
    let scenario = format!("scenario s\nload m.asm\n{commands}\n");
    import_files(&[("m.asm", model), ("test.avalla", &scenario)])
}

/// One line for each diagnostic: its code, the text that it marks and its message.
pub fn diagnostics(import: &Import) -> String {
    let lines = import.diagnostics.iter().map(|diagnostic| {
        let marked = &import.files[diagnostic.file].text[diagnostic.range];
        format!("{} at `{marked}`: {}\n", diagnostic.code.name(), diagnostic.message)
    });
    lines.collect()
}

#[track_caller]
pub fn text(import: &Import) -> &str {
    import.text.as_deref().unwrap_or_else(|| panic!("{}", diagnostics(import)))
}

/// Why the program's only test fails, if it does.
pub fn failure(program: &str) -> Option<String> {
    with_large_stack(|| {
        let analysis = Analysis::new(program);
        let [test] = &analysis.machine().tests[..] else { panic!("not one test:\n{program}") };
        Tester::new(&analysis).run(test, Control::default()).fault.map(|fault| fault.message)
    })
}

#[track_caller]
pub fn assert_passes(import: &Import) {
    let program = text(import);
    assert_eq!(failure(program), None, "\n{program}");
}

#[track_caller]
pub fn passes(signature: &str, definitions: &str, commands: &str) {
    assert_passes(&import_with(&model(signature, definitions), commands));
}

#[track_caller]
pub fn fails(signature: &str, definitions: &str, commands: &str, words: &str) {
    let import = import_with(&model(signature, definitions), commands);
    let message = failure(text(&import)).unwrap_or_else(|| panic!("passes:\n{}", text(&import)));
    assert!(message.contains(words), "{message}");
}
