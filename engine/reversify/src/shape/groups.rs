//! Groups, and what they hold.

use std::ops::Range;
use std::rc::Rc;

use revasm_ir::{
    Assignment, Binders, Builtin, Definition, LocalId, Rule, RuleId, SymbolId, Term, TermKind,
};
use revasm_logic::Facts;

/// Rules that are all reached if one is, in the same state.
#[derive(Default)]
pub(crate) struct Group<'m> {
    /// In source order. Each may make an update.
    pub items: Vec<Item<'m>>,
    pub asserts: Vec<Term>,
    /// The block that it stands for and the site of its first rule, unless it joins several blocks.
    pub source: Option<(&'m [Rule], Site<'m>)>,
    /// Whenever it is reached, it makes an update or the step fails.
    pub sure: bool,
    /// No step that reaches it succeeds, so it needs no bookkeeping and has lost its items.
    pub dead: bool,
    /// The positions of the assignments and keyed calls in it.
    pub span: Range<u32>,
}

/// One of the user's rules, as a place to put bookkeeping.
#[derive(Clone)]
pub(crate) struct Site<'m> {
    pub rule: &'m Rule,
    /// What tells apart the times that the rule is reached in one step, as it can be named there.
    pub keys: Rc<[Term]>,
    /// What the bound names around the rule hide.
    pub hidden: Rc<[Definition]>,
    /// The place is the end of the rule's body, where the names that it binds can be used.
    pub is_inside: bool,
}

pub(crate) enum Item<'m> {
    Write(Write<'m>),
    /// The first whose guard holds is taken. The last has no guard.
    Branches(Site<'m>, Vec<Branch<'m>>),
    Seq(Site<'m>, Vec<Group<'m>>),
    Loop(Loop<'m>),
    Rounds(Rounds<'m>),
    /// The making of elements. The body of the `extend` is part of the same group.
    Extend(Extension<'m>),
    /// An `extend` that can be reached twice with the same keys, with the group that it is then in.
    RepeatedExtend(Site<'m>, Extension<'m>, Group<'m>),
    /// A call of a rule that is called nowhere else, and at most once in a step.
    OnlyCall(Site<'m>, RuleId, Group<'m>),
    KeyedCall(Site<'m>, RuleId),
}

#[derive(Clone)]
pub(crate) struct Write<'m> {
    /// Where its records are written: at the assignment, unless they have been moved.
    pub site: Site<'m>,
    pub assignment: &'m Assignment,
    /// The two sides, with the names that `let` and calls bind written out where possible.
    pub location: Term,
    pub value: Term,
    pub position: u32,
}

pub(crate) struct Branch<'m> {
    pub guard: Option<Term>,
    /// The names that a `choose` binds in it.
    pub chosen: Option<Binders>,
    pub group: Group<'m>,
}

pub(crate) struct Loop<'m> {
    pub site: Site<'m>,
    /// With the names that `let` and calls bind written out where possible.
    pub binders: Binders,
    pub body: Group<'m>,
    pub written: &'m Binders,
    pub written_body: &'m [Rule],
}

/// A `while` loop.
pub(crate) struct Rounds<'m> {
    pub site: Site<'m>,
    /// The keys around the loop, as they can be named inside it.
    pub keys: Rc<[Term]>,
    /// The key that stands for the number of the round.
    pub round: LocalId,
    pub condition: Term,
    pub body: Group<'m>,
}

#[derive(Clone)]
pub(crate) struct Extension<'m> {
    /// Inside the `extend`.
    pub site: Site<'m>,
    /// The variable that holds the domain's elements.
    pub domain: SymbolId,
    pub elements: &'m [LocalId],
}

impl Site<'_> {
    /// Whether every name in `term` can be written here. Whatever is moved or copied to a site
    /// from elsewhere must pass this.
    pub fn can_name(&self, term: &Term) -> bool {
        let is_hidden = |part: &Term| {
            let enabled = matches!(part.kind(), TermKind::Enabled(..))
                .then_some(Definition::Builtin(Builtin::Enabled));
            part.named().iter().chain(&enabled).any(|name| self.hidden.contains(name))
        };
        self.hidden.is_empty() || !term.any(&mut |part| is_hidden(part))
    }
}

impl Write<'_> {
    /// The n of σn. Bookkeeping of the user's has none, and goes by its position.
    pub fn number(&self) -> u32 {
        self.assignment.number.unwrap_or(self.position + 1)
    }
}

impl Loop<'_> {
    /// The loop variables that the body can read.
    pub fn variables(&self) -> impl Iterator<Item = LocalId> {
        self.written.each.iter().filter(|binder| !binder.hidden).map(|binder| binder.local)
    }
}

impl<'m> Item<'m> {
    pub fn site(&self) -> &Site<'m> {
        match self {
            Self::Write(Write { site, .. })
            | Self::Loop(Loop { site, .. })
            | Self::Rounds(Rounds { site, .. })
            | Self::Extend(Extension { site, .. }) => site,
            Self::Branches(site, _)
            | Self::Seq(site, _)
            | Self::OnlyCall(site, ..)
            | Self::RepeatedExtend(site, ..)
            | Self::KeyedCall(site, _) => site,
        }
    }

    pub fn as_write(&self) -> Option<&Write<'m>> {
        if let Self::Write(write) = self { Some(write) } else { None }
    }

    pub fn as_branches(&self) -> Option<&[Branch<'m>]> {
        if let Self::Branches(_, branches) = self { Some(branches) } else { None }
    }

    pub fn updates(&self) -> bool {
        matches!(self, Self::Write(_) | Self::Extend(_) | Self::KeyedCall(..))
            || self.groups().iter().any(|inner| inner.updates())
    }

    pub fn groups(&self) -> Vec<&Group<'m>> {
        match self {
            Self::Branches(_, branches) => branches.iter().map(|it| &it.group).collect(),
            Self::Seq(_, parts) => parts.iter().collect(),
            Self::Loop(Loop { body, .. })
            | Self::Rounds(Rounds { body, .. })
            | Self::RepeatedExtend(_, _, body)
            | Self::OnlyCall(_, _, body) => vec![body],
            Self::Write(_) | Self::Extend(_) | Self::KeyedCall(..) => Vec::new(),
        }
    }

    pub(super) fn groups_mut(&mut self) -> Vec<&mut Group<'m>> {
        match self {
            Self::Branches(_, branches) => branches.iter_mut().map(|it| &mut it.group).collect(),
            Self::Seq(_, parts) => parts.iter_mut().collect(),
            Self::Loop(Loop { body, .. })
            | Self::Rounds(Rounds { body, .. })
            | Self::RepeatedExtend(_, _, body)
            | Self::OnlyCall(_, _, body) => vec![body],
            Self::Write(_) | Self::Extend(_) | Self::KeyedCall(..) => Vec::new(),
        }
    }
}

impl<'m> Group<'m> {
    pub fn updates(&self) -> bool {
        !self.items.is_empty()
    }

    /// The assignments that stand directly in it.
    pub fn writes(&self) -> impl Iterator<Item = &Write<'m>> {
        self.items.iter().filter_map(Item::as_write)
    }

    /// Where to put what should fire with the whole group.
    pub fn anchor(&self) -> Option<&Site<'m>> {
        self.writes().last().map(|write| &write.site).or_else(|| self.items.first().map(Item::site))
    }

    /// The n of the first σn in it, for naming its records.
    pub fn number(&self) -> u32 {
        let first = self.writes().next().and_then(|write| write.assignment.number);
        let mut inner = self.items.iter().flat_map(Item::groups).filter(|it| it.updates());
        first.or_else(|| inner.next().map(Group::number)).unwrap_or(self.span.start + 1)
    }

    /// Visits the keyed calls at any depth.
    pub fn each_keyed_call(&self, visit: &mut impl FnMut(RuleId)) {
        for item in &self.items {
            if let Item::KeyedCall(_, rule) = item {
                visit(*rule);
            }
            item.groups().into_iter().for_each(|inner| inner.each_keyed_call(visit));
        }
    }
}

impl Branch<'_> {
    /// Adds what holds if this branch is taken, given that the earlier ones were not.
    pub fn assume_taken(&self, facts: &mut Facts) {
        self.guard.iter().for_each(|guard| facts.assume(guard, true));
        self.chosen.iter().for_each(|binders| facts.assume_binders(binders));
    }

    pub fn assume_passed(&self, facts: &mut Facts) {
        self.guard.iter().for_each(|guard| facts.assume(guard, false));
    }
}
