// What passes between the debug adapter, the extension and the Timeline's page.

export interface Query {
  terms?: string[];
  from?: number;
  to?: number;
  maxPoints?: number;
}

/** A term's value at each of a table's steps. */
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

/** Numbers sampled over the whole run, for the plot. */
export interface Samples {
  steps: number[];
  series: { term: string; numbers: (number | null)[] }[];
}

/** How the user has changed the rows of one file's Timeline. */
export interface Choices {
  added: string[];
  /** The terms whose place in the plot, or absence from it, is reversed. */
  toggled: string[];
}

export type ToPage =
  | { type: 'notice'; text: string }
  | { type: 'running' }
  | { type: 'table'; table: Table; added: string[]; plotted: string[] }
  | { type: 'plot'; samples: Samples }
  /** A move that the page asked for is over, and VS Code has shown the new frame. */
  | { type: 'moved'; step: number };

export type FromPage =
  { type: 'ready' } | { type: 'goto'; step: number } | { type: 'add' | 'remove' | 'toggle'; term: string };
