import * as vscode from 'vscode';
import { command, showError } from '../commands';
import { nameOf } from '../documents';
import { plain } from '../messages';
import { DEBUG_TYPE, activeSession, programOf } from './adapter';
import type { AdapterMessage } from './adapter';

const RELOAD = 'Restart at This Step';

interface Run {
  session: vscode.DebugSession;
  /** The version of the document that the adapter was last sent. */
  sentVersion?: number;
  /** The editor's text is not the one that is running. */
  differs: boolean;
  warned: boolean;
}

/**
 * Edits to a file while it is being debugged. The run goes on with the text that was launched, so the adapter needs
 * the editor's text to place the arrow and the breakpoints, and the user needs to know.
 */
export class EditsWhileDebugging implements vscode.Disposable {
  private readonly runs = new Set<Run>();
  private readonly disposables: vscode.Disposable;
  private isOwnEdit = false;

  constructor() {
    this.disposables = vscode.Disposable.from(
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: (session) =>
          session.configuration.noDebug ? undefined : this.track(session),
      }),
      vscode.debug.onDidChangeActiveDebugSession(() => this.updateToolbar()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.report(document)),
      vscode.workspace.onDidCloseTextDocument((document) => {
        for (const run of this.runsOf(document)) void this.send(run, undefined, false);
      }),
      command('reload', () => reload(activeSession())),
    );
  }

  dispose(): void {
    this.disposables.dispose();
  }

  /** Applies an edit that leaves the machine as it is, and so needs no warning. */
  async applyQuietly(edit: vscode.WorkspaceEdit): Promise<boolean> {
    this.isOwnEdit = true;
    try {
      return await vscode.workspace.applyEdit(edit);
    } finally {
      this.isOwnEdit = false;
    }
  }

  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    const run: Run = { session, differs: false, warned: false };
    return {
      onDidSendMessage: ({ event }: AdapterMessage) => {
        if (event !== 'process') return;
        // The adapter has just read the file, at a launch or a restart.
        Object.assign(run, { sentVersion: undefined, differs: false, warned: false });
        this.runs.add(run);
        this.updateToolbar();
        for (const document of vscode.workspace.textDocuments) if (document.isDirty) this.report(document);
      },
      onWillStopSession: () => void this.runs.delete(run),
    };
  }

  private runsOf({ uri }: vscode.TextDocument): Run[] {
    return [...this.runs].filter(({ session }) => programOf(session).toString() === uri.toString());
  }

  private report(document: vscode.TextDocument): void {
    for (const run of this.runsOf(document)) {
      // Saving is a change too, of the same version.
      if (run.sentVersion !== document.version) void this.send(run, document, !this.isOwnEdit);
    }
  }

  /** Without a document, the adapter goes by the file on disk again. */
  private async send(run: Run, document: vscode.TextDocument | undefined, mayWarn: boolean): Promise<void> {
    run.sentVersion = document?.version;
    try {
      const reply: unknown = await run.session.customRequest('revasm/edited', { text: document?.getText() });
      run.differs = (reply as { differs: boolean }).differs;
      this.updateToolbar();
      if (!run.differs || !mayWarn || run.warned) return;
      run.warned = true;
      const name = nameOf(programOf(run.session));
      const message = `${name} has changed. The debugger still runs the text that it started with.`;
      const accepted = await vscode.window.showWarningMessage(plain(message), RELOAD);
      if (!accepted) return;
      // An extension cannot withdraw a notification, so this one may outlive its run.
      if (this.runs.has(run)) await reload(run.session);
      else void vscode.window.showInformationMessage('That run has ended. F5 starts another.');
    } catch (error) {
      if (this.runs.has(run)) showError(error);
    }
  }

  private updateToolbar(): void {
    const active = [...this.runs].find(({ session }) => session === vscode.debug.activeDebugSession);
    void vscode.commands.executeCommand('setContext', 'revasm.sourceChanged', active?.differs ?? false);
  }
}

async function reload(session: vscode.DebugSession): Promise<void> {
  const document = await vscode.workspace.openTextDocument(programOf(session));
  if (document.isDirty && !(await document.save()))
    throw new Error(`${nameOf(document.uri)} could not be saved.`);
  await session.customRequest('revasm/reload');
}
