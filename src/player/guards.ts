import type { Texts } from '../config/serve.ts';
import { filled } from './dom.ts';
import type { Guards, SignalResult } from './messages.ts';

/** A signal counts as heard after this long. */
const HEARD_MS = 500;

export const letterOf = (index: number): string => String.fromCharCode(65 + index);

/** What keeps the listener from going on, in words. */
export function missingIn(signals: SignalResult[], guards: Guards, texts: Texts): string[] {
  const naming = (text: string, isMissing: (signal: SignalResult) => boolean): string[] => {
    const names = signals.flatMap((signal, i) => (isMissing(signal) ? [letterOf(i)] : []));
    return names.length > 0 ? [filled(text, { names: names.join(', ') })] : [];
  };
  return [
    ...(guards.requireListening ? naming(texts.needListening, ({ listenMs }) => listenMs < HEARD_MS) : []),
    ...(guards.requireRating ? naming(texts.needRating, ({ score }) => score === null) : []),
    ...(guards.requireTopScore && !signals.some(({ score }) => score === 100) ? [texts.needTopScore] : []),
  ];
}
