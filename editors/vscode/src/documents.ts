// Which document a command is about.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Range } from 'vscode-languageclient';

export const LANGUAGE = 'revasm';
export const MACHINE_FILES = '**/*.rasm';
export const SERVED_SCHEMES = ['file', 'untitled'];
export const PREVIEW_SCHEME = 'revasm-preview';

/** Menus pass a URI, code lenses an object, and the palette nothing. */
export type Target = vscode.Uri | { uri: string; name?: string } | undefined;

let lastActive: vscode.TextDocument | undefined;

export function registerDocuments(): vscode.Disposable {
  const remember = () => (lastActive = activeMachine() ?? lastActive);
  remember();
  return vscode.window.onDidChangeActiveTextEditor(remember);
}

export function isMachine(document: vscode.TextDocument): boolean {
  return document.languageId === LANGUAGE && SERVED_SCHEMES.includes(document.uri.scheme);
}

export function activeMachine(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isMachine(document) ? document : undefined;
}

export async function machineFor(target: Target): Promise<vscode.TextDocument> {
  const given = target instanceof vscode.Uri ? target : target && vscode.Uri.parse(target.uri);
  const uri = given ?? vscode.window.activeTextEditor?.document.uri;
  if (uri?.scheme === PREVIEW_SCHEME) return vscode.workspace.openTextDocument(sourceOfPreview(uri));
  // The walkthrough and the output panel take the focus from the file that the user means.
  const document = given ? await vscode.workspace.openTextDocument(given) : (activeMachine() ?? lastActive);
  if (!document || document.isClosed || !isMachine(document)) throw new Error('Open a .rasm file first.');
  return document;
}

/** The test that a code lens stands on. */
export function testNameOf(target: Target): string | undefined {
  return target instanceof vscode.Uri ? undefined : target?.name;
}

export function previewOf(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({ scheme: PREVIEW_SCHEME, path: `/${nameOf(source)}`, query: source.toString() });
}

export function sourceOfPreview(preview: vscode.Uri): vscode.Uri {
  return vscode.Uri.parse(preview.query);
}

export function nameOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
