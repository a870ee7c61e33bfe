//! Lowers `extend` and the literals of made elements.

use revasm_ir::value::Value;
use revasm_ir::{BaseType, Definition, EnumId, LocalKind, RuleKind, SymbolId, Type};
use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{
    DiagnosticCode, Fix, SyntaxKind, SyntaxToken, TextRange, TextSize, line_ending, normalize,
};
use rustc_hash::FxHashMap;

use super::context::Lower;
use super::duplicate::duplicate;
use super::near_names::{SUGGESTIONS, nearest, suggest};
use crate::checked::{Access, Reference};

impl Lower<'_> {
    pub fn extend(&mut self, node: &ast::ExtendRule) -> Option<RuleKind> {
        let domain =
            node.domain().and_then(|it| self.domain(it.text(), it.text_range(), Access::Write));
        let body_start =
            node.token(SyntaxKind::DO_KW).map_or(node.range().end(), |it| it.text_range().start());
        let scope = TextRange::new(body_start, node.range().end());
        let mut first_places = FxHashMap::default();
        for name in node.names() {
            let place = self.at(name.text_range());
            if let Some(first) = first_places.insert(normalize(name.text()).into_owned(), place) {
                self.diagnostics.push(duplicate(&format!("`{}`", name.text()), place, first));
            }
        }
        self.scoped(|lower| {
            let bind = |name: SyntaxToken| {
                let range = name.text_range();
                lower.bind_in(Some(name), range, scope, LocalKind::NewElement, false)
            };
            let locals = node.names().map(bind).collect();
            let body = lower.block(node.body());
            Some(RuleKind::Extend { domain: domain?, locals, body })
        })
    }

    /// `Node#3`
    pub fn made_element(&mut self, token: &SyntaxToken) -> Option<Value> {
        let (name, number) = token.text().split_once('#')?;
        let range = token.text_range();
        let domain =
            self.domain(name, TextRange::at(range.start(), TextSize::of(name)), Access::Read)?;
        let value =
            number.parse().ok().and_then(|number| Value::made(domain, number, self.machine));
        let error = match value {
            Some(_) if self.may_name_made_elements => return value,
            Some(_) => self
                .error(DiagnosticCode::Misplaced, range, "only a test or a property can name a made element")
                .with_hint(format!("keep the element that `extend` binds in a symbol, or declare a named member: `domain {name} = {{First}}`")),
            None => self
                .error(DiagnosticCode::UnknownSymbol, range, format!("no element of `{name}` has this number"))
                .with_hint(format!("the first that `extend` makes is `{name}#1`")),
        };
        self.diagnostics.push(error);
        None
    }

    /// A domain with no named member starts empty, so it has no element to be a default.
    pub fn check_has_default(&mut self, id: SymbolId, node: &ast::SymbolDecl) {
        let symbol = &self.machine[id];
        if let Some(Type { base: BaseType::Enum(domain), optional: false }) = symbol.ty
            && self.machine[domain].elements.is_some()
            && self.machine[domain].members.is_empty()
            && symbol.kind.is_stored()
            && let Some(ty) = node.ty().filter(|_| node.term().is_none())
        {
            let (name, domain) = (&symbol.name, &self.machine[domain].name);
            let message =
                format!("`{name}` has no default, since the domain `{domain}` starts empty");
            let error = self.error(DiagnosticCode::Type, ty.range(), message);
            let fix = Fix::new("Allow `nil`", TextRange::empty(ty.range().end()), "?");
            self.diagnostics.push(
                error.with_hint(format!("write `{domain}?`, which starts at `nil`")).with_fix(fix),
            );
        }
    }

    /// Resolves a name that must be a domain's.
    fn domain(&mut self, name: &str, range: TextRange, access: Access) -> Option<EnumId> {
        let Some(definition) = self.meaning(&normalize(name)) else {
            self.unknown_domain(name, range);
            return None;
        };
        self.references.push(Reference { range, definition, access });
        let message = format!("`{name}` is {}, not a domain", self.describe(definition));
        let error = self
            .error(DiagnosticCode::NotDynamic, range, message)
            .with_hint("only a `domain` can grow");
        let error = match definition {
            Definition::Enum(id) if self.machine[id].elements.is_some() => return Some(id),
            Definition::Enum(id) if self.is_declared_here(definition) => {
                let keyword = TextRange::at(
                    self.machine.range(self.machine[id].node).start(),
                    TextSize::of("enum"),
                );
                error.with_fix(Fix::new(format!("Make `{name}` a domain"), keyword, "domain"))
            }
            _ => error,
        };
        self.diagnostics.push(self.point_at_declaration(error, definition));
        None
    }

    fn unknown_domain(&mut self, name: &str, range: TextRange) {
        let error = self.error(
            DiagnosticCode::UnknownSymbol,
            range,
            format!("the domain `{name}` is not declared"),
        );
        let domains = self.machine.enums.iter().filter(|it| it.elements.is_some());
        let near = (self.diagnostics.len() < SUGGESTIONS)
            .then(|| nearest(name, domains.map(|it| it.name.as_str())));
        let error = match near.flatten() {
            Some(near) => suggest(error, near),
            None => error.with_hint(format!("declare it: `domain {name}`")),
        };
        let (ending, place) = (line_ending(self.text), TextRange::empty(self.declaration.start()));
        let fix = Fix::new(
            format!("Declare `domain {name}`"),
            place,
            format!("domain {name}{ending}{ending}"),
        );
        self.diagnostics.push(error.with_fix(fix));
    }
}
