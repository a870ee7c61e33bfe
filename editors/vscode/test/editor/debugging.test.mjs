import assert from 'node:assert/strict';
import fs from 'node:fs';
import { code, scenario } from './suite.mjs';

scenario(
  'F5 asks for an input and stops at a breakpoint; Step Back and Reverse, by key and by palette',
  async () => {
    await code.run('workbench.view.debug');
    await code.open('sum.rasm', 'assert');
    await code.press('F9');
    await code.see('.codicon-debug-breakpoint');
    await code.press('F5');
    await code.answer('Input n', '10');
    await code.variable('total', 6);
    await code.press('Shift+F10');
    await code.variable('total', 3);
    await code.palette('revasm: Step Back');
    await code.variable('total', 1);
    await code.debugButton('Continue');
    await code.variable('total', 6);
    await code.debugButton('Continue');
    await code.variable('total', 55);
    await code.press('Control+Shift+F10');
    await code.variable('total', 6);
    await code.palette('revasm: Reverse Continue');
    await code.variable('total', 0);
  },
);

scenario('an external is asked for at each step, until the answer fits', async () => {
  await code.debug('ask.rasm');
  await code.answer('External reading', '"five"');
  await code.see('.quick-input-message', /Nat.*five/);
  await code.answer('External reading', '5');
  await code.variable('total', 5);
  await code.answer('External reading', '7');
  await code.variable('total', 12);
});

scenario('an external of an enum or Boolean type offers its values', async () => {
  await code.debug('light.rasm');
  await code.row('Red').waitFor();
  await code.typeAndChoose('Green');
  await code.variable('shown', 'Green');
  await code.row('false').waitFor();
  await code.typeAndChoose('true');
  await code.variable('presses', 1);
});

/** Debugs a copy of ask.rasm to its end, with the answers 5 and 7. */
async function answerTwice(name) {
  fs.cpSync(code.path('ask.rasm'), code.path(name));
  await code.debug(name);
  await code.answer('External reading', '5');
  await code.variable('total', 5);
  await code.answer('External reading', '7');
  await code.variable('total', 12);
}

scenario('after an edit the arrow stays true, and a restart returns with the same answers', async () => {
  await answerTwice('edited.rasm');
  await code.open('edited.rasm', 'dynamic k');
  await code.page.keyboard.insertText('// one\n// two\n');
  await code.notification('edited.rasm has changed');
  await code.open('edited.rasm', 'k := k + 1');
  await code.press('F9');
  await code.see('.codicon-debug-breakpoint, .codicon-debug-breakpoint-unverified');
  await code.press('Control+Shift+F10');
  await code.variable('total', 5);
  await code.arrowAt('k := k + 1');

  await code.open('edited.rasm', 'reading\n  end');
  await code.page.keyboard.insertText('10 * ');
  await code.line('10 * reading');
  await code.press('F11');
  await code.see('.tab.active', 'edited (as launched).rasm');
  await code.arrowAt('total := total + reading');

  await code.debugButton('Restart at This Step');
  await code.variable('total', 50);
  await code.see('.tab.active', 'edited.rasm');
  await code.gone('.debug-toolbar [aria-label^="Restart at This Step"]');
  await code.press('F10');
  await code.variable('total', 120);
});

scenario('a run is saved as a test, which passes', async () => {
  await answerTwice('saved.rasm');
  await code.debugButton('Save This Run as a Test');
  await code.answer('Save This Run as a Test', 'five, then "seven"');
  await code.line('check total = 12');
  assert.equal(
    (await code.text()).slice(code.read('ask.rasm').length),
    `
test "five, then \\"seven\\""
  set reading = 5
  step
  set reading = 7
  run
  check k = 2
  check total = 12
end
`,
  );
  await code.command('test');
  await code.see('.editor-instance .codicon-testing-passed-icon');
  assert.equal(await code.page.locator('.notification-list-item').count(), 0);
});

scenario('a failing test is debugged from its failed check, backwards', async () => {
  await code.run('workbench.view.debug');
  await code.open('sum.rasm', 'check total = 7');
  await code.see('.editor-instance .testing-run-glyph');
  await code.palette('Test: Debug Test at Cursor');
  await code.see('.exception-widget', /wanted 7, got 6/);
  await code.arrowAt('total = 7');
  await code.variable('total', 6);
  await code.press('Shift+F10');
  await code.variable('total', 3);
});

scenario('without debugging, the result shows in the Debug Console', async () => {
  await code.open('bisection.rasm');
  await code.run('workbench.action.debug.run');
  await code.see('.repl .monaco-list-row', 'c = 181/128');
  await code.gone('.debug-toolbar');
});

scenario('a file with errors does not launch, and the message says why', async () => {
  await code.debug('typo.rasm');
  await code.see('.monaco-dialog-box', 'countr');
  await code.click('.monaco-dialog-box .monaco-button', 'Cancel');
});
