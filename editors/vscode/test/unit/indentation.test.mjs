import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readJson } from './support.mjs';

const rules = readJson('language-configuration.json').indentationRules;

function reindent(text) {
  let depth = 0;
  const lines = text.split('\n').map((line) => {
    if (new RegExp(rules.decreaseIndentPattern).test(line)) depth -= 1;
    const indented = '  '.repeat(depth) + line.trim();
    if (new RegExp(rules.increaseIndentPattern).test(line)) depth += 1;
    return indented;
  });
  return lines.join('\n');
}

test('blocks indent, and what closes on its own line does not', () => {
  const text = `static xs = [
  1,
]
rule Move(i) // to the end
  if i = 0 then a := 1
  elseif i = 1 then // nothing to do
    skip
  else
    endless := 1
  end
end
program
  if a = 0 then a := 1 end // at once
  // if only, then
  b := 2 // nothing more to do
  || forall i in 1..3 do
    seq
      initial := i
    end
  end
end
invariant
forall i in xs holds i > 0
test "it ends"
  run
end`;
  assert.equal(reindent(text), text);
});
