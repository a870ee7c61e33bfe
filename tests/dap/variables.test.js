import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug, example, lines } from './client.js';

test('the scopes of a state', async (t) => {
  const client = await debug(t, example('sort'));
  await client.move('revasm/goto', { step: 3 });
  const { scopes } = await client.ask('scopes', { frameId: 1 });
  assert.deepEqual(scopes.map(({ name, expensive }) => [name, expensive]), [
    ['State', false], ['Updates', false], ['Inputs and externals', false], ['Bookkeeping', true],
  ]);
  const state = await client.children(scopes[0]);
  assert.deepEqual(lines(state), [
    'k = 3', 'l = 0', 'f = {0 ↦ 3, 1 ↦ 6, 2 ↦ 0, else nil}', 'g = {0 ↦ 1, 3 ↦ 1, 6 ↦ 1, else 0}',
  ]);
  assert.deepEqual([state[0].type, state[0].evaluateName], ['Nat', 'k']);
  assert.deepEqual(lines(await client.children(state[3])), ['g(0) = 1', 'g(3) = 1', 'g(6) = 1']);
  assert.deepEqual(await client.shown('Updates'), ['k = 4', 'f(0) = 0', 'l = 1']);
  assert.deepEqual(await client.shown('Inputs and externals'), ['n = 7', 'm = 3']);
});

test('the bookkeeping fills going forwards, empties going back, and can be evaluated', async (t) => {
  const client = await debug(t, 'dynamic x = "a"\nancillary mine: Nat\nprogram\n  x := "b" || mine := 5\nend');
  const initial = await client.shown('Bookkeeping');
  assert.deepEqual([await client.shown('State'), initial[0]], [['x = "a"'], 'mine = 0']);
  await client.move('next');
  const records = await client.children(await client.scope('Bookkeeping'));
  const [record] = await client.children(records.find(({ value }) => value.includes('"a"')));
  assert.equal(await client.value(record.evaluateName), '"a"');
  await client.move('stepBack');
  assert.deepEqual(await client.shown('Bookkeeping'), initial);
});

test('sets and lists expand to their elements', async (t) => {
  const client = await debug(t, 'dynamic x = [{3, 1}, 1448/1024, {}]\nprogram skip end');
  const [x] = await client.children(await client.scope('State'));
  const elements = await client.children(x);
  assert.deepEqual(lines(elements), ['[0] = {1, 3}', '[1] = 181/128', '[2] = {}']);
  assert.deepEqual(elements.map((it) => it.variablesReference > 0), [true, false, false]);
  assert.deepEqual(lines(await client.children(elements[0])), ['[0] = 1', '[1] = 3']);
});

const LARGE = `dynamic f(i)
dynamic s = 1..1200
init
  forall i in 1..1200 do f(i) := -i end
end
program
  forall i in 1..1200 do f(i) := i end
end`;

test('large containers are paged', async (t) => {
  const client = await debug(t, LARGE);
  const [f, s] = await client.children(await client.scope('State'));
  assert.ok(f.value.length < 200 && s.value.length < 600 && s.value.endsWith('…'));
  for (const [parent, last] of [[f, 'f(1200) = -1200'], [s, '[1199] = 1200'], [await client.scope('Updates'), 'f(1200) = 1200']]) {
    assert.equal(parent.indexedVariables, 1200);
    assert.deepEqual(await client.children(parent, { filter: 'named' }), []);
    assert.deepEqual(lines(await client.children(parent, { filter: 'indexed', start: 1199, count: 100 })), [last]);
    assert.deepEqual(await client.children(parent, { start: 5000, count: 1 }), []);
  }
});

test('for a client that does not page, they are cut short with a note that leads to the rest', async (t) => {
  const client = await debug(t, LARGE);
  let [parent] = await client.children(await client.scope('State'));
  for (const [first, last] of [['f(1) = -1', '… = 700 more'], ['f(501) = -501', '… = 200 more'], ['f(1001) = -1001', 'f(1200) = -1200']]) {
    const rows = await client.children(parent);
    assert.deepEqual([lines(rows)[0], lines(rows).at(-1)], [first, last]);
    parent = rows.at(-1);
  }
});

test('references expire when the machine moves', async (t) => {
  const client = await debug(t, example('sort'));
  const old = await client.scope('State');
  await client.move('next');
  await client.scope('State');
  await assert.rejects(client.children(old), /earlier stop/);
});
