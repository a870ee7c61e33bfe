import assert from 'node:assert/strict';
import { code, scenario } from './suite.mjs';
import { eventually } from './workbench.mjs';

const lens = (title) => code.click('.codelens-decoration a', title);
const inGraph = (selector, hasText) =>
  code.page
    .frameLocator('iframe.webview:not([src*="purpose=webviewView"])')
    .frameLocator('#active-frame')
    .locator(selector, { hasText });

scenario('Explore gives a verdict, and its counterexample can be debugged and kept', async () => {
  await code.run('workbench.view.debug');
  await code.open('claims.rasm');
  await lens('Explore');
  await code.notification('violated after 2 steps');
  await code.see('.view-line', /invariant.small.*✗.broken.after.2.steps/);
  await lens('Debug this counterexample');
  await code.variable('x', '5');
  await code.debugButton('Step Back');
  await code.variable('x', '2');
  await code.debugButton('Stop');
  await lens('Add as a test');
  await eventually(async () => assert.match(await code.text(), /test "counterexample"\n {2}pick a = 2\n/));
});

scenario('the state graph marks the faulty run, and a click debugs the way to a state', async () => {
  await code.run('workbench.view.debug');
  await code.open('claims.rasm');
  await code.palette('revasm: Show State Graph');
  await inGraph('.state.faulty', 'x = 5').waitFor();
  assert.equal(await inGraph('.edge.marked').count(), 2);
  assert.equal(await inGraph('.state.first text').last().textContent(), 'note = "<b>[a](command:b)</b>"');
  assert.equal(await inGraph('b').count(), 0);
  for (const x of ['4', '3']) {
    await inGraph('.state', `x = ${x}`).click();
    await code.variable('x', x);
  }
});

scenario('a long search shows its progress, and Cancel keeps what is known', async () => {
  await code.open('forever.rasm');
  await code.command('explore');
  await code.notification(/states, depth [1-9]/);
  await code.click('.notification-list-item .monaco-button', 'Cancel');
  await code.notification('interrupted: nothing is wrong within');
});
