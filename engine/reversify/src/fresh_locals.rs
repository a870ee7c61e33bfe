//! Gives each binder in generated rules an id of its own.
//!
//! The planner copies binders freely: C's loop binds the very variable that A's does. The IR wants
//! one binder for each id, so everything generated passes through here on its way into B.

use revasm_ir::{Binder, Binders, Binding, Block, LocalId, Rule, RuleKind, Term, TermKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::generated::rule;
use crate::vocabulary::Vocabulary;

pub(crate) struct Copier {
    pub vocabulary: Vocabulary,
    /// The terms to write for the numbers of rounds, where no `let` binds them.
    round_numbers: FxHashMap<LocalId, Term>,
    /// Each local in scope with its new id, innermost last.
    renamed: Vec<(LocalId, LocalId)>,
    /// The locals that generated terms have taken from around them.
    used: FxHashSet<LocalId>,
}

impl Copier {
    pub fn new(vocabulary: Vocabulary, round_numbers: FxHashMap<LocalId, Term>) -> Self {
        Self { vocabulary, round_numbers, renamed: Vec::new(), used: FxHashSet::default() }
    }

    pub fn has_used(&self, local: LocalId) -> bool {
        self.used.contains(&local)
    }

    pub fn named_rule(&mut self, params: &[LocalId], body: Block) -> (Vec<LocalId>, Block) {
        self.scoped(|copier| {
            (params.iter().map(|&it| copier.bind(it)).collect(), copier.body(body))
        })
    }

    /// A body with nothing to do says so with `skip`.
    pub fn body(&mut self, mut body: Block) -> Block {
        if body.is_empty() {
            body.push(rule(RuleKind::Skip));
        }
        self.block(&mut body);
        body
    }

    pub fn block(&mut self, block: &mut Block) {
        block.iter_mut().for_each(|rule| self.scoped(|copier| copier.rule(rule)));
    }

    fn rule(&mut self, rule: &mut Rule) {
        match &mut rule.kind {
            RuleKind::Assign(assignment) => {
                self.terms(assignment.args.iter_mut().chain([&mut assignment.value]));
            }
            RuleKind::If(arms) => self.terms(arms.iter_mut().filter_map(|arm| arm.guard.as_mut())),
            RuleKind::Assert(term)
            | RuleKind::While { condition: term, .. }
            | RuleKind::Retract(term) => self.terms([term]),
            RuleKind::Extend { locals, .. } => {
                locals.iter_mut().for_each(|it| *it = self.bind(*it))
            }
            RuleKind::Let { bindings, .. } => *bindings = self.bindings(bindings),
            RuleKind::Forall { binders, .. } | RuleKind::Choose { binders, .. } => {
                *binders = self.filtered_binders(binders);
            }
            RuleKind::Call { args, .. } => self.terms(args),
            RuleKind::Skip | RuleKind::Par(_) | RuleKind::Seq(_) | RuleKind::Error => {}
        }
        rule.blocks_mut().for_each(|inner| *inner = self.body(std::mem::take(inner)));
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) {
        terms.into_iter().for_each(|term| *term = self.term(term));
    }

    pub fn term(&mut self, term: &Term) -> Term {
        self.scoped(|copier| match term.kind() {
            TermKind::Local(id) => copier.local(*id),
            TermKind::Comprehension(kind, element, binders) => {
                let binders = copier.filtered_binders(binders);
                TermKind::Comprehension(*kind, copier.term(element), binders).into()
            }
            TermKind::Quantified(quantifier, binders, body) => {
                TermKind::Quantified(*quantifier, copier.binders(binders), copier.term(body)).into()
            }
            TermKind::Let(bindings, body) => {
                TermKind::Let(copier.bindings(bindings), copier.term(body)).into()
            }
            TermKind::Literal(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Members(_)
            | TermKind::Enabled(..)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::If(..)
            | TermKind::Error => term.map(|child| copier.term(child)),
        })
    }

    fn local(&mut self, id: LocalId) -> Term {
        if let Some(&(_, new)) = self.renamed.iter().rfind(|(old, _)| *old == id) {
            return Term::local(new);
        }
        if let Some(number) = self.round_numbers.get(&id).cloned() {
            return self.term(&number);
        }
        self.used.insert(id);
        Term::local(id)
    }

    fn binders(&mut self, binders: &[Binder]) -> Vec<Binder> {
        let copy = |binder: &Binder| {
            let domain = self.term(&binder.domain);
            Binder { local: self.bind(binder.local), domain, hidden: binder.hidden }
        };
        binders.iter().map(copy).collect()
    }

    fn filtered_binders(&mut self, binders: &Binders) -> Binders {
        let each = self.binders(&binders.each);
        Binders { each, filter: binders.filter.as_ref().map(|filter| self.term(filter)) }
    }

    fn bindings(&mut self, bindings: &[Binding]) -> Vec<Binding> {
        let copy = |binding: &Binding| {
            let value = self.term(&binding.value);
            Binding { local: self.bind(binding.local), value }
        };
        bindings.iter().map(copy).collect()
    }

    fn bind(&mut self, old: LocalId) -> LocalId {
        let new = self.vocabulary.copy_local(old);
        self.renamed.push((old, new));
        new
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.renamed.len();
        let result = inside(self);
        self.renamed.truncate(outer);
        result
    }
}
