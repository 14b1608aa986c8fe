// The metrics' speed on one pair, and how our grades and sweeps agree with those that the authors published.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { max, mean, median } from 'simple-statistics';
import { openWav } from '../../src/audio/wav.ts';
import { peaqAgainst } from '../../src/metrics/peaq.ts';
import { pemoqAgainst } from '../../src/metrics/pemoq.ts';
import { groupBy } from '../../src/stats/group.ts';
import { measure, printTable } from './measure.ts';

const tableIn = (file) => parse(readFileSync(file), { columns: true, cast: true, bom: true });
const errors = (differences) =>
  `${mean(differences.map(Math.abs)).toFixed(3)} / ${max(differences.map(Math.abs)).toFixed(3)}`;

function timed(work) {
  const began = performance.now();
  return { result: work(), seconds: (performance.now() - began) / 1000 };
}

export function benchMetrics({ data }) {
  const read = (name) => openWav(join(data, `${name}.wav`)).decode().channels;
  const published = tableIn(join(data, 'published.csv'));
  const [violin, restored] = [read('violin'), read('published/violin_20_janssen')];
  const models = [
    ['PEAQ', peaqAgainst, 'peaq_odg'],
    ['PEMO-Q, default mode', pemoqAgainst, 'pemoq_odg'],
  ];
  printTable(
    ['Metric', 'First pair of 7 s (s)', 'Later pairs (s)', 'With the reference analysed (s)', 'Error, mean / largest'],
    models.map(([name, against, column]) => {
      const [first, ...later] = Array.from({ length: 6 }, () => timed(() => against(violin, 44_100)(restored)).seconds);
      const runs = [...groupBy(published, ({ excerpt }) => excerpt)].flatMap(([excerpt, rows]) => {
        const grade = against(read(excerpt), 44_100);
        const tests = rows.map((row) => read(`published/${excerpt}_${row.gap_ms}_${row.method}`));
        return rows.map((row, i) => timed(() => grade(tests[i]).odg - row[column]));
      });
      const times = [first, median(later), median(runs.map(({ seconds }) => seconds))];
      return [name, ...times.map((seconds) => seconds.toFixed(2)), errors(runs.map(({ result }) => result))];
    }),
  );
}

export function benchSweep({ data, excerpts, folder }) {
  const lists = { order: [256, 512, 1024, 2048, 3072], estimator: ['burg', 'lpc'] };
  const config = {
    excerpts: excerpts.map((excerpt) => join(data, `${excerpt}.wav`)),
    gaps: { file: join(data, 'gaps.csv') },
    methods: ['extrapolation', 'janssen'].map((method) => ({ method, ...lists })),
  };
  writeFileSync(join(folder, 'sweep.yaml'), JSON.stringify(config));
  const { seconds } = measure(folder, 'evaluate', 'sweep.yaml', '--out', 'sweep', '--jobs', '2');
  const keyOf = (row) => [row.excerpt, row.gap_ms, row.method, row.estimator, row.order, row.iterations || 1].join();
  const theirs = new Map(tableIn(join(data, 'published-sweep.csv')).map((row) => [keyOf(row), row]));
  const ours = tableIn(join(folder, 'sweep', 'tables', 'results.csv'));
  printTable(
    ['Method', 'Results', 'Mean SDR difference (dB)', 'SDR error, mean / largest', 'PEAQ error', 'PEMO-Q error'],
    [...groupBy(ours, ({ method, estimator }) => `${method}, ${estimator}`)].map(([name, rows]) => {
      const differences = (column) => rows.map((row) => row[column] - theirs.get(keyOf(row))[column]);
      return [
        name,
        rows.length,
        mean(differences('sdr_db')).toFixed(3),
        ...['sdr_db', 'peaq_odg', 'pemoq_odg'].map((column) => errors(differences(column))),
      ];
    }),
  );
  process.stdout.write(`\nThe sweep took ${seconds.toFixed(0)} s.\n`);
}
