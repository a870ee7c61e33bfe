import * as path from 'node:path';
import * as vscode from 'vscode';
import { bundledFolder } from './executable';

const SETTING = 'revasm.terminal.addToPath';

/** Puts the bundled `revasm` on the terminals' PATH: at its end, so that one that the user installed wins. */
export function registerTerminalPath(context: vscode.ExtensionContext): vscode.Disposable {
  const variables = context.environmentVariableCollection;
  variables.description = 'Adds the `revasm` command';
  const update = () => {
    // A login shell may set PATH afresh, so it is extended again after the shell's start-up files.
    const when = { applyAtProcessCreation: true, applyAtShellIntegration: true };
    const folder = bundledFolder(context.extensionPath);
    if (vscode.workspace.getConfiguration().get(SETTING))
      variables.append('PATH', path.delimiter + folder, when);
    else variables.delete('PATH');
  };
  update();
  return vscode.workspace.onDidChangeConfiguration((event) => {
    if (event.affectsConfiguration(SETTING)) update();
  });
}
