//! Building terms, and questions about them.

use revasm_syntax::Place;

use super::{FunctionId, Model, Node, Op, Term, TermId, Ty, VariableId};
use crate::diagnostic::Result;
use crate::limits;

impl Term {
    /// The keys and results of a `switch`.
    pub(crate) fn cases(&self) -> impl DoubleEndedIterator<Item = (TermId, TermId)> {
        self.arguments[1..].chunks_exact(2).map(|case| (case[0], case[1]))
    }

    /// A conditional's `else` or `otherwise`, a `let`'s body, a comprehension's element.
    pub(crate) fn last(&self) -> TermId {
        self.arguments[self.arguments.len() - 1]
    }
}

impl Model {
    pub(crate) fn term(
        &mut self,
        node: Node,
        arguments: Vec<TermId>,
        ty: Ty,
        span: Place,
    ) -> Result<TermId> {
        let parts = || arguments.iter().map(|&argument| &self.terms[argument]);
        let spelling = match &node {
            Node::Number(text) | Node::Text(text) => text,
            Node::Member(member) => &self.members[*member].name,
            Node::Members(domain) => &self.domains[*domain].name,
            Node::Variable(variable) => &self.variables[*variable].name,
            Node::Apply(function) => &self.functions[*function].name,
            _ => "",
        };
        let own_size = 1 + spelling.len() / limits::BYTES_PER_TERM;
        let size = parts().fold(own_size, |size, part| size.saturating_add(part.size));
        let depth = 1 + parts().map(|part| part.depth).max().unwrap_or(0);
        if depth > limits::DEPTH {
            return Err(limits::too_deep(span));
        }
        if size > limits::SIZE || self.terms.len() > 4 * limits::SIZE {
            return Err(limits::too_large(span));
        }
        Ok(self.terms.alloc(Term { node, arguments, ty: ty.bounded(), span, size, depth }))
    }

    pub(crate) fn op(
        &mut self,
        op: Op,
        arguments: &[TermId],
        ty: Ty,
        span: Place,
    ) -> Result<TermId> {
        self.term(Node::Op(op), arguments.to_vec(), ty, span)
    }

    pub(crate) fn leaf(&mut self, node: Node, ty: Ty, span: Place) -> Result<TermId> {
        self.term(node, Vec::new(), ty, span)
    }

    pub(crate) fn undef(&mut self, span: Place) -> Result<TermId> {
        self.leaf(Node::Undef, Ty::Undef, span)
    }

    pub(crate) fn boolean(&mut self, value: bool, span: Place) -> Result<TermId> {
        self.leaf(Node::Boolean(value), Ty::Boolean, span)
    }

    pub(crate) fn integer(&mut self, value: i64, span: Place) -> Result<TermId> {
        let digits =
            self.leaf(Node::Number(value.unsigned_abs().to_string()), Ty::Integer, span)?;
        if value < 0 { self.op(Op::Negate, &[digits], Ty::Integer, span) } else { Ok(digits) }
    }

    pub(crate) fn read(&mut self, variable: VariableId, span: Place) -> Result<TermId> {
        self.leaf(Node::Variable(variable), self.variables[variable].ty.clone(), span)
    }

    pub(crate) fn tuple(&mut self, parts: Vec<TermId>, span: Place) -> Result<TermId> {
        let ty = Ty::Tuple(self.types(&parts));
        self.term(Node::List, parts, ty, span)
    }

    /// The part of a tuple at `index`.
    pub(crate) fn component(&mut self, tuple: TermId, index: usize, span: Place) -> Result<TermId> {
        let term = &self.terms[tuple];
        if let (Node::List, Some(&part)) = (&term.node, term.arguments.get(index)) {
            return Ok(part);
        }
        let ty = match self.base(&term.ty) {
            Ty::Tuple(parts) => parts.get(index).cloned().unwrap_or(Ty::Any),
            other => self.element(other).unwrap_or(Ty::Any),
        };
        let index = self.integer(index as i64, span)?;
        self.op(Op::Index, &[tuple, index], ty, span)
    }

    pub(crate) fn types(&self, terms: &[TermId]) -> Vec<Ty> {
        terms.iter().map(|&term| self.terms[term].ty.clone()).collect()
    }

    pub(crate) fn base_of(&self, term: TermId) -> &Ty {
        self.base(&self.terms[term].ty)
    }

    /// The value of an integer literal, with its sign.
    pub(crate) fn integer_value(&self, term: TermId) -> Option<i64> {
        let term = &self.terms[term];
        match &term.node {
            Node::Number(digits) => digits.parse().ok(),
            Node::Op(Op::Negate) => self.integer_value(term.last()).map(|value| -value),
            _ => None,
        }
    }

    /// For a literal, a text that is the same just for equal values.
    pub(crate) fn literal(&self, id: TermId) -> Option<String> {
        let term = &self.terms[id];
        match &term.node {
            Node::Number(digits) if digits.contains('.') => {
                Some(digits.trim_end_matches('0').trim_end_matches('.').to_owned())
            }
            Node::Number(digits) => Some(digits.clone()),
            Node::Op(Op::Negate) if matches!(self.terms[term.last()].node, Node::Number(_)) => {
                self.literal(term.last()).map(|n| if n == "0" { n } else { format!("-{n}") })
            }
            Node::Undef | Node::Boolean(_) | Node::Text(_) | Node::Member(_) => {
                Some(format!("{:?}", term.node))
            }
            Node::List => {
                let parts: Option<Vec<_>> =
                    term.arguments.iter().map(|&part| self.literal(part)).collect();
                Some(format!("[{}]", parts?.join(",")))
            }
            _ => None,
        }
    }

    pub(crate) fn are_distinct_literals(&self, terms: impl IntoIterator<Item = TermId>) -> bool {
        let mut seen = std::collections::HashSet::new();
        terms.into_iter().all(|term| self.literal(term).is_some_and(|key| seen.insert(key)))
    }

    /// The term and all that are inside it, in source order.
    pub(crate) fn subterms(&self, term: TermId) -> impl Iterator<Item = &Term> {
        let mut pending = vec![term];
        std::iter::from_fn(move || {
            let term = &self.terms[pending.pop()?];
            pending.extend(term.arguments.iter().rev());
            Some(term)
        })
    }

    /// The variables that a term reads without binding them, each once.
    pub(crate) fn free_variables(&self, term: TermId) -> Vec<VariableId> {
        let mut known = std::collections::HashSet::new();
        let mut free = Vec::new();
        for part in self.subterms(term) {
            match &part.node {
                Node::Let(variable) => known.extend([*variable]),
                Node::Bind(_, variables) => known.extend(variables),
                Node::Variable(variable) if known.insert(*variable) => free.push(*variable),
                _ => {}
            }
        }
        free
    }

    /// The term with other arguments; the term itself if they are the same.
    pub(crate) fn rebuilt(&mut self, id: TermId, arguments: Vec<TermId>) -> Result<TermId> {
        let term = &self.terms[id];
        if term.arguments == arguments {
            return Ok(id);
        }
        self.term(term.node.clone(), arguments, term.ty.clone(), term.span)
    }

    /// Puts terms in the place of variables. Nothing is captured, as each binder has its own id.
    pub(crate) fn substitute(
        &mut self,
        term: TermId,
        bindings: &[(VariableId, TermId)],
    ) -> Result<TermId> {
        let copy = self.substituted(term, bindings)?;
        self.repeat(self.terms[copy].size, self.terms[copy].span)?;
        Ok(copy)
    }

    fn substituted(&mut self, term: TermId, bindings: &[(VariableId, TermId)]) -> Result<TermId> {
        if let Node::Variable(variable) = self.terms[term].node {
            return Ok(bindings
                .iter()
                .find(|binding| binding.0 == variable)
                .map_or(term, |binding| binding.1));
        }
        let mut arguments = self.terms[term].arguments.clone();
        for argument in &mut arguments {
            *argument = self.substituted(*argument, bindings)?;
        }
        self.rebuilt(term, arguments)
    }

    /// The function at a term's head.
    pub(crate) fn applied(&self, term: TermId) -> Option<FunctionId> {
        match self.terms[term].node {
            Node::Apply(function) => Some(function),
            _ => None,
        }
    }
}
