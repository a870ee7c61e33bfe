import type { FromPage, Row, Table } from '../src/timeline/types';
import { colourOf, html } from './dom';
import { formatNumber } from './scale';

/** A longer number is shown rounded; a longer text is cut off by the style sheet. */
const MAX_EXACT_LENGTH = 9;

/** The table: steps across, locations down. */
export class Grid {
  constructor(
    private readonly container: HTMLElement,
    private readonly send: (message: FromPage) => void,
    goTo: (step: number) => void,
  ) {
    container.addEventListener('click', ({ target }) => {
      const step = (target as Element).closest<HTMLElement>('[data-step]')?.dataset.step;
      if (step !== undefined) goTo(Number(step));
    });
  }

  draw(table: Table, added: string[], plotted: string[]): void {
    const restore = this.rememberPlace();
    const heads = table.steps.map((step) =>
      html(
        'th',
        { scope: 'col', 'data-step': step, 'aria-current': String(step === table.current) },
        formatNumber(step),
      ),
    );
    const rows = table.rows.map((row, index) =>
      html(
        'tr',
        {},
        this.heading(row, index, added.includes(row.term), plotted.includes(row.term)),
        ...cells(row, table),
      ),
    );
    // Added rows come last, so that the others keep their colours, but show first, where the user will look.
    rows.unshift(...rows.splice(rows.length - added.length));
    const head = html('thead', {}, html('tr', {}, html('th', { class: 'name' }, 'step'), ...heads));
    this.container.replaceChildren(html('table', {}, head, html('tbody', {}, ...rows)));
    restore();
    this.reveal(table.current);
  }

  private heading({ term, numbers }: Row, index: number, isAdded: boolean, isPlotted: boolean): HTMLElement {
    const swatch = html('input', { type: 'checkbox', class: colourOf(index), title: `Plot ${term}` });
    swatch.checked = isPlotted;
    swatch.disabled = numbers.every((number) => number === null);
    swatch.addEventListener('change', () => this.send({ type: 'toggle', term }));
    const content = html('div', {}, swatch, html('span', { title: term }, term));
    if (isAdded) {
      const remove = html('button', { title: `Remove ${term}`, 'aria-label': `Remove ${term}` }, '×');
      remove.addEventListener('click', () => this.send({ type: 'remove', term }));
      content.append(remove);
    }
    return html('th', { scope: 'row', class: 'name' }, content);
  }

  /** Gives a function that puts the columns and the keyboard focus back where they were before a redraw. */
  private rememberPlace(): () => void {
    const { container } = this;
    const edge = container.getBoundingClientRect().left;
    const anchor = [...container.querySelectorAll<HTMLElement>('thead [data-step]')].find(
      (head) => head.getBoundingClientRect().left >= edge,
    );
    const left = anchor?.getBoundingClientRect().left ?? 0;
    const focused = container.querySelector<HTMLElement>(':focus');
    return () => {
      const again = anchor && this.head(Number(anchor.dataset.step));
      if (again) container.scrollLeft += again.getBoundingClientRect().left - left;
      if (!focused) return;
      const controls = [...container.querySelectorAll<HTMLElement>('input, button')];
      (controls.find(({ title }) => title === focused.title) ?? container).focus();
    };
  }

  /** Scrolls as little as will show the step and its neighbours clear of the names. */
  reveal(step: number): void {
    const { container } = this;
    const names = container.querySelector('.name')?.getBoundingClientRect();
    const column = this.head(step)?.getBoundingClientRect();
    if (!names || !column) return;
    const end = container.getBoundingClientRect().left + container.clientWidth;
    const room = Math.max(0, Math.min(column.width, (end - names.right - column.width) / 2));
    if (column.left - room < names.right) container.scrollLeft += column.left - room - names.right;
    else if (column.right + room > end) container.scrollLeft += column.right + room - end;
  }

  private head(step: number): Element | null {
    return this.container.querySelector(`thead [data-step="${step}"]`);
  }
}

function cells(row: Row, { steps, current }: Table): HTMLElement[] {
  if (row.error && row.values.every((value) => !value)) {
    return [
      html('td', { class: 'error', colspan: steps.length, title: row.error }, html('span', {}, row.error)),
    ];
  }
  return steps.map((step, index) => {
    const exact = row.values[index] ?? '';
    const number = row.numbers[index];
    const shown =
      typeof number === 'number' && exact.length > MAX_EXACT_LENGTH ? `≈${formatNumber(number)}` : exact;
    const cell = html(
      'td',
      { 'data-step': step, title: exact ? `${row.term} = ${exact}` : (row.error ?? '') },
      shown,
    );
    cell.classList.toggle('changed', row.changed[index] ?? false);
    cell.classList.toggle('current', step === current);
    return cell;
  });
}
