import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug, example } from './client.js';
import { COUNTER, ENDLESS } from './programs.js';

test('chosen terms over a range, with the position as it was', async (t) => {
  const client = await debug(t, COUNTER);
  await client.move('revasm/goto', { step: 8 });
  await client.breakAt({ at: 'x := x + 1', hitCondition: '<= 2' });
  await client.move('reverseContinue');
  const state = await client.scope('State');
  const timeline = await client.ask('revasm/timeline', { terms: ['x div 2 / 2', 'str(x > 7)', 'y'], from: 4, to: 99 });
  assert.deepEqual([timeline.current, timeline.last, timeline.steps], [7, 8, [4, 5, 6, 7, 8]]);
  assert.deepEqual(timeline.rows[0], {
    term: 'x div 2 / 2',
    values: ['1', '1', '3/2', '3/2', '2'],
    numbers: [1, 1, 1.5, 1.5, 2],
    changed: [true, false, true, false, true],
  });
  assert.deepEqual([timeline.rows[1].values.at(-1), timeline.rows[1].numbers[0]], ['"true"', null]);
  assert.match(timeline.rows[2].error, /`y`/);
  assert.equal(timeline.rows[2].values.length, 5);

  assert.equal((await client.children(state))[0].value, '7');
  assert.equal((await client.frames())[0].line, 4);
  assert.deepEqual(await client.stops('reverseContinue', 2), [6, 0]);
  await assert.rejects(client.ask('revasm/timeline', { from: 2, to: 1 }), /after `to`/);
});

test('without terms: the variables and the first locations, which stay when going back', async (t) => {
  const client = await debug(t, example('sort'));
  const terms = async () => (await client.ask('revasm/timeline')).rows.map(({ term }) => term);
  assert.deepEqual(await terms(), ['k', 'l', 'f(0)', 'f(1)', 'f(2)']);
  for (const command of ['continue', 'reverseContinue']) {
    await client.move(command);
    assert.deepEqual(await terms(), ['k', 'l', 'f(0)', 'f(1)', 'f(2)', 'g(0)', 'g(3)', 'g(6)']);
  }
});

test('a long range is sampled evenly', async (t) => {
  const client = await debug(t, ENDLESS);
  await client.move('revasm/goto', { step: 100_123 });
  const { steps, rows } = await client.ask('revasm/timeline', { terms: ['n'], maxPoints: 7 });
  assert.deepEqual(steps, [0, 20_000, 40_000, 60_000, 80_000, 100_000, 100_123]);
  assert.deepEqual(rows[0].numbers, steps);
  assert.equal(await client.value('n'), '100123');
});

test('an endless term costs its own row only', async (t) => {
  const client = await debug(t, COUNTER);
  await client.move('continue');
  const { rows } = await client.ask('revasm/timeline', { terms: ['forall i in 1..10^15 holds i > x - 99', 'x'] });
  assert.match(rows[0].error, /limit of 3 seconds/);
  assert.equal(rows[1].values.join(), '0,1,2,3,4,5,6,7,8,9,10');
});
