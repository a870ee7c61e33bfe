//! The errors that reversifying can end in.

use revasm_ir::limits::{REVERSIFIED_RULES, grouped};
use revasm_ir::{Definition, Machine, Place, Rule, Term, TermKind};
use revasm_reversify::Refusal;
use revasm_syntax::{Diagnostic, DiagnosticCode};

pub fn refusal_error(refusal: Refusal, machine: &Machine) -> Box<Diagnostic> {
    match refusal {
        Refusal::NoProgram => {
            let message = "there is no `program` to reversify";
            let error = Diagnostic::error(DiagnosticCode::Misplaced, Place::default(), message);
            Box::new(error.with_hint("put the machine's rules in `program … end`"))
        }
        Refusal::IndistinguishableTurns(node) => {
            let message = "this `extend` cannot be undone: a loop around it may take one value twice, and \
                the rules after it could then do different things, which no record can tell apart";
            let error = Diagnostic::error(DiagnosticCode::Misplaced, machine.place(node), message);
            Box::new(error.with_hint("loop with a plain name over the list's indices or over a `Set`, or move what follows into the `extend`"))
        }
        Refusal::TooManyRules => {
            let most = grouped(REVERSIFIED_RULES as u64);
            past_limit(machine, &format!("it has more than {most} rules"))
        }
    }
}

pub(crate) fn past_limit(machine: &Machine, cause: &str) -> Box<Diagnostic> {
    let message = format!("the reversified program would be past a limit: {cause}");
    Box::new(Diagnostic::error(DiagnosticCode::Limit, program_keyword(machine), message))
}

/// `problem` says how the text that was written differs from the program that was meant.
pub(crate) fn misread(machine: &Machine, problem: &str) -> Box<Diagnostic> {
    Box::new(hidden_builtin(machine).unwrap_or_else(|| *internal(machine, problem)))
}

/// The root cannot repeat a module's use of a built-in, if a function of that shape hides it.
fn hidden_builtin(machine: &Machine) -> Option<Diagnostic> {
    let mut found = None;
    let mut visit = |term: &Term| {
        if let TermKind::Builtin(builtin, args) = term.kind()
            && let Some(Definition::Symbol(id)) = machine.lookup(builtin.name())
            && machine[id].params.len() == args.len()
        {
            found = found.or(Some((id, term.node())));
        }
    };
    for rule in machine.rules.iter().filter(|rule| machine.is_in_module(rule.node)) {
        Rule::walk(&rule.body, &mut |rule| rule.each_term(|term| term.walk(&mut visit)));
    }
    let (id, node) = found?;
    let message = format!(
        "`{}` hides a built-in that the bookkeeping of a used rule needs",
        machine[id].name
    );
    let error =
        Diagnostic::error(DiagnosticCode::Duplicate, machine.focus(machine[id].node), message);
    Some(
        error
            .with_related(machine.place(node), "the built-in is used here")
            .with_hint("rename this function"),
    )
}

fn internal(machine: &Machine, problem: &str) -> Box<Diagnostic> {
    let message =
        format!("revasm wrote a wrong reversified program, and has withheld it: {problem}");
    let error = Diagnostic::error(DiagnosticCode::Internal, program_keyword(machine), message);
    Box::new(error.with_hint("nothing is wrong with your file; please report this, with the file"))
}

fn program_keyword(machine: &Machine) -> Place {
    machine.program.as_ref().map(|program| machine.focus(program.node)).unwrap_or_default()
}
