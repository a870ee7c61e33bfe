import type { Samples, Table } from '../src/timeline/types';
import { colourOf, svg } from './dom';
import { formatNumber, linearScale } from './scale';
import type { Scale } from './scale';

const MARGIN = { top: 10, right: 18, bottom: 20 };
const DIGIT_WIDTH = 6.5;
/** With more samples than this, their dots would merge. */
const MAX_DOTS = 60;

/** The numeric rows over the run, on one scale, with a line at the current step. */
export class Plot {
  private stepAt: ((pixel: number) => number) | undefined;

  constructor(
    private readonly container: HTMLElement,
    goTo: (step: number) => void,
  ) {
    const follow = (event: PointerEvent) => {
      if (event.buttons === 1 && this.stepAt)
        goTo(this.stepAt(event.clientX - container.getBoundingClientRect().left));
    };
    container.addEventListener('pointerdown', (event) => {
      container.focus();
      container.setPointerCapture(event.pointerId);
      follow(event);
    });
    container.addEventListener('pointermove', (event) => {
      if (container.hasPointerCapture(event.pointerId)) follow(event);
    });
  }

  draw({ steps, rows: series }: Samples, { rows }: Table, current: number): void {
    const numeric = series.filter(({ numbers }) => numbers.some((number) => number !== null));
    const values = numeric.flatMap(({ numbers }) => numbers.filter((number) => number !== null));
    this.container.hidden = values.length === 0;
    if (values.length === 0) return;

    const { clientWidth: width, clientHeight: height } = this.container;
    const bottom = height - MARGIN.bottom;
    const right = width - MARGIN.right;
    const low = values.reduce((a, b) => Math.min(a, b));
    const high = values.reduce((a, b) => Math.max(a, b));
    const y = linearScale(
      [low, high],
      [bottom - 4, MARGIN.top],
      height / 30,
      values.every(Number.isInteger) ? 1 : 0,
    );
    const left = 14 + DIGIT_WIDTH * Math.max(1, ...y.ticks.map((tick) => formatNumber(tick).length));
    const [first, last] = [steps[0] ?? 0, steps.at(-1) ?? 0];
    const span = Math.max(last - first, 1);
    const clamp = (step: number) => Math.min(last, Math.max(first, step));
    const labelWidth = 14 + DIGIT_WIDTH * formatNumber(last).length;
    const x = linearScale([first, first + span], [left, right], (right - left) / labelWidth, 1);
    this.stepAt = (pixel) => clamp(first + Math.round(((pixel - left) / (right - left)) * span));

    const label = `${numeric.map(({ term }) => term).join(', ')} over steps ${first} to ${last}`;
    const picture = svg('svg', { width, height, role: 'img', 'aria-label': label });
    for (const tick of y.ticks) {
      const level = y.at(tick);
      picture.append(
        svg('line', { class: 'grid', x1: left, x2: right, y1: level, y2: level }),
        svg('text', { class: 'value', x: left - 8, y: level }, formatNumber(tick)),
      );
    }
    for (const tick of x.ticks) {
      const text = formatNumber(tick);
      const centre = Math.min(x.at(tick), width - (DIGIT_WIDTH * text.length) / 2);
      picture.append(svg('text', { class: 'step', x: centre, y: height - 4 }, text));
    }
    const now = x.at(clamp(current));
    picture.append(svg('line', { class: 'now', x1: now, x2: now, y1: 2, y2: bottom + 3 }));
    for (const { term, numbers } of numeric) {
      const colour = colourOf(rows.findIndex((row) => row.term === term));
      picture.append(
        svg('g', { class: `series ${colour}` }, svg('title', {}, term), ...curve(steps, numbers, x, y)),
      );
    }
    this.container.replaceChildren(picture);
  }
}

/** A line that breaks where the value is no number. A value with no neighbour gets a dot. */
function curve(steps: number[], numbers: (number | null)[], x: Scale, y: Scale): SVGElement[] {
  const has = (index: number) => typeof numbers[index] === 'number';
  const dots: SVGElement[] = [];
  let path = '';
  for (const [index, step] of steps.entries()) {
    const number = numbers[index];
    if (typeof number !== 'number') continue;
    const [cx, cy] = [x.at(step).toFixed(1), y.at(number).toFixed(1)];
    path += `${has(index - 1) ? 'L' : 'M'}${cx} ${cy}`;
    const alone = !has(index - 1) && !has(index + 1);
    if (alone || steps.length <= MAX_DOTS) dots.push(svg('circle', { cx, cy, r: alone ? 3.5 : 2.2 }));
  }
  return [svg('path', { d: path }), ...dots];
}
