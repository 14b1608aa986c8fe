import { distance } from 'fastest-levenshtein';

/** A fault in what the user gave us. The message says where it is, what is wrong and what to do. */
export class InputError extends Error {
  override name = 'InputError';

  constructor(where: string, problem: string, advice = '') {
    super([where && `${where}:`, problem, advice].filter(Boolean).join(' '));
  }
}

export function newerFormat(where: string, version: unknown): InputError {
  return new InputError(where, `format ${version} is newer than this release reads.`, 'Update mushrakit.');
}

/** Gathers faults, so that all of them are reported at once, a line each. */
export class Problems {
  private readonly messages = new Set<string>();

  add(error: InputError): void {
    this.messages.add(error.message);
  }

  /** The step's result, or undefined if it found a fault. */
  async note<Result>(step: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(error);
      return undefined;
    }
  }

  throwAny(): void {
    if (this.messages.size > 0) throw new InputError('', [...this.messages].join('\n'));
  }
}

const LONGEST_QUOTE = 80;

/** A user's text, shortened and with its control characters escaped, for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** Advice for a name that is not among the known ones: the likely typo, or else the choices. */
export function suggest(given: string, known: readonly string[]): string {
  const typed = given.slice(0, LONGEST_QUOTE).toLowerCase();
  const [nearest] = known
    .map((name) => ({ name, edits: distance(typed, name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  if (!nearest) return 'Remove it.';
  if (nearest.edits <= Math.max(2, typed.length / 3)) return `Did you mean ${quote(nearest.name)}?`;
  return `Use one of: ${abridge(known, 20)}.`;
}

/** A comma-separated list that stays short. */
export function abridge(items: readonly string[], most = 5): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
