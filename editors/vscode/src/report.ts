import { count } from './messages';
import type { Assignments, RunReport } from './protocol';

const MAX_LOCATIONS = 1000;

/** A run's final state and how it ended, as text that the language's grammar can colour. */
export function describeRun(file: string, set: Assignments, report: RunReport): string {
  const given = Object.entries(set).map(([name, term]) => `${name} = ${term}`);
  const state = Object.entries(report.state);
  const lines = [
    comment(given.length ? `${file} with ${given.join(', ')}` : file),
    ...state
      .slice(0, MAX_LOCATIONS)
      .map(([location, value]) => `${location} = ${value}${approximation(value)}`),
  ];
  if (state.length > MAX_LOCATIONS)
    lines.push(
      comment(
        `and ${report.truncated ? 'over ' : ''}${count(state.length - MAX_LOCATIONS, 'more location')}`,
      ),
    );
  return [...lines, comment(ending(report)), ''].join('\n');
}

export function comment(text: string): string {
  return text.trimEnd().replace(/^/gm, '// ');
}

function ending({ status, steps, error }: RunReport): string {
  const after = `after ${count(steps, 'step')}`;
  if (status === 'limit') return `stopped ${after}, the limit that revasm.run.maxSteps sets`;
  if (status === 'interrupted') return `interrupted ${after}, at the limit that revasm.run.maxSeconds sets`;
  return error ? `${status} ${after}: ${error.message}` : `${status} ${after}`;
}

/** A decimal for a fraction that is too long to take in. */
function approximation(value: string): string {
  const [, numerator, denominator] = /^(-?\d+)\/(\d{2,})$/.exec(value) ?? [];
  if (!numerator || !denominator) return '';
  // Either part may be too large for a float, so divide their leading digits and scale afterwards.
  const scale = numerator.replace('-', '').length - denominator.length;
  const leading = (digits: string) => Number(digits.replace(/\d/, '0.$&'));
  const quotient = (leading(numerator) / leading(denominator)) * 10 ** scale;
  return quotient !== 0 && Number.isFinite(quotient) ? `  // ≈ ${Number(quotient.toPrecision(6))}` : '';
}
