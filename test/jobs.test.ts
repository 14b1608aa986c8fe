import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { sceneAround } from '../src/inpaint/scene.ts';
import { Pool } from '../src/jobs/pool.ts';
import { chord, gap } from './support/signals.ts';

it('passes on a failure, and raises nothing else for results that are still on their way', async () => {
  const task = {
    method: 'etter-plc',
    settings: { order: 8 },
    scene: sceneAround(chord(4000, 8000), 8000, gap(2000, 10), []),
  };
  const work = async (pool) => {
    await pool.fill(() => task);
    pool.fill(() => task).catch(() => {});
    // This thread stands still while the worker answers.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    throw new Error('refused');
  };
  await expect(Pool.use({ jobs: 1 }, 2, work)).rejects.toThrow('refused');
  await sleep(50);
});
