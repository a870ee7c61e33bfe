import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug, example } from './client.js';
import { COUNTER, NESTED } from './programs.js';

test('who last wrote this? From a variable to the assignment', async (t) => {
  const client = await debug(t, example('sort'));
  await client.move('continue');
  const f = (await client.children(await client.scope('State'))).find(({ name }) => name === 'f');
  const info = await client.ask('dataBreakpointInfo', { variablesReference: f.variablesReference, name: 'f(1)' });
  assert.deepEqual(info, { dataId: 'f(1)', description: 'f(1)', accessTypes: ['write'], canPersist: true });
  const [{ id, verified }] = (await client.ask('setDataBreakpoints', { breakpoints: [info] })).breakpoints;
  assert.equal(verified, true);

  const line = client.lineOf('f(l) := k - m');
  const back = await client.move('reverseContinue');
  assert.deepEqual([back.reason, back.hitBreakpointIds], ['data breakpoint', [id]]);
  assert.equal(back.description, `Step 7 changes f(1) from 6 to 3, at line ${line}`);
  assert.deepEqual([await client.value('[k, f(1)]'), (await client.frames())[0].line], ['[6, 6]', line]);

  assert.equal((await client.move('continue')).description, `Step 7 changed f(1) from 6 to 3, at line ${line}`);
  assert.equal(await client.value('[k, f(1)]'), '[7, 3]');
});

test('a whole function is watched, and an update that changes nothing does not stop', async (t) => {
  const client = await debug(t, 'dynamic k: Nat\ndynamic f(i)\nprogram\n  if k < 6 then k := k + 1 || f(k div 3) := 1 end\nend');
  await client.watch('f');
  assert.deepEqual(await client.stops('continue', 3), [1, 4, 6]);
  assert.deepEqual(await client.stops('reverseContinue', 2), [3, 0]);
});

test('a data breakpoint takes a condition and a hit count', async (t) => {
  const client = await debug(t, COUNTER);
  await client.watch('x', { condition: 'x mod 2 = 0', hitCondition: '>= 2' });
  assert.deepEqual(await client.stops('continue', 2), [4, 6]);
  assert.deepEqual(await client.stops('reverseContinue', 1), [4]);
});

test('a data stop does not hide a line breakpoint of the same state', async (t) => {
  const client = await debug(t, NESTED);
  await client.watch('k');
  await client.breakAt('f(i) := v');
  for (const place of [[0, 4], [1, 14], [1, 4], [2, 14]]) assert.deepEqual(await client.reach('continue'), place);
  for (const place of [[1, 18], [1, 4], [0, 18]]) assert.deepEqual(await client.reach('reverseContinue'), place);
});

test('what is not in the state cannot be watched', async (t) => {
  const client = await debug(t, example('sort'));
  for (const name of ['n', 'k + 1', 'nowhere']) {
    const info = await client.ask('dataBreakpointInfo', { name });
    assert.equal(info.dataId, null);
    assert.ok(info.description.includes(`\`${name}\``), info.description);
  }
  const [stale] = (await client.ask('setDataBreakpoints', { breakpoints: [{ dataId: 'gone(1)' }] })).breakpoints;
  assert.equal(stale.verified, false);
});

test(':watch is a data breakpoint for clients that have none', async (t) => {
  const client = await debug(t, example('sort'));
  assert.equal(await client.console(':watch f(k + 2)'), 'watching f(2)');
  assert.equal(await client.console(':watch g'), 'watching f(2), g');
  assert.equal(await client.console(':unwatch g'), 'watching f(2)');
  await assert.rejects(client.console(':unwatch g'), /not being watched/);
  await client.ask('setDataBreakpoints', { breakpoints: [] });
  assert.equal((await client.move('continue')).reason, 'data breakpoint');
  assert.equal(await client.step(), 10);
  assert.equal(await client.console(':unwatch'), 'watching nothing');
  assert.deepEqual(await client.stops('reverseContinue', 1), [0]);
});
