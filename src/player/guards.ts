import type { Texts } from '../study/languages/en.ts';
import { HEARD_MS } from './deck.ts';
import { filled } from './dom.ts';
import type { Guards, RatingPage, SignalResult } from './messages.ts';

export const letterOf = (index: number): string => String.fromCharCode(65 + index);

/** What keeps the listener from going on, in words. */
export function missingIn(signals: SignalResult[], page: RatingPage, guards: Guards, texts: Texts): string[] {
  const { max } = page.scale;
  const naming = (text: string, isMissing: (signal: SignalResult) => boolean): string[] => {
    const names = signals.flatMap((signal, i) => (isMissing(signal) ? [letterOf(i)] : []));
    return names.length > 0 ? [filled(text, { names: names.join(', ') })] : [];
  };
  return [
    ...(guards.requireListening ? naming(texts.needListening, ({ listenMs }) => listenMs < HEARD_MS) : []),
    ...(guards.requireRating ? naming(texts.needRating, ({ score }) => score === null) : []),
    ...(guards.requireTopScore && page.hasTopSignal && !signals.some(({ score }) => score === max)
      ? [filled(texts.needTopScore, { max })]
      : []),
  ];
}
