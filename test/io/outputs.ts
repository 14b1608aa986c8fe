// Output to be replaced, and the commands that replace it, run in this process for speed.
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { buildTest } from '../../src/build/build.ts';
import { packagePath } from '../../src/io/files.ts';
import { publishReport } from '../../src/report/folder.ts';
import { writeResultsSite } from '../../src/site/results/write.ts';
import { writeTestSite } from '../../src/site/test.ts';
import { workspace } from '../support/workspace.ts';

/** Written by release 4cae267 from its t.yaml, and never edited. The figures and the player's modules are emptied. */
const RELEASED = unzipSync(readFileSync(packagePath('test', 'fixtures', 'output-4cae267.zip')));

export const CONFIG = Buffer.from(RELEASED['t.yaml']).toString();

/** A site with a receiver gets no warnings about downloads. Nothing is posted to it. */
export const RECEIVER = { postTo: 'https://example.org/' };

/** A workspace with a.wav, t.yaml, and what that release wrote into the named folders. */
export function withReleased(...folders) {
  const space = workspace();
  for (const [name, content] of Object.entries(RELEASED))
    if (!name.includes('/') || folders.includes(name.split('/')[0])) space.write(name, content);
  return {
    ...space,
    build(config = CONFIG, out = 'bundle') {
      return buildTest(space.write('t.yaml', config), { out: space.path(out), jobs: 1 });
    },
    site: (bundle = 'bundle', options = {}) =>
      writeTestSite(space.path(bundle), { ...options, out: space.path(options.out ?? 'site') }),
    companion: (bundle = 'bundle', out = 'companion') =>
      writeResultsSite(space.path(bundle), [], { out: space.path(out) }),
    /** A report with these figures, each of which holds `text`. */
    report: (out, names = ['figures/overall.svg'], text = 'new') =>
      publishReport(space.path(out), {
        html: `${text}<footer>Made with mushrakit 9.</footer>`,
        json: { title: text, warnings: [] },
        files: names.map((name) => [name, text]),
      }),
    /** The hashes of a folder's files, without the cache and what recovery kept. */
    contents: (folder) =>
      Object.fromEntries(
        Object.entries(space.hashes(folder)).filter(([name]) => !/^(\.cache|\.mushrakit-kept-\w+)\//.test(name)),
      ),
    /** Writes a user's files, and returns a function that lists those of them that have changed or gone. */
    plant(...names) {
      for (const name of names) space.write(name, `mine: ${name}`);
      return () => names.filter((name) => !space.list().includes(name) || space.read(name) !== `mine: ${name}`);
    },
  };
}
