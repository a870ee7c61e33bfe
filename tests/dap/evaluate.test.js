import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug, example, lines } from './client.js';
import { COUNTER, NESTED } from './programs.js';

test('a term is given in canonical text, with an approximation after a long fraction', async (t) => {
  const client = await debug(t, example('bisection'));
  await client.move('continue');
  for (const context of ['watch', 'hover', 'repl']) {
    assert.equal(await client.value('c * c', 1, context), '32761/16384 ≈ 1.9996');
  }
  assert.equal(await client.value('c * c', 1, 'clipboard'), '32761/16384');
  assert.equal(await client.value('[F(2), "a\\"b", c != nil]'), '[2, "a\\"b", true]');
});

test('results expand, and so does the bare name of a function', async (t) => {
  const client = await debug(t, example('sort'));
  const expanded = async (expression) => lines(await client.children(await client.ask('evaluate', { expression, context: 'hover' })));
  assert.deepEqual(await expanded('{f(i) for i in 0..1}'), ['[0] = 3', '[1] = 6']);
  assert.deepEqual(await expanded('f'), ['f(0) = 3', 'f(1) = 6', 'f(2) = 0']);
});

test('a bad or endless term is an error, and changes nothing', async (t) => {
  const client = await debug(t, COUNTER);
  for (const [term, message] of [
    ['y + 1', /`y`/],
    ['x +', /expected/],
    ['x := 5', /:=/],
    ['9^9^9^9', /limit/],
    ['('.repeat(200_000), /limit|deep/],
    ['forall i in 1..10^15 holds i > 0', /longer than the limit of 3 seconds/],
  ]) {
    await assert.rejects(client.value(term), { message });
  }
  assert.deepEqual(await client.stops('next', 1), [1]);
});

test('completions: names in scope, and commands after a colon', async (t) => {
  const client = await debug(t, NESTED);
  const labels = async (text, column = text.length + 1) =>
    (await client.ask('completions', { text, column, frameId: 2 })).targets.map(({ label }) => label);
  await client.move('stepIn');
  assert.deepEqual(await labels('"😀" + ba'), ['base']);
  assert.deepEqual(await labels('fxyz', 2), ['f', 'floor', 'false']);
  assert.deepEqual(await labels(':a'), ['answer', 'always']);
  assert.deepEqual(await labels(':watch k', 99), ['k']);
});

test(':goto moves, and :help lists the commands', async (t) => {
  const client = await debug(t, COUNTER);
  for (const [expression, step] of [[':goto 6', 6], [':goto x - 2', 4], [':goto 1,000', 10]]) {
    assert.deepEqual(await client.reach('evaluate', { expression, context: 'repl' }), [step, 2]);
  }
  assert.match(await client.console(':help'), /^:goto N +moves to step N/);
  await assert.rejects(client.console(':goto -1'), /not the number of a step/);
  await assert.rejects(client.console(':goto'), /needs an argument/);
  await assert.rejects(client.console(':jump'), /no command `:jump`/);
  await assert.rejects(client.value(':goto 1', 1, 'watch'), /expected/);
});
