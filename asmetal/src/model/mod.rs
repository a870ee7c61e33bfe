//! An AsmetaL model with its modules flattened and every name resolved.

mod rule;
mod term;
mod ty;

use la_arena::{Arena, Idx};

pub(crate) use self::rule::{Command, Rule, Scenario};
pub(crate) use self::term::{Binder, Node, Op, Term, TermId};
pub(crate) use self::ty::Ty;
use crate::diagnostic::{Diagnostic, Kind, Result, Span};
use crate::limits;

pub(crate) type DomainId = Idx<Domain>;
pub(crate) type MemberId = Idx<Member>;
pub(crate) type FunctionId = Idx<Function>;
pub(crate) type VariableId = Idx<Variable>;
pub(crate) type MacroId = Idx<Macro>;

#[derive(Clone, Default)]
pub(crate) struct Model {
    pub(crate) name: String,
    /// Where the model is named; the place of errors that concern all of it.
    pub(crate) span: Span,
    /// The comments above its name.
    pub(crate) header: Vec<Comment>,
    pub(crate) items: Vec<Item>,
    pub(crate) main: Option<MacroId>,
    pub(crate) scenarios: Vec<Scenario>,
    pub(crate) domains: Arena<Domain>,
    pub(crate) members: Arena<Member>,
    pub(crate) functions: Arena<Function>,
    pub(crate) variables: Arena<Variable>,
    /// A macro comes after those that it calls.
    pub(crate) macros: Arena<Macro>,
    /// A term comes after its arguments.
    pub(crate) terms: Arena<Term>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The size of what the translation repeats.
    repeated: usize,
}

/// What stands at the top level, in the author's order.
#[derive(Clone)]
pub(crate) enum Item {
    Comment(Comment),
    BlankLine,
    Enum(DomainId),
    Function(FunctionId),
    Macro(MacroId),
    Invariant { name: Option<String>, body: TermId },
}

#[derive(Clone, Debug)]
pub(crate) struct Comment {
    /// With its delimiters.
    pub(crate) text: String,
    /// Line breaks before it; none if it trails some code.
    pub(crate) breaks: usize,
}

#[derive(Clone)]
pub(crate) struct Domain {
    pub(crate) name: String,
    pub(crate) kind: DomainKind,
    pub(crate) members: Vec<MemberId>,
}

#[derive(Clone)]
pub(crate) enum DomainKind {
    Enum,
    /// Its members are the static constants declared in it or in its subsets.
    Abstract,
    /// A concrete domain, whose elements are the value of the function `set`.
    Subset {
        base: Ty,
        set: FunctionId,
    },
    Any,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: String,
    /// As declared, so it may be a subset of `domain`.
    pub(crate) ty: Ty,
    pub(crate) domain: DomainId,
    pub(crate) comments: Vec<Comment>,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) kind: FunctionKind,
    pub(crate) parameters: Vec<VariableId>,
    pub(crate) result: Ty,
    /// The definition, or for a dynamic function its initial value.
    pub(crate) body: Option<TermId>,
    /// The comments around that term.
    pub(crate) comments: Vec<Comment>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FunctionKind {
    Static,
    Derived,
    /// The elements of a concrete domain.
    Elements,
    /// Also `out`.
    Controlled,
    Monitored,
    Shared,
}

impl FunctionKind {
    /// Whether the environment gives it values.
    pub(crate) fn is_asked(self) -> bool {
        matches!(self, Self::Monitored | Self::Shared)
    }

    pub(crate) fn is_dynamic(self) -> bool {
        self == Self::Controlled || self.is_asked()
    }
}

#[derive(Clone)]
pub(crate) struct Variable {
    /// Without the `$`.
    pub(crate) name: String,
    pub(crate) ty: Ty,
}

#[derive(Clone)]
pub(crate) struct Macro {
    pub(crate) name: String,
    pub(crate) parameters: Vec<VariableId>,
    pub(crate) body: Rule,
    /// For a copy: the parameters that are gone, with the terms put in their place.
    pub(crate) substituted: Vec<(VariableId, TermId)>,
    pub(crate) span: Span,
}

impl Model {
    pub(crate) fn warn(&mut self, span: Span, kind: Kind, message: impl Into<String>) {
        self.warnings.push(*span.report(kind, message));
    }

    /// Accounts for rules or terms that the translation writes once more than the author did.
    pub(crate) fn repeat(&mut self, size: usize, span: Span) -> Result<()> {
        self.repeated = self.repeated.saturating_add(size);
        if self.repeated > limits::SIZE { Err(limits::too_large(span)) } else { Ok(()) }
    }

    pub(crate) fn variable(&mut self, name: &str, ty: Ty) -> VariableId {
        self.variables.alloc(Variable { name: name.to_owned(), ty })
    }

    pub(crate) fn parameter_types(&self, parameters: &[VariableId]) -> Vec<Ty> {
        parameters.iter().map(|&parameter| self.variables[parameter].ty.clone()).collect()
    }
}
