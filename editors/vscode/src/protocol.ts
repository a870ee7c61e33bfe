// What the language server offers beyond standard LSP; see docs/language-server.md.
import type { Range, TextEdit } from 'vscode-languageclient';

/** Terms for inputs, and standing answers for externals, by name. */
export type Assignments = Record<string, string>;

export interface Outline {
  greenLight: { text: string; exact: boolean } | null;
  hasErrors: boolean;
  hasInverse: boolean;
  bookkeeping: Range[];
  tests: { name: string; range: Range }[];
  inputs: {
    name: string;
    type: string | null;
    default: string | null;
    doc: string | null;
    values?: string[] | null;
  }[];
  externals: {
    name: string;
    arity: number;
    type: string | null;
    answered: boolean;
    values?: string[] | null;
  }[];
}

export type RewriteAction = 'lean' | 'theorem' | 'strip';

export interface RunReport {
  status: 'terminal' | 'limit' | 'failed' | 'interrupted';
  steps: number;
  state: Record<string, string>;
  /** The state has more locations than are listed. */
  truncated?: boolean;
  error?: { code: string; message: string };
}

export interface TestResult {
  name: string;
  range: Range;
  passed: boolean;
  steps: number;
  message?: string | null;
  failureRange?: Range | null;
}

export interface Requests {
  'revasm/outline': { params: { uri: string }; result: Outline };
  'revasm/rewrite': {
    params: { uri: string; action: RewriteAction };
    result: { edits: TextEdit[]; text: string; version: number | null };
  };
}

export interface Commands {
  'revasm.run': { params: { uri: string; set: Assignments }; result: RunReport };
  'revasm.verify': {
    params: { uri: string; set: Assignments };
    result: { ok: boolean; steps: number; message: string; range?: Range | null };
  };
  'revasm.test': { params: { uri: string; name?: string }; result: TestResult[] };
}
