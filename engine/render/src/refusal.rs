//! The errors that reversifying can end in.

use revasm_ir::limits::{REVERSIFIED_RULES, grouped};
use revasm_ir::{BaseType, Definition, Machine, Place, Rule, Term, TermKind};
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

/// The root cannot repeat a module's use of a built-in, if a declaration of that shape hides it.
fn hidden_builtin(machine: &Machine) -> Option<Diagnostic> {
    let function = |name: &str, arity: usize| match machine.lookup(name)? {
        Definition::Symbol(id) if machine[id].params.len() == arity => Some(Definition::Symbol(id)),
        _ => None,
    };
    let declared_type = |base: BaseType| {
        let (name, _) = BaseType::BUILT_IN.iter().find(|(_, built_in)| *built_in == base)?;
        machine.lookup(name).filter(|&it| match it {
            Definition::Symbol(id) => machine[id].values_of.is_some(),
            other => matches!(other, Definition::Enum(_)),
        })
    };
    let mut found = None;
    let mut visit = |term: &Term| {
        let hiding = if let TermKind::Builtin(builtin, args) = term.kind() {
            function(builtin.name(), args.len())
        } else {
            function("enabled", 1).filter(|_| matches!(term.kind(), TermKind::Enabled(..)))
        };
        found = found.or(hiding.map(|it| (it, term.node())));
    };
    let rules = || machine.rules.iter().filter(|rule| machine.is_in_module(rule.node));
    for rule in rules() {
        Rule::walk(&rule.body, &mut |rule| rule.each_term(|term| term.walk(&mut visit)));
    }
    let symbols = machine.symbols.iter().filter(|symbol| machine.is_in_module(symbol.node));
    symbols.filter_map(|symbol| symbol.term.as_ref()).for_each(|term| term.walk(&mut visit));
    let mut params = rules().flat_map(|rule| &rule.params).map(|&id| &machine[id]);
    let (hiding, node) =
        found.or_else(|| params.find_map(|it| Some((declared_type(it.ty?.base)?, it.node))))?;

    let message = "this name hides a built-in that the bookkeeping of a used file needs";
    let error = Diagnostic::error(DiagnosticCode::Duplicate, machine.name_place(hiding)?, message);
    Some(
        error.with_related(machine.focus(node), "the built-in is used here").with_hint("rename it"),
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
