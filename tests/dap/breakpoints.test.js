import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { Debugger, debug, example } from './client.js';
import { COUNTER, ENDLESS, NESTED } from './programs.js';

test('a line breakpoint stops in the state from which its rule fires, both ways', async (t) => {
  const client = await debug(t, example('sort'));
  const [{ id, line }] = await client.breakAt('f(l) := k - m');
  const stop = await client.move('continue');
  assert.deepEqual([stop.reason, stop.hitBreakpointIds], ['breakpoint', [id]]);
  assert.deepEqual([await client.value('k'), (await client.frames())[0].line], ['3', line]);
  assert.deepEqual(await client.stops('continue', 3), [6, 9, 10]);
  assert.deepEqual(await client.stops('reverseContinue', 4), [9, 6, 3, 0]);
  await client.breakAt();
  assert.deepEqual(await client.stops('continue', 1), [10]);
});

test('state 0 is not missed, in either direction', async (t) => {
  const client = await debug(t, COUNTER);
  await client.breakAt({ at: 'x := x + 1', condition: 'x = 0' });
  assert.deepEqual(await client.reach('continue'), [0, 4]);
  assert.deepEqual(await client.reach('continue'), [10, 2]);
  assert.deepEqual(await client.reach('reverseContinue'), [0, 4]);
  assert.deepEqual(await client.reach('reverseContinue'), [0, 2]);
  assert.deepEqual(await client.reach('continue'), [0, 4]);
});

test('each breakpoint of a step stops once, in the order of firing', async (t) => {
  const client = await debug(t, NESTED);
  await client.breakAt('k := k + 1', 'f(i) := v');
  for (const place of [[0, 4], [0, 18], [1, 4], [1, 18]]) assert.deepEqual(await client.reach('continue'), place);
  for (const place of [[1, 4], [0, 18], [0, 4]]) assert.deepEqual(await client.reach('reverseContinue'), place);
});

test('a breakpoint on an arm stops when that arm is taken', async (t) => {
  const client = await debug(t, example('sort'));
  await client.breakAt('elseif g(k - m)');
  assert.deepEqual(await client.stops('continue', 4), [3, 6, 9, 10]);
});

test('a condition sees the bound names, and picks the binding', async (t) => {
  const client = await debug(t, NESTED);
  await client.breakAt({ at: 'f(i) := v', condition: 'i = 2 and k > 0' });
  await client.move('continue');
  assert.deepEqual(await client.shown('Locals'), ['i = 2', 'v = 12']);
  assert.deepEqual(await client.stops('continue', 2), [2, 3]);
  assert.deepEqual(await client.stops('reverseContinue', 3), [2, 1, 0]);
});

test('a condition inside seq sees the updates before it', async (t) => {
  const client = await debug(t, 'dynamic x: Nat\nprogram\n  if x < 9 then seq\n    x := x + 1\n    x := x + 2\n  end end\nend');
  await client.breakAt({ at: 'x + 2', condition: 'x = 4' });
  assert.deepEqual(await client.reach('continue'), [1, 5]);
});

test('hit counts count either way, and outlast the setting of another breakpoint', async (t) => {
  const client = await debug(t, COUNTER);
  const third = { at: 'x := x + 1', hitCondition: '% 3' };
  await client.breakAt({ ...third, hitCondition: '4' });
  assert.deepEqual(await client.stops('continue', 2), [3, 10]);
  await client.breakAt(third);
  assert.deepEqual(await client.stops('reverseContinue', 1), [7]);
  await client.breakAt(third, { at: 'if x', condition: 'x = 5' });
  assert.deepEqual(await client.stops('reverseContinue', 3), [5, 4, 1]);
});

test('a log point prints for each binding and does not stop, both ways', async (t) => {
  const client = await debug(t, NESTED);
  await client.breakAt({ at: 'f(i) := v', condition: 'k != 1', logMessage: '\\{{k}\\}: {{i, v + 1}}' });
  assert.deepEqual(await client.stops('continue', 1), [3]);
  assert.deepEqual(await client.stops('reverseContinue', 1), [0]);
  const [first, last] = ['{0}: {1, 2}\n{0}: {2, 3}\n', '{2}: {1, 22}\n{2}: {2, 23}\n'];
  assert.equal(client.output(), `${first}${last}Terminal after 3 steps\n${last}${first}`);
  assert.equal(client.events('output')[0].line, 4);
});

test('on a line of several rules: one stop, one message, and columns to tell them apart', async (t) => {
  const rules = '  if x < 2 then x := x + 1 || y := x else skip end';
  const client = await debug(t, `dynamic x: Nat\ndynamic y\nprogram\n${rules}\nend`);
  const locations = await client.ask('breakpointLocations', { source: { path: client.program }, line: 4 });
  const columns = ['if', 'x :=', 'y :=', 'else', 'skip'].map((text) => rules.indexOf(text) + 1);
  assert.deepEqual(locations.breakpoints, columns.map((column) => ({ line: 4, column })));

  await client.breakAt({ line: 4 });
  assert.deepEqual(await client.stops('continue', 3), [0, 1, 2]);
  await client.breakAt({ line: 4, logMessage: 'x = {x}' });
  await client.move('reverseContinue');
  assert.equal(client.output(), 'x = 1\nx = 0\n');
  const [inline] = await client.breakAt({ line: 4, column: columns[4] + 1 });
  assert.equal(inline.column, columns[4]);
  assert.deepEqual(await client.reach('continue'), [2, 4]);
});

test('a breakpoint moves to its rule, or says why it has none; replies keep their order', async (t) => {
  const client = await debug(t, `dynamic x: Nat
init
  x := 1
end
rule Spare
  x := 2
end
program
  // comment
  x := x +
    3
end
inverse
  x := 4
end`);
  const replies = await client.breakAt(
    '// comment', '    3', 'dynamic', 'x := 1', 'x := 2', 'x := 4', { line: 12 }, { line: 99 },
    { at: '    3', condition: 'y = 1' }, { at: '    3', condition: 'x' },
    { at: '    3', hitCondition: 'often' }, { at: '    3', logMessage: '{x' },
  );
  assert.deepEqual(replies.slice(0, 2).map((it) => [it.verified, it.line]), [[true, 10], [true, 10]]);
  const reasons = [
    /needs a rule/, /before state 0/, /never calls/, /generated inverse/, /no rule follows/, /no such line/,
    /in the condition: .*`y`/, /not relational/, /not a hit count/, /not closed/,
  ];
  for (const [index, reply] of replies.slice(2).entries()) {
    assert.equal(reply.verified, false);
    assert.match(reply.message, reasons[index]);
  }
});

test('breakpoints belong to their file, by whatever path', async (t) => {
  const client = await debug(t, COUNTER);
  const set = async (path) => (await client.ask('setBreakpoints', { source: { path }, breakpoints: [{ line: 4 }] })).breakpoints[0];
  symlinkSync(client.program, `${client.program}.link`);
  assert.equal((await set(`${client.program}.link`)).verified, true);
  assert.match((await set(`${client.program}.other`)).message, /being debugged is machine\.rasm/);
  assert.deepEqual(await client.reach('continue'), [0, 4]);
});

test('breakpoints may be set before the launch', async (t) => {
  const client = new Debugger(t, NESTED);
  await client.initializeRequest();
  assert.equal((await client.breakAt('k := k + 1'))[0].verified, true);
  const [pending] = (await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'Put' }] })).breakpoints;
  assert.equal(pending.verified, false);
  assert.equal((await client.begin({ stopOnEntry: false })).reason, 'function breakpoint');
  assert.deepEqual(client.events('breakpoint').map((it) => [it.breakpoint.id, it.breakpoint.verified]), [[pending.id, true]]);
});

test('a breakpoint may be set while the program runs', async (t) => {
  const client = await debug(t, ENDLESS);
  await client.continueRequest({ threadId: 1 });
  await Promise.all([client.waitForEvent('stopped'), client.breakAt({ at: 'n := n + 1', condition: 'x = 49' })]);
  assert.equal(await client.value('x'), '49');
});

test('a function breakpoint stops inside the named rule, both ways, even if that fires nothing', async (t) => {
  const client = await debug(t, NESTED);
  const set = async (...breakpoints) => (await client.ask('setFunctionBreakpoints', { breakpoints })).breakpoints;
  await set({ name: 'Put', condition: 'v > 11' });
  assert.equal((await client.move('continue')).reason, 'function breakpoint');
  assert.deepEqual((await client.frames()).map((it) => [it.name, it.line]).slice(0, 2), [['Put(2, 12)', 3], ['Fill(10)', 8]]);
  await set();
  await client.move('continue');
  const [, unknown] = await set({ name: 'Idle', hitCondition: '2' }, { name: 'k' });
  assert.match(unknown.message, /`k` is not a named rule/);
  assert.deepEqual(await client.reach('reverseContinue'), [1, 11]);
  assert.deepEqual(await client.shown('Locals'), ['why = 1']);
});

test('a breakpoint after more rules than a step lists still stops', async (t) => {
  const client = await debug(t, 'dynamic x\nprogram\n  forall i in 1..60000 do skip end\n  x := 1\nend');
  await client.breakAt('x := 1');
  assert.deepEqual(await client.reach('continue'), [0, 4]);
  assert.deepEqual(await client.reach('continue'), [1, 4]);
});

test('changing the breakpoints within a step neither repeats a message nor keeps a removed stop', async (t) => {
  const client = await debug(t, NESTED);
  const log = { at: 'k := k + 1', logMessage: 'at {k}', condition: 'k = 0' };
  await client.breakAt('f(i) := v', 'Idle(k)', log);
  assert.deepEqual(await client.reach('continue'), [0, 4]);
  await client.breakAt(log);
  assert.deepEqual(await client.reach('continue'), [3, 14]);
  assert.equal(client.output(), 'at 0\nTerminal after 3 steps\n');
});

test('a rule that a failure keeps from firing does not stop', async (t) => {
  const client = await debug(t, 'dynamic x\nprogram\n  assert x != nil\n  x := 1\nend');
  await client.breakAt('x := 1');
  assert.equal((await client.move('continue')).reason, 'exception');
});

test('breakpointLocations keeps to the columns that it is given', async (t) => {
  const client = await debug(t, 'dynamic a\ndynamic b\nprogram\n  a := 1 || b := 2\n  a := 1 || b := 2\nend');
  const found = async (range) => {
    const { breakpoints } = await client.ask('breakpointLocations', { source: { path: client.program }, line: 4, ...range });
    return breakpoints.map(({ line, column }) => `${line}:${column}`);
  };
  assert.deepEqual(await found({}), ['4:3', '4:13']);
  assert.deepEqual(await found({ column: 4 }), ['4:13']);
  assert.deepEqual(await found({ endColumn: 12 }), ['4:3']);
  assert.deepEqual(await found({ column: 13, endLine: 5, endColumn: 3 }), ['4:13', '5:3']);
});
