// test/fixtures/statistics.R wrote both files, with R 4.2.2.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/io/files.ts';
import { analyzeFiles, expectClose } from '../support/ratings.ts';

const fixture = (name) => packagePath('test', 'fixtures', name);
const step = (node, name) =>
  Array.isArray(node) ? node.find(({ id, a, b }) => (id ?? `${a},${b}`) === name) : node[name];

it('gives R’s numbers, overall and for each gap length', async () => {
  const analysis = await analyzeFiles([fixture('simulated-ratings.csv')], { screening: 'none' });
  const rows = parse(readFileSync(fixture('statistics-from-r.csv')), { columns: true });
  expect(rows.length).toBeGreaterThan(250);
  for (const { scope, path, key, value } of rows) {
    const statistics = scope === 'all' ? analysis : analysis.byGap.find(({ gapMs }) => gapMs === Number(scope));
    const label = `${scope} ${path} ${key}`;
    expectClose({ [label]: path.split('/').reduce(step, statistics)[key] }, { [label]: Number(value) });
  }
});
