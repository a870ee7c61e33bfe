// Drives VS Code as a user would. Nothing here waits for a time, only for something to show.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { cache, startChromium, startCodeServer } from './codeServer.mjs';

/** Generous, since only a failing test waits this long. */
const PATIENCE_MS = Number(process.env.PATIENCE_SECONDS ?? 90) * 1000;
const EDITOR = '.editor-group-container.active .editor-instance';

/** Repeats `check` until it stops throwing. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(100);
    }
  }
}

export class Workbench {
  /** Opens a copy of test/editor/workspace, with the repository's examples in it. */
  async start({ settings = {}, trusted = true, prepare, name = 'my modèles', view = {} } = {}) {
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), 'revasm-vscode-'));
    this.workspace = path.join(this.folder, name);
    fs.cpSync(path.join(import.meta.dirname, 'workspace'), this.workspace, { recursive: true });
    fs.cpSync(
      path.join(import.meta.dirname, '../../../../examples/bisection.rasm'),
      this.path('bisection.rasm'),
    );
    prepare?.(this);
    this.server = await startCodeServer(this.folder, { settings, trusted });
    this.browser = await startChromium();
    this.page = await this.browser.newPage({
      viewport: { width: 1280, height: 900 },
      locale: 'en-US',
      ...view,
    });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${this.server.url}?folder=${encodeURIComponent(this.workspace)}`);
    await this.see('.explorer-item', 'bisection.rasm');
  }

  async stop() {
    await this.browser?.close();
    await this.server?.stop();
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  path(name) {
    return path.join(this.workspace, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  find(selector, hasText) {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  see(selector, hasText) {
    return this.find(selector, hasText).waitFor();
  }

  gone(selector, hasText) {
    return this.find(selector, hasText).waitFor({ state: 'hidden' });
  }

  click(selector, hasText) {
    return this.find(selector, hasText).click();
  }

  press(key) {
    return this.page.keyboard.press(key);
  }

  /** Chooses a row of Quick Open. It closes when anything takes the focus, and lists only what was ready, so retry. */
  async pick(query, label) {
    const timeout = 5000;
    await eventually(async () => {
      if (await this.find('.quick-input-widget').isVisible()) await this.press('Escape');
      await this.page.locator('.command-center-center').click({ timeout });
      await this.page.locator('.quick-input-box input').fill(query, { timeout });
      await this.row(label).waitFor({ timeout });
    });
    await this.choose(label);
  }

  /** By keyboard, since late results move the rows from under a click but keep the focus on its item. */
  async choose(label) {
    await this.row(label).waitFor();
    await eventually(async () => {
      if (await this.row(label).and(this.page.locator('.focused')).isVisible()) return;
      await this.press('ArrowDown');
      throw new Error(`${label} does not get the focus.`);
    });
    await this.press('Enter');
  }

  row(label) {
    const name = this.page.locator('.label-name').getByText(label, { exact: true });
    return this.page.locator('.quick-input-list .monaco-list-row', { has: name }).first();
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  /** Opens a file with the cursor at the start of `text`. */
  async open(name, text = '') {
    const before = this.read(name).split(text || /^/)[0];
    const lines = text ? before.split('\n') : [''];
    const [line, column] = [lines.length, lines.at(-1).length + 1];
    await this.pick(`${name}:${line}:${column}`, name);
    await this.see('.tab.active', name);
    await this.see('.statusbar-item', `Ln ${line}, Col ${column}`);
  }

  /** Waits for a line of the active editor. */
  line(text) {
    return this.see(`${EDITOR} .view-line`, text);
  }

  noLine(text) {
    return this.gone(`${EDITOR} .view-line`, text);
  }

  output(text) {
    return this.see('.output-view .view-line', text);
  }

  notification(text) {
    return this.see('.notification-list-item', text);
  }

  /** Types into an input box, with the keyboard focus that it must have. */
  async answer(title, text) {
    await this.see('.quick-input-title', title);
    await this.see('.quick-input-box input:focus');
    await this.press('Control+a');
    await this.page.keyboard.insertText(text);
    await this.press('Enter');
  }

  debugButton(name) {
    return this.click(`.debug-toolbar [aria-label^="${name}"]:not(.disabled)`);
  }

  /** Waits until the Variables view shows this value. */
  variable(name, value) {
    return this.see(`.debug-variables .monaco-list-row[aria-label^="${name}, value ${value}"]`);
  }

  /** A webview is a frame within a frame. */
  get timeline() {
    return this.page.frameLocator('iframe.webview[src*="purpose=webviewView"]').frameLocator('#active-frame');
  }

  /** Leaves no session, edit or message for the next test. */
  async tidy() {
    await this.press('Escape');
    // After a failed launch the toolbar goes by itself, perhaps between the look and the click.
    await eventually(async () => {
      if (!(await this.find('.debug-toolbar').isVisible())) return;
      await this.find('.debug-toolbar [aria-label^="Stop"]:not(.disabled)').click({ timeout: 2000 });
    });
    await this.gone('.debug-toolbar');
    while (await this.find('.tab.dirty').isVisible()) {
      const dirty = await this.page.locator('.tab.dirty').count();
      await this.click('.tab.dirty');
      await this.command('View: Revert and Close Editor');
      await this.page
        .locator('.tab.dirty')
        .nth(dirty - 1)
        .waitFor({ state: 'detached' });
    }
    if (await this.find('.notification-list-item').isVisible())
      await this.command('Notifications: Clear All Notifications');
  }
}

/** One VS Code for a file of tests. Gives it, and a `test` that leaves a screenshot when it fails. */
export function suite(options) {
  const code = new Workbench();
  before(() => code.start(options));
  after(() => code.stop());
  const scenario = (name, body) =>
    test(name, async (context) => {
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
  return { code, scenario };
}
