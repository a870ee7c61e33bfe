import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { examples, readJson } from './support.mjs';

await oniguruma.loadWASM(
  fs.readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')),
);
const { grammars } = readJson('package.json').contributes;
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => readJson(grammars.find(({ scopeName }) => scopeName === scope).path),
});
const language = await registry.loadGrammar('source.revasm');
const markdown = await registry.loadGrammar('markdown.revasm.codeblock');

/** Each token that is not blank, with its innermost scope. */
function tokenize(source, grammar = language) {
  let state = textmate.INITIAL;
  const tokens = source.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex).trim(),
      scope: scopes.at(-1).replace(/\.revasm$/, ''),
    }));
  });
  return { tokens: tokens.filter(({ text }) => text), closed: state.depth === 1 };
}

function having(scope, source, grammar) {
  const { tokens } = tokenize(source, grammar);
  return tokens.flatMap((token) => (token.scope.startsWith(scope) ? token.text : []));
}

test('every reserved word is a keyword or a constant, but not inside a name', () => {
  const words =
    `machine input static derived dynamic ancillary external enum invariant rule init program inverse
    if then elseif else end skip assert let do forall choose exists with holds for in notin seq par and or not
    implies div mod union intersect true false nil undef`.split(/\s+/);
  for (const word of words) {
    assert.match(tokenize(word).tokens[0].scope, /^(keyword|storage|constant)\./, word);
    for (const name of [`${word}s`, `κ${word}`, `${word}_0`, `${word}é`]) {
      assert.deepEqual(tokenize(name).tokens, [{ text: name, scope: 'variable.other' }]);
    }
  }
});

test('declarations name their types and functions', () => {
  const source = 'machine Sort\nenum Phase = {A}\nrule Move\ndynamic f(i: Nat): Phase? = abs(x_1)';
  assert.deepEqual(having('entity.name.type', source), ['Sort', 'Phase', 'Nat', 'Phase?']);
  assert.deepEqual(having('entity.name.function', source), ['Move', 'f']);
  assert.deepEqual(having('support.function', source), ['abs']);
});

test("neither an assignment's value nor an invariant's term is a type", () => {
  assert.deepEqual(having('entity.name.type', 'a := b || c:=d\ninvariant safe: k < 3'), []);
  assert.deepEqual(having('entity.name.label', 'invariant safe: k < 3'), ['safe']);
});

test('numbers, and a range that is not two decimals', () => {
  const numbers = having('constant.numeric', '1_000 + 0.001 - 1e-6 in 1..3 + a_0');
  assert.deepEqual(numbers, ['1_000', '0.001', '1e-6', '1', '3']);
});

test("the paper's signs are operators", () => {
  const signs = [...'∥‖≔≠≤≥∧∨¬∈∉∪∩−×'];
  assert.deepEqual(having('keyword.operator', signs.join('κ')), signs);
  assert.deepEqual(having('constant.language', '⊤ ⊥ ∅'), ['⊤', '⊥', '∅']);
});

test('strings hide comments, mark escapes and end with the line', () => {
  const source = String.raw`"// \" \u{3ba} \q" "open` + '\nskip';
  assert.deepEqual(having('comment', source), []);
  assert.deepEqual(having('constant.character', source), ['\\"', '\\u{3ba}']);
  assert.deepEqual(having('invalid', source), ['\\q']);
  assert.deepEqual(having('keyword', source), ['skip']);
});

test('block comments do not nest', () => {
  const source = '/* if /*\nthen */ skip // end\n/// else';
  assert.deepEqual(having('keyword', source), ['skip']);
  assert.deepEqual(having('comment.line.documentation', source), ['/// else']);
});

test('the words of a test are keywords only as its commands', () => {
  const source = `test "t" set n = 3
      check if step = 1 then run else false end
      step until back
      back all
    end
    program
      step := test
    end`;
  assert.deepEqual(having('keyword.control.test', source), ['set', 'check', 'step until', 'back all']);
  assert.deepEqual(having('variable', source), ['n', 'step', 'run', 'back', 'step', 'test']);
});

test('the words that are not reserved are keywords only in their forms', () => {
  const forms = `type Floor = 0..9
domain Node
use "stack.rasm"
property live: AG(x)
fair x
while x > 0 do extend Node with n do retract n
case x + 1 of
  when 1, 2 then`;
  assert.deepEqual(having('storage', forms), ['type', 'domain', 'use', 'property', 'fair']);
  assert.deepEqual(
    having('keyword.control', forms).join(' '),
    'AG while do extend with do retract case of when then',
  );
  const names = `if while and of then while := case(1) || extend(when) || type := domain || of := fair
retract
when := use`;
  assert.deepEqual([having('keyword.control', names), having('storage', names)], [['if', 'then'], []]);
});

test('the rules of an exec, and a case term, do not close the test', () => {
  const source = `test "t"
  pick x = Node#1
  init
  exec forall i in S do let j = i do seq f(j) := 1 end end end end
  check case x of when 1 then true else false end
  run
end
step`;
  assert.deepEqual(having('keyword.control.test', source), ['pick', 'init', 'exec', 'check', 'run']);
  assert.deepEqual(having('constant.other', source), ['Node#1']);
});

test('a test that lacks its end stops at the next declaration', () => {
  assert.deepEqual(having('storage', 'test "t"\n  run\ndynamic x'), ['test', 'dynamic']);
});

test('a fenced block in Markdown is coloured, and the prose is not', () => {
  assert.deepEqual(having('keyword.control', 'if\n```rasm\nskip\n```\nthen', markdown), ['skip']);
});

test('the examples leave nothing open, and nothing is invalid', () => {
  for (const { name, text } of examples()) {
    assert.ok(tokenize(text).closed, name);
    assert.deepEqual(having('invalid', text), [], name);
  }
});
