// What the server, the extension and the state graph's page pass one another.

/** The debugger's launch argument of this name. Only the server and the adapter look inside. */
export type Replay = Record<string, unknown>;

export interface GraphEdge {
  target: number;
  labels: string[];
  marked: boolean;
}

export interface GraphState {
  id: number;
  locations: string[];
  first: boolean;
  terminal: boolean;
  /** Some of its successors are not known, or not drawn. */
  unfinished: boolean;
  /** It is on the faulty run. */
  marked: boolean;
  faulty: boolean;
  edges: GraphEdge[];
  replay: Replay;
}

export interface StateGraph {
  total: number;
  states: GraphState[];
}

export interface ToGraphPage {
  graph: StateGraph;
  summary: string;
}

export type FromGraphPage = { kind: 'ready' } | { kind: 'debug'; id: number };
