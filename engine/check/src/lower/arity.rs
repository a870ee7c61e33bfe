//! Argument lists, and the `arity` error.

use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{Place, SyntaxToken};

use super::context::Lower;
use super::fit::Target;
use revasm_ir::{Definition, LocalId, Machine, NamedRule, Term};
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix};

impl Lower<'_> {
    /// Lowers the arguments given to `name`. None if there are too many or too few.
    pub fn arguments(
        &mut self,
        name: &SyntaxToken,
        definition: Definition,
        list: Option<ast::ArgList>,
        writes: bool,
    ) -> Option<Vec<Term>> {
        let params: &[LocalId] = match definition {
            Definition::Symbol(id) => &self.machine[id].params,
            Definition::Rule(id) => &self.machine[id].params,
            _ => &[],
        };
        self.arguments_for(name, definition, params, list, writes)
    }

    /// Like [`Self::arguments`], for some of the parameters.
    pub fn arguments_for(
        &mut self,
        name: &SyntaxToken,
        definition: Definition,
        params: &[LocalId],
        list: Option<ast::ArgList>,
        writes: bool,
    ) -> Option<Vec<Term>> {
        let machine = self.machine;
        let declaration = match definition {
            Definition::Symbol(id) => Some(machine.place(machine[id].node)),
            Definition::Rule(id) => Some(signature(machine, &machine[id])),
            _ => None,
        };
        let wanted = if let Definition::Builtin(builtin) = definition {
            builtin.params().len()
        } else {
            params.len()
        };
        let given: Vec<_> = list.iter().flat_map(ast::ArgList::args).collect();
        if given.len() != wanted {
            if !declaration.is_some_and(|place| self.is_broken(place)) {
                let error = self.arity_error(name, definition, list.as_ref(), params, given.len());
                self.diagnostics.push(error);
            }
            self.loose_arguments(list);
            return None;
        }
        // Reading the state outside its parameter types is well defined: it gives the default.
        let strict =
            writes || !matches!(definition, Definition::Symbol(id) if machine[id].kind.is_stored());
        let lower_argument = |(position, node)| match params.get(position) {
            Some(&param) => self.fitted(Some(node), Target::Argument { param, strict }),
            None => self.term(Some(node)),
        };
        Some(given.into_iter().enumerate().map(lower_argument).collect())
    }

    /// Checks arguments whose function is in doubt.
    pub fn loose_arguments(&mut self, list: Option<ast::ArgList>) {
        for node in list.iter().flat_map(ast::ArgList::args) {
            self.term(Some(node));
        }
    }

    fn arity_error(
        &self,
        name: &SyntaxToken,
        definition: Definition,
        list: Option<&ast::ArgList>,
        params: &[LocalId],
        given: usize,
    ) -> Diagnostic {
        let params: Vec<&str> = match definition {
            Definition::Builtin(builtin) => builtin.params().to_vec(),
            _ => params.iter().map(|&param| self.machine[param].name.as_str()).collect(),
        };
        let range = list.map_or(name.text_range(), |list| name.text_range().cover(list.range()));
        let verb = if given > 1 { "are" } else { "is" };
        let given_text = if given == 0 { "none".to_owned() } else { given.to_string() };
        let message =
            format!("`{name}` takes {}, but {given_text} {verb} given", count(params.len()));
        let hint = match definition {
            Definition::Local(_) if self.machine.lookup(name.text()).is_some() => {
                format!(
                    "here `{name}` is {}, which hides the function of that name",
                    self.describe(definition)
                )
            }
            _ if params.is_empty() => {
                format!("write `{name}` alone, or `{name}[i]` for an element of a list")
            }
            _ => format!("write `{name}({})`", params.join(", ")),
        };
        let error = self
            .error(DiagnosticCode::Arity, range, message)
            .with_label(format!("{} here", count(given)));
        let mut error = error.with_hint(hint);
        error.fixes.extend(other_brackets(name, list, params.len()));
        self.point_at_declaration(error, definition)
    }
}

/// `f(i)` for `f[i]`, where `f` is a function, and `f(i, j)` for `f[i][j]`.
fn other_brackets(name: &SyntaxToken, list: Option<&ast::ArgList>, wanted: usize) -> Option<Fix> {
    let (mut indexed, mut args) = (name.parent().filter(|_| list.is_none())?, Vec::new());
    while args.len() < wanted {
        let outer = ast::IndexTerm::cast(indexed.parent()?)?;
        args.push(
            outer.operands().nth(1).filter(|it| *it.syntax() != indexed)?.syntax().to_string(),
        );
        indexed = outer.syntax().clone();
    }
    let call = format!("{name}({})", args.join(", "));
    Some(Fix::new("Put the arguments in parentheses", indexed.text_range(), call))
}

/// A rule's name and parameters, without its body.
fn signature(machine: &Machine, rule: &NamedRule) -> Place {
    let name = machine.focus(rule.node);
    name.with_range(name.range.cover_offset(machine.signature_end(rule.node, &rule.params)))
}

fn count(arguments: usize) -> String {
    match arguments {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{arguments} arguments"),
    }
}
