import * as vscode from 'vscode';
import { command } from '../commands';
import { nameOf } from '../documents';
import type { Outlines } from '../outlines';
import { activeSession, programOf } from './adapter';
import type { EditsWhileDebugging } from './edits';

/** Save This Run as a Test: appends a `test` block that repeats the run as far as the present step. */
export function registerSaveAsTest(outlines: Outlines, edits: EditsWhileDebugging): vscode.Disposable {
  return command('saveAsTest', async () => {
    const session = activeSession();
    const document = await vscode.workspace.openTextDocument(programOf(session));
    const taken = new Set((await outlines.fetch(document)).tests.map(({ name }) => name));
    const name = await askForName(taken);
    if (name === undefined) return;
    const { text } = (await session.customRequest('revasm/writeTest', { name })) as { text: string };

    const { end } = document.lineAt(document.lineCount - 1).range;
    const gap = end.character === 0 ? '\n' : '\n\n';
    const edit = new vscode.WorkspaceEdit();
    edit.insert(document.uri, end, gap + text);
    if (!(await edits.applyQuietly(edit))) throw new Error(`${nameOf(document.uri)} could not be edited.`);
    const start = new vscode.Position(end.line + gap.length, 0);
    const editor = await vscode.window.showTextDocument(document, {
      selection: new vscode.Range(start, start),
    });
    editor.revealRange(new vscode.Range(start, new vscode.Position(document.lineCount - 1, 0)));
  });
}

function askForName(taken: Set<string>): Thenable<string | undefined> {
  let number = 1;
  while (taken.has(`run ${number}`)) number++;
  return vscode.window.showInputBox({
    title: 'Save This Run as a Test',
    prompt: 'The name of a test that repeats the run as far as this step, and checks the state.',
    value: `run ${number}`,
    ignoreFocusOut: true,
    validateInput: (name) => (taken.has(name) ? 'The file has a test of this name already.' : undefined),
  });
}
