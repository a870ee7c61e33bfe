// Import AsmetaL Model: a front end for `revasm import`.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { cancellable, command } from './commands';
import { LANGUAGE, nameOf } from './documents';
import { faultOf, findExecutable, reportFault } from './executable';
import type { Executable } from './executable';
import { plain } from './messages';
import { comment } from './report';

export function registerImport(extensionPath: string, output: vscode.OutputChannel): vscode.Disposable {
  return command('import', async (clicked?: vscode.Uri) => {
    const model = clicked ?? (await chooseModel());
    const scenarios = model && (await chooseScenarios(model));
    if (!model || !scenarios) return;
    const executable = findExecutable(extensionPath);
    const fault = await faultOf(executable);
    if (fault) return void reportFault(fault);

    for (const uri of [model, ...scenarios]) await saveIfEdited(uri);
    const args = ['import', model.fsPath, ...scenarios.flatMap(({ fsPath }) => ['--scenario', fsPath])];
    const name = nameOf(model);
    const { ok, stdout, stderr } = await cancellable(`Importing ${name}`, (token) =>
      run(executable, args, token),
    );
    if (stderr.trim()) {
      output.replace(`${comment(stderr)}\n`);
      output.show(true);
    }
    if (!ok) throw new Error(`${name} was not imported: ${firstError(stderr)}`);
    await showTranslation(model, stdout);
  });
}

async function chooseModel(): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document.uri;
  if (active?.scheme === 'file' && /\.asm$/i.test(active.path)) return active;
  const chosen = await vscode.window.showOpenDialog({
    title: 'Import AsmetaL Model',
    openLabel: 'Import',
    filters: { AsmetaL: ['asm'] },
  });
  return chosen?.[0];
}

/** Offers the scenarios in the workspace, or beside the model, that mention its file. */
async function chooseScenarios(model: vscode.Uri): Promise<vscode.Uri[] | undefined> {
  const folder = path.dirname(model.fsPath);
  const patterns = ['**/*.avalla', new vscode.RelativePattern(folder, '*.avalla')];
  const found = await Promise.all(patterns.map(async (pattern) => vscode.workspace.findFiles(pattern)));
  const items = [];
  for (const file of [...new Set(found.flat().map(({ fsPath }) => fsPath))].sort()) {
    const words = (await readFile(file, 'utf8')).split(/["\\/\r\n]|\bload\s/);
    if (words.some((word) => `${word.trim()} `.startsWith(`${nameOf(model)} `))) {
      items.push({ label: plain(path.relative(folder, file)), uri: vscode.Uri.file(file), picked: true });
    }
  }
  if (items.length === 0) return [];
  const picked = await vscode.window.showQuickPick(items, {
    title: `Scenarios to import as tests of ${nameOf(model)}`,
    canPickMany: true,
  });
  return picked?.map(({ uri }) => uri);
}

async function saveIfEdited(uri: vscode.Uri): Promise<void> {
  const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri.toString());
  if (document?.isDirty) await document.save();
}

function run({ command, cwd }: Executable, args: string[], token: vscode.CancellationToken) {
  return new Promise<{ ok: boolean; stdout: string; stderr: string }>((resolve, reject) => {
    const child = execFile(command, args, { cwd, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (token.isCancellationRequested) reject(new vscode.CancellationError());
      else resolve({ ok: !error, stdout, stderr: stderr || (error?.message ?? '') });
    });
    token.onCancellationRequested(() => child.kill());
  });
}

function firstError(stderr: string): string {
  return /^error\S*: (.*)/m.exec(stderr)?.[1] ?? 'see the Output panel.';
}

/** Opens the result unsaved: as MODEL.rasm, unless that would replace something. */
async function showTranslation(model: vscode.Uri, content: string): Promise<void> {
  const { dir, name } = path.parse(model.fsPath);
  const uri = vscode.Uri.file(path.join(dir, `${name}.rasm`)).with({ scheme: 'untitled' });
  const isOpen = vscode.workspace.textDocuments.some((open) => open.uri.toString() === uri.toString());
  if (isOpen || existsSync(uri.fsPath)) {
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ language: LANGUAGE, content }),
    );
  } else {
    const editor = await vscode.window.showTextDocument(uri);
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), content));
    editor.selection = new vscode.Selection(0, 0, 0, 0);
    editor.revealRange(editor.selection);
  }
}
