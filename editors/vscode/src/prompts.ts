// Asking the user for the values that a run needs.
import * as vscode from 'vscode';
import { messageOf, plain } from './messages';
import type { Assignments, Outline } from './protocol';

export interface Question {
  title: string;
  name: string;
  type: string | null;
  doc?: string | null;
}

/** The last answer for each name, offered again the next time. */
const lastAnswers = new Map<string, string>();

/**
 * Asks for a term until `accept` takes it, and shows why when it does not.
 * Gives undefined if the user, or the token, dismisses the question.
 */
export function askForTerm(
  { title, name, type, doc }: Question,
  accept: (term: string) => Thenable<unknown> = () => Promise.resolve(),
  token?: vscode.CancellationToken,
): Promise<string | undefined> {
  const box = vscode.window.createInputBox();
  box.title = title;
  box.prompt = plain([type ? `${name}: ${type}` : name, doc].filter(Boolean).join(' — '));
  box.placeholder = 'A term, such as 7, 1/2, true, "text" or {1, 2}';
  box.value = lastAnswers.get(name) ?? '';
  box.ignoreFocusOut = true;
  return new Promise((resolve) => {
    const cancellation = token?.onCancellationRequested(() => box.hide());
    box.onDidChangeValue(() => (box.validationMessage = undefined));
    box.onDidAccept(async () => {
      const term = box.value.trim();
      if (!term || box.busy) return;
      box.busy = true;
      try {
        await accept(term);
        lastAnswers.set(name, term);
        resolve(term);
        box.hide();
      } catch (error) {
        box.validationMessage = plain(messageOf(error));
        box.busy = false;
      }
    });
    box.onDidHide(() => {
      resolve(undefined);
      cancellation?.dispose();
      box.dispose();
    });
    box.show();
  });
}

export function missingInputs(outline: Outline, given: Assignments = {}): Question[] {
  const names = new Set(Object.keys(given).map((name) => name.normalize()));
  return outline.inputs
    .filter((input) => input.default === null && !names.has(input.name.normalize()))
    .map((input) => ({ ...input, title: `Input ${input.name}` }));
}

export function unansweredExternals(outline: Outline): Question[] {
  return outline.externals
    .filter((external) => !external.answered)
    .map((external) => ({ ...external, title: `External ${external.name}, at every step` }));
}

/** The answers to all the questions, or undefined if the user gives up. */
export async function askAll(questions: Question[]): Promise<Assignments | undefined> {
  const answers: [string, string][] = [];
  for (const question of questions) {
    const term = await askForTerm(question);
    if (term === undefined) return undefined;
    answers.push([question.name, term]);
  }
  return Object.fromEntries(answers);
}
