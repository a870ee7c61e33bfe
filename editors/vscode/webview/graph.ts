// The state graph's page. dagre places the states; all text goes in as text nodes.
import { graphlib, layout } from '@dagrejs/dagre';
import type { FromGraphPage, GraphEdge, GraphState, StateGraph, ToGraphPage } from '../src/explore/types';
import { find, svg } from './dom';

// In step with the font size in graph.css.
const CHARACTER_WIDTH = 6.7;
const LINE_HEIGHT = 14;
const PADDING = 6;
const MAX_LINE = 36;
const ZOOM_STEP = 1.25;

interface Point {
  x: number;
  y: number;
}

interface Box extends Point {
  width: number;
  height: number;
}

const extension = acquireVsCodeApi();
const post = (message: FromGraphPage) => extension.postMessage(message);
const drawing = find('#drawing', HTMLElement);

function shortened(lines: string[]): string[] {
  return lines.map((line) => {
    const characters = Array.from(line);
    return characters.length > MAX_LINE ? `${characters.slice(0, MAX_LINE - 1).join('')}…` : line;
  });
}

function sizeOf(lines: string[], padding: number) {
  const longest = Math.max(0, ...shortened(lines).map((line) => Array.from(line).length));
  return { width: longest * CHARACTER_WIDTH + 2 * padding, height: lines.length * LINE_HEIGHT + 2 * padding };
}

/** The lines, set left inside a box that is given by its centre. */
function textIn({ x, y, width, height }: Box, lines: string[], padding: number): SVGElement[] {
  const [left, top] = [x - width / 2 + padding, y - height / 2 + padding];
  return shortened(lines).map((line, row) =>
    svg('text', { x: left, y: top + (row + 0.8) * LINE_HEIGHT }, line),
  );
}

/** A function that is at its default everywhere lists no location. */
const linesOf = (state: GraphState) => (state.locations.length > 0 ? state.locations : ['(all defaults)']);

function drawState(state: GraphState, box: Box): SVGElement {
  const kinds = (['first', 'terminal', 'unfinished', 'marked', 'faulty'] as const).filter(
    (kind) => state[kind],
  );
  const outline = (margin: number) =>
    svg('rect', {
      x: box.x - box.width / 2 - margin,
      y: box.y - box.height / 2 - margin,
      width: box.width + 2 * margin,
      height: box.height + 2 * margin,
      rx: 4,
    });
  const group = svg(
    'g',
    { class: ['state', ...kinds].join(' '), tabindex: 0, role: 'button', 'data-id': state.id },
    svg('title', {}, [...linesOf(state), '', 'Click to debug the way to this state.'].join('\n')),
    ...(state.terminal ? [outline(3)] : []),
    outline(0),
    ...textIn(box, linesOf(state), PADDING),
  );
  const debug = () => post({ kind: 'debug', id: state.id });
  group.addEventListener('click', debug);
  group.addEventListener('keydown', ({ key }) => key === 'Enter' && debug());
  return group;
}

function drawEdge(edge: GraphEdge, route: Box & { points: Point[] }): SVGElement {
  // Each inner point pulls the line towards it, between the middles of its two sides.
  const path = route.points.map((point, index, all) => {
    const next = all[index + 1];
    if (index === 0 || !next) return `${index === 0 ? 'M' : 'L'}${point.x},${point.y}`;
    return `Q${point.x},${point.y} ${(point.x + next.x) / 2},${(point.y + next.y) / 2}`;
  });
  const kind = edge.marked ? 'marked' : 'plain';
  return svg(
    'g',
    { class: `edge ${kind}` },
    svg('path', { d: path.join(''), 'marker-end': `url(#arrow-${kind})` }),
    ...textIn(route, edge.labels, 0),
  );
}

function arrow(kind: string): SVGElement {
  const shape = { viewBox: '0 0 8 8', refX: 8, refY: 4, markerWidth: 9, markerHeight: 9, orient: 'auto' };
  return svg(
    'marker',
    { id: `arrow-${kind}`, class: kind, markerUnits: 'userSpaceOnUse', ...shape },
    svg('path', { d: 'M0,0L8,4L0,8z' }),
  );
}

function draw({ states }: StateGraph): SVGSVGElement {
  const graph = new graphlib.Graph();
  graph.setGraph({ nodesep: 20, ranksep: 30, edgesep: 8, marginx: 12, marginy: 12 });
  for (const state of states) graph.setNode(String(state.id), sizeOf(linesOf(state), PADDING));
  const edges = states.flatMap(({ id, edges }) =>
    edges.map((edge) => ({ v: String(id), w: String(edge.target), edge })),
  );
  for (const { v, w, edge } of edges)
    graph.setEdge(v, w, {
      ...sizeOf(edge.labels, 0),
      labelpos: 'r',
      labeloffset: 4,
      weight: edge.marked ? 4 : 1,
    });
  layout(graph);
  const { width, height } = graph.graph() as Box;
  return svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, width },
    svg('defs', {}, arrow('plain'), arrow('marked')),
    ...edges.map(({ v, w, edge }) => drawEdge(edge, graph.edge(v, w) as Box & { points: Point[] })),
    ...states.map((state) => drawState(state, graph.node(String(state.id)) as Box)),
  );
}

function zoom(factor: number): void {
  const picture = drawing.querySelector('svg');
  picture?.setAttribute('width', String(Number(picture.getAttribute('width')) * factor));
}

window.addEventListener('message', ({ data: { graph, summary } }: MessageEvent<ToGraphPage>) => {
  const { length } = graph.states;
  const part =
    length < graph.total ? ` Showing ${length} of ${graph.total.toLocaleString('en-US')} states.` : '';
  find('#summary', HTMLElement).textContent = `${summary}.${part} Click a state to debug the way to it.`;
  drawing.replaceChildren(...(length > 0 ? [draw(graph)] : []));
  drawing.querySelector('.state.first')?.scrollIntoView({ block: 'nearest', inline: 'center' });
});
find('#smaller', HTMLElement).addEventListener('click', () => zoom(1 / ZOOM_STEP));
find('#larger', HTMLElement).addEventListener('click', () => zoom(ZOOM_STEP));
post({ kind: 'ready' });
