// A built and served test, for the tests that look at its pages in a browser.
import { build } from '../../src/index.ts';
import { serving } from './served.ts';

/** Builds a workspace's t.yaml and serves it. Gives the address for listeners. */
export async function urlOfTest(space) {
  await build(space.path('t.yaml'), { out: space.path('bundle'), jobs: 1 });
  return (await serving(space.path('bundle'))).url;
}
