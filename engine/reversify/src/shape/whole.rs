//! The shape of `program` and of all the rules that it reaches.

use revasm_ir::{Binding, LocalId, NodeId, Rule, RuleId};
use revasm_logic::Types;
use rustc_hash::FxHashMap;

use super::build::Builder;
use super::groups::Group;
use super::regroup::Regrouper;
use super::repetition::repeated_extends;
use super::writers::Writers;
use crate::options::Options;
use crate::vocabulary::Vocabulary;

pub(crate) struct Shape<'m> {
    pub root: Group<'m>,
    /// Each after those that it calls, except where they call one another.
    pub keyed_rules: Vec<KeyedRule<'m>>,
    /// The rules that hide a key, each with the new names to give around it.
    pub aliases: Vec<(NodeId, Vec<Binding>)>,
    pub writers: Writers,
}

/// A named rule that can be called twice in a step, and so takes a key.
pub(crate) struct KeyedRule<'m> {
    pub id: RuleId,
    pub params: Vec<LocalId>,
    pub call_sites: usize,
    pub body: Group<'m>,
}

impl<'m> Shape<'m> {
    /// The error is an `extend` for which there is no right bookkeeping.
    pub fn new(
        program: &'m [Rule],
        types: &Types<'m>,
        options: &Options,
        vocabulary: &mut Vocabulary,
    ) -> Result<Self, NodeId> {
        let (machine, repeated) = (types.machine, repeated_extends(program, types)?);
        let mut builder = Builder::new(machine, program, repeated, options.thresholds, vocabulary);
        let mut root = builder.program(program);
        let (mut keyed, mut pending) = (FxHashMap::default(), Vec::new());
        root.each_keyed_call(&mut |rule| pending.push(rule));
        while let Some(id) = pending.pop() {
            keyed.entry(id).or_insert_with(|| {
                let names = if machine[id].recursive { &["call", "depth"][..] } else { &["call"] };
                let params: Vec<_> = names.iter().map(|name| builder.key_parameter(name)).collect();
                let body = builder.keyed_rule(id, &params);
                body.each_keyed_call(&mut |rule| pending.push(rule));
                KeyedRule { id, params, call_sites: builder.call_sites[id.index()], body }
            });
        }
        let mut keyed_rules: Vec<_> =
            machine.rule_order.iter().filter_map(|id| keyed.remove(id)).collect();

        let mut regrouper = Regrouper::new(types, options);
        for rule in &mut keyed_rules {
            regrouper.named_rule(rule.id, &mut rule.body);
        }
        regrouper.body(&mut root);
        let bodies = keyed_rules.iter_mut().map(|rule| (rule.id, &mut rule.body));
        let writers = Writers::new(machine, &mut root, bodies);
        Ok(Self { root, keyed_rules, aliases: builder.aliases, writers })
    }
}
