//! The state that all parts of the translation are written with.

use std::collections::HashSet;

use super::lines::Lines;
use super::names::Names;
use super::needs::Needs;
use crate::model::{Model, VariableId};
use crate::study::Study;

pub(super) struct Writer<'a> {
    pub(super) model: &'a Model,
    pub(super) study: &'a Study,
    pub(super) names: Names,
    pub(super) needs: Needs,
    pub(super) lines: Lines,
    /// The variables that revasm takes as conditions.
    pub(super) relational: HashSet<VariableId>,
}
