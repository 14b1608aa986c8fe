import { Piscina } from 'piscina';
import type { GapFill, GapTask } from '../inpaint/fill-gap.ts';
import { packagePath } from '../io/files.ts';
import { FillCache } from './cache.ts';

export interface Progress {
  start(totalFills: number): void;
  advance(cached: boolean): void;
  finish(): void;
}

export interface PoolOptions {
  jobs: number;
  progress?: Progress;
  cacheFolder?: string;
}

/** Fills gaps on worker threads. A fill is a pure function of its task, so the number of threads changes no result. */
export class FillPool {
  private readonly cache?: FillCache;
  private readonly waiting: (() => void)[] = [];
  private freeSlots: number;
  private workers?: Piscina<GapTask, GapFill>;
  private closed = false;

  private constructor(private readonly options: PoolOptions) {
    this.cache = options.cacheFolder === undefined ? undefined : new FillCache(options.cacheFolder);
    // A few tasks queued for each worker keep it busy while this thread writes files.
    this.freeSlots = 8 * options.jobs;
  }

  /** Runs `work`, which is to ask for `totalFills` fills, and then stops the workers. */
  static async use<Result>(
    options: PoolOptions,
    totalFills: number,
    work: (pool: FillPool) => Promise<Result>,
  ): Promise<Result> {
    const pool = new FillPool(options);
    options.progress?.start(totalFills);
    try {
      return await work(pool);
    } finally {
      pool.closed = true;
      options.progress?.finish();
      await pool.workers?.destroy();
    }
  }

  /** The task is made only when its turn comes, so that thousands of waiting gaps hold no audio. */
  async fill(makeTask: () => GapTask): Promise<GapFill> {
    if (this.freeSlots-- <= 0) await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      if (this.closed) throw new Error('The worker pool is closed');
      const task = makeTask();
      const key = this.cache?.keyOf(task) ?? '';
      const cached = this.cache?.read(key);
      const fill = cached ?? (await this.compute(task));
      if (!cached) this.cache?.write(key, fill);
      this.options.progress?.advance(cached !== undefined);
      return fill;
    } finally {
      this.freeSlots++;
      this.waiting.shift()?.();
    }
  }

  private compute(task: GapTask): Promise<GapFill> {
    this.workers ??= new Piscina({
      filename: packagePath('dist', 'jobs', 'worker.js'),
      minThreads: 1,
      maxThreads: this.options.jobs,
      idleTimeout: Number.POSITIVE_INFINITY,
    });
    return this.workers.run(task);
  }
}
