// What the debug adapter says and understands; see docs/debugging.md.
import * as vscode from 'vscode';

export const DEBUG_TYPE = 'revasm';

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
  'revasm/reload',
];

export function activeSession(): vscode.DebugSession {
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== DEBUG_TYPE) throw new Error('Debug a .rasm file first (F5).');
  return session;
}

export function programOf(session: vscode.DebugSession): vscode.Uri {
  return vscode.Uri.file(session.configuration.program as string);
}

/** Only for a stop that VS Code never shows. A busy machine can take several seconds over one that it does. */
const FRAME_TIMEOUT_MS = 30_000;

/** Resolves once VS Code has shown a stop, which takes the keyboard focus to the editor. */
export function frameShown(): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      clearTimeout(timer);
      listeners.dispose();
      resolve();
    };
    const timer = setTimeout(done, FRAME_TIMEOUT_MS);
    const listeners = vscode.Disposable.from(
      vscode.debug.onDidTerminateDebugSession(done),
      vscode.debug.onDidChangeActiveStackItem((item) => {
        if (item instanceof vscode.DebugStackFrame) done();
      }),
    );
  });
}
