//! The shape of `program` and of all the rules that it reaches.

use revasm_ir::{Binding, LocalId, NodeId, Rule, RuleId};
use revasm_logic::Types;
use rustc_hash::FxHashSet;

use super::build::Builder;
use super::groups::Group;
use super::regroup::Regrouper;
use super::writers::Writers;
use crate::options::Options;
use crate::vocabulary::Vocabulary;

pub(crate) struct Shape<'m> {
    pub root: Group<'m>,
    /// Each after those that it calls.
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
    pub fn new(
        program: &'m [Rule],
        types: &Types<'m>,
        options: &Options,
        vocabulary: &mut Vocabulary,
    ) -> Self {
        let machine = types.machine;
        let mut builder = Builder::new(machine, program, options.thresholds, vocabulary);
        let mut root = builder.program(program);
        let (mut keyed, mut keyed_rules) = (FxHashSet::default(), Vec::new());
        root.each_keyed_call(&mut |rule| _ = keyed.insert(rule));
        for &id in machine.rule_order.iter().rev() {
            if keyed.contains(&id) {
                let params = vec![builder.key_parameter("call")];
                let body = builder.keyed_rule(id, &params);
                body.each_keyed_call(&mut |rule| _ = keyed.insert(rule));
                let call_sites = builder.call_sites[id.index()];
                keyed_rules.push(KeyedRule { id, params, call_sites, body });
            }
        }
        keyed_rules.reverse();

        let mut regrouper = Regrouper::new(types, options);
        for rule in &mut keyed_rules {
            regrouper.named_rule(rule.id, &mut rule.body);
        }
        regrouper.body(&mut root);
        let bodies = keyed_rules.iter_mut().map(|rule| (rule.id, &mut rule.body));
        let writers = Writers::new(machine, &mut root, bodies);
        Self { root, keyed_rules, aliases: builder.aliases, writers }
    }
}
