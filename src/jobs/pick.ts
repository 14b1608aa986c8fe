// The published rule for Janssen's stimuli: of all iterations, the one that comes nearest to the clean signal.
import type { Signal } from '../audio/audio.ts';
import type { Pick } from '../config/methods.ts';
import { sdrDb } from '../metrics/sdr.ts';
import type { Pool } from './pool.ts';
import { type Patch, patched } from './restore.ts';

/** `patches` hold every iteration's fill. One iteration is chosen for all gaps; of equals, the first. */
export async function pickIteration(
  clean: Signal,
  patches: Patch[],
  iterations: number,
  pick: Pick,
  pool: Pool,
): Promise<{ patches: Patch[]; chosenIteration: number }> {
  const candidates = Array.from({ length: iterations }, (_, i) =>
    patches.map(({ samples, ...place }) => {
      const length = samples.length / iterations;
      return { ...place, samples: samples.subarray(i * length, (i + 1) * length) };
    }),
  );
  const { channels: reference, sampleRate } = clean;
  const truth = candidates[0].map(({ channel, startSample, samples }) =>
    reference[channel].subarray(startSample, startSample + samples.length),
  );
  const merits = await Promise.all(
    candidates.map((own) =>
      pick === 'best-sdr'
        ? sdrDb(
            truth,
            own.map(({ samples }) => samples),
          )
        : pool.grade(() => ({ metric: 'pemoqOdg', sampleRate, reference, test: patched(reference, own) })),
    ),
  );
  const best = Math.max(0, merits.indexOf(Math.max(...merits)));
  return { patches: candidates[best], chosenIteration: best + 1 };
}
