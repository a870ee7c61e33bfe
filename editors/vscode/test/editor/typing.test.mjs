// Typing as a newcomer does: key by key, slowly enough for completions to show, and with no thought of them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { code, scenario } from './suite.mjs';
import { repository } from './workbench.mjs';

const KEY_PAUSE_MS = 15;
const PAUSE_BEFORE_ENTER_MS = 900;

const tutorial = fs.readFileSync(path.join(repository, 'docs', 'tutorial.md'), 'utf8');
const listings = [...tutorial.matchAll(/^```rasm.*\n([^]*?)^```/gm)].map(([, listing]) => listing);
assert.notEqual(listings.length, 0);

/** The editor indents, and closes brackets and quotes; the typist types over those. */
async function typeInNewFile(name, text) {
  fs.writeFileSync(code.path(name), '');
  await code.run('workbench.action.closePanel');
  await code.run('workbench.action.closeSidebar');
  await code.open(name);
  for (const line of text.trimEnd().split('\n')) {
    await code.page.keyboard.type(line.trim(), { delay: KEY_PAUSE_MS });
    if (line) await pause(PAUSE_BEFORE_ENTER_MS);
    await code.press('Enter');
    // VS Code indents a line only if those above it are tokenized, which it leaves for an idle moment.
    await code.run('editor.action.forceRetokenize');
  }
  assert.equal(await code.text(), text);
}

for (const [index, listing] of listings.entries()) {
  scenario(`listing ${index + 1} of the tutorial, typed slowly`, () =>
    typeInNewFile(`listing${index}.rasm`, listing),
  );
}

scenario('Enter after a new name pastes nothing', () =>
  typeInNewFile('names.rasm', 'dynamic state\ndynamic i\ndynamic s\n'),
);

scenario('Tab accepts a completion', async () => {
  await code.open('sum.rasm', '\n    total :=');
  await code.page.keyboard.type(' + tot');
  await code.see('.suggest-widget .focused', 'total');
  await code.press('Tab');
  await code.line('k := k + 1 + total');
});
