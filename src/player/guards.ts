import type { Texts } from '../study/languages/en.ts';
import { HEARD_MS } from './deck.ts';
import { filled } from './dom.ts';
import type { Guards, RatingPage, SignalResult } from './messages.ts';

export const letterOf = (index: number): string => String.fromCharCode(65 + index);

/** What one signal still lacks. It depends on nothing but what the listener did, so it gives no signal away. */
export interface Needs {
  listening: boolean;
  rating: boolean;
}

/** A shorter signal that plays once has been heard when it is over. */
function listeningDueMs({ lengthSamples, sampleRate, controls }: RatingPage): number {
  const durationMs = Math.floor((1000 * lengthSamples) / sampleRate);
  return controls.looping ? HEARD_MS : Math.min(HEARD_MS, durationMs);
}

export function needsOf({ listenMs, score }: SignalResult, page: RatingPage, guards: Guards): Needs {
  return {
    listening: guards.requireListening && listenMs < listeningDueMs(page),
    rating: guards.requireRating && score === null,
  };
}

/** What keeps the listener from going on, in words. */
export function missingIn(signals: SignalResult[], page: RatingPage, guards: Guards, texts: Texts): string[] {
  const { max } = page.scale;
  const naming = (text: string, need: keyof Needs): string[] => {
    const names = signals.flatMap((signal, i) => (needsOf(signal, page, guards)[need] ? [letterOf(i)] : []));
    return names.length > 0 ? [filled(text, { names: names.join(', ') })] : [];
  };
  const lacksTopScore = guards.requireTopScore && page.hasTopSignal && !signals.some(({ score }) => score === max);
  return [
    ...naming(texts.needListening, 'listening'),
    ...naming(texts.needRating, 'rating'),
    ...(lacksTopScore ? [filled(texts.needTopScore, { max })] : []),
  ];
}
