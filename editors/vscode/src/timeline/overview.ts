import type { Query, Samples, Table } from './types';

export const POINTS = 300;

interface Point {
  step: number;
  numbers: (number | null)[];
}

/**
 * Samples of a whole run. The adapter finds a past value by stepping to it, so this asks only about the
 * steps that it has not yet seen: one step at the end of a long run must not cost the run's length.
 */
export class Overview {
  private terms: string[] = [];
  private points: Point[] = [];
  private validUpTo = Infinity;

  constructor(private readonly request: (query: Query) => Promise<Table>) {}

  /** The run may go another way from `step` on. */
  forgetFrom(step: number): void {
    this.validUpTo = Math.min(this.validUpTo, step - 1);
  }

  async update(terms: string[], last: number): Promise<Samples> {
    const places = terms.map((term) => this.terms.indexOf(term));
    const limit = places.includes(-1) ? -1 : Math.min(last, this.validUpTo);
    this.validUpTo = Infinity;
    this.terms = terms;
    this.points = this.points
      .filter(({ step }) => step <= limit)
      .map(({ step, numbers }) => ({ step, numbers: places.map((place) => numbers[place] ?? null) }));

    const from = (this.points.at(-1)?.step ?? -1) + 1;
    if (from <= last && terms.length > 0) {
      const maxPoints = Math.max(2, Math.ceil((POINTS * (last - from + 1)) / (last + 1)));
      const { steps, rows } = await this.request({ terms, from, to: last, maxPoints });
      const fresh = steps.map((step, index) => ({
        step,
        numbers: rows.map((row) => row.numbers[index] ?? null),
      }));
      this.points = thin([...this.points, ...fresh], last);
    }
    return {
      steps: this.points.map(({ step }) => step),
      series: terms.map((term, place) => ({
        term,
        numbers: this.points.map(({ numbers }) => numbers[place] ?? null),
      })),
    };
  }
}

/** Once there are too many points, keeps the first in each of POINTS equal stretches, and the last of all. */
function thin(points: Point[], last: number): Point[] {
  if (points.length <= 2 * POINTS) return points;
  const stretch = (point?: Point) => point && Math.floor((point.step * POINTS) / last);
  return points.filter((point, index) => stretch(point) !== stretch(points[index - 1]));
}
