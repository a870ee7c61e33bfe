import * as vscode from 'vscode';
import { LANGUAGE, activeMachine } from './documents';
import { abridge, plain } from './messages';
import type { Outlines } from './outlines';
import type { Server } from './server';

const SETTING = 'revasm.statusBar.greenLight';

/** The status bar item: that the server is down, or the active machine's green light if the user wants it here. */
export function registerGreenLight(server: Server, outlines: Outlines): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('greenLight', vscode.StatusBarAlignment.Right, 101);
  item.name = 'revasm Green Light';

  const showStopped = () => {
    item.text = '$(error) revasm stopped';
    item.tooltip = 'Restart the revasm server';
    item.command = 'revasm.client.restartServer';
    item.backgroundColor = new vscode.ThemeColor('statusBarItem.errorBackground');
    item.show();
  };
  const showLight = ({ text, exact }: { text: string; exact: boolean }) => {
    item.text = `$(circle-filled) ${exact ? 'Green light' : 'May fire'}: ${plain(abridge(text, 40))}`;
    item.tooltip = new vscode.MarkdownString(
      exact
        ? 'The program makes a step in exactly the states where this holds:'
        : 'No term says exactly when the program makes a step. It can make one only where this holds:',
    ).appendCodeblock(abridge(text, 2000), LANGUAGE);
    item.command = undefined;
    item.backgroundColor = undefined;
    item.show();
  };
  const update = () => {
    const document = activeMachine();
    const light = document && outlines.peek(document)?.greenLight;
    if (document && server.state === 'stopped') showStopped();
    else if (light && vscode.workspace.getConfiguration().get(SETTING)) showLight(light);
    else item.hide();
  };
  return vscode.Disposable.from(
    item,
    server.onDidChangeState(update),
    outlines.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeConfiguration(update),
  );
}
