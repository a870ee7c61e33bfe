import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LatestOnly } from '../../src/timeline/latest.ts';
import { plotRange } from '../../src/timeline/model.ts';

test('the plot covers a run of up to two million steps, wherever the debugger is', () => {
  for (const current of [0, 999_999, 1_999_999])
    assert.deepEqual(plotRange(current, 1_999_999), { from: 0, to: 1_999_999 });
});

test('in a longer run, the plot is bounded and a step does not shift it', () => {
  for (const current of [47_176_869, 47_176_870])
    assert.deepEqual(plotRange(current, 1e9), { from: 46e6, to: 49e6 });
});

test('of the moves made during a slow one only the last is done, even if the slow one fails', async () => {
  const log = [];
  const moves = new LatestOnly((error) => log.push(error));
  await new Promise((resolve) => {
    moves.run(() => Promise.reject('failed'));
    moves.run(async () => log.push('overtaken'));
    moves.run(async () => resolve(log.push('last')));
  });
  assert.deepEqual(log, ['failed', 'last']);
});
