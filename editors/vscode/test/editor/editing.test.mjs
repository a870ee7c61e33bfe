import assert from 'node:assert/strict';
import { eventually, suite } from './workbench.mjs';

const { code, scenario } = suite({
  settings: { 'revasm.run.maxSteps': 1e15, 'revasm.run.maxSeconds': 3600 },
});

/** MAX_RUNS in lsp/src/workers.rs. */
const SERVER_RUNS = 2;

const dimmedWords = () =>
  code.page
    .locator('.editor-instance .view-line > span > span')
    .evaluateAll((spans) =>
      spans
        .filter((span) => span.computedStyleMap().get('opacity').value < 1)
        .map((span) => span.textContent.trim()),
    );

scenario('a diagnostic and its quick fix', async () => {
  await code.open('typo.rasm', 'countr');
  await code.see('.squiggly-error');
  await code.press('Control+.');
  await code.see('.action-widget .focused', 'counter');
  await code.press('Enter');
  await code.line('counter := counter + 1');
  await code.gone('.squiggly-error');
});

scenario('the green light, in a hover and in the status bar', async () => {
  await code.open('bisection.rasm', 'program\n');
  await code.see('.statusbar-item', 'Green light: c = nil');
  await code.command('Show or Focus Hover');
  await code.see('.monaco-hover', /green light.*c\s=\snil/is);
});

scenario('Instr and Undo in the hover of an assignment', async () => {
  await code.open('bisection.rasm', ':=');
  await code.command('Show or Focus Hover');
  await code.see('.monaco-hover', /Instr.*Undo/s);
});

scenario('Reversify, dimmed bookkeeping, and one undo', async () => {
  await code.open('million.rasm');
  await code.command('revasm: Reversify Program (Theorem Form)');
  await code.line('ancillary');
  await eventually(async () => assert.match((await dimmedWords()).join(), /ancillary.*inverse/));
  assert.doesNotMatch((await dimmedWords()).join(), /dynamic|program/);
  await code.press('Control+z');
  await code.noLine('ancillary');
  await code.gone('.tab.dirty');
});

scenario('Reversify by its code lens, Verify Inverse, and Remove Bookkeeping', async () => {
  const original = code.read('bisection.rasm');
  await code.open('bisection.rasm');
  await code.click('.codelens-decoration a', 'Reversify');
  await code.line('ancillary');
  await code.command('revasm: Verify Inverse');
  await code.see('.notification-list-item:has(.codicon-info)', /bisection.rasm: .*8 steps/);
  await code.command('revasm: Remove Bookkeeping');
  await code.noLine('ancillary');
  await code.command('File: Save');
  await code.gone('.tab.dirty');
  assert.equal(code.read('bisection.rasm'), original);
});

scenario('the preview is a diff, which changes nothing until it is applied', async () => {
  await code.open('million.rasm');
  await code.command('revasm: Preview Reversified Program');
  await code.see('.monaco-diff-editor .modified .view-line', 'inverse');
  assert.equal(await code.page.locator('.tab.dirty').count(), 0);
  await code.click('.editor-actions [aria-label^="Reversify Program"]');
  await code.gone('.tab', '↔');
  await code.line('inverse');
  await code.see('.tab.dirty', 'million.rasm');
});

scenario('a file with errors is not reversified', async () => {
  await code.open('typo.rasm');
  await code.command('revasm: Reversify Program');
  await code.see('.notification-list-item:has(.codicon-error)', 'countr');
});

scenario('Verify Inverse refuses a wrong inverse', async () => {
  await code.open('forgetful.rasm');
  await code.command('revasm: Verify Inverse');
  await code.see('.notification-list-item:has(.codicon-error)', /step 2/);
});

scenario('Run asks for an input and prints the state', async () => {
  await code.open('sum.rasm');
  await code.command('revasm: Run');
  await code.answer('Input n', '100');
  await code.output('total = 5050');
  await code.output('terminal after 100 steps');
});

scenario('a run that never halts can be cancelled', async () => {
  await code.open('forever.rasm');
  // The server runs only a few machines at once, so the last run ends only if the cancelled ones have.
  for (let run = 0; run < SERVER_RUNS; run++) {
    await code.command('revasm: Run');
    await code.notification('Running forever.rasm');
    await code.click('.notification-list-item .monaco-button', 'Cancel');
    await code.gone('.notification-list-item');
  }
  await code.open('million.rasm');
  await code.command('revasm: Run');
  await code.output('terminal after 1,000,000 steps');
});

scenario('the Test Explorer runs tests and shows why one fails', async () => {
  await code.command('Testing: Focus on Test Explorer View');
  await code.click('.test-explorer .monaco-list-row', 'sum.rasm');
  await code.see('.test-explorer .monaco-list-row', 'four numbers');
  await code.command('Test: Run All Tests');
  await code.see('.test-explorer .monaco-list-row[aria-label^="a wrong sum (Failed)"]');
  await code.see('.test-explorer .monaco-list-row[aria-label^="four numbers (Passed)"]');
  await code.see('.test-explorer .monaco-list-row[aria-label^="bisection.rasm (Passed)"]');
  await code.open('sum.rasm', 'check total = 7');
  await code.see('.test-error-content-widget', 'total');
});

scenario('Import translates a model with its scenario', async () => {
  await code.open('up&down.asm');
  await code.command('revasm: Import AsmetaL Model…');
  await code.row('climb.avalla').waitFor();
  await code.click('.quick-input-widget .monaco-button', 'OK');
  await code.see('.tab.active.dirty', 'up&down.rasm');
  await code.line('check level = 1');
  await code.see('.statusbar-item', 'Green light: true');
});

scenario('Import names what it cannot translate', async () => {
  await code.open('agents.asm');
  await code.command('revasm: Import AsmetaL Model…');
  await code.notification(/agents.asm was not imported: .*(extend|dynamic)/);
});

scenario('a snippet gives a machine that runs unsaved', async () => {
  await code.command('File: New Untitled Text File');
  await code.see('.tab.active', 'Untitled');
  await code.command('Snippets: Fill File with Snippet');
  await code.choose('new-machine');
  await code.see('.statusbar-item', 'Green light: k < n');
  await code.command('revasm: Run');
  await code.output('terminal after 10 steps');
});

scenario('the walkthrough opens an example and runs it', async () => {
  await code.command('Welcome: Open Walkthrough...');
  await code.choose('Get started with revasm');
  await code.click('.getting-started-step .monaco-button', 'Open Example');
  await code.choose('bisection');
  // The walkthrough may take the focus back when it ticks its step off.
  await eventually(async () => {
    await code.click('.tab', 'Finds a root');
    await code.find('.statusbar-item', 'Green light: c = nil').waitFor({ timeout: 5000 });
  });
  await code.click('.getting-started-step', 'Run it');
  await code.click('.getting-started-step.expanded .monaco-button', 'Run');
  await code.output('c = 181/128');
});
