// Run and Verify Inverse. Both work on the editor's text, saved or not.
import * as vscode from 'vscode';
import { cancellable, command } from './commands';
import { machineFor, nameOf, toRange } from './documents';
import type { Target } from './documents';
import { plain } from './messages';
import type { Outlines } from './outlines';
import { askAll, missingInputs, unansweredExternals } from './prompts';
import type { Assignments, Outline } from './protocol';
import { describeRun } from './report';
import type { Server } from './server';

export function registerRuns(
  server: Server,
  outlines: Outlines,
  output: vscode.OutputChannel,
): vscode.Disposable {
  return vscode.Disposable.from(
    command('run', async (target: Target) => {
      const document = await machineFor(target);
      const set = await askForValues(await outlines.fetch(document));
      const name = nameOf(document.uri);
      const report = await cancellable(`Running ${name}`, (token) =>
        server.execute('revasm.run', { uri: document.uri.toString(), set }, token),
      );
      output.replace(describeRun(name, set, report));
      output.show(true);
    }),
    command('verify', async (target: Target) => {
      const document = await machineFor(target);
      const outline = await outlines.fetch(document);
      if (outline.hasInverse) await verify(server, document, await askForValues(outline));
      else void offerReversify(document.uri);
    }),
  );
}

async function askForValues(outline: Outline): Promise<Assignments> {
  // The server will refuse a file with errors and name the first, so there is no point in asking.
  if (outline.hasErrors) return {};
  const set = await askAll([...missingInputs(outline), ...unansweredExternals(outline)]);
  if (!set) throw new vscode.CancellationError();
  return set;
}

async function verify(server: Server, document: vscode.TextDocument, set: Assignments): Promise<void> {
  const name = nameOf(document.uri);
  const { ok, message, range } = await cancellable(`Verifying ${name}`, (token) =>
    server.execute('revasm.verify', { uri: document.uri.toString(), set }, token),
  );
  const text = plain(`${name}: ${message}`);
  void (ok ? vscode.window.showInformationMessage(text) : vscode.window.showErrorMessage(text));
  if (!ok && range) {
    const { start } = toRange(range);
    await vscode.window.showTextDocument(document, { selection: new vscode.Range(start, start) });
  }
}

async function offerReversify(uri: vscode.Uri): Promise<void> {
  const message = plain(`${nameOf(uri)} has no inverse to verify. Reversify writes one.`);
  if (await vscode.window.showInformationMessage(message, 'Reversify Program')) {
    await vscode.commands.executeCommand('revasm.client.reversify', uri);
  }
}
