import * as vscode from 'vscode';
import { isMachine } from './documents';
import type { Outline } from './protocol';
import type { Server } from './server';

const TYPING_PAUSE_MS = 150;

/** The server's summary of each open machine, refreshed as the user types. */
export class Outlines implements vscode.Disposable {
  private readonly latest = new WeakMap<vscode.TextDocument, Outline>();
  private readonly timers = new WeakMap<vscode.TextDocument, NodeJS.Timeout>();
  private readonly changed = new vscode.EventEmitter<vscode.TextDocument>();
  private readonly disposables: vscode.Disposable;

  readonly onDidChange = this.changed.event;

  constructor(private readonly server: Server) {
    this.disposables = vscode.Disposable.from(
      this.changed,
      vscode.workspace.onDidOpenTextDocument((document) => this.schedule(document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.schedule(document)),
      server.onDidChangeState(() => {
        if (server.state === 'running') this.scheduleAll();
      }),
    );
    this.scheduleAll();
  }

  /** The last outline received, which may be a keystroke behind. */
  peek(document: vscode.TextDocument): Outline | undefined {
    return this.latest.get(document);
  }

  async fetch(document: vscode.TextDocument): Promise<Outline> {
    const version = document.version;
    const outline = await this.server.request('revasm/outline', { uri: document.uri.toString() });
    if (document.version === version && !document.isClosed) {
      this.latest.set(document, outline);
      this.changed.fire(document);
    }
    return outline;
  }

  dispose(): void {
    this.disposables.dispose();
  }

  private scheduleAll(): void {
    for (const document of vscode.workspace.textDocuments) this.schedule(document);
  }

  private schedule(document: vscode.TextDocument): void {
    if (!isMachine(document)) return;
    clearTimeout(this.timers.get(document));
    // Nobody waits for this: it fails when the file was closed meanwhile, or the server is down and says so.
    const refresh = () => void this.fetch(document).catch(() => this.latest.delete(document));
    this.timers.set(document, setTimeout(refresh, TYPING_PAUSE_MS));
  }
}
