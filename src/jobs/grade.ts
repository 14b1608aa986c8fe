import type { Scores } from '../metrics/score.ts';
import type { Pool } from './pool.ts';
import type { GradeTask } from './worker.ts';

/** Takes two of the pool's steps. */
export async function gradeBoth(pool: Pool, makePair: () => Omit<GradeTask, 'metric'>): Promise<Omit<Scores, 'sdrDb'>> {
  const grade = (metric: GradeTask['metric']): Promise<number> => pool.grade(() => ({ metric, ...makePair() }));
  const [peaqOdg, pemoqOdg] = await Promise.all([grade('peaqOdg'), grade('pemoqOdg')]);
  return { peaqOdg, pemoqOdg };
}
