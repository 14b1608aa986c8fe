import type { Manifest } from '../bundle/manifest.ts';
import type { PlannedPage } from '../ratings/submission.ts';
import { seededRandom, shuffled } from '../stats/random.ts';

/**
 * Training and then the trials, all shuffled from the test's seed and the rater's id. Where a rater gets a subset, it is
 * of the trials that the fewest others have, by `loads`.
 */
export function planFor(
  { settings, trials, conditions, training }: Manifest,
  rater: string,
  loads: () => Map<string, number>,
): PlannedPage[] {
  const random = seededRandom(settings.seed, `order:${rater}`);
  let ids = shuffled(
    trials.map(({ id }) => id),
    random,
  );
  if (settings.serve.trialsPerRater !== undefined) {
    const load = loads();
    const leastRated = ids.toSorted((a, b) => (load.get(a) ?? 0) - (load.get(b) ?? 0));
    ids = shuffled(leastRated.slice(0, settings.serve.trialsPerRater), random);
  }
  return [training.id, ...ids].map((trial) => ({
    trial,
    conditions: shuffled(
      conditions.map(({ id }) => id),
      random,
    ),
  }));
}
