//! From a breakpoint as the client gives it to what the engine can watch.

use revasm_engine::Query;
use revasm_engine::ir::{Binding, Definition, LocalId, Machine, NodeId, RuleKind, Term, TermKind};
use revasm_engine::run::Watch;
use revasm_syntax::TextRange;

use super::hit_condition::HitCondition;
use super::log_message::{self, Piece};
use super::sites;
use crate::program::Program;
use crate::protocol::arguments::{AtLine, BreakpointOptions};
use crate::session::{Session, parse_query};

pub(crate) struct Target {
    /// Where the client is to show it.
    pub(super) range: Option<TextRange>,
    pub(super) hit_condition: HitCondition,
    /// It is hit when any of these is.
    pub triggers: Vec<Trigger>,
}

pub(crate) struct Trigger {
    pub watch: Watch,
    pub condition: Option<Query>,
    /// With one, it prints and does not stop.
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
) -> Result<Option<Query>, String> {
    let Some(text) = given(&options.condition) else { return Ok(None) };
    let query =
        parse_query(machine, text, scope).map_err(|why| format!("in the condition: {why}"))?;
    if !query.relational {
        return Err(format!(
            "the condition `{text}` is not relational; compare it, as in `… = true`"
        ));
    }
    Ok(Some(query))
}

fn message(
    machine: &Machine,
    options: &BreakpointOptions,
    scope: &[LocalId],
) -> Result<Option<Vec<Piece<Query>>>, String> {
    let Some(text) = given(&options.log_message) else { return Ok(None) };
    let pieces = log_message::parse(text)?.into_iter().map(|piece| match piece {
        Piece::Text(text) => Ok(Piece::Text(text)),
        Piece::Term(term) => parse_query(machine, term, scope).map(Piece::Term),
    });
    pieces.collect::<Result<_, _>>().map(Some).map_err(|why| format!("in the log message: {why}"))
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
        range: Option<TextRange>,
        triggers: Vec<Trigger>,
        options: &BreakpointOptions,
    ) -> Result<Self, String> {
        let hit_condition =
            given(&options.hit_condition).map_or(Ok(HitCondition::EVERY), str::parse)?;
        Ok(Self { range, hit_condition, triggers })
    }

    pub(super) fn line(
        program: &Program,
        at: AtLine,
        options: &BreakpointOptions,
    ) -> Result<Self, String> {
        let machine = program.machine();
        let (mut triggers, mut problem) = (Vec::new(), String::new());
        // Of several rules on a line, perhaps only some see the names that the options use.
        for site in sites::on_line(program, at)? {
            match (condition(machine, options, &site.scope), message(machine, options, &site.scope))
            {
                (Ok(condition), Ok(message)) => {
                    triggers.push(Trigger::on_rule(site.node, condition, message));
                }
                (Err(why), _) | (_, Err(why)) => problem = why,
            }
        }
        let range = triggers.first().ok_or(problem)?.rule().map(|node| machine.range(node));
        Self::new(range, triggers, options)
    }

    /// A named rule is watched at its calls, since its body may fire nothing.
    pub(super) fn function(
        program: &Program,
        name: &str,
        options: &BreakpointOptions,
    ) -> Result<Self, String> {
        let machine = program.machine();
        let Some(Definition::Rule(id)) = machine.lookup(name.trim()) else {
            return Err(format!("`{name}` is not a named rule"));
        };
        let mut triggers = Vec::new();
        for site in sites::all(machine) {
            if let RuleKind::Call { rule, args, .. } = &site.rule.kind
                && *rule == id
            {
                let params = &machine[id].params;
                let at_call = condition(machine, options, params)?.map(|query| {
                    let bind =
                        |(&local, value): (_, &Term)| Binding { local, value: value.clone() };
                    let bindings = params.iter().zip(args).map(bind).collect();
                    let term = TermKind::Let(bindings, query.term).into();
                    Query { term, scope: site.scope, ..query }
                });
                triggers.push(Trigger::on_rule(site.node, at_call, None));
            }
        }
        if triggers.is_empty() {
            return Err(format!("`program` never calls `{name}`"));
        }
        Self::new(Some(machine.focus(machine[id].node).range), triggers, options)
    }

    pub(super) fn data(
        session: &mut Session,
        location: &str,
        options: &BreakpointOptions,
    ) -> Result<Self, String> {
        let (watch, _) = session.watchable(location, &[])?;
        let condition = condition(session.program.machine(), options, &[])?;
        Self::new(None, vec![Trigger { watch, condition, message: None }], options)
    }
}
