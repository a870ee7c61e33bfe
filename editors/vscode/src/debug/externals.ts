import * as vscode from 'vscode';
import { askForTerm } from '../prompts';
import { MOVES, frameShown } from './adapter';
import type { AdapterMessage } from './adapter';

/** The body of the event `revasm/ask`. */
interface Ask {
  location: string;
  type: string | null;
  values?: string[];
}

/** Asks for an external's answer when the run stops for one, and withdraws the question if the run moves on. */
export class ExternalPrompter implements vscode.DebugAdapterTracker {
  private question: vscode.CancellationTokenSource | undefined;

  constructor(private readonly session: vscode.DebugSession) {}

  onDidSendMessage({ event, body }: AdapterMessage): void {
    if (event === 'revasm/ask') void this.ask(body as Ask);
    // The answer came from the Debug Console.
    if (event === 'continued') this.question?.cancel();
  }

  onWillReceiveMessage({ command }: AdapterMessage): void {
    if (command && MOVES.includes(command)) this.question?.cancel();
  }

  onWillStopSession(): void {
    this.question?.cancel();
  }

  private async ask({ location, type, values }: Ask): Promise<void> {
    this.question?.cancel();
    const { token } = (this.question = new vscode.CancellationTokenSource());
    await frameShown();
    if (token.isCancellationRequested) return;
    const answer = (value: string) => this.session.customRequest('revasm/answer', { location, value });
    const title = `External ${location}, for this step`;
    await askForTerm({ title, name: location, type, values }, answer, token);
  }
}
