import { Overview } from './overview';
import type { Choices, Query, Table, ToPage } from './types';

/** The table holds this many steps on each side of the current one. */
const REACH = 40;

/** What the Timeline shows of one run. */
export class TimelineModel {
  private readonly overview: Overview;
  private current = 0;

  constructor(
    private readonly request: (query: Query) => Promise<Table>,
    readonly choices: Choices,
  ) {
    this.overview = new Overview(request);
  }

  /** An external was, or may have been, answered anew in the current state. */
  forgetFuture(): void {
    this.overview.forgetFrom(this.current);
  }

  forgetAll(): void {
    this.overview.forgetFrom(0);
  }

  edit(action: 'add' | 'remove' | 'toggle', term: string): void {
    const { added, toggled } = this.choices;
    const without = (terms: string[]) => terms.filter((other) => other !== term);
    this.choices.toggled =
      action === 'toggle' && !toggled.includes(term) ? [...toggled, term] : without(toggled);
    if (action !== 'toggle')
      this.choices.added = action === 'add' ? [term, ...without(added)] : without(added);
  }

  /** Sends the table first, since the plot of a long run takes longer. */
  async refresh(send: (message: ToPage) => void): Promise<void> {
    const { current, last } = await this.request({ terms: [], maxPoints: 1 });
    this.current = current;
    const range = {
      from: Math.max(0, current - REACH),
      to: Math.min(last, current + REACH),
      maxPoints: 2 * REACH + 1,
    };
    const { added, toggled } = this.choices;
    const table = await this.request(range);
    if (added.length > 0) {
      const { rows } = await this.request({ ...range, terms: added });
      table.rows = [...rows, ...table.rows.filter(({ term }) => !added.includes(term))];
    }
    // A function's locations come and go, and each newcomer to the plot costs a walk over the run.
    const plottedAtFirst = (term: string) => added.includes(term) || !term.includes('(');
    const plotted = table.rows
      .map(({ term }) => term)
      .filter((term) => plottedAtFirst(term) !== toggled.includes(term));
    send({ type: 'table', table, added, plotted });
    send({ type: 'plot', samples: await this.overview.update(plotted, last) });
  }
}
