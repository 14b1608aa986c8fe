// What the tests of all releases share. A release's fixtures were recorded with that release, and are never edited.
// Their raters are made up.
import { cpSync, readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { jsonSchema } from '../../src/config/json-schema.ts';
import * as library from '../../src/index.ts';
import { packagePath } from '../../src/io/files.ts';
import { commandsIn, flagsIn, keysIn } from '../support/surface.ts';
import { workspace } from '../support/workspace.ts';

export const expectKept = (before, now) => expect(before.filter((line) => !now.includes(line))).toEqual([]);

export function release(commit) {
  const folder = packagePath('test', 'fixtures', `release-${commit}`);
  const json = (name) => JSON.parse(readFileSync(`${folder}/${name}`, 'utf8'));
  return {
    json,
    surface: json('surface.json'),
    /** A workspace with the fixtures, in which each of the named folders is unpacked from its .zip. */
    copy(...packedFolders) {
      const space = workspace();
      cpSync(folder, space.path('.'), { recursive: true });
      for (const packed of packedFolders) {
        const files = unzipSync(readFileSync(space.path(`${packed}.zip`)));
        for (const [name, bytes] of Object.entries(files)) space.write(`${packed}/${name}`, bytes);
      }
      return space;
    },
  };
}

export function itKeepsFlagsKeysAndExports(surface) {
  it('finds every command and flag', () => {
    const space = workspace();
    const flagsOf = (command) => flagsIn(command, space.succeed(...command.split(' '), '--help').stdout);
    expectKept(surface.flags, commandsIn(surface.flags).flatMap(flagsOf));
  });

  it('finds every config key and export', () => {
    expectKept(surface.configKeys, keysIn(JSON.parse(jsonSchema())));
    expectKept(surface.exports, Object.keys(library));
  });
}

/** Builds NAME.yaml into new/. Gives the manifest that the library returns, and each stimulus's hash by its file. */
export async function buildAfresh(space, name) {
  const { manifest } = await library.build(space.path(`${name}.yaml`), { out: space.path('new') });
  const audio = Object.entries(space.hashes('new')).filter(([file]) => file.endsWith('.wav'));
  return { manifest, hashes: Object.fromEntries(audio) };
}

/** Builds t.yaml over a bundle, with a trial page that reads "New words" and then the given template text. */
export function rebuildWithNewTexts(space, bundle, text = '') {
  space.write('own.hbs', `<h1>New words</h1><p>${text}</p>`);
  space.write('t.yaml', `${space.read('t.yaml')}templates: { trial: own.hbs }\n`);
  space.succeed('build', 't.yaml', '--out', bundle);
}
