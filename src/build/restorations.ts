// One trial's result from every kind of method.
import type { Audio } from '../audio/audio.ts';
import type { LoadedConfig } from '../config/load.ts';
import { type BuiltInMethod, type CommandMethod, type FilesMethod, fillPlaceholders } from '../config/methods.ts';
import type { Settings } from '../inpaint/method.ts';
import { InputError } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import { runCommand } from '../jobs/command.ts';
import { pickIteration } from '../jobs/pick.ts';
import type { Pool } from '../jobs/pool.ts';
import { type Restoration, restore } from '../jobs/restore.ts';
import { loadExcerpt } from './excerpt.ts';
import { outsideWarnings, readFinished } from './outside.ts';
import type { PlannedExcerpt, PlannedTrial } from './plan.ts';

export type PlannedMethod =
  (BuiltInMethod & { settings: Settings }) | (CommandMethod & { digest: string }) | FilesMethod;

/** `base` with the patches applied is the stimulus. Built-in methods all share the clean excerpt's memory. */
export interface Restored extends Restoration {
  method: PlannedMethod;
  base: Float64Array[];
  chosenIteration?: number;
}

export interface Workshop {
  source: LoadedConfig;
  pool: Pool;
}

/** How many of the pool's steps `restoreTrial` takes. */
export function stepsFor({ facts }: PlannedExcerpt, { gaps }: PlannedTrial, methods: PlannedMethod[]): number {
  const stepsOf = (method: PlannedMethod): number =>
    'method' in method
      ? gaps.length * facts.channels + (method.pick === 'best-pemoq' ? Number(method.settings.iterations) : 0)
      : Number('command' in method);
  return methods.reduce((sum, method) => sum + stepsOf(method), 0);
}

export async function reloadExcerpt(source: LoadedConfig, { index, facts }: PlannedExcerpt): Promise<Audio> {
  const audio = await loadExcerpt(source, index);
  if (sha256(...audio.channels) === facts.samplesSha256) return audio;
  throw new InputError(
    source.locate('excerpts', index),
    'the recording changed while it was in use.',
    'Run the command again.',
  );
}

export function restoreTrial(
  { source, pool }: Workshop,
  { index }: PlannedExcerpt,
  audio: Audio,
  trial: PlannedTrial,
  methods: PlannedMethod[],
): Promise<Restored[]> {
  const { gaps, excerpt, gapMs } = trial;
  const builtIn = methods.filter((method) => 'method' in method);
  const filled = restore(
    audio,
    gaps,
    builtIn.map(({ method, settings, pick }) => ({ method, settings, everyIteration: pick && true })),
    pool,
  );

  const resultOf = async (method: PlannedMethod): Promise<Omit<Restored, 'method'>> => {
    if ('method' in method) {
      const own = (await filled)[builtIn.indexOf(method)];
      const picked =
        method.pick && (await pickIteration(audio, own.patches, Number(method.settings.iterations), method.pick, pool));
      return { ...own, ...picked, base: audio.channels };
    }
    const { channels, seconds } =
      'files' in method
        ? { channels: await readFinished(source, method, index, gapMs, audio), seconds: undefined }
        : await runCommand(
            audio,
            gaps,
            {
              ...method,
              command: method.command.map((argument) => fillPlaceholders(argument, { excerpt, gapMs })),
              folder: source.resolve('.'),
              where: `${source.locate('methods', method.entry)}: ${method.id} on ${trial.id}`,
            },
            pool,
          );
    return { base: channels, patches: [], warnings: outsideWarnings(audio, channels, gaps), seconds };
  };
  return Promise.all(methods.map(async (method) => ({ ...(await resultOf(method)), method })));
}
