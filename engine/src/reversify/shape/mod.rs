//! The rules that make updates, grouped by which fire together and which exclude each other.
//!
//! `let` and `par` leave no trace here, `choose` is a case like any other, and a rule that is
//! called from one place only is looked at in that place.

mod build;
mod regroup;
mod writers;

use std::ops::Range;
use std::rc::Rc;

pub(super) use build::Builder;
pub(super) use regroup::regroup;
pub(super) use writers::Writers;

use revasm_ir::{Assignment, Binders, Rule, RuleId, Term};
use revasm_logic::Facts;

/// Rules that are all reached if one is, in the same state.
#[derive(Default)]
pub(super) struct Group<'m> {
    /// In source order. Each may make an update.
    pub items: Vec<Item<'m>>,
    pub asserts: Vec<Term>,
    /// The block that it stands for and the place before it, unless it joins several blocks.
    pub source: Option<(&'m [Rule], Site<'m>)>,
    /// Whenever it is reached, it makes an update or the step fails.
    pub sure: bool,
    /// No step that reaches it succeeds.
    pub dead: bool,
    /// The positions of the writers in it.
    pub span: Range<u32>,
}

/// A rule beside which bookkeeping can be put.
#[derive(Clone)]
pub(super) struct Site<'m> {
    pub rule: &'m Rule,
    /// What tells apart the times that the rule fires in one step, as it can be named there.
    pub keys: Rc<[Term]>,
}

pub(super) enum Item<'m> {
    Write(Write<'m>),
    /// At most one is taken: the first whose guard holds. The last has no guard.
    Cases(Site<'m>, Vec<Case<'m>>),
    Seq(Site<'m>, Vec<Group<'m>>),
    Loop(Loop<'m>),
    /// A call of a rule that is called nowhere else.
    Inlined(Site<'m>, RuleId, Group<'m>),
    Call(Site<'m>, RuleId),
}

#[derive(Clone)]
pub(super) struct Write<'m> {
    pub site: Site<'m>,
    pub assignment: &'m Assignment,
    /// The two sides, with the names that `let` and calls bind written out where possible.
    pub location: Term,
    pub value: Term,
    pub position: u32,
}

pub(super) struct Case<'m> {
    pub guard: Option<Term>,
    /// The names that a `choose` binds in it.
    pub chosen: Option<Binders>,
    pub group: Group<'m>,
}

pub(super) struct Loop<'m> {
    pub site: Site<'m>,
    pub binders: Binders,
    pub body: Group<'m>,
}

impl<'m> Item<'m> {
    pub fn site(&self) -> &Site<'m> {
        match self {
            Self::Write(Write { site, .. }) | Self::Loop(Loop { site, .. }) => site,
            Self::Cases(site, _)
            | Self::Seq(site, _)
            | Self::Inlined(site, ..)
            | Self::Call(site, _) => site,
        }
    }

    pub fn groups(&self) -> Vec<&Group<'m>> {
        match self {
            Self::Cases(_, cases) => cases.iter().map(|case| &case.group).collect(),
            Self::Seq(_, parts) => parts.iter().collect(),
            Self::Loop(Loop { body, .. }) | Self::Inlined(_, _, body) => vec![body],
            Self::Write(_) | Self::Call(..) => Vec::new(),
        }
    }

    fn groups_mut(&mut self) -> Vec<&mut Group<'m>> {
        match self {
            Self::Cases(_, cases) => cases.iter_mut().map(|case| &mut case.group).collect(),
            Self::Seq(_, parts) => parts.iter_mut().collect(),
            Self::Loop(Loop { body, .. }) | Self::Inlined(_, _, body) => vec![body],
            Self::Write(_) | Self::Call(..) => Vec::new(),
        }
    }
}

impl<'m> Group<'m> {
    pub fn updates(&self) -> bool {
        !self.items.is_empty()
    }

    pub fn writes(&self) -> impl Iterator<Item = &Write<'m>> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Write(write) = item { Some(write) } else { None })
    }

    /// Where to put what should fire with the whole group.
    pub fn anchor(&self) -> Option<&Site<'m>> {
        self.writes().last().map(|write| &write.site).or_else(|| self.items.first().map(Item::site))
    }

    /// The n of the first σn in it, for naming its records.
    pub fn number(&self) -> u32 {
        let first = self.writes().next().and_then(|write| write.assignment.number);
        let inner = || {
            self.items
                .iter()
                .flat_map(Item::groups)
                .find(|group| group.updates())
                .map(Group::number)
        };
        first.or_else(inner).unwrap_or(self.span.start + 1)
    }
}

impl Case<'_> {
    /// Adds what holds if this case is taken, given that the earlier ones were not.
    pub fn assume(&self, facts: &mut Facts) {
        self.guard.iter().for_each(|guard| facts.assume(guard, true));
        self.chosen.iter().for_each(|binders| facts.assume_binders(binders));
    }

    pub fn assume_passed(&self, facts: &mut Facts) {
        self.guard.iter().for_each(|guard| facts.assume(guard, false));
    }
}
