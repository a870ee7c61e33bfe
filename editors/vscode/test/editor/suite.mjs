// One VS Code for all the tests of a process.
import path from 'node:path';
import { after, test } from 'node:test';
import { cache } from './codeServer.mjs';
import { Workbench } from './workbench.mjs';

export const code = new Workbench();

const USUAL_WINDOW = {
  name: 'my modèles',
  settings: { 'revasm.run.maxSteps': 1e15, 'revasm.run.maxSeconds': 3600 },
};

let started;
let current;

after(() => code.stop());

/** A test that leaves a screenshot when it fails. Consecutive tests with the same `window` share it. */
export function scenario(name, body, window = USUAL_WINDOW) {
  test(name, async (context) => {
    await (started ??= code.start());
    if (current?.window !== window) current = { window, opened: code.openWindow(window) };
    await current.opened;
    try {
      await body();
    } catch (error) {
      const file = path.join(cache, 'failures', `${name.replace(/\W+/g, '-')}.png`);
      await code.page.screenshot({ path: file });
      context.diagnostic(`The screen was as in ${file}`);
      throw error;
    } finally {
      await code.tidy();
    }
  });
}
