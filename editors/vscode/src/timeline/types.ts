// What passes between the debug adapter, the extension and the Timeline's page.

export interface Query {
  terms?: string[];
  from?: number;
  to?: number;
  maxPoints?: number;
}

/** A term's value at each of a table's steps. Where it has none, the text is empty and `error` says why. */
export interface Row {
  term: string;
  values: string[];
  numbers: (number | null)[];
  changed: boolean[];
  error?: string | null;
}

/** The adapter's answer to `revasm/timeline`. */
export interface Table {
  current: number;
  /** The furthest step reached. */
  last: number;
  steps: number[];
  rows: Row[];
}

/** Rows sampled over a long range, for the plot. */
export type Samples = Pick<Table, 'steps' | 'rows'>;

/** How the user has changed the rows of one file's Timeline. */
export interface Choices {
  added: string[];
  /** The terms whose place in the plot, or absence from it, is reversed. */
  toggled: string[];
}

export type ToPage =
  | { type: 'notice'; text: string }
  | { type: 'running' }
  /** The table and the plot stay, but can no longer be changed. */
  | { type: 'ended' }
  | { type: 'table'; table: Table; added: string[]; plotted: string[] }
  | { type: 'plot'; samples: Samples }
  /** A move that the page asked for is over, and VS Code has shown the new frame. */
  | { type: 'moved'; step: number };

export type FromPage =
  { type: 'ready' } | { type: 'goto'; step: number } | { type: 'add' | 'remove' | 'toggle'; term: string };
