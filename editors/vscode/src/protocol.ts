// What the language server offers beyond standard LSP; see docs/language-server.md.
import type { Range, TextEdit } from 'vscode-languageclient';
import type { Replay, StateGraph } from './explore/types';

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

export interface ExploreReport {
  status: 'holds' | 'limit' | 'violated' | 'unknown' | 'interrupted';
  summary: string;
  text: string;
  /** A run that ends in a fault, or runs that break properties. */
  run?: unknown;
  explanations?: unknown;
  graph?: StateGraph;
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
  'revasm.explore': {
    params: { uri: string; set: Assignments; deadlock: boolean; graph: boolean };
    result: ExploreReport;
  };
  'revasm.counterexample': {
    params: { uri: string; name?: string };
    result: { set: Assignments; replay: Replay };
  };
  'revasm.addCounterexample': { params: { uri: string; name?: string }; result: unknown };
  'revasm.test': { params: { uri: string; name?: string }; result: TestResult[] };
}
