import type { Choices, Query, Table, ToPage } from './types';

/** The table holds this many steps on each side of the current one. */
const REACH = 40;
const PLOT_POINTS = 600;
const PLOT_BLOCK = 1_000_000;

/**
 * The steps to plot: the current block and its neighbours, which for most runs is all of them. The adapter must
 * step to a sample the first time, so the range is bounded, and its ends stay put as the user steps.
 */
export function plotRange(current: number, last: number): { from: number; to: number } {
  const block = Math.floor(current / PLOT_BLOCK);
  return { from: Math.max(0, block - 1) * PLOT_BLOCK, to: Math.min(last, (block + 2) * PLOT_BLOCK) };
}

/** What the Timeline shows of one run. */
export class TimelineModel {
  constructor(
    private readonly request: (query: Query) => Promise<Table>,
    private readonly choices: Choices,
  ) {}

  edit(action: 'add' | 'remove' | 'toggle', term: string): void {
    const { added, toggled } = this.choices;
    const without = (terms: string[]) => terms.filter((other) => other !== term);
    this.choices.toggled =
      action === 'toggle' && !toggled.includes(term) ? [...toggled, term] : without(toggled);
    if (action !== 'toggle')
      this.choices.added = action === 'add' ? [...without(added), term] : without(added);
  }

  /** Sends the table first, since the plot of a long run takes longer. */
  async refresh(send: (message: ToPage) => void): Promise<void> {
    const { current, last } = await this.request({ terms: [], maxPoints: 1 });
    const range = {
      from: Math.max(0, current - REACH),
      to: Math.min(last, current + REACH),
      maxPoints: 2 * REACH + 1,
    };
    const { added, toggled } = this.choices;
    const table = await this.request(range);
    if (added.length > 0) {
      const { rows } = await this.request({ ...range, terms: added });
      table.rows = [...table.rows.filter(({ term }) => !added.includes(term)), ...rows];
    }
    // A function's locations come and go, and each newcomer to the plot costs a walk over the run.
    const plottedAtFirst = (term: string) => added.includes(term) || !term.includes('(');
    const plotted = table.rows
      .map(({ term }) => term)
      .filter((term) => plottedAtFirst(term) !== toggled.includes(term));
    send({ type: 'table', table, added, plotted });
    const samples = await this.request({
      ...plotRange(current, last),
      terms: plotted,
      maxPoints: PLOT_POINTS,
    });
    send({ type: 'plot', samples });
  }
}
