//! The `unknown-symbol` error, with its two fixes: a near name, and a new declaration.

use revasm_syntax::{SyntaxToken, TextRange, ast, line_ending, normalize};

use super::context::{Lower, Owner};
use super::near_names::{SUGGESTIONS, nearest, suggest};
use revasm_ir::{Builtin, Definition, SymbolKind};
use revasm_syntax::{DiagnosticCode, Fix};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Term,
    Assigned,
    Called,
    Set,
}

impl Lower<'_> {
    pub fn unknown(&mut self, token: &SyntaxToken, args: Option<ast::ArgList>, used: Use) {
        let (name, range) = (normalize(token.text()), token.text_range());
        if !self.skipped_names.contains(name.as_ref()) {
            let arity = args.iter().flat_map(ast::ArgList::args).count();
            let what = if used == Use::Called { "the rule " } else { "" };
            let mut error = self.error(
                DiagnosticCode::UnknownSymbol,
                range,
                format!("{what}`{name}` is not declared"),
            );
            let declaration = self.declaration_for(&name, arity, used);
            let near = (self.diagnostics.len() < SUGGESTIONS)
                .then(|| self.near_name(&name, used))
                .flatten();
            error = match near {
                Some(near) => suggest(error, near),
                None => error.with_hint(format!("declare it: `{}`", declaration.join(" "))),
            };
            let ending = line_ending(self.text);
            let (place, text) = self.place_for_declaration(&declaration.join(ending), ending, used);
            self.diagnostics.push(error.with_fix(Fix::new(
                format!("Declare `{}`", declaration[0]),
                place,
                text,
            )));
        }
        self.loose_arguments(args);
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
        let symbols = &self.machine.symbols.raw;
        let end_of = |symbol: &revasm_ir::Symbol| self.machine.range(symbol.node).end();
        let above = symbols
            [..symbols.partition_point(|symbol| end_of(symbol) <= self.declaration.start())]
            .last();
        let line_end = above.filter(|_| used != Use::Called).and_then(|symbol| {
            let rest = self.text.get(end_of(symbol).into()..)?;
            let rest = &rest[..rest.find(['\n', '\r'])?];
            let is_clear = rest.trim().is_empty() || rest.trim().starts_with("//");
            is_clear.then(|| end_of(symbol) + revasm_syntax::TextSize::of(rest))
        });
        match line_end {
            Some(at) => (TextRange::empty(at), format!("{ending}{declaration}")),
            None => (
                TextRange::empty(self.declaration.start()),
                format!("{declaration}{ending}{ending}"),
            ),
        }
    }

    fn near_name(&self, name: &str, used: Use) -> Option<&str> {
        let foreign = match name {
            "null" | "None" | "NIL" => Some("nil"),
            "len" | "length" | "card" => Some("size"),
            _ => None,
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
            .filter(|(_, definition)| suits(**definition))
            .map(|(name, _)| name.as_str());
        let mut others: Vec<&str> = Vec::new();
        match used {
            Use::Term => {
                others.extend(self.visible_names());
                others.extend(
                    Builtin::ALL
                        .iter()
                        .map(|builtin| builtin.name())
                        .chain(["true", "false", "nil"]),
                );
            }
            Use::Called => others.push("skip"),
            Use::Assigned | Use::Set => {}
        }
        nearest(name, declared.chain(others)).or(foreign.filter(|_| used == Use::Term))
    }
}
