import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packagePath } from '../src/io/files.ts';

const LAYERS = [
  'cli',
  'server player',
  'report',
  'build evaluate analysis',
  'jobs',
  'config bundle ratings',
  'inpaint metrics',
  'audio dsp stats',
  'io',
];
const depthOf = (folder) => LAYERS.findIndex((layer) => layer.split(' ').includes(folder));

it('has imports that point down the layers only', () => {
  const imports = readdirSync(packagePath('src'), { recursive: true })
    .filter((file) => /[\\/].*\.ts$/.test(file))
    .flatMap((file) =>
      [...readFileSync(packagePath('src', file), 'utf8').matchAll(/'\.\.\/(\w+)\//g)].map(([, target]) => ({
        file,
        target,
      })),
    );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ file, target }) => depthOf(target) < depthOf(file.split(/[\\/]/)[0]))).toEqual([]);
});
