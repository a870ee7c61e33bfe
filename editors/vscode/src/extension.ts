import * as vscode from 'vscode';
import { registerDebugger } from './debug';
import { registerDimming } from './dimming';
import { MACHINE_FILES, registerDocuments } from './documents';
import { registerExamples } from './examples';
import { registerExploring } from './explore/commands';
import { registerGreenLight } from './greenLight';
import { registerImport } from './import';
import { Outlines } from './outlines';
import { registerRewrites } from './rewrite';
import { registerRuns } from './run';
import { Server } from './server';
import { registerTerminalPath } from './terminal';
import { TestExplorer } from './testExplorer';
import { TimelineView } from './timeline/view';

let running: Server | undefined;

/** Runs in every window, for the terminal's PATH. The server and the tests' view wait for a machine. */
export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context.extensionPath));
  const outlines = new Outlines(server);
  const output = vscode.window.createOutputChannel('revasm', 'revasm');
  const tests = new TestExplorer(server, outlines);
  context.subscriptions.push(
    server,
    outlines,
    output,
    registerDocuments(),
    registerDimming(outlines),
    registerGreenLight(server, outlines),
    registerRewrites(server),
    registerRuns(server, outlines, output),
    registerExploring(server, outlines, output, context.extensionUri),
    registerImport(context.extensionPath, output),
    registerExamples(context.extensionUri),
    registerDebugger(context.extensionPath, outlines),
    registerTerminalPath(context),
    tests,
    new TimelineView(context.extensionUri),
  );
  void vscode.workspace.findFiles(MACHINE_FILES, undefined, 1).then((found) => {
    if (found.length > 0) void server.ensureStarted();
  });
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
