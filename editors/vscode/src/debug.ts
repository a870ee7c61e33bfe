// Launching the debug adapter, and asking for what a run needs.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { command } from './commands';
import { machineFor } from './documents';
import type { Target } from './documents';
import { findExecutable } from './executable';
import type { Outlines } from './outlines';
import { askAll, askForTerm, missingInputs } from './prompts';
import type { Assignments } from './protocol';

export const DEBUG_TYPE = 'revasm';

interface Launch extends vscode.DebugConfiguration {
  program?: string;
  set?: Assignments;
  noDebug?: boolean;
}

export function registerDebugger(extensionPath: string, outlines: Outlines): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor() {
        const { command, cwd } = findExecutable(extensionPath);
        return new vscode.DebugAdapterExecutable(command, ['dap'], { cwd });
      },
    }),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      // Without a launch.json, F5 gives an empty configuration.
      resolveDebugConfiguration: async (_, launch: Launch) =>
        launch.request ? launch : withDefaults(launch, await machineFor(undefined)),
      resolveDebugConfigurationWithSubstitutedVariables: (folder, launch) =>
        withInputs(outlines, folder, launch),
    }),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (session) => new ExternalPrompter(session),
    }),
    command('debug', async (target: Target) => {
      const document = await machineFor(target);
      const launch = await withDefaults({}, document);
      if (launch)
        await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(document.uri), launch);
    }),
  );
}

/** The adapter reads a file, so this saves the document. Gives undefined if the user declines. */
async function withDefaults(
  launch: Partial<Launch>,
  document: vscode.TextDocument,
): Promise<Launch | undefined> {
  const uri =
    document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  return (
    uri && {
      ...launch,
      type: DEBUG_TYPE,
      request: 'launch',
      name: path.basename(uri.fsPath),
      program: uri.fsPath,
    }
  );
}

async function withInputs(
  outlines: Outlines,
  folder: vscode.WorkspaceFolder | undefined,
  launch: Launch,
): Promise<Launch | undefined> {
  if (typeof launch.program !== 'string')
    throw new Error('Set "program" in launch.json to the path of a .rasm file.');
  const program = path.resolve(folder?.uri.fsPath ?? '', launch.program);
  // If the file is missing or has errors, the adapter says so.
  const outline = await Promise.resolve(vscode.workspace.openTextDocument(program))
    .then((document) => outlines.fetch(document))
    .catch(() => undefined);
  const answers = await askAll(outline && !outline.hasErrors ? missingInputs(outline, launch.set) : []);
  if (!answers) return undefined;
  // The Debug Console shares the panel with the Timeline, and would cover it. Without debugging, it has the result.
  const internalConsoleOptions = opensTimeline(launch) ? 'neverOpen' : 'openOnSessionStart';
  return { internalConsoleOptions, ...launch, program, set: { ...launch.set, ...answers } };
}

export function opensTimeline(launch: Launch): boolean {
  return !launch.noDebug && vscode.workspace.getConfiguration().get('revasm.timeline.openOnDebug', true);
}

/** The parts of a protocol message that this extension looks at. */
export interface AdapterMessage {
  type: 'request' | 'response' | 'event';
  command?: string;
  event?: string;
  success?: boolean;
  body?: unknown;
}

/** The requests after which the debugger is no longer where it stopped. */
export const MOVES = [
  'continue',
  'reverseContinue',
  'next',
  'stepBack',
  'stepIn',
  'stepOut',
  'restart',
  'revasm/goto',
];

/** Asks for an external's answer when the run stops for one, and withdraws the question if the run moves on. */
class ExternalPrompter implements vscode.DebugAdapterTracker {
  private question: vscode.CancellationTokenSource | undefined;

  constructor(private readonly session: vscode.DebugSession) {}

  onDidSendMessage({ event, body }: AdapterMessage): void {
    if (event === 'revasm/ask') void this.ask(body as { location: string; type: string | null });
  }

  onWillReceiveMessage({ command }: AdapterMessage): void {
    if (command && MOVES.includes(command)) this.question?.cancel();
  }

  onWillStopSession(): void {
    this.question?.cancel();
  }

  private async ask({ location, type }: { location: string; type: string | null }): Promise<void> {
    this.question?.cancel();
    const { token } = (this.question = new vscode.CancellationTokenSource());
    await frameShown();
    if (token.isCancellationRequested) return;
    const answer = (value: string) => this.session.customRequest('revasm/answer', { location, value });
    await askForTerm({ title: `External ${location}, for this step`, name: location, type }, answer, token);
  }
}

const FRAME_TIMEOUT_MS = 3000;

/** Resolves once VS Code has shown a stop, which takes the keyboard focus to the editor. */
export function frameShown(): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      clearTimeout(timer);
      listener.dispose();
      resolve();
    };
    const timer = setTimeout(done, FRAME_TIMEOUT_MS);
    const listener = vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item instanceof vscode.DebugStackFrame) done();
    });
  });
}
