import * as vscode from 'vscode';
import { messageOf, plain } from './messages';

/** Registers `revasm.client.NAME`. The shorter `revasm.NAME` commands belong to the server. */
export function command(name: string, handler: (...args: never[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`revasm.client.${name}`, async (...args: never[]) => {
    try {
      await handler(...args);
    } catch (error) {
      if (!(error instanceof vscode.CancellationError)) showError(error);
    }
  });
}

export function showError(error: unknown): void {
  void vscode.window.showErrorMessage(plain(messageOf(error)));
}

/** Runs a task under a notification with a Cancel button. */
export function cancellable<T>(
  title: string,
  task: (token: vscode.CancellationToken) => Promise<T>,
): Thenable<T> {
  const options = { title: plain(title), location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (_, token) => task(token));
}
