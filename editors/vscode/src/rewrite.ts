// Reversify, its preview, and Remove Bookkeeping.
import * as vscode from 'vscode';
import { command } from './commands';
import {
  PREVIEW_SCHEME,
  isMachine,
  machineFor,
  nameOf,
  previewOf,
  sourceOfPreview,
  toRange,
} from './documents';
import type { Target } from './documents';
import { abridge, messageOf, plain } from './messages';
import type { RewriteAction } from './protocol';
import type { Server } from './server';

export function registerRewrites(server: Server): vscode.Disposable {
  const previewChanged = new vscode.EventEmitter<vscode.Uri>();
  const rewriting = (action: RewriteAction) => async (target: Target) => {
    await rewrite(server, await machineFor(target), action);
  };
  return vscode.Disposable.from(
    previewChanged,
    command('reversify', rewriting('lean')),
    command('reversifyTheorem', rewriting('theorem')),
    command('strip', rewriting('strip')),
    command('preview', async (target: Target) => showPreview(server, await machineFor(target))),
    vscode.workspace.registerTextDocumentContentProvider(PREVIEW_SCHEME, {
      onDidChange: previewChanged.event,
      provideTextDocumentContent: (uri) => previewText(server, sourceOfPreview(uri)),
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isMachine(document)) previewChanged.fire(previewOf(document.uri));
    }),
  );
}

async function rewrite(server: Server, document: vscode.TextDocument, action: RewriteAction): Promise<void> {
  const { uri, version } = document;
  const { edits, text } = await server.request('revasm/rewrite', { uri: uri.toString(), action });
  if (document.version !== version)
    throw new Error(`${nameOf(uri)} changed meanwhile. Run the command again.`);
  if (text === document.getText()) {
    const state = action === 'strip' ? 'has no bookkeeping' : 'is already reversified';
    void vscode.window.showInformationMessage(plain(`${nameOf(uri)} ${state}.`));
    return;
  }
  const edit = new vscode.WorkspaceEdit();
  for (const { range, newText } of edits) edit.replace(uri, toRange(range), newText);
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`${nameOf(uri)} could not be edited.`);
  await leavePreview(document);
}

async function showPreview(server: Server, { uri }: vscode.TextDocument): Promise<void> {
  // A file that cannot be reversified gets a message rather than a diff.
  await server.request('revasm/rewrite', { uri: uri.toString(), action: 'lean' });
  await vscode.commands.executeCommand('vscode.diff', uri, previewOf(uri), `${nameOf(uri)} ↔ reversified`);
}

async function previewText(server: Server, source: vscode.Uri): Promise<string> {
  const document = await vscode.workspace.openTextDocument(source);
  try {
    return (await server.request('revasm/rewrite', { uri: source.toString(), action: 'lean' })).text;
  } catch (error) {
    return `// ${abridge(messageOf(error), 200)}\n${document.getText()}`;
  }
}

/** Once its edit is made, the diff has nothing left to show. */
async function leavePreview(document: vscode.TextDocument): Promise<void> {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  if (tab?.input instanceof vscode.TabInputTextDiff && tab.input.modified.scheme === PREVIEW_SCHEME) {
    await vscode.window.showTextDocument(document, { preview: false });
    const diff = vscode.window.tabGroups.activeTabGroup.tabs.find(({ label }) => label === tab.label);
    if (diff) await vscode.window.tabGroups.close(diff);
  }
}
