// Debugging a `test` block, and writing one.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Debugger, binary, debug } from './client.js';

const SUMS = `input n: Nat
external e: Nat
dynamic k: Nat
dynamic total: Nat
program
  if k < n then
    k := k + 1
    total := total + e
    assert e < 100
  end
end
test "wrong"
  set n = 9
  set e = 1
  step 2
  set e = 10
  step
  check total = 13
end
test "right"
  set n = 2
  set e = 5
  run
  check total = 10
end
test "asserts"
  set n = 2
  set e = 100
  run
end
`;

test('a failed check is a stop, from which the run goes back with the test\'s answers', async (t) => {
  const client = new Debugger(t, SUMS);
  const stop = await client.begin({ test: 'wrong', stopOnEntry: false });
  assert.deepEqual([stop.reason, stop.description], ['exception', 'Paused on a failed test']);
  assert.match((await client.ask('exceptionInfo', { threadId: 1 })).description, /^wanted 13, got 12: /);
  assert.deepEqual([await client.step(), (await client.frames())[0].line], [3, client.lineOf('check total = 13')]);
  const { rows } = await client.ask('revasm/timeline', { terms: ['total'] });
  assert.deepEqual(rows[0].values, ['0', '1', '2', '12']);
  await client.move('stepBack');
  assert.deepEqual(await client.shown('Inputs and externals'), ['n = 9', 'e = 10']);
  assert.equal((await client.move('continue')).reason, 'exception');
  assert.equal((await client.move('continue')).description, 'Terminal after 9 steps');
});

test('breakpoints are hit in the steps that the test takes', async (t) => {
  const client = await debug(t, SUMS, { test: 'wrong' });
  await client.breakAt('k := k + 1');
  assert.deepEqual(await client.stops('continue', 3), [0, 1, 2]);
  assert.equal((await client.move('continue')).reason, 'exception');
});

test('after a new answer the test\'s end is no stop', async (t) => {
  const client = await debug(t, SUMS, { test: 'wrong' });
  await client.move('evaluate', { expression: ':answer e = 2', context: 'repl' });
  assert.equal((await client.move('continue')).reason, 'terminal');
});

test('a test that passes stops at its end, and a failed step at its rule', async (t) => {
  const passing = await debug(t, SUMS, { test: 'right' });
  assert.equal((await passing.move('continue')).description, 'The test passed after 2 steps');
  const failing = await debug(t, SUMS, { test: 'asserts' });
  assert.deepEqual(await failing.reach('continue'), [0, failing.lineOf('assert e')]);
});

test('without debugging, a test gives its result as the exit status', async (t) => {
  for (const [name, output, exitCode] of [['right', /passed after 2 steps/, 0], ['wrong', /wanted 13, got 12/, 1]]) {
    const client = new Debugger(t, SUMS);
    await client.launch({ program: client.program, test: name, noDebug: true });
    await Promise.all([client.waitForEvent('terminated'), client.configurationDoneRequest()]);
    assert.match(client.output(), output);
    assert.deepEqual(client.events('exited'), [{ exitCode }]);
  }
});

test('a launch refuses a test that is not there, and inputs beside a test', async (t) => {
  const client = new Debugger(t, SUMS);
  await assert.rejects(client.launch({ program: client.program, test: 'other' }), /no test named "other"/);
  await assert.rejects(client.launchRequest({ program: client.program, test: 'right', set: { n: 1 } }), /takes no `set`/);
});

test('a run is written as a test that passes, with the answers that last held', async (t) => {
  const machine = SUMS.slice(0, SUMS.indexOf('test'));
  const client = await debug(t, machine, { set: { n: '3', e: '1' } });
  await client.move('continue');
  await client.move('revasm/goto', { step: 1 });
  await client.move('evaluate', { expression: ':answer e = 7', context: 'repl' });
  await client.move('next');
  const { text } = await client.ask('revasm/writeTest', { name: 'mine' });
  assert.equal(text, 'test "mine"\n  set n = 3\n  set e = 1\n  step\n  set e = 7\n  step\n  check k = 2\n  check total = 8\nend\n');
  assert.equal(await client.console(':test mine'), text);
  client.save(machine + text);
  assert.match(execFileSync(binary, ['test', client.program], { encoding: 'utf8' }), /1 passed/);
});

test('a replay opens at its fault, with the whole run behind it', async (t) => {
  const client = new Debugger(t, `external e: Nat
dynamic total: Nat
invariant total < 900
program
  choose a in 1..1000 do total := total + a + e end
end
`);
  const decisions = (name, values) => values.map((value, index) => ({ step: index + 1, name, value }));
  const replay = { steps: 2, picks: decisions('a', ['400', '493']), answers: decisions('e', ['0', '7']) };
  const stop = await client.begin({ replay, stopOnEntry: false });
  assert.deepEqual([stop.description, await client.step()], ['Paused on a broken invariant', 2]);
  assert.match((await client.ask('exceptionInfo', { threadId: 1 })).description, /`total` is 900/);
  const { text } = await client.ask('revasm/writeTest', { name: 'again' });
  assert.match(text, /set e = 0\n {2}pick a = 400\n {2}step\n {2}set e = 7\n {2}pick a = 493\n {2}step\n/);
});
