//! Lowers what declarations hold: terms, blocks and the commands of tests.

use revasm_syntax::ast::{self, AstNode, Declaration};
use revasm_syntax::{SyntaxKind, SyntaxToken, string_value};
use rustc_hash::FxHashMap;

use super::context::{Lower, Owner};
use super::context::{name_of, name_range};
use super::duplicate::duplicate;
use super::fit::Target;
use super::unknown_symbol::Use;
use crate::checked::{Access, Reference};
use crate::modules::joined::Item;
use revasm_ir::*;
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix};

#[derive(Default)]
pub(crate) struct Bodies {
    terms: Vec<Option<Term>>,
    rules: Vec<Block>,
    originals: Vec<(RuleId, Block)>,
    invariants: Vec<Invariant>,
    properties: Vec<Property>,
    fairness: Vec<Fairness>,
    init: Option<Section>,
    program: Option<Section>,
    inverse: Option<Section>,
    tests: Vec<Test>,
    pub references: Vec<(FileId, Vec<Reference>)>,
}

impl Bodies {
    pub fn install(self, machine: &mut Machine) {
        machine.symbols.iter_mut().zip(self.terms).for_each(|(symbol, term)| symbol.term = term);
        machine.rules.iter_mut().zip(self.rules).for_each(|(rule, body)| rule.body = body);
        for (id, body) in self.originals {
            machine.originals.entry(id).and_modify(|original| original.body = body);
        }
        machine.invariants = self.invariants;
        machine.properties = self.properties;
        machine.fairness = self.fairness;
        machine.init = self.init;
        machine.program = self.program;
        machine.inverse = self.inverse;
        machine.tests = self.tests;
    }

    fn take_references(&mut self, lower: &mut Lower) {
        self.references.push((lower.file, std::mem::take(&mut lower.references)));
    }

    fn rule(&mut self, lower: &mut Lower, node: &ast::RuleDecl, copy: Option<&ast::RuleDecl>) {
        let (machine, id) = (lower.machine, RuleId::new(self.rules.len()));
        if let Some(copy) = copy {
            let params = &machine.originals[&id].params;
            self.originals.push((id, lower.with_params(params, |lower| lower.block(node.body()))));
            self.take_references(lower);
            lower.enter(FileId::ROOT);
            lower.declaration = copy.range();
        }
        let body = copy.unwrap_or(node).body();
        self.rules.push(lower.with_params(&machine[id].params, |lower| lower.block(body)));
    }
}

pub(crate) fn lower(lower: &mut Lower, items: &[Item]) -> Bodies {
    let mut bodies = Bodies::default();
    let mut invariant_names = FxHashMap::default();
    let mut property_names = FxHashMap::default();
    for Item { file, declaration, copy } in items {
        lower.enter(*file);
        lower.owner = Owner::Other;
        lower.may_name_made_elements = matches!(
            declaration,
            Declaration::Test(_) | Declaration::Property(_) | Declaration::Fairness(_)
        );
        lower.declaration = declaration
            .doc_comments()
            .fold(declaration.range(), |range, doc| range.cover(doc.text_range()));
        match declaration {
            Declaration::Symbol(node) => {
                lower.check_has_default(SymbolId::new(bodies.terms.len()), node);
                bodies.terms.push(lower.symbol_term(SymbolId::new(bodies.terms.len()), node.term()))
            }
            Declaration::Type(node) => bodies
                .terms
                .push(lower.symbol_term(SymbolId::new(bodies.terms.len()), node.values())),
            // Its default, the set of the named members, is there already.
            Declaration::Domain(_) => {
                bodies.terms.push(lower.machine.symbols[bodies.terms.len()].term.clone())
            }
            Declaration::Property(node) => bodies.properties.push(Property {
                name: lower
                    .unique_name("property", node.name(), &mut property_names)
                    .unwrap_or_default(),
                node: lower.node_with_focus(node.range(), name_range(node.name(), node)),
                formula: lower.formula(node.formula()),
            }),
            Declaration::Fairness(node) => bodies.fairness.push(Fairness {
                node: lower.node(node.range()),
                condition: lower.condition(node.condition(), "a `fair` condition"),
            }),
            Declaration::Rule(node) => bodies.rule(lower, node, copy.as_ref()),
            Declaration::Invariant(node) => {
                bodies.invariants.push(lower.invariant(node, &mut invariant_names))
            }
            Declaration::Section(node) => lower.section(node, &mut bodies),
            Declaration::Test(node) => bodies.tests.push(lower.test(node)),
            Declaration::Header(_) | Declaration::Enum(_) | Declaration::Use(_) => {}
        }
        bodies.take_references(lower);
        if *file == FileId::ROOT
            && matches!(
                declaration,
                Declaration::Symbol(_) | Declaration::Type(_) | Declaration::Domain(_)
            )
        {
            lower.symbol_above = Some(declaration.range());
        }
    }
    bodies
}

impl Lower<'_> {
    fn with_params<T>(&mut self, params: &[LocalId], inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|lower| {
            params.iter().for_each(|&param| lower.bring_into_scope(param));
            inside(lower)
        })
    }

    fn symbol_term(&mut self, id: SymbolId, term: Option<ast::Term>) -> Option<Term> {
        let (symbol, term) = (&self.machine[id], term?);
        self.owner = Owner::Symbol(id);
        self.picks = 0;
        Some(self.with_params(&symbol.params, |lower| lower.fitted(Some(term), Target::Value(id))))
    }

    fn invariant(
        &mut self,
        node: &ast::Invariant,
        names: &mut FxHashMap<String, Place>,
    ) -> Invariant {
        Invariant {
            name: self.unique_name("invariant", node.name(), names),
            node: self.node(node.range()),
            condition: self.condition(node.condition(), "an invariant"),
        }
    }

    /// Invariants and properties each have a name space of their own.
    fn unique_name(
        &mut self,
        what: &str,
        token: Option<SyntaxToken>,
        names: &mut FxHashMap<String, Place>,
    ) -> Option<String> {
        let (place, name) = (self.at(token.as_ref()?.text_range()), name_of(token));
        if let Some(first) = names.insert(name.clone(), place) {
            self.diagnostics.push(duplicate(&format!("the {what} `{name}`"), place, first));
        }
        Some(name)
    }

    fn section(&mut self, node: &ast::Section, bodies: &mut Bodies) {
        let Some(keyword) = node.keyword() else { return };
        let section = Section {
            node: self.node_with_focus(node.range(), keyword.text_range()),
            body: self.block(node.body()),
        };
        let slot = match keyword.kind() {
            SyntaxKind::INIT_KW => &mut bodies.init,
            SyntaxKind::PROGRAM_KW => &mut bodies.program,
            _ => &mut bodies.inverse,
        };
        match slot {
            Some(first) => self.diagnostics.push(
                duplicate(
                    &format!("`{}`", keyword.text()),
                    self.focus(section.node),
                    self.focus(first.node),
                )
                .with_hint("a file has at most one; move these rules into the first"),
            ),
            None => *slot = Some(section),
        }
    }

    fn test(&mut self, node: &ast::Test) -> Test {
        self.owner = Owner::OpeningSet;
        let commands = node.commands().filter_map(|command| {
            let picked = command.name().filter(|_| command.token(SyntaxKind::PICK_KW).is_some());
            let focus = picked.map_or(command.range(), |name| name.text_range());
            Some(Command {
                node: self.node_with_focus(command.range(), focus),
                kind: self.command(&command)?,
            })
        });
        Test {
            commands: commands.collect(),
            name: node.name().map(|name| string_value(name.text())).unwrap_or_default(),
            node: self.node_with_focus(node.range(), name_range(node.name(), node)),
        }
    }

    fn command(&mut self, node: &ast::Command) -> Option<CommandKind> {
        let keyword = node.keyword()?.kind();
        if keyword == SyntaxKind::SET_KW {
            return self.set(node);
        }
        let before = std::mem::replace(&mut self.owner, Owner::Other);
        // More steps than a u64 holds could never be taken anyway.
        let count = node
            .count()
            .map_or(1, |count| count.text().replace('_', "").parse().unwrap_or(u64::MAX));
        Some(match keyword {
            SyntaxKind::CHECK_KW => CommandKind::Check(self.condition(node.term(), "a `check`")),
            SyntaxKind::STEP_KW if node.term().is_some() => {
                CommandKind::StepUntil(self.condition(node.term(), "an `until` condition"))
            }
            SyntaxKind::STEP_KW => CommandKind::Step(count),
            SyntaxKind::BACK_KW if node.token(SyntaxKind::ALL_KW).is_some() => CommandKind::BackAll,
            SyntaxKind::BACK_KW => CommandKind::Back(count),
            SyntaxKind::RUN_KW => CommandKind::Run,
            SyntaxKind::PICK_KW => {
                let value = self.term(node.term());
                self.owner = before;
                CommandKind::Pick { name: name_of(Some(node.name()?)), value, for_init: false }
            }
            SyntaxKind::INIT_KW if before == Owner::OpeningSet => CommandKind::Init,
            SyntaxKind::INIT_KW => {
                let error =
                    self.error(DiagnosticCode::Misplaced, node.range(), "`init` has fired already");
                self.diagnostics.push(
                    error.with_hint("only `set` and `pick` can come before it").with_fix(Fix::new(
                        "Remove `init`",
                        node.range(),
                        "",
                    )),
                );
                return None;
            }
            _ => {
                self.in_exec = true;
                let body = self.block(node.body());
                self.in_exec = false;
                CommandKind::Exec(body)
            }
        })
    }

    fn set(&mut self, node: &ast::Command) -> Option<CommandKind> {
        let name = node.name()?;
        let place = self.at(name.text_range());
        let misplaced =
            |message: String| Diagnostic::error(DiagnosticCode::Misplaced, place, message);
        let symbol = match self.resolve(&name, Access::Write) {
            Some(Definition::Symbol(id))
                if matches!(self.machine[id].kind, SymbolKind::Input | SymbolKind::External) =>
            {
                id
            }
            Some(other) => {
                let error = misplaced(format!(
                    "`set` gives an input or an external, but `{name}` is {}",
                    self.describe(other)
                ));
                self.diagnostics.push(self.point_at_declaration(error, other));
                return None;
            }
            None => {
                self.unknown(&name, node.args(), Use::Set);
                return None;
            }
        };
        if self.machine[symbol].kind == SymbolKind::Input && self.owner != Owner::OpeningSet {
            let error =
                misplaced(format!("the input `{name}` can be set only at the start of the test"));
            self.diagnostics.push(error.with_hint(
                "inputs choose the initial state, so move this above the other commands",
            ));
        }
        let args = match node.args() {
            Some(args) => self.arguments(&name, Definition::Symbol(symbol), Some(args), true),
            None => Some(Vec::new()),
        };
        let value = self.fitted(node.term(), Target::Value(symbol));
        Some(CommandKind::Set { symbol, args: args?, value })
    }
}
