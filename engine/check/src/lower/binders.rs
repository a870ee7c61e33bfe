//! Lowers binders and `let` bindings. A list pattern becomes one more of them for each name:
//! `[a, b] in S` is `item in S, a in [item[0]], b in [item[1]]`.

use revasm_ir::{
    BinaryOp, Binder, Binders, Binding, Collection, LocalId, LocalKind, Term, TermKind,
};
use revasm_syntax::SyntaxToken;
use revasm_syntax::ast::{self, AstNode, PatternItem};

use super::context::Lower;

impl Lower<'_> {
    /// Leaves the names in scope.
    pub fn binders(
        &mut self,
        nodes: impl Iterator<Item = ast::Binder>,
        filter: Option<ast::Filter>,
    ) -> Binders {
        let mut each = Vec::new();
        for node in nodes {
            let domain = self.term(node.domain());
            let Some(pattern) = node.pattern() else {
                each.push((self.bind(node.name(), &node, LocalKind::Binder, false), domain));
                continue;
            };
            let (whole, parts) = self.take_apart(&pattern, "item");
            each.push((whole, domain));
            for (name, part) in parts {
                let only = TermKind::Collection(Collection::List, vec![part]).into();
                each.push((self.bind(Some(name), &node, LocalKind::Binder, false), only));
            }
        }
        let binder = |(local, domain)| Binder { local, domain, hidden: !self.is_visible(local) };
        Binders {
            each: each.into_iter().map(binder).collect(),
            filter: filter.map(|filter| self.condition(filter.condition(), "a `with` condition")),
        }
    }

    /// Leaves the names in scope.
    pub fn bindings(&mut self, nodes: impl Iterator<Item = ast::Binding>) -> Vec<Binding> {
        let mut bindings = Vec::new();
        for node in nodes {
            let value = self.term(node.value());
            let Some(pattern) = node.pattern() else {
                let relational = self.non_relational_head(&value).is_none();
                let local = self.bind(node.name(), &node, LocalKind::Let, relational);
                bindings.push(Binding { local, value });
                continue;
            };
            let (whole, parts) = self.take_apart(&pattern, "items");
            bindings.push(Binding { local: whole, value });
            for (name, value) in parts {
                let local = self.bind(Some(name), &node, LocalKind::Let, false);
                bindings.push(Binding { local, value });
            }
        }
        bindings
    }

    /// A local for the whole list, and each name of the pattern with its part of that.
    fn take_apart(
        &mut self,
        pattern: &ast::Pattern,
        name: &str,
    ) -> (LocalId, Vec<(SyntaxToken, Term)>) {
        let (whole, mut parts) = (self.unnamed_local(name, pattern.range().start()), Vec::new());
        collect_parts(pattern, &Term::local(whole), &mut parts);
        (whole, parts)
    }
}

fn collect_parts(pattern: &ast::Pattern, list: &Term, parts: &mut Vec<(SyntaxToken, Term)>) {
    for (index, item) in (0..).zip(pattern.items()) {
        let part = Term::binary(BinaryOp::Index, list, &Term::int(index));
        match item {
            PatternItem::Name(name) => parts.push((name, part)),
            PatternItem::List(inner) => collect_parts(&inner, &part, parts),
        }
    }
}
