import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Debugger, debug } from './client.js';
import { COUNTER } from './programs.js';

const failingAtTwo = (rule) => `dynamic x: Nat
dynamic y: Nat
rule Fail(v)
  let w = v + 1 do
    ${rule}
  end
end
program
  x := x + 1
  if x = 2 then Fail(5) end
end`;

for (const [code, rule, message] of [
  ['clash', 'x := w', /`x` is given two values in one step: 3 and 6/],
  ['assert', 'assert w < 0', /`w < 0` is false/],
  ['type', 'y := -w', /`y` is declared `Nat`/],
  ['limit', 'y := 9^9^9^w', /larger than the limit/],
]) {
  test(`a failed step (${code}) is an exception at its line, and can be left backwards`, async (t) => {
    const client = await debug(t, failingAtTwo(rule));
    for (const command of ['continue', 'next']) {
      const stop = await client.move(command);
      assert.equal(stop.reason, 'exception');
      assert.match(stop.text, message);
      const frames = (await client.frames()).map(({ name, line }) => `${line}: ${name}`);
      const other = code === 'clash' ? ['9: also sets x to 3'] : [];
      assert.deepEqual(frames, ['5: Fail(5)', '10: step 2 · green light on', ...other]);
      assert.deepEqual(await client.shown('Locals'), ['v = 5', 'w = 6']);
    }
    const info = await client.ask('exceptionInfo', { threadId: 1 });
    assert.equal(info.exceptionId, code);
    assert.match(info.description, message);
    assert.match((await client.shown('Updates'))[0], /^\(fails\) = /);
    assert.deepEqual(await client.reach('stepBack'), [1, 8]);
    await assert.rejects(client.ask('exceptionInfo', { threadId: 1 }), /not stopped on an exception/);
  });
}

test('a clash within a forall shows both bindings', async (t) => {
  const client = await debug(t, 'dynamic f(i)\nprogram\n  forall i in 1..5 do f(i mod 3) := i end\nend');
  await client.move('next');
  assert.deepEqual([await client.shown('Locals', 1), await client.shown('Locals', 2)], [['i = 4'], ['i = 1']]);
});

test('a breakpoint on a rule that fails stops first, and only once', async (t) => {
  const client = await debug(t, failingAtTwo('y := -w'));
  await client.breakAt('y := -w');
  for (const reason of ['breakpoint', 'exception', 'exception']) assert.equal((await client.move('continue')).reason, reason);
});

test('a broken invariant stops in the state that breaks it, and the run can go on', async (t) => {
  const client = await debug(t, `${COUNTER}invariant odd: x != 4`);
  assert.match((await client.move('continue')).text, /the invariant `odd` is broken/);
  assert.deepEqual([await client.value('x'), (await client.frames())[0].line], ['4', 7]);
  assert.deepEqual(await client.stops('stepBack', 1), [3]);
  assert.equal((await client.move('next')).reason, 'exception');
  assert.deepEqual(await client.stops('continue', 1), [10]);
  await client.move('reverseContinue');
  assert.deepEqual(await client.reach('revasm/goto', { step: 8 }), [8, 2]);
});

test('the filter turns invariants off and on', async (t) => {
  const client = await debug(t, `${COUNTER}invariant x != 4`);
  await client.setExceptionBreakpointsRequest({ filters: [] });
  assert.deepEqual(await client.stops('continue', 1), [10]);
  await client.move('reverseContinue');
  await client.setExceptionBreakpointsRequest({ filters: ['invariant'] });
  assert.deepEqual(await client.stops('continue', 1), [4]);
});

test('a fault in init or in state 0 is an exception too', async (t) => {
  for (const [extra, name, line] of [
    ['init\n  assert x > 0\nend', 'init', 8],
    ['invariant x > 0', 'step 0 · green light on', 7],
  ]) {
    const client = new Debugger(t, COUNTER + extra);
    assert.equal((await client.begin()).reason, 'exception');
    assert.deepEqual((await client.frames()).map((it) => [it.name, it.line]), [[name, line]]);
    await client.move('stepBack');
    assert.deepEqual(await client.shown('State'), ['x = 0']);
  }
});
