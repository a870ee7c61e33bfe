// Wording and escaping for what the extension shows.

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const ZERO_WIDTH_SPACE = '\u200b';

/**
 * Keeps text literal in notifications, prompts and the status bar. They have no escapes, and would read
 * `[a](command:b)` in a user's string as a link and `$(a)` as an icon.
 */
export function plain(text: string): string {
  return text.replace(/[\]$](?=\()/g, (sign) => sign + ZERO_WIDTH_SPACE);
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** One line of at most `length` characters. */
export function abridge(text: string, length: number): string {
  const characters = Array.from(text.replace(/\s*\n\s*/g, ' '));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}
