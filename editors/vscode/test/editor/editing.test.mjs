import assert from 'node:assert/strict';
import { code, scenario } from './suite.mjs';
import { eventually } from './workbench.mjs';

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

scenario('the green light shows once, and in a hover', async () => {
  await code.open('bisection.rasm', 'program\n');
  await code.line(/^program.*c\s=\snil/);
  await code.see('.codelens-decoration a', 'Reversify');
  assert.equal(
    await code.page.locator('.codelens-decoration, .statusbar-item', { hasText: /c\s=\snil/ }).count(),
    0,
  );
  await code.run('editor.action.showHover');
  await code.see('.monaco-hover', /green light.*c\s=\snil/is);
});

scenario('Instr and Undo in the hover of an assignment', async () => {
  await code.open('bisection.rasm', ':=');
  await code.run('editor.action.showHover');
  await code.see('.monaco-hover', /Instr.*Undo/s);
});

scenario('Reversify, dimmed bookkeeping, and one undo', async () => {
  await code.open('million.rasm');
  await code.palette('revasm: Reversify Program (Theorem Form)');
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
  await code.command('verify');
  await code.see('.notification-list-item:has(.codicon-info)', /bisection.rasm: .*8 steps/);
  await code.command('strip');
  await code.noLine('ancillary');
  await code.run('workbench.action.files.save');
  await code.gone('.tab.dirty');
  assert.equal(code.read('bisection.rasm'), original);
});

scenario('the preview is a diff, which changes nothing until it is applied', async () => {
  await code.open('million.rasm');
  await code.command('preview');
  await code.see('.monaco-diff-editor .modified .view-line', 'inverse');
  assert.equal(await code.page.locator('.tab.dirty').count(), 0);
  await code.click('.editor-actions [aria-label^="Reversify Program"]');
  await code.gone('.tab', '↔');
  await code.line('inverse');
  await code.see('.tab.dirty', 'million.rasm');
});

scenario('a file with errors is not reversified', async () => {
  await code.open('typo.rasm');
  await code.command('reversify');
  await code.see('.notification-list-item:has(.codicon-error)', 'countr');
});

scenario('Verify Inverse refuses a wrong inverse', async () => {
  await code.open('forgetful.rasm');
  await code.command('verify');
  await code.see('.notification-list-item:has(.codicon-error)', /step 2/);
});

scenario('Run asks for an input and prints the state', async () => {
  await code.open('sum.rasm');
  await code.command('run');
  await code.answer('Input n', '100');
  await code.output('total = 5050');
  await code.output('terminal after 100 steps');
});

scenario('Run offers the values of an enum and of Bool', async () => {
  await code.open('light.rasm');
  await code.command('run');
  await code.row('Red').waitFor();
  await code.typeAndChoose('Green');
  await code.row('false').waitFor();
  await code.typeAndChoose('true');
  await code.output('shown = Green');
  await code.output('presses = 1');
});

scenario('a run that never halts can be cancelled', async () => {
  await code.open('forever.rasm');
  // The server runs only a few machines at once, so the last run ends only if the cancelled ones have.
  for (let run = 0; run < SERVER_RUNS; run++) {
    await code.command('run');
    await code.notification('Running forever.rasm');
    await code.click('.notification-list-item .monaco-button', 'Cancel');
    await code.gone('.notification-list-item');
  }
  await code.open('million.rasm');
  await code.command('run');
  await code.output('terminal after 1,000,000 steps');
});

scenario('the Test Explorer runs tests and shows why one fails', async () => {
  await code.run('workbench.view.testing.focus');
  await code.click('.test-explorer .monaco-list-row', 'sum.rasm');
  await code.see('.test-explorer .monaco-list-row', 'four numbers');
  await code.run('testing.runAll');
  await code.see('.test-explorer .monaco-list-row[aria-label^="a wrong sum (Failed)"]');
  await code.see('.test-explorer .monaco-list-row[aria-label^="four numbers (Passed)"]');
  await code.see('.test-explorer .monaco-list-row[aria-label^="bisection.rasm (Passed)"]');
  await code.open('sum.rasm', 'check total = 7');
  await code.see('.test-error-content-widget', /^\s*wanted 7, got 6/);
});

scenario('Import translates a model with its scenario', async () => {
  await code.open('up&down.asm');
  await code.command('import');
  await code.row('climb.avalla').waitFor();
  await code.click('.quick-input-widget .monaco-button', 'OK');
  await code.see('.tab.active.dirty', 'up&down.rasm');
  await code.line('check level = 1');
});

scenario('Import names what it cannot translate', async () => {
  await code.open('agents.asm');
  await code.command('import');
  await code.notification(/agents.asm was not imported: .*(extend|dynamic)/);
});

scenario('the terminal has the command', async () => {
  await code.run('workbench.action.terminal.new');
  await code.see('.terminal.xterm.focus');
  await code.api((vscode) => vscode.window.activeTerminal.sendText('revasm run bisection.rasm --quiet'));
  await code.see('.xterm-rows', /terminal\safter\s8\ssteps/);
  await code.run('workbench.action.terminal.killAll');
});

scenario('the walkthrough opens an example and runs it unsaved', async () => {
  await code.run('workbench.action.openWalkthrough', 'revasm.revasm#start');
  await code.click('.getting-started-step .monaco-button', 'Open Example');
  await code.typeAndChoose('bisection');
  await code.see('.tab', 'Finds a root');
  await code.see('.getting-started-step .codicon.complete');
  await code.click('.getting-started-step', 'Run it');
  await code.click('.getting-started-step.expanded .monaco-button', 'Run');
  await code.output('c = 181/128');
});
