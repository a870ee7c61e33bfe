import * as vscode from 'vscode';
import { command } from './commands';
import { LANGUAGE } from './documents';

/** Open Example: an unsaved copy of one of the machines packaged with the extension. */
export function registerExamples(extensionUri: vscode.Uri): vscode.Disposable {
  return command('openExample', async () => {
    const folder = vscode.Uri.joinPath(extensionUri, 'examples');
    const files = await vscode.workspace.fs.readDirectory(folder);
    const items = files.map(async ([name]) => {
      const content = new TextDecoder().decode(
        await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)),
      );
      return { label: name.replace(/\.rasm$/, ''), description: summaryOf(content), content };
    });
    const example = await vscode.window.showQuickPick(Promise.all(items), {
      title: 'Open Example',
      matchOnDescription: true,
    });
    if (!example) return;
    const document = await vscode.workspace.openTextDocument({
      language: LANGUAGE,
      content: example.content,
    });
    // Beside the walkthrough, when that is where the command came from.
    const fromWalkthrough =
      !vscode.window.activeTextEditor && vscode.window.tabGroups.activeTabGroup.activeTab;
    await vscode.window.showTextDocument(document, fromWalkthrough ? vscode.ViewColumn.Beside : undefined);
  });
}

/** The first clause of the opening comment. */
function summaryOf(content: string): string | undefined {
  return /^\/\/ ([^.:]*)/.exec(content)?.[1]?.replace(/\s*\n\/\/\s*/g, ' ');
}
