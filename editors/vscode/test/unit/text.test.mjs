import assert from 'node:assert/strict';
import { test } from 'node:test';
import { abridge, plain } from '../../src/messages.ts';
import { describeRun } from '../../src/report.ts';
import { formatNumber, linearScale } from '../../webview/scale.ts';

test("users' text makes no link or icon, and looks the same", () => {
  const text = '"[a](command:b) $(zap)" f(1)';
  assert.doesNotMatch(plain(text), /\]\(|\$\(/);
  assert.equal(plain(text).replaceAll('\u200b', ''), text);
});

test('abridging splits no character', () => {
  assert.equal(abridge('😀😀\n  😀😀', 4), '😀😀 …');
});

test('a report approximates long fractions, even those past the range of a float', () => {
  const huge = `-3${'0'.repeat(400)}1/2${'0'.repeat(400)}`;
  const state = { a: '1/2', b: '181/128', c: huge, d: '"1/30"' };
  assert.deepEqual(
    describeRun('m.rasm', { n: '3' }, { status: 'terminal', steps: 1234, state }).split('\n'),
    [
      '// m.rasm with n = 3',
      'a = 1/2',
      'b = 181/128  // ≈ 1.41406',
      `c = ${huge}  // ≈ -15`,
      'd = "1/30"',
      '// terminal after 1,234 steps',
      '',
    ],
  );
});

test('a report abridges a large state, and ends with the failure', () => {
  const state = Object.fromEntries(Array.from({ length: 1002 }, (_, i) => [`f(${i})`, '1']));
  const report = describeRun(
    'm.rasm',
    {},
    { status: 'failed', steps: 1, state, error: { message: 'a clash' } },
  );
  assert.ok(report.endsWith('f(999) = 1\n// and 2 more locations\n// failed after 1 step: a clash\n'));
});

test('ticks are round, and whole for steps', () => {
  assert.deepEqual(linearScale([0, 2], [0, 100], 5).ticks, [0, 0.5, 1, 1.5, 2]);
  assert.deepEqual(linearScale([0, 2], [0, 100], 10, 1).ticks, [0, 1, 2]);
  assert.deepEqual(linearScale([-0.5, 1], [0, 100], 2).ticks.map(formatNumber), ['0', '1']);
});

test('a scale copes with a constant and with the largest numbers', () => {
  assert.equal(linearScale([3, 3], [0, 100], 5).at(3), 50);
  assert.equal(linearScale([-1.7e308, 1.7e308], [0, 100], 5).at(0), 50);
});

test('numbers are short, and steps exact', () => {
  const shown = [Math.SQRT2, 47_176_870, 1e-7, -1.5e30, 1.234e20].map(formatNumber);
  assert.deepEqual(shown, ['1.41421', '47,176,870', '1e-7', '-1.5e30', '1.234e20']);
});
