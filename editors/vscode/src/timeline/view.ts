import * as vscode from 'vscode';
import { showError } from '../commands';
import { DEBUG_TYPE, MOVES, frameShown } from '../debug/adapter';
import type { AdapterMessage } from '../debug/adapter';
import { opensTimeline } from '../debug/launch';
import { messageOf } from '../messages';
import { LatestOnly } from './latest';
import { TimelineModel } from './model';
import { pageFor } from './page';
import type { Choices, FromPage, Table, ToPage } from './types';

const VIEW = 'revasm.timeline';

interface Run {
  session: vscode.DebugSession;
  model: TimelineModel;
  stopped: boolean;
}

/** Keeps the Timeline's page in step with the active debug session. */
export class TimelineView implements vscode.Disposable {
  private readonly runs = new Map<string, Run>();
  private readonly choices = new Map<unknown, Choices>();
  private readonly refreshes = new LatestOnly((error) => {
    if (this.activeRun()?.stopped) this.send({ type: 'notice', text: messageOf(error) });
  });
  private readonly moves = new LatestOnly(showError);
  private readonly disposables: vscode.Disposable;
  private view: vscode.WebviewView | undefined;
  /** What the page was last sent of the latest run, to show again after that has ended. */
  private shown: { table?: ToPage; plot?: ToPage } = {};

  constructor(private readonly extensionUri: vscode.Uri) {
    this.disposables = vscode.Disposable.from(
      vscode.window.registerWebviewViewProvider(
        VIEW,
        { resolveWebviewView: (view) => this.attach(view) },
        { webviewOptions: { retainContextWhenHidden: true } },
      ),
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: (session) => this.track(session),
      }),
      vscode.debug.onDidStartDebugSession((session) => this.reveal(session)),
      vscode.debug.onDidChangeActiveDebugSession(() => this.refresh()),
      vscode.debug.onDidTerminateDebugSession(({ id }) => {
        this.runs.delete(id);
        this.refresh();
      }),
    );
  }

  dispose(): void {
    this.disposables.dispose();
  }

  private attach(view: vscode.WebviewView): void {
    const folder = vscode.Uri.joinPath(this.extensionUri, 'dist');
    this.view = view;
    view.webview.options = { enableScripts: true, localResourceRoots: [folder] };
    view.webview.html = pageFor(view.webview, folder);
    view.webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    view.onDidChangeVisibility(() => this.refresh());
    view.onDidDispose(() => (this.view = undefined));
  }

  private async reveal({ type, configuration }: vscode.DebugSession): Promise<void> {
    if (type !== DEBUG_TYPE || configuration.noDebug) return;
    await vscode.commands.executeCommand('setContext', 'revasm.hasDebugged', true);
    if (opensTimeline(configuration))
      await vscode.commands.executeCommand(`${VIEW}.focus`, { preserveFocus: true });
  }

  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    const program: unknown = session.configuration.program;
    const choices = this.choices.get(program) ?? { added: [], toggled: [] };
    this.choices.set(program, choices);
    const model = new TimelineModel(
      async (query) => (await session.customRequest('revasm/timeline', query)) as Table,
      choices,
    );
    const run = { session, model, stopped: false };
    this.shown = {};
    this.send({ type: 'notice', text: '' });
    this.runs.set(session.id, run);
    const setStopped = (stopped: boolean) => {
      run.stopped = stopped;
      if (run === this.activeRun()) this.refresh();
    };
    return {
      onWillReceiveMessage({ command = '' }: AdapterMessage) {
        if (MOVES.includes(command)) setStopped(false);
      },
      onDidSendMessage({ event, command = '', success }: AdapterMessage) {
        if (event === 'continued') setStopped(false);
        if (event === 'stopped' || (MOVES.includes(command) && !success)) setStopped(true);
      },
    };
  }

  private activeRun(): Run | undefined {
    const session = vscode.debug.activeDebugSession;
    return session && this.runs.get(session.id);
  }

  private receive(message: FromPage): void {
    const run = this.activeRun();
    if (message.type === 'goto') {
      if (run) this.moves.run(() => this.goTo(run, message.step));
      return;
    }
    if (message.type !== 'ready') run?.model.edit(message.type, message.term);
    this.refresh();
  }

  private async goTo({ session }: Run, step: number): Promise<void> {
    try {
      await Promise.all([frameShown(), session.customRequest('revasm/goto', { step })]);
    } finally {
      this.send({ type: 'moved', step });
    }
  }

  private refresh(): void {
    this.refreshes.run(async () => {
      if (!this.view?.visible) return;
      const run = this.activeRun();
      if (!run) this.showEndedRun();
      else if (!run.stopped) this.send({ type: 'running' });
      else await run.model.refresh((message) => this.send(message));
    });
  }

  private showEndedRun(): void {
    const { table, plot } = this.shown;
    if (!table) {
      this.send({ type: 'notice', text: 'Debug a .rasm file (F5) to see its states here, step by step.' });
      return;
    }
    for (const message of [table, plot, { type: 'ended' } as const]) if (message) this.send(message);
  }

  private send(message: ToPage): void {
    if (message.type === 'table' || message.type === 'plot') this.shown[message.type] = message;
    void this.view?.webview.postMessage(message);
  }
}
