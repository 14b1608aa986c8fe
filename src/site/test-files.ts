// The files of a static test that are the same for every test.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath, sha256 } from '../io/files.ts';

export const INFO_FILE = 'test.json';
export const ORDER_FILES = Array.from({ length: 256 }, (_, index) => `orders/${index}.json`);
/** Tells the page that there is no server behind it. */
export const STATIC_MARK = '<html data-static';

const SCRIPT_OR_STYLE_ADDRESS = /(\b(?:src|href)="[\w/-]+\.(?:js|css))(")/g;
const RELATIVE_IMPORT = /(\b(?:from|import)\s*\(?["']\.{1,2}\/[\w./-]+\.js)(["'])/g;

type TextFile = [name: string, text: string];

function filesIn(folder: string, prefix = ''): TextFile[] {
  return readdirSync(folder)
    .filter((name) => /\.(js|css|html)$/.test(name))
    .sort()
    .map((name) => [prefix + name, readFileSync(join(folder, name), 'utf8')]);
}

/** Every address among them carries their digest, so that no browser mixes files from its cache with newer ones. */
export function playerFiles(): TextFile[] {
  const files = [...filesIn(packagePath('templates', 'player')), ...filesIn(packagePath('dist', 'player'), 'player/')];
  const withVersion = `$1?v=${sha256(JSON.stringify(files)).slice(0, 12)}$2`;
  return files.map(([name, text]) => {
    if (!name.endsWith('.html')) return [name, text.replace(RELATIVE_IMPORT, withVersion)];
    return [name, text.replace('<html', STATIC_MARK).replace(SCRIPT_OR_STYLE_ADDRESS, withVersion)];
  });
}
