//! From a breakpoint as the client gives it to what the engine can watch.

use revasm_engine::Query;
use revasm_engine::ir::{Definition, LocalId, Machine, NodeId, RuleKind};
use revasm_engine::run::Watch;
use revasm_syntax::{FileId, Place};

use super::hit_condition::HitCondition;
use super::log_message::{self, Piece};
use super::stop_points;
use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::protocol::arguments::{AtLine, BreakpointOptions};
use crate::terms::parse_query;

pub(crate) struct Target {
    /// Where the client is to show it.
    pub(super) place: Option<Place>,
    pub(super) hit_condition: HitCondition,
    /// It is hit when any of these is.
    pub triggers: Vec<Trigger>,
}

pub(crate) struct Trigger {
    pub watch: Watch,
    pub condition: Option<Query>,
    /// Set for a log point, which prints this and does not stop.
    pub message: Option<Vec<Piece<Query>>>,
}

/// Clients send an empty string for an option that has been cleared.
fn given(option: &Option<String>) -> Option<&str> {
    option.as_deref().filter(|text| !text.trim().is_empty())
}

fn condition(
    machine: &Machine,
    options: &BreakpointOptions,
    scope: &[LocalId],
) -> Result<Option<Query>> {
    let Some(text) = given(&options.condition) else { return Ok(None) };
    let query = parse_query(machine, text, scope).map_err(|why| Error::InCondition(why.into()))?;
    if !query.relational {
        return Err(Error::NotRelational(text.into()));
    }
    Ok(Some(query))
}

fn message(
    machine: &Machine,
    options: &BreakpointOptions,
    scope: &[LocalId],
) -> Result<Option<Vec<Piece<Query>>>> {
    let Some(text) = given(&options.log_message) else { return Ok(None) };
    let pieces = log_message::parse(text)?.into_iter().map(|piece| match piece {
        Piece::Text(text) => Ok(Piece::Text(text)),
        Piece::Term(term) => parse_query(machine, term, scope).map(Piece::Term),
    });
    pieces.collect::<Result<_, _>>().map(Some).map_err(|why| Error::InLogMessage(why.into()))
}

impl Trigger {
    fn on_rule(node: NodeId, condition: Option<Query>, message: Option<Vec<Piece<Query>>>) -> Self {
        let watch = Watch::Rule { node, condition: condition.as_ref().map(|it| it.term.clone()) };
        Self { watch, condition, message }
    }

    pub fn rule(&self) -> Option<NodeId> {
        match self.watch {
            Watch::Rule { node, .. } => Some(node),
            _ => None,
        }
    }
}

impl Target {
    fn new(
        place: Option<Place>,
        triggers: Vec<Trigger>,
        options: &BreakpointOptions,
    ) -> Result<Self> {
        let hit_condition =
            given(&options.hit_condition).map_or(Ok(HitCondition::EVERY), str::parse)?;
        Ok(Self { place, hit_condition, triggers })
    }

    pub(super) fn line(
        program: &LoadedFile,
        file: FileId,
        at: AtLine,
        options: &BreakpointOptions,
    ) -> Result<Self> {
        let machine = program.machine();
        let (mut triggers, mut place) = (Vec::new(), Err(Error::NoRuleFollows));
        // Of several rules on a line, perhaps only some see the names that the options use.
        for point in stop_points::on_line(program, file, at)? {
            match (
                condition(machine, options, &point.scope),
                message(machine, options, &point.scope),
            ) {
                (Ok(condition), Ok(message)) => {
                    triggers.push(Trigger::on_rule(point.node, condition, message));
                    place = place.or(Ok(point.place));
                }
                (Err(why), _) | (_, Err(why)) => place = place.or(Err(why)),
            }
        }
        Self::new(Some(place?), triggers, options)
    }

    /// A named rule is watched at its calls, since its body may fire nothing.
    pub(super) fn function(
        program: &LoadedFile,
        name: &str,
        options: &BreakpointOptions,
    ) -> Result<Self> {
        let machine = program.machine();
        let Some(Definition::Rule(id)) = machine.lookup(name.trim()) else {
            return Err(Error::NotANamedRule(name.into()));
        };
        let mut triggers = Vec::new();
        for point in stop_points::all(machine) {
            if let RuleKind::Call { rule, args, .. } = &point.rule.kind
                && *rule == id
            {
                let params = &machine[id].params;
                let at_call = condition(machine, options, params)?.map(|query| {
                    // All at once: in a recursive call, the arguments use the same parameters.
                    let argument =
                        |local| Some(args[params.iter().position(|&it| it == local)?].clone());
                    let term = query.term.substitute(&argument);
                    Query { term, scope: point.scope, ..query }
                });
                triggers.push(Trigger::on_rule(point.node, at_call, None));
            }
        }
        if triggers.is_empty() {
            return Err(Error::UncalledRule(name.into()));
        }
        Self::new(Some(machine.focus(machine[id].node)), triggers, options)
    }

    pub(super) fn data(
        machine: &Machine,
        watch: Watch,
        options: &BreakpointOptions,
    ) -> Result<Self> {
        let condition = condition(machine, options, &[])?;
        Self::new(None, vec![Trigger { watch, condition, message: None }], options)
    }
}
