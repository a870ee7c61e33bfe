//! The `unknown-symbol` error, with its two fixes: a near name, and a new declaration.

use revasm_syntax::{SyntaxToken, TextRange, TextSize, ast, line_ending, normalize};

use super::context::{Lower, Owner};
use super::foreign_names::explain_foreign_rule;
use super::near_names::{SUGGESTIONS, nearest, suggest};
use revasm_ir::{Builtin, Definition, FileId, LocalId, SymbolKind, Term};
use revasm_logic::{Facts, Kinds, Operation, Types};
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Term,
    Assigned,
    Called,
    Set,
}

impl Lower<'_> {
    pub fn unknown(&mut self, token: &SyntaxToken, list: Option<ast::ArgList>, used: Use) {
        // The error goes before those of its arguments, as it does in the text.
        let position = self.diagnostics.len();
        let args: Vec<_> =
            list.iter().flat_map(ast::ArgList::args).map(|arg| self.term(Some(arg))).collect();
        let name = normalize(token.text());
        if self.skipped_names.contains(name.as_ref()) {
            return;
        }
        let what = if used == Use::Called { "the rule " } else { "" };
        let message = format!("{what}`{name}` is not declared");
        let mut error = self.error(DiagnosticCode::UnknownSymbol, token.text_range(), message);
        let searches = position < SUGGESTIONS;
        let kinds = if searches { self.declared_kinds(&args) } else { Vec::new() };
        let is_foreign = searches
            && match used {
                Use::Term => {
                    self.explain_dashes(&mut error)
                        || self.explain_foreign_function(&mut error, token, list.as_ref(), &kinds)
                }
                Use::Called => explain_foreign_rule(&mut error, token),
                Use::Assigned | Use::Set => false,
            };
        let declaration = self.declaration_for(&name, args.len(), used);
        if !is_foreign {
            error = match searches.then(|| self.near_name(&name, &kinds, used)).flatten() {
                Some(near) => suggest(error, near),
                None => error.with_hint(format!("declare it: `{}`", declaration.join(" "))),
            };
        }
        // The first fix is the preferred one, which declaring another language's word must not be.
        if !is_foreign || (used == Use::Term && !error.fixes.is_empty()) {
            let ending = line_ending(self.text);
            let (place, text) = self.place_for_declaration(&declaration.join(ending), ending, used);
            error.fixes.push(Fix::new(format!("Declare `{}`", declaration[0]), place, text));
        }
        self.diagnostics.insert(position.min(self.diagnostics.len()), error);
    }

    /// `x := 1 -- note` parses, as `1 - (-note)`. Gives whether the name follows such dashes.
    fn explain_dashes(&self, error: &mut Diagnostic) -> bool {
        let before = self.text[..error.range.start().into()].trim_end_matches(' ');
        let Some(code) = before.strip_suffix("--") else { return false };
        let dashes = TextRange::new(TextSize::of(code), TextSize::of(before));
        error.hint = Some("a comment starts with `//`, not `--`".to_owned());
        error.fixes.push(Fix::new("Replace `--` with `//`", dashes, "//"));
        true
    }

    /// Makes the declaration offered for the unknown name that starts `term` a relational one.
    pub fn declare_as_relational(&mut self, term: TextRange) {
        let mut inside =
            self.diagnostics.iter_mut().rev().take_while(|error| term.contains_range(error.range));
        let Some(error) = inside.find(|error| {
            error.code == DiagnosticCode::UnknownSymbol && error.range.start() == term.start()
        }) else {
            return;
        };
        let Some(fix) = error.fixes.last_mut() else { return };
        let Some(plain) =
            fix.title.split('`').nth(1).filter(|it| it.starts_with("dynamic")).map(str::to_owned)
        else {
            return;
        };
        let relational = format!("{plain}: Bool");
        for text in [&mut fix.title, &mut fix.edits[0].text].into_iter().chain(&mut error.hint) {
            *text = text.replace(&plain, &relational);
        }
    }

    fn declaration_for(&self, name: &str, arity: usize, used: Use) -> Vec<String> {
        let params = match arity {
            0 => String::new(),
            1..=3 => format!("({})", ["x", "y", "z"][..arity].join(", ")),
            _ => format!(
                "({})",
                (1..=arity).map(|at| format!("x{at}")).collect::<Vec<_>>().join(", ")
            ),
        };
        let must_be_static = match self.owner {
            Owner::Symbol(id) => {
                !matches!(self.machine[id].kind, SymbolKind::Derived | SymbolKind::External)
            }
            Owner::OpeningSet => true,
            Owner::Other => false,
        };
        match used {
            Use::Called => vec![format!("rule {name}{params}"), "end".to_owned()],
            Use::Set | Use::Term if must_be_static && arity == 0 => vec![format!("input {name}")],
            Use::Set => vec![format!("external {name}{params}")],
            Use::Term if must_be_static => vec![format!("static {name}{params} = nil")],
            Use::Term | Use::Assigned => vec![format!("dynamic {name}{params}")],
        }
    }

    /// A symbol goes on the line after the last one above; anything else, before this declaration.
    fn place_for_declaration(
        &self,
        declaration: &str,
        ending: &str,
        used: Use,
    ) -> (TextRange, String) {
        let has_line = used != Use::Called && self.file == FileId::ROOT;
        let line_end = self.symbol_above.filter(|_| has_line).and_then(|symbol| {
            let rest = self.text.get(symbol.end().into()..)?;
            let rest = &rest[..rest.find(['\n', '\r'])?];
            let is_clear = rest.trim().is_empty() || rest.trim().starts_with("//");
            is_clear.then(|| symbol.end() + TextSize::of(rest))
        });
        match line_end {
            Some(at) => (TextRange::empty(at), format!("{ending}{declaration}")),
            None => (
                TextRange::empty(self.declaration.start()),
                format!("{declaration}{ending}{ending}"),
            ),
        }
    }

    /// A similar name that could stand here, with arguments of these kinds.
    fn near_name(&self, name: &str, args: &[Kinds], used: Use) -> Option<&str> {
        let fit = |params: &[LocalId]| {
            let wanted = params.iter().map(|&param| Kinds::of_type(self.machine[param].ty));
            params.len() == args.len() && wanted.zip(args).all(|(a, &b)| a.may_be(b))
        };
        let takes_args = |definition: Definition| match definition {
            Definition::Symbol(_) if used == Use::Set && args.is_empty() => true,
            Definition::Symbol(id) => fit(&self.machine[id].params),
            Definition::Rule(id) => fit(&self.machine[id].params),
            Definition::Builtin(builtin) => {
                builtin.params().len() == args.len() && Operation::Builtin(builtin).accepts(args)
            }
            Definition::Enum(_) | Definition::Member(_) | Definition::Local(_) => args.is_empty(),
        };
        let suits = |definition: Definition| match (used, definition) {
            (Use::Assigned, Definition::Symbol(id)) => self.machine[id].kind.is_stored(),
            (Use::Set, Definition::Symbol(id)) => {
                matches!(self.machine[id].kind, SymbolKind::Input | SymbolKind::External)
            }
            (Use::Called, Definition::Rule(_)) => true,
            (_, definition) => used == Use::Term && !matches!(definition, Definition::Rule(_)),
        };
        let declared = self
            .machine
            .names
            .iter()
            .filter(|(_, definition)| suits(**definition) && takes_args(**definition))
            .map(|(name, _)| name.as_str());
        let mut others: Vec<&str> = Vec::new();
        match used {
            Use::Term if args.is_empty() => {
                others.extend(self.visible_names().chain(["true", "false", "nil"]));
            }
            Use::Term => {
                let builtins = Builtin::ALL.iter().filter(|&&builtin| {
                    takes_args(Definition::Builtin(builtin))
                        && !self.machine.names.contains_key(builtin.name())
                });
                others.extend(builtins.map(|builtin| builtin.name()));
            }
            Use::Called if args.is_empty() => others.push("skip"),
            Use::Called | Use::Assigned | Use::Set => {}
        }
        nearest(name, declared.chain(others))
    }

    /// The kinds of terms, going by declared types alone: no body has been lowered yet.
    fn declared_kinds(&self, terms: &[Term]) -> Vec<Kinds> {
        let mut types = Types::new(self.machine);
        for (id, symbol) in self.machine.symbols.iter_enumerated() {
            types.narrow(id, Kinds::of_type(symbol.ty));
        }
        terms.iter().map(|term| Facts::new(&types).kinds(term)).collect()
    }
}
