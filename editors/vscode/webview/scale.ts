// Axes and numbers for people.

export interface Scale {
  /** Where a value lies, in pixels. */
  at: (value: number) => number;
  ticks: number[];
}

/** Maps `low..high` to `start..end`, with about `count` round ticks that are at least `finest` apart. */
export function linearScale(
  [low, high]: [number, number],
  [start, end]: [number, number],
  count: number,
  finest = 0,
): Scale {
  // Halved, so that the span of two huge numbers stays finite.
  const half = high / 2 - low / 2;
  if (!(half > 0)) return { at: () => (start + end) / 2, ticks: [low] };
  const rough = Math.max(half / (Math.max(2, count) / 2), finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10);
  const first = Math.ceil(low / gap);
  const ticks = Array.from({ length: Math.ceil(count) + 2 }, (_, index) => (first + index) * gap + 0);
  return {
    at: (value) => start + ((value / 2 - low / 2) / half) * (end - start),
    ticks: [...new Set(ticks)].filter((tick) => tick <= high),
  };
}

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e10 || (size !== 0 && size < 1e-4))
    return value.toExponential(3).replace(/\.?0+e\+?|e\+/, 'e');
  return value.toLocaleString('en-US', {
    maximumSignificantDigits: Math.max(6, Math.ceil(Math.log10(size + 1))),
  });
}
