import * as vscode from 'vscode';
import { command } from '../commands';
import type { Outlines } from '../outlines';
import { DEBUG_TYPE } from './adapter';
import { EditsWhileDebugging } from './edits';
import { ExternalPrompter } from './externals';
import { registerLaunching } from './launch';
import { registerSaveAsTest } from './saveAsTest';

export function registerDebugger(extensionPath: string, outlines: Outlines): vscode.Disposable {
  const edits = new EditsWhileDebugging();
  return vscode.Disposable.from(
    edits,
    registerLaunching(extensionPath, outlines),
    registerSaveAsTest(outlines, edits),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (session) => new ExternalPrompter(session),
    }),
    // VS Code has these two as buttons, but not in the palette.
    ...['stepBack', 'reverseContinue'].map((name) =>
      command(name, () => vscode.commands.executeCommand(`workbench.action.debug.${name}`)),
    ),
  );
}
