import * as vscode from 'vscode';
import type { Middleware, ProgressToken } from 'vscode-languageclient';

interface Shown {
  progress: vscode.Progress<{ message?: string }>;
  close: () => void;
}

/** Shows the server's long runs as notifications. The client's default hides them, and Cancel with them, behind the bell. */
export class RunProgress {
  private readonly shown = new Map<ProgressToken, Shown>();

  constructor(private readonly cancel: (token: ProgressToken) => void) {}

  readonly handle: Middleware['handleWorkDoneProgress'] = (token, update, next) => {
    if (update.kind === 'begin') {
      const { title, cancellable } = update;
      const options = { title, cancellable, location: vscode.ProgressLocation.Notification };
      void vscode.window.withProgress(options, (progress, cancellation) => {
        cancellation.onCancellationRequested(() => this.cancel(token));
        return new Promise<void>((close) => this.shown.set(token, { progress, close }));
      });
    } else if (update.kind === 'report') {
      this.shown.get(token)?.progress.report({ message: update.message });
    } else {
      this.shown.get(token)?.close();
      this.shown.delete(token);
      next(token, update);
    }
  };

  /** For when the server has gone, and will not end them. */
  closeAll(): void {
    for (const { close } of this.shown.values()) close();
    this.shown.clear();
  }
}
