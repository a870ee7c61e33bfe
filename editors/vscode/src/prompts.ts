// Asking the user for the values that a run needs.
import * as vscode from 'vscode';
import { messageOf, plain } from './messages';
import type { Assignments, Outline } from './protocol';

export interface Question {
  title: string;
  name: string;
  type: string | null;
  doc?: string | null;
  /** All the values of an enum or Boolean type. */
  values?: string[] | null;
}

/** The last answer for each name, offered again the next time. */
const lastAnswers = new Map<string, string>();

/**
 * Asks for a term until `accept` takes it, and shows why when it does not.
 * Gives undefined if the user, or the token, dismisses the question.
 */
export function askForTerm(
  question: Question,
  accept: (term: string) => Thenable<unknown> = () => Promise.resolve(),
  token?: vscode.CancellationToken,
): Promise<string | undefined> {
  const { title, name, type, doc, values } = question;
  const hint = plain([type ? `${name}: ${type}` : name, doc].filter(Boolean).join(' — '));
  const previous = lastAnswers.get(name);
  const { input, read, refuse } = values ? valueList(hint, values, previous) : textBox(hint, previous);
  input.title = plain(title);
  input.ignoreFocusOut = true;
  return new Promise((resolve) => {
    const cancellation = token?.onCancellationRequested(() => input.hide());
    input.onDidAccept(async () => {
      const term = read();
      if (!term || input.busy) return;
      input.busy = true;
      try {
        await accept(term);
        lastAnswers.set(name, term);
        resolve(term);
        input.hide();
      } catch (error) {
        refuse(plain(messageOf(error)));
        input.busy = false;
      }
    });
    input.onDidHide(() => {
      resolve(undefined);
      cancellation?.dispose();
      input.dispose();
    });
    input.show();
  });
}

interface Prompt {
  input: vscode.InputBox | vscode.QuickPick<vscode.QuickPickItem>;
  read: () => string | undefined;
  refuse: (reason: string) => void;
}

function textBox(hint: string, previous = ''): Prompt {
  const input = vscode.window.createInputBox();
  input.prompt = hint;
  input.placeholder = 'A term, such as 7, 1/2, true, "text" or {1, 2}';
  input.value = previous;
  input.onDidChangeValue(() => (input.validationMessage = undefined));
  return { input, read: () => input.value.trim(), refuse: (reason) => (input.validationMessage = reason) };
}

/** Text that matches none of the values is taken as a term. */
function valueList(hint: string, values: string[], previous?: string): Prompt {
  const input = vscode.window.createQuickPick();
  input.placeholder = hint;
  input.items = values.map((label) => ({ label }));
  const again = input.items.find(({ label }) => label === previous);
  if (again) input.activeItems = [again];
  return {
    input,
    read: () => input.selectedItems[0]?.label ?? input.value.trim(),
    refuse: (reason) => void vscode.window.showErrorMessage(reason),
  };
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
