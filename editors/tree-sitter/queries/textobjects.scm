; For Helix. A function is a named rule, a section, or a symbol with parameters.
(rule_declaration body: (block)? @function.inside) @function.around
(section body: (block)? @function.inside) @function.around
(symbol_declaration parameters: (parameters) value: (_)? @function.inside) @function.around

(enum_declaration (members) @class.inside) @class.around
(domain_declaration (members)? @class.inside) @class.around
(type_declaration value: (_) @class.inside) @class.around

(test_declaration body: (commands)? @test.inside) @test.around

(parameters ((parameter) @parameter.inside . ","? @parameter.around) @parameter.around)
(arguments ((_term) @parameter.inside . ","? @parameter.around) @parameter.around)

(members (identifier) @entry.around)
(set (_term) @entry.around)
(list (_term) @entry.around)

[(line_comment) (doc_comment) (block_comment)] @comment.inside
[(line_comment)+ (doc_comment)+ (block_comment)] @comment.around
