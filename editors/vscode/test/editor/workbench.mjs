// Drives VS Code. What is under test is done with keys and clicks; getting there is done through the driver.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { startChromium, startCodeServer, writeSettings } from './codeServer.mjs';
import { Driver } from './driver.mjs';

/** Generous, since only a failing test waits this long. */
const PATIENCE_MS = Number(process.env.PATIENCE_SECONDS ?? 180) * 1000;
const EDITOR = '.editor-group-container.active .editor-instance';

export const repository = path.join(import.meta.dirname, '..', '..', '..', '..');

/** Waits until `check`, which must only look, stops throwing. */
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
  async start() {
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), 'revasm-vscode-'));
    const socket = path.join(this.folder, 'driver.socket');
    this.driver = new Driver(socket);
    this.browser = await startChromium();
    this.server = await startCodeServer(this.folder, socket);
  }

  /** Replaces the window by one on a copy of test/editor/workspace, with bisection in it. */
  async openWindow({ name, settings = {}, prepare, view = {} }) {
    await this.page?.context().close();
    this.workspace = path.join(this.folder, name);
    fs.cpSync(path.join(import.meta.dirname, 'workspace'), this.workspace, { recursive: true });
    fs.cpSync(path.join(repository, 'examples', 'bisection.rasm'), this.path('bisection.rasm'));
    prepare?.(this);
    writeSettings(this.folder, settings);
    this.page = await this.browser.newPage({
      viewport: { width: 1280, height: 900 },
      locale: 'en-US',
      reducedMotion: 'reduce',
      ...view,
    });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const connected = this.driver.nextWindow();
    await this.page.goto(`${this.server.url}?folder=${encodeURIComponent(this.workspace)}`);
    await this.see('.explorer-item', 'bisection.rasm');
    await connected;
    await eventually(() =>
      this.api((vscode) => {
        if (!vscode.extensions.getExtension('revasm.revasm').isActive)
          throw new Error('revasm is not active.');
      }),
    );
  }

  async stop() {
    await this.browser?.close();
    await this.server?.stop();
    if (this.folder) fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  path(name) {
    return path.join(this.workspace, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  api(action, ...args) {
    return this.driver.call(action, args, PATIENCE_MS);
  }

  /** Runs a command to its end. */
  run(id, ...args) {
    return this.api(
      async (vscode, ...call) => void (await vscode.commands.executeCommand(...call)),
      id,
      ...args,
    );
  }

  /** Starts a command of the extension, which may go on to ask something. */
  command(name) {
    return this.api((vscode, id) => void vscode.commands.executeCommand(id), `revasm.client.${name}`);
  }

  /** Runs a command as a user does. */
  async palette(title) {
    await this.run('workbench.action.quickOpen', `>${title}`);
    await this.choose(title);
  }

  /** Opens a file with the cursor at the start of `text`. */
  async open(name, text = '') {
    await this.api(
      async (vscode, file, text) => {
        const document = await vscode.workspace.openTextDocument(file);
        const offset = document.getText().indexOf(text);
        if (offset < 0) throw new Error(`${file} does not hold ${text}`);
        const at = document.positionAt(offset);
        await vscode.window.showTextDocument(document, { selection: new vscode.Range(at, at) });
      },
      this.path(name),
      text,
    );
    await this.see(`${EDITOR} .monaco-editor.focused`);
  }

  /** The active editor's text, saved or not. */
  text() {
    return this.api((vscode) => vscode.window.activeTextEditor.document.getText());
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

  /** Takes a row of a list, by keyboard, once the list has been narrowed down to it. */
  async choose(label) {
    await this.row(label).and(this.page.locator('.focused')).waitFor();
    await this.see('.quick-input-box input:focus');
    await this.press('Enter');
  }

  /** Narrows a list down to a row, and takes it. */
  async typeAndChoose(label) {
    await this.see('.quick-input-box input:focus');
    await this.page.keyboard.insertText(label);
    await this.choose(label);
  }

  row(label) {
    const name = this.page.locator('.label-name').getByText(label, { exact: true });
    return this.page.locator('.quick-input-list .monaco-list-row', { has: name }).first();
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

  async debug(name) {
    await this.run('workbench.view.debug');
    await this.open(name);
    await this.press('F5');
  }

  debugButton(name) {
    return this.click(`.debug-toolbar [aria-label^="${name}"]:not(.disabled)`);
  }

  /** Waits until the Variables view shows this value. */
  variable(name, value) {
    return this.see(`.debug-variables .monaco-list-row[aria-label="${name}, value ${value}"]`);
  }

  /** Waits until the debugger's arrow is on the line that holds `text`. */
  arrowAt(text) {
    return eventually(async () => {
      const arrow = await this.find(`${EDITOR} .debug-top-stack-frame-line`).boundingBox();
      const line = await this.find(`${EDITOR} .view-line`, text).boundingBox();
      if (Math.abs(arrow.y - line.y) > 1) throw new Error(`The arrow is not on ${text}.`);
    });
  }

  /** A webview is a frame within a frame. */
  get timeline() {
    return this.page.frameLocator('iframe.webview[src*="purpose=webviewView"]').frameLocator('#active-frame');
  }

  /** Leaves no session, breakpoint, editor or message for the next test. */
  async tidy() {
    if (await this.find('.monaco-dialog-box').isVisible())
      await this.click('.monaco-dialog-box .codicon-dialog-close');
    await this.run('workbench.action.closeQuickOpen');
    await this.api(async (vscode) => {
      await vscode.debug.stopDebugging();
      vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
    });
    await this.gone('.debug-toolbar');
    await this.api(async (vscode) => {
      for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
        await vscode.window.showTextDocument(document);
        await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
      }
      await vscode.commands.executeCommand('workbench.action.closeAllEditors');
      await vscode.commands.executeCommand('notifications.clearAll');
    });
  }
}
