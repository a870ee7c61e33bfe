//! Lowers rules, with the `not-dynamic` error.

use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{MAX_ERRORS, SyntaxKind, SyntaxToken, TextRange, TextSize};

use super::context::Lower;
use super::fit::Target;
use super::unknown_symbol::Use;
use crate::checked::Access;
use revasm_ir::cancellation::stop_if_cancelled;
use revasm_ir::*;
use revasm_syntax::{DiagnosticCode, Fix};

impl Lower<'_> {
    pub fn block(&mut self, node: Option<ast::Block>) -> Block {
        node.iter().flat_map(ast::Block::rules).map(|node| self.rule(&node)).collect()
    }

    fn rule(&mut self, node: &ast::Rule) -> Rule {
        stop_if_cancelled();
        let operator = if let ast::Rule::Assign(it) = node { it.operator() } else { None };
        let focus = operator.map_or(node.range(), |token| token.text_range());
        Rule {
            node: self.node_with_focus(node.range(), focus),
            kind: self.rule_kind(node).unwrap_or(RuleKind::Error),
            bookkeeping: false,
            scaffold: node.has_scaffold_mark(),
        }
    }

    fn rule_kind(&mut self, node: &ast::Rule) -> Option<RuleKind> {
        self.diagnostics.truncate(MAX_ERRORS + 1);
        Some(match node {
            ast::Rule::Assign(it) => RuleKind::Assign(self.assignment(it)?),
            ast::Rule::Call(it) => self.call(&it.name()?, it.args())?,
            ast::Rule::If(it) => RuleKind::If(it.arms().filter_map(|arm| self.arm(&arm)).collect()),
            ast::Rule::Skip(_) => RuleKind::Skip,
            ast::Rule::Assert(it) => {
                RuleKind::Assert(self.condition(it.condition(), "an assertion"))
            }
            ast::Rule::Par(it) => RuleKind::Par(self.block(it.body())),
            ast::Rule::Seq(it) => RuleKind::Seq(self.block(it.body())),
            ast::Rule::Let(it) => self.scoped(|lower| RuleKind::Let {
                bindings: lower.bindings(it.bindings()),
                body: lower.block(it.body()),
            }),
            ast::Rule::Forall(it) => self.scoped(|lower| RuleKind::Forall {
                binders: lower.binders(it.binders(), it.filter()),
                body: lower.block(it.body()),
            }),
            ast::Rule::Choose(it) => self.choose(it),
            ast::Rule::Case(it) => self.case_rule(it),
            ast::Rule::While(it) => RuleKind::While {
                condition: self.condition(it.condition(), "a loop's condition"),
                body: self.block(it.body()),
            },
            ast::Rule::Extend(it) => self.extend(it)?,
            ast::Rule::Retract(it) => RuleKind::Retract(self.term(it.element())),
        })
    }

    fn arm(&mut self, node: &ast::Arm) -> Option<Arm> {
        let guard = node.guard().map(|guard| self.condition(Some(guard), "a guard"));
        Some(Arm {
            node: self.node(node.keyword()?.text_range()),
            guard,
            body: self.block(node.body()),
        })
    }

    fn choose(&mut self, node: &ast::ChooseRule) -> RuleKind {
        let (binders, body) = self.scoped(|lower| {
            (lower.binders(node.binders(), node.filter()), lower.block(node.body()))
        });
        RuleKind::Choose { binders, body, otherwise: self.block(node.otherwise()), salt: 0 }
    }

    fn assignment(&mut self, node: &ast::AssignRule) -> Option<Assignment> {
        let name = node.name()?;
        let symbol = match self.resolve(&name, Access::Write) {
            Some(Definition::Symbol(id)) if self.machine[id].kind.is_stored() => id,
            other => {
                match other {
                    Some(definition) => self.not_dynamic(&name, definition, node.args()),
                    None => self.unknown(&name, node.args(), Use::Assigned),
                }
                self.term(node.value());
                return None;
            }
        };
        let args = self.arguments(&name, Definition::Symbol(symbol), node.args(), true);
        let value = self.fitted(node.value(), Target::Value(symbol));
        node.operator()?;
        Some(Assignment { symbol, args: args?, value, number: None })
    }

    fn not_dynamic(
        &mut self,
        name: &SyntaxToken,
        definition: Definition,
        args: Option<ast::ArgList>,
    ) {
        let message =
            format!("`{name}` is {}, so it cannot be assigned", self.describe(definition));
        let mut error = self
            .error(DiagnosticCode::NotDynamic, name.text_range(), message)
            .with_hint("only a `dynamic` symbol is part of the state");
        if matches!(definition, Definition::Enum(id) if self.machine[id].elements.is_some()) {
            error = error.with_hint(format!("add to it with `extend {name} with x do … end`"));
        }
        if let Definition::Symbol(id) = definition
            && self.machine[id].values_of.is_none()
            && self.is_declared_here(definition)
        {
            error = error.with_fix(self.change_kind(&self.machine[id], SymbolKind::Dynamic));
        }
        self.diagnostics.push(self.point_at_declaration(error, definition));
        self.loose_arguments(args);
    }

    pub fn change_kind(&self, symbol: &Symbol, kind: SymbolKind) -> Fix {
        let declaration = self.machine.text(symbol.node);
        let keyword = declaration.bytes().take_while(u8::is_ascii_alphabetic).count();
        let keyword =
            TextRange::at(self.machine.range(symbol.node).start(), TextSize::new(keyword as u32));
        Fix::new(format!("Make `{}` {}", symbol.name, kind.keyword()), keyword, kind.keyword())
    }

    fn call(&mut self, name: &SyntaxToken, args: Option<ast::ArgList>) -> Option<RuleKind> {
        let count = args.iter().flat_map(ast::ArgList::args).count();
        match self.resolve(name, Access::Call) {
            // Reversifying changes neither an `exec`, which skips bookkeeping, nor a module.
            Some(Definition::Rule(rule))
                if (self.in_exec && count < self.machine[rule].params.len())
                    || self.file != FileId::ROOT =>
            {
                let mut given = self.principal_arguments(name, rule, args)?.into_iter();
                let argument = |&param: &LocalId| {
                    if self.machine[param].ancillary {
                        Some(Term::literal(value::Value::Nil))
                    } else {
                        given.next()
                    }
                };
                let args = self.machine[rule].params.iter().map(argument).collect::<Option<_>>()?;
                return Some(RuleKind::Call { rule, args, salt: 0 });
            }
            None if name.text() == "retract" && count == 1 => {
                return Some(RuleKind::Retract(self.term(args?.args().next())));
            }
            Some(definition @ Definition::Rule(rule)) => {
                return Some(RuleKind::Call {
                    rule,
                    args: self.arguments(name, definition, args, false)?,
                    salt: 0,
                });
            }
            Some(definition) => {
                self.term_as_rule(name, definition);
                self.loose_arguments(args);
            }
            None => self.unknown(name, args, Use::Called),
        }
        None
    }

    fn term_as_rule(&mut self, name: &SyntaxToken, definition: Definition) {
        let message = format!("`{name}` is {}, not a rule", self.describe(definition));
        let error = self.error(DiagnosticCode::Misplaced, name.text_range(), message);
        let earlier = std::iter::successors(name.prev_token(), SyntaxToken::prev_token);
        let mut earlier = earlier.filter(|token| !token.kind().is_trivia());
        let bars = earlier.next().filter(|token| token.kind() == SyntaxKind::BARS);
        let error = match bars {
            Some(bars) => {
                let spaced = [bars.prev_token(), bars.next_token()]
                    .iter()
                    .flatten()
                    .all(|it| it.kind().is_trivia());
                let fix = Fix::new(
                    format!("Replace `{bars}` with `or`"),
                    bars.text_range(),
                    if spaced { "or" } else { " or " },
                );
                error
                    .with_hint(format!(
                        "`{bars}` puts rules in parallel; between conditions, write `or`"
                    ))
                    .with_fix(fix)
            }
            None => error.with_hint(
                "a rule is an assignment such as `x := 1`, or the name of a declared `rule`",
            ),
        };
        self.diagnostics.push(self.point_at_declaration(error, definition));
    }
}
