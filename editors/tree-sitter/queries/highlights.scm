; The names of the captures are Helix's. Where several patterns match, the last one wins.

; Names

(application name: (identifier) @variable)
(application name: (identifier) @function arguments: (arguments))
(symbol_declaration name: (identifier) @variable)
(symbol_declaration name: (identifier) @function parameters: (parameters))
(pick_command name: (identifier) @variable)
(bound_name) @variable
(parameter name: (identifier) @variable.parameter)
(rule_declaration name: (identifier) @function.method)
(call_rule name: (identifier) @function.method)
(machine_declaration name: (identifier) @namespace)
(invariant_declaration name: (identifier) @label)
(property_declaration name: (identifier) @label)

(type (identifier) @type)
(enum_declaration name: (identifier) @type)
(domain_declaration name: (identifier) @type)
(type_declaration name: (identifier) @type)
(extend_rule domain: (identifier) @type)
(members (identifier) @type.enum.variant)

((identifier) @type.builtin
  (#any-of? @type.builtin "Bool" "Nat" "Int" "Real" "String" "List" "Set"))

(application
  name: (identifier) @function.builtin
  arguments: (arguments)
  (#any-of? @function.builtin
    "Num" "increment" "decrement" "abs" "floor" "ceil" "min" "max" "sqrt" "exp" "ln" "sin" "cos"
    "size" "sum" "the" "slice" "str" "pick" "enabled" "head" "last" "tail" "subset"
    "AX" "EX" "AF" "EF" "AG" "EG" "AU" "EU"))

; Literals and comments

(number) @constant.numeric
(boolean) @constant.builtin.boolean
[(nil) "∅"] @constant.builtin
(made_element) @constant
(string) @string
(escape_sequence) @constant.character.escape
(line_comment) @comment.line
(doc_comment) @comment.line.documentation
(block_comment) @comment.block

; Keywords

["input" "static" "derived" "dynamic" "ancillary" "external"] @keyword.storage.modifier
["enum" "domain" "type"] @keyword.storage.type
"rule" @keyword.function
"use" @keyword.control.import
["if" "then" "elseif" "else" "case" "of" "when"] @keyword.control.conditional
["forall" "∀" "exists" "∃" "choose" "while" "for"] @keyword.control.repeat

[
  "machine" "invariant" "property" "fair" "init" "program" "inverse" "end"
  "let" "do" "with" "holds" "seq" "par" "assert" "extend" "retract" (skip_rule)
  "test" "set" "pick" "step" "until" "back" "all" "check" "exec" (run_command)
] @keyword

["and" "or" "not" "implies" "in" "notin" "div" "mod" "union" "intersect"] @keyword.operator

; Signs

[
  ":=" "≔" "||" "∥" "‖" "=" "!=" "≠" "<" "<=" "≤" ">" ">=" "≥" ".." "+" "-" "−" "*" "×" "/" "^" "?"
  "∧" "∨" "¬" "⇒" "∈" "∉" "∪" "∩"
] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ":" ";"] @punctuation.delimiter
