import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Overview, POINTS } from '../../src/timeline/overview.ts';

/** An overview of a run in which the term "n" is n times the step, and how many steps it has made the adapter walk. */
function fixture() {
  const run = { walked: 0, offset: 0 };
  run.overview = new Overview(async ({ terms, from, to, maxPoints }) => {
    run.walked += to - from + 1;
    const length = Math.min(maxPoints, to - from + 1);
    const steps = Array.from(
      { length },
      (_, i) => from + Math.round((i * (to - from)) / Math.max(1, length - 1)),
    );
    return {
      steps,
      rows: terms.map((term) => ({ numbers: steps.map((step) => Number(term) * step + run.offset) })),
    };
  });
  return run;
}

test('stepping on from a long run walks only the new steps', async () => {
  const run = fixture();
  for (let last = 1_000_000; last <= 1_002_000; last++) {
    const { steps, series } = await run.overview.update(['2'], last);
    assert.deepEqual([steps[0], steps.at(-1), series[0].numbers.at(-1)], [0, last, 2 * last]);
    assert.ok(steps.length >= POINTS && steps.length <= 2 * POINTS, `${steps.length} points`);
  }
  assert.equal(run.walked, 1_002_001);
});

test('a short run keeps every step', async () => {
  const { overview } = fixture();
  await overview.update(['1'], 2);
  assert.deepEqual((await overview.update(['1'], 7)).steps, [0, 1, 2, 3, 4, 5, 6, 7]);
});

test('dropping a term is free, and adding one samples again', async () => {
  const run = fixture();
  await run.overview.update(['1', '2'], 2);
  assert.deepEqual((await run.overview.update(['2'], 2)).series, [{ term: '2', numbers: [0, 2, 4] }]);
  assert.equal(run.walked, 3);
  assert.deepEqual((await run.overview.update(['3', '2'], 2)).series[0].numbers, [0, 3, 6]);
});

test('a future that may have changed is sampled again', async () => {
  const run = fixture();
  await run.overview.update(['1'], 4);
  run.overview.forgetFrom(2);
  run.offset = 10;
  assert.deepEqual((await run.overview.update(['1'], 3)).series[0].numbers, [0, 1, 12, 13]);
});
