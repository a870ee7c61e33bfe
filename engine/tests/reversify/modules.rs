//! Reversifying a file whose rules are in modules.

use expect_test::expect;
use revasm_engine::{Analysis, DiagnosticCode, Style, analyze, reversify, strip};
use revasm_syntax::apply_edits;
use revasm_syntax::ast::{AstNode, Declaration};

use crate::promise::{check_promise, check_result_is_ordinary, check_steps_back};

fn with_module(root: &str, module: &str) -> Analysis {
    analyze("main.rasm", root, &mut &[("lib.rasm", module)][..])
}

/// A file with only the `init` and `program` of `whole`, which it uses as a module.
pub fn split(whole: &Analysis, reversifies_module: bool) -> Analysis {
    let sections =
        whole.parse().file().declarations().filter(|it| matches!(it, Declaration::Section(_)));
    let root = sections
        .fold("use \"lib.rasm\"".to_owned(), |root, it| root + "\n" + &whole.text()[it.range()]);
    match reversifies_module {
        true => with_module(&root, &reversify(whole, Style::Theorem).unwrap().text),
        false => with_module(&root, whole.text()),
    }
}

/// Checks the promise, and gives the lean result.
fn reversified(root: &str, module: &str) -> String {
    let analysis = with_module(root, module);
    assert!(check_promise(&analysis, 0) > 0);
    check_result_is_ordinary(&analysis, 0);
    reversify(&analysis, Style::Lean).unwrap().text
}

const STACK: &str = "dynamic stack: List
rule push(x)
  stack := [x] + stack
end
rule pop stack := tail(stack) end
rule forward(x) push(x) end
rule only_for_the_test push(9) end
test \"t\" exec only_for_the_test end end";

const USER: &str = "use \"lib.rasm\"
dynamic n: Nat

program
  if n < 4 then
    n := n + 1
    if n = 0 then forward(n) elseif n = 1 then forward(5) elseif n = 2 then push(n) else pop end
  end
end
";

#[test]
fn a_rule_is_copied_if_it_records_or_passes_a_key_on() {
    expect![[r#"
        use "lib.rasm"
        dynamic n: Nat
        ancillary stack3_0(step)
        ancillary stack2_0(step, call)

        ancillary rule push(x, ancillary call)
          stack := [x] + stack
          stack2_0(n + 1, call) := stack
        end

        ancillary rule pop stack := tail(stack) || stack3_0(n + 1) := stack end

        ancillary rule forward(x, ancillary call) push(x, [call, 2]) end

        program
          if n < 4 then
            n := n + 1
            if n = 0 then forward(n, 1) elseif n = 1 then forward(5, 2) elseif n = 2 then push(n, 1) else pop end
          end
        end

        rule undo_push(ancillary call)
          stack := stack2_0(n, call)
          stack2_0(n, call) := nil
        end

        rule undo_pop
          stack := stack3_0(n)
          stack3_0(n) := nil
        end

        rule undo_forward(ancillary call)
          undo_push([call, 2])
        end

        inverse
          if n > 0 then
            n := n - 1
            if n = 1 then
              undo_forward(1)
            elseif n = 2 then
              undo_forward(2)
            elseif n = 3 then
              undo_push(1)
            else
              undo_pop
            end
          end
        end
    "#]].assert_eq(&reversified(USER, STACK));
}

#[test]
fn a_copy_takes_the_line_ends_and_the_margin_of_its_new_file() {
    let module = format!("    {}", STACK.replace('\n', "\n    "));
    let text = reversified(&USER.replace('\n', "\r\n"), &module);
    assert_eq!(text, reversified(USER, STACK).replace('\n', "\r\n"));
    reversified(&USER.replace("+ 1\n", "+ 1 ||").replace('\n', " "), &STACK.replace('\n', "\r"));
    reversified("program push(1) end use \"lib.rasm\"", STACK);
}

#[test]
fn the_bookkeeping_of_a_module_does_not_join() {
    let module =
        format!("{STACK}\nprogram if stack = [] then forward(1) else forward(2) || skip end end");
    let plain = reversified(USER, &module);
    for style in [Style::Lean, Style::Theorem] {
        let module = reversify(&Analysis::new(module.as_str()), style).unwrap().text;
        assert!(!with_module(USER, &module).machine().has_bookkeeping());
        assert_eq!(reversified(USER, &module), plain);
    }
}

#[test]
fn new_names_avoid_those_of_a_module() {
    let module = "dynamic x dynamic k dynamic x0 rule undo_put skip end
        rule put(n, call) let k_ = n do x := k_ + call end end";
    let root = "use \"lib.rasm\" dynamic n: Nat
        program if n < 3 then n := n + 1 || if n = 1 then put(7, 1) else put(n, 2) end end end";
    reversified(root, module);
}

#[test]
fn a_built_in_that_the_file_hides_stays_a_built_in_in_a_copy() {
    let text = reversified(&format!("dynamic tail = 3\n{USER}"), STACK);
    assert!(text.contains("tail(stack)"), "{text}");

    let same_shape = with_module(&format!("static tail(x) = 3\n{USER}"), STACK);
    assert_eq!(check_steps_back(&same_shape, 0), 4);
    let error = reversify(&same_shape, Style::Lean).unwrap_err();
    assert_eq!(
        error.message,
        "this name hides a built-in that the bookkeeping of a used file needs"
    );
}

#[test]
fn a_copy_goes_stale_with_its_rule_and_reversify_mends_it() {
    let text = reversified(USER, STACK);
    let errors = |module: &str| -> Vec<_> {
        let analysis = with_module(&text, module);
        analysis.diagnostics().iter().filter(|it| it.is_error()).map(|it| it.code).collect()
    };
    assert_eq!(errors(&STACK.replace("(x)\n  stack := [x]", "(y) /* new */ stack := ([y])")), []);
    for (old, new) in [
        ("[x] + stack", "stack + [x]"),
        ("tail(stack) end", "tail(stack) || assert true end"),
        ("rule push(x)", "rule push(x: Nat)"),
        ("forward(x) push(x)", "forward(x) stack := [x]"),
    ] {
        let module = STACK.replace(old, new);
        assert_eq!(errors(&module), [DiagnosticCode::Stale], "{new}");
        let stale = with_module(&text, &module);
        assert_eq!(apply_edits(&text, &strip(&stale).unwrap()), USER);
        let mended = reversify(&stale, Style::Lean).unwrap();
        assert_eq!(mended.text, reversified(USER, &module));
        assert_eq!(apply_edits(&text, &mended.edits), mended.text);
    }
}

#[test]
fn a_copy_whose_rule_is_gone_or_has_other_parameters_is_stale() {
    let module = "dynamic x rule a b(x) end rule b(v) x := size([v]) end";
    let root = "use \"lib.rasm\"\nprogram a end\n";
    let text = reversified(root, module);
    for module in
        ["dynamic x rule a x := 1 end", "dynamic x rule a b(1, 2) end rule b(v, w) x := v end"]
    {
        let stale = with_module(&text, module);
        let errors: Vec<_> = stale.diagnostics().iter().filter(|it| it.is_error()).collect();
        assert!(
            !errors.is_empty() && errors.iter().all(|it| it.code == DiagnosticCode::Stale),
            "{errors:?}"
        );
        assert_eq!(reversify(&stale, Style::Lean).unwrap().text, reversified(root, module));
    }
}

#[test]
fn strip_leaves_a_used_rule_that_only_the_inverse_calls() {
    let root = "use \"lib.rasm\"\nprogram push(1) end";
    let text = format!("{root}\n\ninverse if stack != [] then pop end end");
    assert_eq!(apply_edits(&text, &strip(&with_module(&text, STACK)).unwrap()), root);
}

#[test]
fn nothing_is_stripped_once_a_principal_symbol_takes_an_ancillary_name() {
    let module = "dynamic x = 0 rule r x := x * x + 1 end";
    let text = reversified("use \"lib.rasm\"\nprogram r end\n", module);
    let own = |source: String| with_module(&source, module);
    for ambiguous in [
        with_module(&text, &format!("dynamic kappa = 7 {module}")),
        own(format!("dynamic kappa = 7\n{text}")),
        own(format!("{text}\ndynamic kappa = 7")),
    ] {
        assert_eq!(strip(&ambiguous).unwrap_err().code, DiagnosticCode::Duplicate);
        assert_eq!(reversify(&ambiguous, Style::Lean).unwrap_err().code, DiagnosticCode::Duplicate);
    }
}

#[test]
fn a_name_that_hides_a_built_in_which_the_bookkeeping_needs_is_pointed_at() {
    for (module, name, root) in [
        ("rule r(v: List) x := v end", "List", "type List = 0..1 program r([1]) end"),
        (
            "rule a x := 1 end rule r if enabled(a) then x := 2 end end",
            "enabled",
            "dynamic enabled(p): Bool program r end",
        ),
        (
            "input n = 3 dynamic y = abs(n) dynamic d: Bool",
            "abs",
            "static abs(v) = 7 program if not d then y := 5 || d := true end end",
        ),
    ] {
        let root = format!("use \"lib.rasm\"\n{root}");
        let analysis = with_module(&root, &format!("dynamic x {module}"));
        let error = reversify(&analysis, Style::Lean).unwrap_err();
        assert_eq!((error.code, &root[error.range]), (DiagnosticCode::Duplicate, name));
    }
}

#[test]
fn a_mark_that_makes_no_scaffold_does_not_make_the_copy_stale() {
    let module =
        "dynamic x = 0 dynamic y rule r seq /* ancillary */ x := x * x + 1; y := x end end";
    reversified("use \"lib.rasm\"\nprogram r end\n", module);
}
