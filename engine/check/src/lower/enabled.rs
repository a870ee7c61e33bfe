//! Lowers `enabled(rule(args))`.

use revasm_ir::{Definition, FileId, RuleId, Term, TermKind};
use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{DiagnosticCode, SyntaxToken};

use super::context::Lower;
use super::unknown_symbol::Use;
use crate::checked::Access;

impl Lower<'_> {
    pub fn enabled(
        &mut self,
        keyword: &SyntaxToken,
        list: Option<ast::ArgList>,
    ) -> Option<TermKind> {
        let given: Vec<_> = list.iter().flat_map(ast::ArgList::args).collect();
        let mut range = list.as_ref().map_or(keyword.text_range(), AstNode::range);
        if let [ast::Term::Apply(call)] = &given[..] {
            let name = call.name()?;
            match self.resolve(&name, Access::Read) {
                Some(Definition::Rule(rule)) => {
                    return Some(TermKind::Enabled(
                        rule,
                        self.principal_arguments(&name, rule, call.args())?,
                    ));
                }
                Some(_) => self.loose_arguments(call.args()),
                None => {
                    self.unknown(&name, call.args(), Use::Called);
                    return None;
                }
            }
            range = call.range();
        }
        let error = self.error(
            DiagnosticCode::Misplaced,
            range,
            "`enabled` takes one call of a named rule",
        );
        self.diagnostics
            .push(error.with_hint("write `enabled(move(p))`, where `move` is a declared `rule`"));
        None
    }

    /// Leaves out the rule's ancillary parameters, so the text is the same in a reversified file.
    pub fn principal_arguments(
        &mut self,
        name: &SyntaxToken,
        rule: RuleId,
        list: Option<ast::ArgList>,
    ) -> Option<Vec<Term>> {
        let params: Vec<_> = self.machine.principal_params(rule).collect();
        let original = self.machine.originals.get(&rule).filter(|_| self.file != FileId::ROOT);
        // A module is held to the rule as it is now, even if the root's copy is stale.
        let wanted = original.map_or(&params, |original| &original.params);
        let args = self.arguments_for(name, Definition::Rule(rule), wanted, list, false)?;
        (args.len() == params.len()).then_some(args)
    }
}
