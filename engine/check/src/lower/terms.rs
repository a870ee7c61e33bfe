//! Lowers terms.

use revasm_syntax::SyntaxKind::*;
use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{MAX_ERRORS, SyntaxKind, SyntaxToken, string_value};

use super::context::{Lower, Owner};
use super::unknown_symbol::Use;
use crate::checked::Access;
use crate::numbering::salt;
use revasm_ir::value::Value;
use revasm_ir::*;
use revasm_syntax::DiagnosticCode;

impl Lower<'_> {
    pub fn term(&mut self, node: Option<ast::Term>) -> Term {
        self.diagnostics.truncate(MAX_ERRORS + 1);
        match node {
            Some(ast::Term::Paren(paren)) => self.term(paren.inner()),
            Some(node) => {
                let kind = self.term_kind(&node).unwrap_or(TermKind::Error);
                Term::new(kind, self.node(node.range()))
            }
            None => TermKind::Error.into(),
        }
    }

    fn term_kind(&mut self, node: &ast::Term) -> Option<TermKind> {
        let collection =
            || if node.sign_kind() == L_BRACKET { Collection::List } else { Collection::Set };
        Some(match node {
            ast::Term::Literal(_) => TermKind::Literal(self.literal(&node.sign()?)?),
            ast::Term::Apply(apply) => self.application(&apply.name()?, apply.args())?,
            ast::Term::Unary(unary) if node.sign_kind() == NOT_KW => TermKind::Unary(
                UnaryOp::Not,
                self.condition(unary.operand(), "the operand of `not`"),
            ),
            ast::Term::Unary(unary) => TermKind::Unary(UnaryOp::Negate, self.term(unary.operand())),
            ast::Term::Binary(binary) => {
                self.binary(operator(node.sign_kind())?, binary.operands())
            }
            ast::Term::Index(index) => self.binary(BinaryOp::Index, index.operands()),
            ast::Term::Chain(chain) if node.sign_kind() == AND_KW => TermKind::And(
                chain
                    .operands()
                    .map(|it| self.condition(Some(it), "an operand of `and`"))
                    .collect(),
            ),
            ast::Term::Chain(chain) => TermKind::Or(
                chain.operands().map(|it| self.condition(Some(it), "an operand of `or`")).collect(),
            ),
            ast::Term::Collection(items) => TermKind::Collection(
                collection(),
                items.elements().map(|it| self.term(Some(it))).collect(),
            ),
            ast::Term::Comprehension(it) => self.scoped(|lower| {
                let binders = lower.binders(it.binders(), it.filter());
                TermKind::Comprehension(collection(), lower.term(it.element()), binders)
            }),
            ast::Term::If(it) => self.conditional(it),
            ast::Term::Case(it) => self.case_term(it),
            ast::Term::Let(it) => self.scoped(|lower| {
                TermKind::Let(lower.bindings(it.bindings()), lower.term(it.body()))
            }),
            ast::Term::Quantified(it) => self.scoped(|lower| {
                let quantifier = if node.sign_kind() == FORALL_KW {
                    Quantifier::Forall
                } else {
                    Quantifier::Exists
                };
                let binders = lower.binders(it.binders(), None).each;
                TermKind::Quantified(
                    quantifier,
                    binders,
                    lower.condition(it.body(), "a quantified condition"),
                )
            }),
            ast::Term::Error(error) => {
                self.term(error.inner());
                return None;
            }
            ast::Term::Paren(_) => return None,
        })
    }

    fn literal(&mut self, token: &SyntaxToken) -> Option<Value> {
        match token.kind() {
            NUMBER => Value::parse_number(token.text())
                .map_err(|limit| {
                    self.diagnostics.push(self.error(
                        DiagnosticCode::Limit,
                        token.text_range(),
                        limit.to_string(),
                    ))
                })
                .ok(),
            MADE_ELEMENT => self.made_element(token),
            STRING => Some(Value::string(&string_value(token.text()))),
            TRUE_KW => Some(Value::Bool(true)),
            FALSE_KW => Some(Value::Bool(false)),
            _ => Some(Value::Nil),
        }
    }

    fn binary(
        &mut self,
        operator: BinaryOp,
        mut operands: impl Iterator<Item = ast::Term>,
    ) -> TermKind {
        let mut operand = || match operator {
            BinaryOp::Implies => self.condition(operands.next(), "an operand of `implies`"),
            _ => self.term(operands.next()),
        };
        TermKind::Binary(operator, operand(), operand())
    }

    fn conditional(&mut self, node: &ast::IfTerm) -> TermKind {
        let mut parts: Vec<_> = node.parts().collect();
        let otherwise = parts.pop();
        let arms = parts.chunks_exact(2).map(|arm| {
            (self.condition(Some(arm[0].clone()), "a guard"), self.term(Some(arm[1].clone())))
        });
        TermKind::If(arms.collect(), self.term(otherwise))
    }

    fn application(&mut self, name: &SyntaxToken, args: Option<ast::ArgList>) -> Option<TermKind> {
        let count = args.iter().flat_map(ast::ArgList::args).count();
        let hidden = self.hidden_builtin(name.text(), count).map(Definition::Builtin);
        let Some(definition) = hidden.or_else(|| self.resolve(name, Access::Read)) else {
            if args.is_none() || !self.misplaced_temporal(name) {
                self.unknown(name, args, Use::Term);
            }
            return None;
        };
        let definition = match definition {
            Definition::Builtin(Builtin::Bool) if args.is_none() => {
                return Some(TermKind::Collection(
                    Collection::Set,
                    [false, true].map(Term::truth).into(),
                ));
            }
            Definition::Builtin(Builtin::Enabled) => {
                let allowed = self.check_static(name, definition);
                return self.enabled(name, args).filter(|_| allowed);
            }
            Definition::Builtin(builtin) => Definition::Builtin(builtin.for_arguments(count)),
            other => other,
        };
        if let Definition::Rule(_) = definition {
            let error = self.error(
                DiagnosticCode::Misplaced,
                name.text_range(),
                format!("`{name}` is a rule, so it has no value"),
            );
            let error =
                error.with_hint("a rule makes updates; for a value, declare a `derived` function, or ask `enabled(…)`");
            self.diagnostics.push(self.point_at_declaration(error, definition));
            self.loose_arguments(args);
            return None;
        }
        let allowed = self.check_static(name, definition);
        let mut args = self.arguments(name, definition, args, false).filter(|_| allowed)?;
        Some(match definition {
            Definition::Symbol(id) => TermKind::Apply(id, args),
            Definition::Local(id) => TermKind::Local(id),
            Definition::Enum(id) => self.machine[id]
                .elements
                .map_or(TermKind::Members(id), |it| TermKind::Apply(it, args)),
            Definition::Member(id) => TermKind::Literal(Value::Member(id)),
            Definition::Builtin(Builtin::Pick) => self.pick(name, args.pop()?)?,
            Definition::Builtin(builtin) => TermKind::Builtin(builtin, args),
            Definition::Rule(_) => return None,
        })
    }

    fn pick(&mut self, name: &SyntaxToken, from: Term) -> Option<TermKind> {
        let picker = match self.owner {
            Owner::Symbol(id) if self.machine[id].kind == SymbolKind::External => Some(id),
            _ => self.picks_for,
        };
        if let Some(id) = picker {
            self.picks += 1;
            return Some(TermKind::Pick { from, salt: salt(&self.machine[id].name, self.picks) });
        }
        let error = self.error(
            DiagnosticCode::Misplaced,
            name.text_range(),
            "`pick` can stand only in the body of an `external`",
        );
        self.diagnostics.push(error.with_hint(
            "declare `external coin = pick({0, 1})` and use `coin`, or use a `choose` rule",
        ));
        None
    }

    /// The `not-static` error. Gives whether the use is allowed.
    fn check_static(&mut self, name: &SyntaxToken, definition: Definition) -> bool {
        let owner = match self.owner {
            Owner::Symbol(id) => Some(&self.machine[id]),
            Owner::OpeningSet => None,
            Owner::Other => return true,
        };
        let (place, hint) = match owner.map(|owner| owner.kind) {
            None => (
                "a test's opening `set`",
                "these are read before `init` fires, when there is no state",
            ),
            Some(SymbolKind::Input) => {
                ("an input's term", "it may use built-ins, enums, statics and other inputs")
            }
            Some(_) if owner.is_some_and(|owner| owner.values_of.is_some()) => {
                ("a type", "its values are the same in every state; a set that grows is a `domain`")
            }
            Some(SymbolKind::Static) => {
                ("a static function", "a function of the state is declared `derived`")
            }
            Some(SymbolKind::Dynamic | SymbolKind::Ancillary) => {
                ("a default", "all locations share one fixed default; set others in `init`")
            }
            Some(SymbolKind::Derived | SymbolKind::External) => return true,
        };
        let allowed = match definition {
            Definition::Symbol(id) => self.machine[id].kind.is_static(),
            Definition::Enum(id) => self.machine[id].elements.is_none(),
            Definition::Builtin(builtin) => builtin != Builtin::Enabled,
            Definition::Local(id) => {
                !owner.is_some_and(|owner| owner.kind.is_stored() && owner.params.contains(&id))
            }
            _ => true,
        };
        if !allowed {
            let what = match definition {
                Definition::Builtin(_) => "a condition on the state",
                _ => self.describe(definition),
            };
            let message = format!("{place} cannot use `{name}`, which is {what}");
            let mut error =
                self.error(DiagnosticCode::NotStatic, name.text_range(), message).with_hint(hint);
            if let Some(owner) =
                owner.filter(|owner| owner.kind == SymbolKind::Static && owner.values_of.is_none())
            {
                error = error.with_fix(self.change_kind(owner, SymbolKind::Derived));
            }
            self.diagnostics.push(self.point_at_declaration(error, definition));
        }
        allowed
    }
}

fn operator(sign: SyntaxKind) -> Option<BinaryOp> {
    Some(match sign {
        IMPLIES_KW => BinaryOp::Implies,
        EQ => BinaryOp::Eq,
        NE => BinaryOp::Ne,
        LT => BinaryOp::Lt,
        LE => BinaryOp::Le,
        GT => BinaryOp::Gt,
        GE => BinaryOp::Ge,
        IN_KW => BinaryOp::In,
        NOTIN_KW => BinaryOp::NotIn,
        DOTS => BinaryOp::Range,
        PLUS => BinaryOp::Add,
        MINUS => BinaryOp::Sub,
        UNION_KW => BinaryOp::Union,
        STAR => BinaryOp::Mul,
        SLASH => BinaryOp::Divide,
        DIV_KW => BinaryOp::Div,
        MOD_KW => BinaryOp::Mod,
        INTERSECT_KW => BinaryOp::Intersect,
        CARET => BinaryOp::Power,
        _ => return None,
    })
}
