import * as vscode from 'vscode';
import {
  CloseAction,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  WorkDoneProgress,
  WorkDoneProgressCancelNotification,
} from 'vscode-languageclient/node';
import type { CloseHandlerResult } from 'vscode-languageclient/node';
import { command } from './commands';
import { LANGUAGE, SERVED_SCHEMES } from './documents';
import { faultOf, findExecutable, reportFault } from './executable';
import type { Executable } from './executable';
import { messageOf } from './messages';
import type { Commands, Requests } from './protocol';

const MAX_CRASHES = 3;
const CRASH_WINDOW_MS = 3 * 60 * 1000;

/** The language server's process: starting it, restarting it, and typed requests to it. */
export class Server implements vscode.Disposable {
  private readonly log = vscode.window.createOutputChannel('revasm server', { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly disposables: vscode.Disposable;
  private client: LanguageClient | undefined;
  private executable: Executable | undefined;
  private restarts = Promise.resolve();
  private crashes: number[] = [];

  readonly onDidChangeState = this.changed.event;
  state: 'unneeded' | 'starting' | 'running' | 'stopped' = 'unneeded';

  constructor(private readonly extensionPath: string) {
    this.disposables = vscode.Disposable.from(
      this.log,
      this.changed,
      command('restartServer', () => this.restart()),
      command('showLog', () => this.log.show(true)),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.followSetting()),
      vscode.workspace.onDidChangeConfiguration(() => this.followSetting()),
    );
  }

  /** Starts the server the first time. A server that has failed since waits for the user. */
  ensureStarted(): Promise<void> {
    return this.executable ? this.restarts : this.restart();
  }

  /** Restarts queue up, so that there is never more than one server. */
  restart(): Promise<void> {
    const executable = (this.executable = findExecutable(this.extensionPath));
    this.restarts = this.restarts.then(async () => {
      await this.stop();
      await this.start(executable);
    });
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  request<M extends keyof Requests>(
    method: M,
    params: Requests[M]['params'],
  ): Promise<Requests[M]['result']> {
    return this.send(method, params);
  }

  execute<C extends keyof Commands>(
    name: C,
    argument: Commands[C]['params'],
    token?: vscode.CancellationToken,
  ): Promise<Commands[C]['result']> {
    return this.send('workspace/executeCommand', { command: name, arguments: [argument] }, token);
  }

  dispose(): void {
    this.disposables.dispose();
  }

  private async send<R>(method: string, params: object, token?: vscode.CancellationToken): Promise<R> {
    await this.ensureStarted();
    if (!this.client || this.state === 'stopped') {
      throw new Error('The revasm server is not running. Run "revasm: Restart Server".');
    }
    try {
      return await (token
        ? this.client.sendRequest<R>(method, params, token)
        : this.client.sendRequest<R>(method, params));
    } catch (error) {
      throw token?.isCancellationRequested ? new vscode.CancellationError() : error;
    }
  }

  /** Like `execute`, for a command that reports its progress, and that answers with what it has if that is cancelled. */
  async executeWithProgress<C extends keyof Commands>(
    command: C,
    argument: Commands[C]['params'],
    report: (message: string) => void,
    token: vscode.CancellationToken,
  ): Promise<Commands[C]['result']> {
    await this.ensureStarted();
    const { client } = this;
    const workDoneToken = crypto.randomUUID();
    // The server listens for a cancellation only once it has begun to report.
    const passOnCancellation = () => {
      if (token.isCancellationRequested)
        void client?.sendNotification(WorkDoneProgressCancelNotification.type, { token: workDoneToken });
    };
    const listeners = [
      token.onCancellationRequested(passOnCancellation),
      client?.onProgress(WorkDoneProgress.type, workDoneToken, ({ message }) => {
        passOnCancellation();
        if (message) report(message);
      }),
    ];
    try {
      return await this.send('workspace/executeCommand', { command, arguments: [argument], workDoneToken });
    } finally {
      for (const listener of listeners) listener?.dispose();
    }
  }

  private async followSetting(): Promise<void> {
    if (this.executable && findExecutable(this.extensionPath).command !== this.executable.command)
      await this.restart();
  }

  private async start(executable: Executable): Promise<void> {
    this.setState('starting');
    this.crashes = [];
    this.log.info(`Starting ${executable.command}`);
    const fault = await faultOf(executable);
    if (fault) {
      this.log.error(fault);
      this.setState('stopped');
      void reportFault(fault);
      return;
    }
    this.client = this.createClient(executable);
    // The client has shown the failure already.
    await this.client.start().catch(() => this.setState('stopped'));
  }

  private createClient({ command, cwd }: Executable): LanguageClient {
    const client = new LanguageClient(
      'revasm',
      'revasm',
      { command, args: ['lsp'], options: { cwd } },
      {
        documentSelector: SERVED_SCHEMES.map((scheme) => ({ scheme, language: LANGUAGE })),
        initializationOptions: { clientCommands: true },
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => this.onCrash(),
        },
      },
    );
    client.onDidChangeState(({ newState }) => {
      if (client !== this.client) return;
      this.setState(
        newState === State.Running ? 'running' : newState === State.Starting ? 'starting' : 'stopped',
      );
    });
    return client;
  }

  private onCrash(): CloseHandlerResult {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((time) => now - time < CRASH_WINDOW_MS), now];
    if (this.crashes.length < MAX_CRASHES) return { action: CloseAction.Restart, handled: true };
    void this.reportCrashes();
    return { action: CloseAction.DoNotRestart, handled: true };
  }

  private async reportCrashes(): Promise<void> {
    const message = `The revasm server crashed ${MAX_CRASHES} times and was not started again. Its log may say why.`;
    const choice = await vscode.window.showErrorMessage(message, 'Restart Server', 'Show Log');
    if (choice === 'Restart Server') await this.restart();
    if (choice === 'Show Log') this.log.show(true);
  }

  private setState(state: Server['state']): void {
    this.state = state;
    this.changed.fire();
  }
}
