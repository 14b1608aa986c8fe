// What a worker thread does. Each function is a pure one of its task, apart from the time that it reports.
import { fillGap, type GapFill, type GapTask } from '../inpaint/fill-gap.ts';
import { sha256 } from '../io/files.ts';
import { peaqAgainst } from '../metrics/peaq.ts';
import { pemoqAgainst } from '../metrics/pemoq.ts';

export function fill(task: GapTask): GapFill & { seconds: number } {
  const began = performance.now();
  return { ...fillGap(task), seconds: (performance.now() - began) / 1000 };
}

const MODELS = { peaqOdg: peaqAgainst, pemoqOdg: pemoqAgainst };

export interface GradeTask {
  metric: keyof typeof MODELS;
  sampleRate: number;
  reference: Float64Array[];
  test: Float64Array[];
}

/** Both metrics for the two excerpts in hand. */
const MOST_REFERENCES = 4;
const analysed = new Map<string, ((test: Float64Array[]) => { odg: number }) | undefined>();

/** NaN if the reference is silent. A reference is analysed once, for all its stimuli. */
export function grade({ metric, sampleRate, reference, test }: GradeTask): number {
  const key = sha256(`${metric} ${sampleRate} ${reference.length}`, ...reference);
  const against = analysed.get(key) ?? MODELS[metric](reference, sampleRate);
  analysed.delete(key);
  analysed.set(key, against);
  if (analysed.size > MOST_REFERENCES) analysed.delete([...analysed.keys()][0]);
  return against?.(test).odg ?? Number.NaN;
}
