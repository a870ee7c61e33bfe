//! The types of a model. They share a file because they refer to one another.

use la_arena::{Arena, Idx};
use revasm_syntax::{Diagnostic, Place};

use super::op::Op;

pub(crate) type DomainId = Idx<Domain>;
pub(crate) type MemberId = Idx<Member>;
pub(crate) type FunctionId = Idx<Function>;
pub(crate) type VariableId = Idx<Variable>;
pub(crate) type MacroId = Idx<Macro>;
pub(crate) type TermId = Idx<Term>;

#[derive(Clone, Default)]
pub(crate) struct Model {
    pub(crate) name: String,
    /// Where the model is named; the place of errors that concern all of it.
    pub(crate) span: Place,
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
    pub(super) repeated: usize,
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
    pub(crate) span: Place,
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
    pub(crate) span: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    Any,
    Undef,
    Boolean,
    Natural,
    Integer,
    Real,
    /// Also `Char`.
    String,
    Named(DomainId),
    Seq(Box<Ty>),
    Set(Box<Ty>),
    Tuple(Vec<Ty>),
    Map(Box<Ty>, Box<Ty>),
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) node: Node,
    pub(crate) arguments: Vec<TermId>,
    pub(crate) ty: Ty,
    pub(crate) span: Place,
    /// Its nodes when written out: terms share their arguments.
    pub(crate) size: usize,
    pub(super) depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Undef,
    Boolean(bool),
    /// Digits, perhaps with a fraction; never negative.
    Number(String),
    Text(String),
    Member(MemberId),
    Variable(VariableId),
    /// All the members of an enum or abstract domain.
    Members(DomainId),
    Apply(FunctionId),
    Op(Op),
    /// A sequence or a tuple.
    List,
    Set,
    /// Arguments: guard, then, else.
    If,
    /// Arguments: subject, each case's key and result, otherwise.
    Switch,
    /// Arguments: value, body.
    Let(VariableId),
    /// Arguments: each variable's range, guard, and for a comprehension the element.
    Bind(Binder, Vec<VariableId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binder {
    Forall,
    Exists,
    List,
    Set,
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Skip,
    Comment(Comment),
    /// The target is a dynamic function's application, or a variable that stands for one.
    Update {
        target: TermId,
        value: TermId,
    },
    Call {
        callee: MacroId,
        arguments: Vec<TermId>,
        span: Place,
    },
    Par(Vec<Rule>),
    Seq(Vec<Rule>),
    If {
        guard: TermId,
        then: Box<Rule>,
        otherwise: Option<Box<Rule>>,
    },
    Switch {
        subject: TermId,
        cases: Vec<(TermId, Rule)>,
        otherwise: Option<Box<Rule>>,
    },
    Let {
        bindings: Vec<(VariableId, TermId)>,
        body: Box<Rule>,
    },
    Forall {
        binders: Vec<(VariableId, TermId)>,
        guard: TermId,
        body: Box<Rule>,
    },
    Choose {
        binders: Vec<(VariableId, TermId)>,
        guard: TermId,
        body: Box<Rule>,
        otherwise: Option<Box<Rule>>,
        span: Place,
    },
}

#[derive(Clone)]
pub(crate) struct Scenario {
    pub(crate) name: String,
    /// The comments above its name.
    pub(crate) header: Vec<Comment>,
    pub(crate) invariants: Vec<TermId>,
    pub(crate) commands: Vec<Command>,
}

#[derive(Clone)]
pub(crate) enum Command {
    Comment(Comment),
    Set { target: TermId, value: TermId },
    Check(TermId),
    Step,
    StepUntil(TermId),
}
