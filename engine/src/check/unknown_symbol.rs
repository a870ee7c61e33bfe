//! The `unknown-symbol` error, with its two fixes: a near name, and a new declaration.

use revasm_syntax::{SyntaxToken, TextRange, ast, line_ending, normalize};

use super::lower::{Lower, Owner};
use crate::ir::{BaseType, Builtin, Definition, SymbolKind};
use crate::{Code, Diagnostic, Fix};

/// A search for near names reads the whole vocabulary, so only a file's first errors get one.
const SUGGESTIONS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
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
            let mut error = Diagnostic::error(
                Code::UnknownSymbol,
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
        let Some(error) = inside
            .find(|error| error.code == Code::UnknownSymbol && error.range.start() == term.start())
        else {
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
        let symbols = &self.machine.symbols;
        let above = symbols
            [..symbols.partition_point(|symbol| symbol.range.end() <= self.declaration.start())]
            .last();
        let line_end = above.filter(|_| used != Use::Called).and_then(|symbol| {
            let rest = self.text.get(symbol.range.end().into()..)?;
            let rest = &rest[..rest.find(['\n', '\r'])?];
            let is_clear = rest.trim().is_empty() || rest.trim().starts_with("//");
            is_clear.then(|| symbol.range.end() + revasm_syntax::TextSize::of(rest))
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

pub(super) fn unknown_type<'a>(
    name: &str,
    range: TextRange,
    enums: impl Iterator<Item = &'a str>,
    errors_so_far: usize,
) -> Diagnostic {
    let error =
        Diagnostic::error(Code::UnknownSymbol, range, format!("the type `{name}` is not declared"));
    let near = match name {
        "Boolean" => Some("Bool"),
        "Natural" | "Num" => Some("Nat"),
        "Integer" => Some("Int"),
        "Float" | "Double" | "Rational" | "Number" => Some("Real"),
        "Seq" | "Array" => Some("List"),
        _ if errors_so_far < SUGGESTIONS => {
            nearest(name, enums.chain(BaseType::BUILT_IN.iter().map(|(name, _)| *name)))
        }
        _ => None,
    };
    match near {
        Some(near) => suggest(error, near),
        None => error.with_hint(
            "a type is `Bool`, `Nat`, `Int`, `Real`, `String`, `List`, `Set` or a declared `enum`",
        ),
    }
}

fn suggest(error: Diagnostic, near: &str) -> Diagnostic {
    let fix = Fix::new(format!("Change to `{near}`"), error.range, near);
    error.with_hint(format!("did you mean `{near}`?")).with_fix(fix)
}

fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let length = name.chars().count();
    let (allowed, lower) = (length / 3, name.to_lowercase());
    let similar = candidates.filter(|candidate| {
        length <= LONGEST && candidate.chars().count().abs_diff(length) <= allowed
    });
    let scored = similar
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}
