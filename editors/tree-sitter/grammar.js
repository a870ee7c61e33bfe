// The grammar of docs/language.md, for colours, indentation and text objects.
//
// It accepts a little more than revasm does, since the language server reports the errors:
// it does not check the separators between rules, nor that comparisons do not chain.

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const RESERVED = `ancillary and assert choose derived div do dynamic else elseif end enum exists
  external false for forall holds if implies in init input intersect invariant inverse let machine
  mod nil not notin or par program rule seq skip static then true undef union with`.split(/\s+/);

// These are keywords only where they start their form. Where a rule or a term may start too, the
// parser tries both readings.
const CONTEXTUAL = `back case check domain exec extend fair of pick property retract run set step
  test type use when while`.split(/\s+/);

// From the loosest to the tightest.
const LEVEL = Object.fromEntries(
  'quantifier implies or and not comparison range sum product negation power index'
    .split(' ')
    .map((name, index) => [name, index + 1]),
);

/** @param {RuleOrLiteral} item */
const commaSeparated = (item) => seq(item, repeat(seq(',', item)));

/**
 * @param {string} open
 * @param {RuleOrLiteral} item
 * @param {string} close
 */
const bracketed = (open, item, close) => seq(open, optional(seq(commaSeparated(item), optional(','))), close);

/** @param {GrammarSymbols<string>} $ */
const body = ($) => optional(field('body', $.block));

/**
 * Prefers a contextual keyword's form to the reading as names, where both fit.
 * @param {RuleOrLiteral[]} parts
 */
const keywordForm = (...parts) => prec.dynamic(1, seq(...parts));

export default grammar({
  name: 'revasm',
  word: ($) => $.identifier,
  reserved: { global: () => RESERVED },
  extras: ($) => [/[\s\p{White_Space}\uFEFF\u200B]/, $.line_comment, $.doc_comment, $.block_comment],
  externals: ($) => [$.missing_end],
  supertypes: ($) => [$._declaration, $._rule, $._term, $._command],

  conflicts: ($) => [
    [$._name, $.while_rule],
    [$._name, $.case_rule],
    [$._name, $.case_term],
    [$._name, $.extend_rule],
    [$._name, $.retract_rule],
    [$.when_arm],
    [$.block],
  ],

  rules: {
    source_file: ($) => repeat($._declaration),

    // Declarations

    _declaration: ($) =>
      choice(
        $.machine_declaration,
        $.use_declaration,
        $.symbol_declaration,
        $.enum_declaration,
        $.domain_declaration,
        $.type_declaration,
        $.invariant_declaration,
        $.property_declaration,
        $.fair_declaration,
        $.rule_declaration,
        $.section,
        $.test_declaration,
      ),

    machine_declaration: ($) => seq('machine', field('name', $.identifier)),
    use_declaration: ($) => seq('use', field('path', $.string)),

    symbol_declaration: ($) =>
      seq(
        field('kind', choice('input', 'static', 'derived', 'dynamic', 'ancillary', 'external')),
        field('name', $.identifier),
        optional(field('parameters', $.parameters)),
        optional(seq(':', field('type', $.type))),
        optional(seq('=', field('value', $._term))),
      ),

    parameters: ($) => bracketed('(', $.parameter, ')'),
    parameter: ($) =>
      seq(optional('ancillary'), field('name', $.identifier), optional(seq(':', field('type', $.type)))),
    type: ($) => seq($.identifier, optional('?')),

    enum_declaration: ($) => seq('enum', field('name', $.identifier), '=', $.members),
    domain_declaration: ($) => seq('domain', field('name', $.identifier), optional(seq('=', $.members))),
    members: ($) => bracketed('{', $.identifier, '}'),
    type_declaration: ($) => seq('type', field('name', $.identifier), '=', field('value', $._term)),

    invariant_declaration: ($) => seq('invariant', optional(seq(field('name', $._name), ':')), $._term),
    property_declaration: ($) => seq('property', field('name', $.identifier), ':', $._term),
    fair_declaration: ($) => seq('fair', $._term),

    rule_declaration: ($) =>
      seq(
        optional('ancillary'),
        'rule',
        field('name', $.identifier),
        optional(field('parameters', $.parameters)),
        body($),
        $._end,
      ),

    section: ($) => seq(field('kind', choice('init', 'program', 'inverse')), body($), $._end),

    // See src/scanner.c for `missing_end`.
    _end: ($) => choice('end', $.missing_end),

    // Tests

    test_declaration: ($) => seq('test', field('name', $.string), optional(field('body', $.commands)), $._end),
    commands: ($) => repeat1($._command),

    _command: ($) =>
      choice(
        $.set_command,
        $.pick_command,
        $.step_command,
        $.run_command,
        $.back_command,
        $.check_command,
        $.init_command,
        $.exec_command,
      ),

    set_command: ($) => seq('set', field('target', $.application), '=', field('value', $._term)),
    pick_command: ($) => seq('pick', field('name', $.identifier), '=', field('value', $._term)),
    step_command: ($) => seq('step', optional(choice($.number, seq('until', $._term)))),
    run_command: () => 'run',
    back_command: ($) => seq('back', optional(choice($.number, 'all'))),
    check_command: ($) => seq('check', $._term),
    init_command: () => 'init',
    exec_command: ($) => seq('exec', body($), $._end),

    // Rules

    block: ($) => repeat1(choice($._rule, '||', '∥', '‖', ';')),

    _rule: ($) =>
      choice(
        $.assignment,
        $.call_rule,
        $.skip_rule,
        $.assert_rule,
        $.if_rule,
        $.case_rule,
        $.let_rule,
        $.forall_rule,
        $.choose_rule,
        $.while_rule,
        $.extend_rule,
        $.retract_rule,
        $.par_rule,
        $.seq_rule,
      ),

    assignment: ($) => seq(field('target', $.application), choice(':=', '≔'), field('value', $._term)),
    call_rule: ($) => seq(field('name', $._name), optional(field('arguments', $.arguments))),
    skip_rule: () => 'skip',
    assert_rule: ($) => seq('assert', $._term),

    if_rule: ($) =>
      seq('if', field('condition', $._term), 'then', body($), repeat($.elseif_arm), optional($.else_arm), $._end),
    elseif_arm: ($) => seq('elseif', field('condition', $._term), 'then', body($)),
    else_arm: ($) => seq('else', body($)),

    case_rule: ($) =>
      keywordForm('case', field('subject', $._term), 'of', repeat($.when_arm), optional($.else_arm), $._end),
    when_arm: ($) => seq('when', commaSeparated(field('label', $._term)), 'then', body($)),

    let_rule: ($) => seq('let', commaSeparated($.binding), 'do', body($), $._end),
    forall_rule: ($) => seq('forall', commaSeparated($.binder), optional($.filter), 'do', body($), $._end),
    choose_rule: ($) =>
      seq('choose', commaSeparated($.binder), optional($.filter), 'do', body($), optional($.else_arm), $._end),
    while_rule: ($) => keywordForm('while', field('condition', $._term), 'do', body($), $._end),
    extend_rule: ($) =>
      keywordForm('extend', field('domain', $._name), 'with', commaSeparated($._pattern), 'do', body($), $._end),
    retract_rule: ($) => keywordForm('retract', $._term),
    par_rule: ($) => seq('par', body($), $._end),
    seq_rule: ($) => seq('seq', body($), $._end),

    binding: ($) => seq(field('pattern', $._pattern), '=', field('value', $._term)),
    binder: ($) => prec(LEVEL.quantifier, seq(field('pattern', $._pattern), choice('in', '∈'), field('range', $._term))),
    filter: ($) => seq('with', $._term),
    _pattern: ($) => choice(alias($.identifier, $.bound_name), $.list_pattern),
    list_pattern: ($) => bracketed('[', $._pattern, ']'),

    // Terms

    _term: ($) =>
      choice(
        $.number,
        $.string,
        $.boolean,
        $.nil,
        $.made_element,
        $.application,
        $.parenthesized_term,
        $.unary_term,
        $.binary_term,
        $.index_term,
        $.set,
        $.list,
        $.comprehension,
        $.if_term,
        $.case_term,
        $.let_term,
        $.quantified_term,
      ),

    application: ($) => seq(field('name', $._name), optional(field('arguments', $.arguments))),
    arguments: ($) => bracketed('(', $._term, ')'),
    parenthesized_term: ($) => seq('(', $._term, ')'),
    index_term: ($) => prec(LEVEL.index, seq($._term, '[', field('index', $._term), ']')),

    unary_term: ($) =>
      choice(
        prec(LEVEL.not, seq(field('operator', choice('not', '¬')), $._term)),
        prec(LEVEL.negation, seq(field('operator', choice('-', '−')), $._term)),
      ),

    binary_term: ($) => {
      /** @param {string} spellings */
      const infix = (spellings) => {
        const operator = spellings.includes(' ') ? choice(...spellings.split(' ')) : spellings;
        return seq(field('left', $._term), field('operator', operator), field('right', $._term));
      };
      return choice(
        prec.right(LEVEL.implies, infix('implies ⇒')),
        prec.left(LEVEL.or, infix('or ∨')),
        prec.left(LEVEL.and, infix('and ∧')),
        // U+0338 is how ≠ and ∉ look in a file saved as decomposed Unicode.
        prec.left(LEVEL.comparison, infix('= != ≠ =\u0338 < <= ≤ > >= ≥ in ∈ notin ∉ ∈\u0338')),
        prec.left(LEVEL.range, infix('..')),
        prec.left(LEVEL.sum, infix('+ - − union ∪')),
        prec.left(LEVEL.product, infix('* × / div mod intersect ∩')),
        prec.right(LEVEL.power, infix('^')),
      );
    },

    set: ($) => choice('∅', bracketed('{', $._term, '}')),
    list: ($) => bracketed('[', $._term, ']'),

    comprehension: ($) => {
      const inside = seq($._term, 'for', commaSeparated($.binder), optional($.filter), optional(','));
      return choice(seq('{', inside, '}'), seq('[', inside, ']'));
    },

    if_term: ($) =>
      seq(
        'if',
        field('condition', $._term),
        'then',
        $._term,
        repeat(seq('elseif', field('condition', $._term), 'then', $._term)),
        'else',
        $._term,
        $._end,
      ),

    case_term: ($) =>
      keywordForm(
        'case',
        field('subject', $._term),
        'of',
        repeat(seq('when', commaSeparated(field('label', $._term)), 'then', $._term)),
        optional(seq('else', $._term)),
        $._end,
      ),

    let_term: ($) => seq('let', commaSeparated($.binding), 'do', $._term, $._end),

    quantified_term: ($) =>
      prec.right(
        LEVEL.quantifier,
        choice(
          seq(choice('forall', '∀'), commaSeparated($.binder), 'holds', $._term),
          seq(choice('exists', '∃'), commaSeparated($.binder), 'with', $._term),
        ),
      ),

    // Words and signs

    _name: ($) => choice($.identifier, alias(choice(...CONTEXTUAL), $.identifier)),
    identifier: () => /[\p{XID_Start}_]\p{XID_Continue}*/,
    made_element: ($) => seq($._name, token.immediate(/#[0-9]+/)),
    number: () => /[0-9][0-9_]*(\.[0-9][0-9_]*)?([eE][-+]?[0-9][0-9_]*)?/,
    boolean: () => choice('true', 'false', '⊤', '⊥'),
    nil: () => choice('nil', 'undef'),

    string: ($) =>
      seq('"', repeat(choice(token.immediate(prec(2, /[^"\\\r\n]+/)), $.escape_sequence)), token.immediate('"')),
    escape_sequence: () => token.immediate(/\\(u\{[0-9a-fA-F]+\}|[^\r\n])/),

    line_comment: () => /\/\/([^/\r\n][^\r\n]*|\/\/[^\r\n]*)?/,
    doc_comment: () => /\/\/\/([^/\r\n][^\r\n]*)?/,
    block_comment: () => /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
  },
});
