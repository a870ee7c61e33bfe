//! Builds B: A's rules with the planned bookkeeping around them, the undo rules, and `inverse`.

use revasm_ir::value::Value;
use revasm_ir::{
    Binding, Block, CommandKind, LocalId, Machine, NodeId, Rule, RuleId, RuleKind, Section, Term,
};
use rustc_hash::FxHashMap;

use crate::fresh_locals::Copier;
use crate::generated::{bind, rule};

/// What B gains around one of A's rules.
#[derive(Default)]
pub(crate) struct Attachment {
    /// Fires in the same state as the rule, and is evaluated before it.
    pub before: Block,
    /// Fires in the same state as the rule, and is written after it where that is possible.
    pub beside: Block,
    /// `beside` must be evaluated after the rule, even if that takes a scaffold `par`.
    pub must_follow: bool,
    /// New names for keys that the rule hides. A scaffold `let` binds those that are used.
    pub aliases: Vec<Binding>,
    /// Further bindings of that scaffold.
    pub bindings: Vec<Binding>,
    /// Fires in the state that the rule leaves, as later parts of a scaffold `seq`.
    pub afterwards: Block,
    /// Follows the rules inside: further parts of a `seq`, or the end of the body of an `extend`.
    pub inside: Block,
    /// For a call: the key to pass.
    pub arguments: Vec<Term>,
}

pub(crate) type Attachments = FxHashMap<NodeId, Attachment>;

/// A named rule of C that undoes one of A's.
pub(crate) struct UndoRule {
    pub id: RuleId,
    pub original: RuleId,
    /// The key parameters, which the original gains too.
    pub params: Vec<LocalId>,
    pub body: Block,
}

pub(crate) fn assemble(
    mut copier: Copier,
    attachments: Attachments,
    undo_rules: Vec<UndoRule>,
    inverse: Block,
) -> Machine {
    let machine = &mut copier.vocabulary.machine;
    for undo in &undo_rules {
        machine.rules[undo.original].params.extend(&undo.params);
    }
    let undone_by: FxHashMap<_, _> = undo_rules.iter().map(|it| (it.original, it.id)).collect();
    let order = machine.rule_order.clone();
    machine.rule_order.extend(order.iter().filter_map(|original| undone_by.get(original)));

    let mut assembler = Assembler { copier, attachments };
    for id in order {
        assembler.body(|machine| Some(&mut machine.rules[id].body));
    }
    for test in 0..assembler.copier.vocabulary.machine.tests.len() {
        let commands =
            std::mem::take(&mut assembler.copier.vocabulary.machine.tests[test].commands);
        let commands = commands.into_iter().map(|mut command| {
            if let CommandKind::Exec(body) = &mut command.kind {
                assembler.block(body, false);
            }
            command
        });
        assembler.copier.vocabulary.machine.tests[test].commands = commands.collect();
    }
    assembler.body(|machine| machine.init.as_mut().map(|it| &mut it.body));
    assembler.body(|machine| machine.program.as_mut().map(|it| &mut it.body));

    let mut copier = assembler.copier;
    for undo in undo_rules {
        let (params, body) = copier.named_rule(&undo.params, undo.body);
        let named = &mut copier.vocabulary.machine.rules[undo.id];
        (named.params, named.body) = (params, body);
    }
    let inverse = Section { node: NodeId::GENERATED, body: copier.body(inverse) };
    Machine { inverse: Some(inverse), ..copier.vocabulary.machine }
}

struct Assembler {
    copier: Copier,
    attachments: Attachments,
}

impl Assembler {
    fn body(&mut self, find: impl Fn(&mut Machine) -> Option<&mut Block>) {
        let Some(body) = find(&mut self.copier.vocabulary.machine) else { return };
        let mut body = std::mem::take(body);
        self.block(&mut body, false);
        if let Some(slot) = find(&mut self.copier.vocabulary.machine) {
            *slot = body;
        }
    }

    fn block(&mut self, block: &mut Block, in_seq: bool) {
        for mut own in std::mem::take(block) {
            let mut attachment = self.attachments.remove(&own.node).unwrap_or_default();
            block.extend(self.bookkeeping(std::mem::take(&mut attachment.before)));
            let beside = self.bookkeeping(std::mem::take(&mut attachment.beside));
            let must_follow = attachment.must_follow;

            let is_seq = matches!(own.kind, RuleKind::Seq(_));
            own.blocks_mut().for_each(|inner| self.block(inner, is_seq));
            let own = self.wrap(own, attachment);
            match (in_seq, must_follow) {
                (false, _) => block.extend([own].into_iter().chain(beside)),
                (true, false) => block.extend(beside.into_iter().chain([own])),
                (true, true) => {
                    let both = [own].into_iter().chain(beside).collect();
                    block.push(scaffold(rule(RuleKind::Par(both))));
                }
            }
        }
    }

    /// `own` with its further parts or arguments, inside the scaffolds that it needs.
    fn wrap(&mut self, mut own: Rule, attachment: Attachment) -> Rule {
        if let Some(inside) = own.blocks_mut().next() {
            inside.extend(self.bookkeeping(attachment.inside));
        }
        if let RuleKind::Call { rule: callee, args, .. } = &mut own.kind {
            args.extend(attachment.arguments.iter().map(|key| self.copier.term(key)));
            // A call that no step makes, such as one from `init`, passes `nil`.
            let arity = self.copier.vocabulary.machine[*callee].params.len();
            args.resize(arity, Term::literal(Value::Nil));
        }
        if !attachment.afterwards.is_empty() {
            let parts = [own].into_iter().chain(self.bookkeeping(attachment.afterwards));
            own = scaffold(rule(RuleKind::Seq(parts.collect())));
        }
        let mut bindings = attachment.aliases;
        bindings.retain(|alias| self.copier.has_used(alias.local));
        bindings.extend(attachment.bindings);
        bindings.iter_mut().for_each(|it| it.value = self.copier.term(&it.value));
        if bindings.is_empty() { own } else { scaffold(bind(bindings, vec![own])) }
    }

    fn bookkeeping(&mut self, mut block: Block) -> Block {
        fn mark(rule: &mut Rule) {
            rule.bookkeeping = true;
            rule.blocks_mut().flatten().for_each(mark);
        }
        self.copier.block(&mut block);
        block.iter_mut().for_each(mark);
        block
    }
}

fn scaffold(rule: Rule) -> Rule {
    Rule { scaffold: true, ..rule }
}
