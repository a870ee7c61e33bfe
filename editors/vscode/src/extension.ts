import * as vscode from 'vscode';
import { registerDebugger } from './debug';
import { registerDimming } from './dimming';
import { registerDocuments } from './documents';
import { registerExamples } from './examples';
import { registerGreenLight } from './greenLight';
import { registerImport } from './import';
import { Outlines } from './outlines';
import { registerRewrites } from './rewrite';
import { registerRuns } from './run';
import { Server } from './server';
import { TestExplorer } from './testExplorer';
import { TimelineView } from './timeline/view';

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context.extensionPath));
  const outlines = new Outlines(server);
  const output = vscode.window.createOutputChannel('revasm', 'revasm');
  context.subscriptions.push(
    server,
    outlines,
    output,
    registerDocuments(),
    registerDimming(outlines),
    registerGreenLight(server, outlines),
    registerRewrites(server),
    registerRuns(server, outlines, output),
    registerImport(context.extensionPath, output),
    registerExamples(context.extensionUri),
    registerDebugger(context.extensionPath, outlines),
    new TestExplorer(server, outlines),
    new TimelineView(context.extensionUri),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
