import { parse } from 'csv-parse/sync';
import { onTestFinished } from 'vitest';
import { build } from '../../src/index.ts';
import { startServer } from './server.ts';
import { project, SMALL_TEST } from './workspace.ts';

export async function serving(folder, options) {
  const server = await startServer(folder, options);
  onTestFinished(server.kill);
  return server;
}

/** The small test, built and served: two trials of four signals. */
export async function served(extraConfig = '', options = {}) {
  const space = project(SMALL_TEST + extraConfig);
  const { folder } = await build(space.path('t.yaml'), { out: space.path('output/t'), jobs: 1 });
  const exported = (...flags) => parse(space.succeed('export', folder, ...flags).stdout, { columns: true });
  return { space, folder, exported, server: await serving(folder, options) };
}

/** The `serve` block of a config in which Next needs nothing, with more keys. */
export const unguarded = (more = '') =>
  `serve: { requireListening: false, requireRating: false, requireTopScore: false, ${more} }\n`;
