// Closes the blocks that are still open at the next declaration, or at the end of the file, with an
// empty `missing_end` token. A half-typed block then has its usual node, so editors can colour and
// indent it:
//
//   program
//     if x > 0 then
//       _

#include "tree_sitter/parser.h"

#include <string.h>

enum TokenType { MISSING_END };

// The reserved words that stand nowhere but at the top level.
static const char *const DECLARATIONS[] = {
    "derived", "dynamic", "enum", "external", "input", "invariant", "inverse", "program", "rule", "static",
};

static bool is_space(int32_t character) {
  return character == ' ' || character == '\t' || character == '\n' || character == '\r';
}

static bool at_declaration(TSLexer *lexer) {
  char word[sizeof "invariant"] = {0};
  for (size_t length = 0; length + 1 < sizeof word && lexer->lookahead >= 'a' && lexer->lookahead <= 'z'; length++) {
    word[length] = (char)lexer->lookahead;
    lexer->advance(lexer, false);
  }
  if (!is_space(lexer->lookahead) && !lexer->eof(lexer)) return false;

  // `test` is free as a name, but no rule or term has a name in front of a string.
  if (strcmp(word, "test") == 0) {
    while (is_space(lexer->lookahead)) lexer->advance(lexer, false);
    return lexer->lookahead == '"';
  }
  for (size_t index = 0; index < sizeof DECLARATIONS / sizeof *DECLARATIONS; index++) {
    if (strcmp(word, DECLARATIONS[index]) == 0) return true;
  }
  return false;
}

bool tree_sitter_revasm_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid_symbols) {
  (void)payload;
  if (!valid_symbols[MISSING_END]) return false;
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  lexer->mark_end(lexer);
  lexer->result_symbol = MISSING_END;
  return lexer->eof(lexer) || at_declaration(lexer);
}

// The scanner has no state.
void *tree_sitter_revasm_external_scanner_create(void) { return NULL; }
void tree_sitter_revasm_external_scanner_destroy(void *payload) { (void)payload; }
unsigned tree_sitter_revasm_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload, (void)buffer;
  return 0;
}
void tree_sitter_revasm_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  (void)payload, (void)buffer, (void)length;
}
