//! The vocabulary: every declared name with its signature.

use std::sync::Arc;

use revasm_ir::*;
use revasm_syntax::ast::{self, AstNode, Declaration};
use revasm_syntax::{
    Diagnostic, DiagnosticCode, FileId, Place, SyntaxKind, SyntaxToken, TextRange,
};
use rustc_hash::FxHashMap;

use super::context::{name_of, name_range};
use super::duplicate::duplicate;
use super::near_names::unknown_type;
use crate::checked::{Access, Checked, Reference};
use crate::modules::joined::{Files, Item};

/// Each symbol and rule declaration gets an entry, in source order, even if it has no usable name.
pub(crate) fn declare(files: &Files, items: &[Item]) -> Checked {
    let mut checked = Checked::default();
    checked.machine.places =
        Arc::new(Places::new(files.modules.iter().map(|it| it.source.clone())));
    let types = declared_types(items);
    let mut declarer = Declarer { checked: &mut checked, files, file: FileId::ROOT, types };
    for Item { file, declaration, copy } in items {
        declarer.file = *file;
        match declaration {
            Declaration::Header(header) => {
                declarer.checked.machine.name = header.name().map(|it| name_of(Some(it)))
            }
            Declaration::Symbol(symbol) => declarer.symbol(symbol, declaration.doc()),
            Declaration::Enum(enumeration) => {
                _ = declarer.enumeration(
                    enumeration.range(),
                    enumeration.name(),
                    enumeration.members().collect(),
                    declaration.doc(),
                )
            }
            Declaration::Domain(domain) => declarer.domain(domain, declaration.doc()),
            Declaration::Rule(rule) => declarer.rule(rule, copy.as_ref(), declaration.doc()),
            Declaration::Type(named) => declarer.named_type(named, declaration.doc()),
            Declaration::Invariant(_)
            | Declaration::Section(_)
            | Declaration::Test(_)
            | Declaration::Use(_)
            | Declaration::Property(_)
            | Declaration::Fairness(_) => {}
        }
    }
    // So far the only locals are parameters, which hide what is declared in any file.
    let machine = &mut checked.machine;
    for id in machine.locals.indices() {
        machine.locals[id].hides = machine.lookup(&machine[id].name);
    }
    checked
}

/// Signatures name types wherever those are declared, so their ids are worked out first.
fn declared_types(items: &[Item]) -> FxHashMap<String, (BaseType, FileId)> {
    let (mut types, mut symbols, mut enums) = (FxHashMap::default(), 0, 0);
    for Item { file, declaration, .. } in items {
        let mut add = |name, base| _ = types.entry(name_of(name)).or_insert((base, *file));
        match declaration {
            Declaration::Symbol(_) => symbols += 1,
            Declaration::Type(it) => {
                add(it.name(), BaseType::Named(SymbolId::new(symbols)));
                symbols += 1;
            }
            Declaration::Enum(it) => {
                add(it.name(), BaseType::Enum(EnumId::new(enums)));
                enums += 1;
            }
            Declaration::Domain(it) => {
                add(it.name(), BaseType::Enum(EnumId::new(enums)));
                (enums, symbols) = (enums + 1, symbols + 1);
            }
            _ => {}
        }
    }
    types
}

struct Declarer<'a> {
    checked: &'a mut Checked,
    files: &'a Files,
    file: FileId,
    types: FxHashMap<String, (BaseType, FileId)>,
}

impl Declarer<'_> {
    fn at(&self, range: TextRange) -> Place {
        Place { file: self.file, range }
    }

    fn node(&mut self, whole: TextRange, name: TextRange) -> NodeId {
        let whole = self.at(whole);
        Arc::make_mut(&mut self.checked.machine.places).add(whole, name)
    }

    fn refer(&mut self, range: TextRange, definition: Definition, access: Access) {
        self.checked.add_references(self.file, [Reference { range, definition, access }]);
    }

    fn define(&mut self, token: Option<SyntaxToken>, definition: Definition) {
        let Some(range) = token.as_ref().map(SyntaxToken::text_range) else { return };
        let place = self.at(range);
        self.refer(range, definition, Access::Declaration);
        let Checked { machine, diagnostics, .. } = self.checked;
        let name = name_of(token);
        if Builtin::named(&name).is_some_and(Builtin::is_obligatory) {
            let message = format!("`{name}` is an obligatory symbol and cannot be declared again");
            let hint = "every vocabulary has `Bool`, `Num`, `increment` and `decrement`; choose another name";
            diagnostics
                .push(Diagnostic::error(DiagnosticCode::Duplicate, place, message).with_hint(hint));
        } else if let Some(first) =
            machine.names.get(&name).and_then(|&first| machine.name_place(first))
        {
            diagnostics.push(duplicate(&format!("`{name}`"), place, first));
        } else {
            machine.names.insert(name, definition);
        }
    }

    fn symbol(&mut self, node: &ast::SymbolDecl, doc: Option<String>) {
        let kind = match node.keyword().map(|keyword| keyword.kind()) {
            Some(SyntaxKind::INPUT_KW) => SymbolKind::Input,
            Some(SyntaxKind::STATIC_KW) => SymbolKind::Static,
            Some(SyntaxKind::DERIVED_KW) => SymbolKind::Derived,
            Some(SyntaxKind::ANCILLARY_KW) => SymbolKind::Ancillary,
            Some(SyntaxKind::EXTERNAL_KW) => SymbolKind::External,
            _ => SymbolKind::Dynamic,
        };
        let symbol = Symbol {
            name: name_of(node.name()),
            kind,
            values_of: None,
            node: self.node(node.range(), name_range(node.name(), node)),
            doc,
            params: self.params(node.params(), node.range(), false),
            ty: self.ty(node.ty()),
            term: None,
            asks: kind == SymbolKind::External,
            recurses: false,
        };
        let id = self.checked.machine.symbols.push(symbol);
        self.define(node.name(), Definition::Symbol(id));
    }

    fn named_type(&mut self, node: &ast::TypeDecl, doc: Option<String>) {
        let id = self.checked.machine.symbols.next_idx();
        let symbol = Symbol {
            name: name_of(node.name()),
            kind: SymbolKind::Static,
            values_of: Some(BaseType::Named(id)),
            node: self.node(node.range(), name_range(node.name(), node)),
            doc,
            params: Vec::new(),
            ty: None,
            term: None,
            asks: false,
            recurses: false,
        };
        self.checked.machine.symbols.push(symbol);
        self.define(node.name(), Definition::Symbol(id));
    }

    /// A domain is an enum, and a variable that holds its elements.
    fn domain(&mut self, node: &ast::DomainDecl, doc: Option<String>) {
        let id = self.enumeration(node.range(), node.name(), node.members().collect(), doc.clone());
        let machine = &mut self.checked.machine;
        let members = machine[id].member_ids().map(|it| Term::literal(value::Value::Member(it)));
        let symbol = Symbol {
            name: machine[id].name.clone(),
            kind: SymbolKind::Dynamic,
            values_of: Some(BaseType::Enum(id)),
            node: machine[id].node,
            doc,
            params: Vec::new(),
            ty: Some(Type { base: BaseType::Set, optional: false }),
            term: Some(TermKind::Collection(Collection::Set, members.collect()).into()),
            asks: false,
            recurses: false,
        };
        machine.enums[id].elements = Some(machine.symbols.push(symbol));
    }

    fn enumeration(
        &mut self,
        whole: TextRange,
        name: Option<SyntaxToken>,
        tokens: Vec<SyntaxToken>,
        doc: Option<String>,
    ) -> EnumId {
        let machine = &self.checked.machine;
        let (owner, first) = (EnumId::new(machine.enums.len()), machine.members.len() as u32);
        let members = tokens.iter().map(|token| Member {
            node: self.node(token.text_range(), token.text_range()),
            name: name_of(Some(token.clone())),
            owner,
        });
        let members: Vec<_> = members.collect();
        let focus = name.as_ref().map_or(TextRange::empty(whole.start()), SyntaxToken::text_range);
        let declaration = self.node(whole, focus);
        let machine = &mut self.checked.machine;
        machine.members.extend(members);
        machine.enums.push(Enum {
            name: name_of(name.clone()),
            elements: None,
            node: declaration,
            doc,
            members: first..machine.members.len() as u32,
        });
        self.define(name, Definition::Enum(owner));
        for (id, token) in (first..).zip(tokens) {
            self.define(Some(token), Definition::Member(MemberId::from_raw(id)));
        }
        owner
    }

    fn rule(&mut self, node: &ast::RuleDecl, copy: Option<&ast::RuleDecl>, doc: Option<String>) {
        let rule = self.signature(node, doc.clone());
        let id = self.checked.machine.rules.push(rule);
        self.define(node.name(), Definition::Rule(id));
        if let Some(copy) = copy {
            self.file = FileId::ROOT;
            self.refer(name_range(copy.name(), copy), Definition::Rule(id), Access::Declaration);
            let (copy, machine) = (self.signature(copy, doc), &mut self.checked.machine);
            machine.originals.insert(id, std::mem::replace(&mut machine.rules[id], copy));
        }
    }

    fn signature(&mut self, node: &ast::RuleDecl, doc: Option<String>) -> NamedRule {
        NamedRule {
            name: name_of(node.name()),
            node: self.node(node.range(), name_range(node.name(), node)),
            doc,
            params: self.params(node.params(), node.range(), true),
            body: Vec::new(),
            bookkeeping: false,
            only_inverse_reaches: false,
            recursive: false,
        }
    }

    fn params(
        &mut self,
        list: Option<ast::ParamList>,
        owner: TextRange,
        of_rule: bool,
    ) -> Vec<LocalId> {
        let Some(list) = list else { return Vec::new() };
        let scope = TextRange::new(list.range().end(), owner.end());
        let mut seen = FxHashMap::default();
        let declare = |param: ast::Param| {
            let ty = self.ty(param.ty());
            let (name, range) = (name_of(param.name()), name_range(param.name(), &param));
            let (node, place) = (self.node(scope, range), self.at(range));
            let id = self.checked.machine.locals.next_idx();
            self.refer(range, Definition::Local(id), Access::Declaration);
            let Checked { machine, diagnostics, .. } = self.checked;
            if let Some(first) = seen.insert(name.clone(), place) {
                diagnostics.push(duplicate(&format!("the parameter `{name}`"), place, first));
            }
            if let Some(keyword) = param.ancillary().filter(|_| !of_rule) {
                let message = "only a named rule can have an `ancillary` parameter";
                diagnostics.push(Diagnostic::error(
                    DiagnosticCode::Misplaced,
                    place.with_range(keyword.text_range()),
                    message,
                ));
            }
            machine.locals.push(Local {
                name,
                node,
                kind: LocalKind::Parameter,
                hides: None,
                ty,
                relational: ty == Some(Type::BOOL),
                ancillary: of_rule && param.ancillary().is_some(),
            });
            id
        };
        list.params().map(declare).collect()
    }

    fn ty(&mut self, node: Option<ast::Type>) -> Option<Type> {
        let node = node?;
        let (name, range) = (name_of(node.name()), node.name()?.text_range());
        let declared = self.types.get(&name).filter(|(_, file)| self.files.sees(self.file, *file));
        let base = if let Some(&(base, _)) = declared {
            base.definition().into_iter().for_each(|it| self.refer(range, it, Access::Read));
            Some(base)
        } else {
            BaseType::BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, base)| base)
        };
        if base.is_none() {
            let declared = self.types.keys().map(String::as_str);
            let error =
                unknown_type(&name, self.at(range), declared, self.checked.diagnostics.len());
            self.checked.diagnostics.push(error);
        }
        Some(Type { base: base?, optional: node.question().is_some() })
    }
}
