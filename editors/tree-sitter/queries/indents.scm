; For Helix. The lines of these nodes after their first are one level deeper.
[
  (rule_declaration) (section) (test_declaration) (exec_command)
  (if_rule) (case_rule) (let_rule) (forall_rule) (choose_rule) (while_rule) (extend_rule)
  (par_rule) (seq_rule)
  (if_term) (case_term) (let_term)
  (parameters) (arguments) (members) (set) (list) (comprehension) (parenthesized_term)
] @indent

; An arm has no `end`, so it has to be extended over the line that is being opened.
(when_arm) @indent @extend
(case_rule (else_arm) @indent @extend)
(case_rule "end" @extend.prevent-once)

["end" "elseif" ")" "]" "}"] @outdent
(if_rule (else_arm "else" @outdent))
(choose_rule (else_arm "else" @outdent))
(if_term "else" @outdent)
