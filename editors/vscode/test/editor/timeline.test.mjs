import assert from 'node:assert/strict';
import { code, scenario } from './suite.mjs';
import { eventually } from './workbench.mjs';

const inTimeline = (selector, hasText) => code.timeline.locator(selector, { hasText });
const atStep = (step) => inTimeline(`th[aria-current="true"][data-step="${step}"]`).waitFor();
const rowOf = (term) => inTimeline(`tr:has(th span[title="${term}"])`);

scenario('the Timeline shows bisection closing in, and marks changes', async () => {
  await code.debug('bisection.rasm');
  await atStep(8);
  assert.deepEqual(await rowOf('b').locator('.changed').allTextContents(), ['3/2', '23/16', '91/64']);
  const heights = (term) =>
    inTimeline(`.series:has(title:text-is("${term}")) circle`).evaluateAll((dots) =>
      dots.map((dot) => dot.cy.baseVal.value),
    );
  await eventually(async () => {
    const [a, b] = [await heights('a'), await heights('b')];
    assert.equal(a.length, 9);
    assert.ok(a[8] > b[8] && a[8] - b[8] < (a[0] - b[0]) / 50, `${a} and ${b}`);
  });
});

scenario('a click, the slider and the keyboard move the debugger', async () => {
  await code.debug('bisection.rasm');
  await atStep(8);
  await rowOf('a').locator('[data-step="3"]').click();
  await code.variable('a', '5/4');
  await atStep(3);
  // Each stop takes the focus to the editor, and the next key must still reach the Timeline.
  for (const [key, step, a] of [
    ['ArrowRight', 4, '11/8'],
    ['Home', 0, '0'],
    ['ArrowRight', 1, '1'],
  ]) {
    await inTimeline('#table:focus').waitFor();
    await code.press(key);
    await code.variable('a', a);
    await atStep(step);
  }
  await inTimeline('#slider').press('End');
  await code.variable('c', '181/128');
  await atStep(8);
  await inTimeline('#plot').click({ position: { x: 2, y: 30 } });
  await code.variable('a', '0');
});

scenario('terms can be added to the Timeline, and removed', async () => {
  await code.debug('bisection.rasm');
  await atStep(8);
  for (const term of ['b - a', 'nonsense']) {
    await inTimeline('#term').fill(term);
    await inTimeline('#term').press('Enter');
    await rowOf(term).waitFor();
  }
  assert.deepEqual((await rowOf('b - a').locator('td').allTextContents()).slice(0, 4), [
    '2',
    '1',
    '1/2',
    '1/4',
  ]);
  assert.match(await rowOf('nonsense').locator('.error').textContent(), /nonsense/);
  const curve = inTimeline('.series', 'b - a');
  await curve.waitFor();
  await rowOf('b - a').getByRole('checkbox').click();
  await curve.waitFor({ state: 'detached' });
  await rowOf('nonsense').getByRole('button').click();
  await rowOf('nonsense').waitFor({ state: 'detached' });
});

scenario("the Timeline shows users' strings as text", async () => {
  await code.debug('markup.rasm');
  await atStep(1);
  assert.deepEqual(await rowOf('note').locator('td').allTextContents(), ['"<b>bold</b>"', '"<img src=x>"']);
  await inTimeline('th', 'seen("<i>")').waitFor();
  assert.equal(await inTimeline('b, i, img').count(), 0);
  const inlineScriptRan = await inTimeline('body').evaluate((body) => {
    const script = body.ownerDocument.createElement('script');
    script.text = 'document.body.dataset.ran = "yes"';
    body.append(script);
    return 'ran' in body.dataset;
  });
  assert.equal(inlineScriptRan, false);
});

scenario('a million steps make a small Timeline', async () => {
  await code.debug('million.rasm');
  await atStep(1_000_000);
  await inTimeline('#plot [aria-label="k over steps 0 to 1000000"]').waitFor();
  await inTimeline('#step').fill('990000');
  await inTimeline('#step').press('Enter');
  await code.variable('k', 990000);
  await atStep(990_000);
  assert.ok((await inTimeline('main *').count()) < 500);
});

scenario('the Timeline follows a run that is paused', async () => {
  await code.debug('forever.rasm');
  await inTimeline('#notice', 'Running').waitFor();
  await code.debugButton('Pause');
  const step = await inTimeline('th[aria-current="true"]:visible').getAttribute('data-step');
  await code.debugButton('Step Over');
  await atStep(Number(step) + 1);
});

scenario('the Timeline stays when the debugger stops, until the next run', async () => {
  await code.debug('bisection.rasm');
  await atStep(8);
  await inTimeline('.series circle').first().waitFor();
  await code.debugButton('Stop');
  await inTimeline('#ended').waitFor();
  assert.deepEqual(await rowOf('b').locator('.changed').allTextContents(), ['3/2', '23/16', '91/64']);
  assert.ok(await inTimeline('#plot svg').isVisible());
  await code.debug('markup.rasm');
  await atStep(1);
  await inTimeline('#ended').waitFor({ state: 'hidden' });
});
