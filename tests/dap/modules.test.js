// The machine's rules are in a used file.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Debugger, binary } from './client.js';

const MODULE = `dynamic x: Nat

// The only rule.
rule put(v)
  if v > 1 then
    x := v * v
  end
end

invariant x < 9
`;

const MAIN = `use "lib.rasm"
dynamic n: Nat
program
  n := n + 1
  put(n)
end
`;

function project(t) {
  const client = new Debugger(t, MAIN);
  const source = { path: path.join(path.dirname(client.program), 'lib.rasm') };
  writeFileSync(source.path, MODULE);
  const breakAt = async (line, options) =>
    (await client.ask('setBreakpoints', { source, breakpoints: [{ line, ...options }] })).breakpoints[0];
  const stack = async () => (await client.frames()).map((it) => `${it.source.name}:${it.line}`);
  return { client, source, breakAt, stack };
}

test('a breakpoint in a used file stops both ways, with a call stack across the files', async (t) => {
  const { client, source, breakAt, stack } = project(t);
  await client.begin();
  const breakpoint = await breakAt(6, { condition: 'v = 2' });
  assert.deepEqual([breakpoint.verified, breakpoint.source.path], [true, source.path]);
  assert.deepEqual(await client.reach('continue'), [2, 6]);
  assert.deepEqual(await stack(), ['lib.rasm:6', 'machine.rasm:5']);
  assert.equal(await client.value('v'), '2');
  const { breakpoints } = await client.ask('breakpointLocations', { source, line: 5, endLine: 6 });
  assert.deepEqual(breakpoints, [{ line: 5, column: 3 }, { line: 6, column: 5 }]);

  assert.equal((await client.move('continue')).reason, 'exception');
  assert.deepEqual(await stack(), ['lib.rasm:10']);
  assert.match((await client.ask('exceptionInfo', { threadId: 1 })).details.stackTrace, /^line 10 of lib\.rasm/);
  assert.deepEqual(await client.reach('reverseContinue'), [2, 6]);
});

test('a breakpoint that is set before the launch holds, and follows an edit', async (t) => {
  const { client, source, breakAt, stack } = project(t);
  await client.initializeRequest();
  await breakAt(6);
  await client.begin({ stopOnEntry: false });
  assert.deepEqual(await stack(), ['lib.rasm:6', 'machine.rasm:5']);
  writeFileSync(source.path, `// new\n${MODULE}`);
  assert.deepEqual(await stack(), ['lib.rasm:7', 'machine.rasm:5']);
  assert.match(client.output(), /lib\.rasm has changed/);
});

test('stepping in enters a used file', async (t) => {
  const { client, stack } = project(t);
  await client.begin();
  await client.stops('next', 2);
  await client.stops('stepIn', 2);
  assert.deepEqual(await stack(), ['lib.rasm:6', 'machine.rasm:5']);
});

test('a breakpoint on a rule that has a copy stops in the copy', async (t) => {
  const { client, breakAt } = project(t);
  client.save(execFileSync(binary, ['reversify', client.program]));
  await client.begin();
  assert.equal((await breakAt(6)).line, 6);
  assert.deepEqual(await client.reach('continue'), [2, client.lineOf('x := v * v')]);
});

test('an error in a used file is reported in its place', async (t) => {
  const { client, source } = project(t);
  writeFileSync(source.path, MODULE.replace('v * v', 'w'));
  await assert.rejects(client.launch({ program: client.program }), /lib\.rasm:6:10.*`w` is not declared/);
});
