import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fitGaps, parseGapFile } from '../../src/config/gap-file.ts';
import { runsOf } from '../../src/dsp/vector.ts';
import { damaged, failsClearly } from '../support/damage.ts';
import { gap } from '../support/signals.ts';

const AUDIO = { name: 'a.wav', lengthSamples: 50_000, sampleRate: 8000 };
const CLEAN = 'start_sample,length_samples\n31039,882\n100,1\n';
const read = (text) => fitGaps(parseGapFile(Buffer.from(text), 'g.csv'), AUDIO);

it.each([
  CLEAN,
  '\ufeffMy gaps\r\n\r\n Start Sample ;LENGTH_SAMPLES\r\n31039;882\r\n;\r\n100;1',
  'length_samples\tstart_sample\tnote\n882.0\t3.1039e4\tloud\n1\t100\t\n',
  'start_sample   length_samples\n# by ear\n31039   882\n  100     1\n',
])('reads %j', (text) => {
  expect(read(text).gaps).toEqual([gap(100, 1), gap(31_039, 882)]);
});

it.each([
  ['start_sample;length_samples\n31.039;882', /g\.csv:2: start_sample is "31.039".*thousands/],
  ['start_sample,length_samples\n5,0', /g\.csv:2: length_samples is "0"/],
  ['start_sample,length_samples\n-1,5', /g\.csv:2: start_sample is "-1"/],
  ['start_sample,length_samples\n5,', /g\.csv:2: length_samples is blank/],
  ['start_sample,length_samples\n31,039,882', /g\.csv:2: the row has 3 cells/],
  ['start_sample,length_samples\n', /lists no gaps/],
  ['31039,882', /g\.csv:1: no header/],
])('refuses %j', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

it('sorts and merges gaps into exactly the samples they cover', () => {
  const rows = fc.array(fc.tuple(fc.nat(200), fc.integer({ min: 1, max: 30 })), { minLength: 1 });
  const property = fc.property(rows, (listed) => {
    const mask = listed.reduce((all, [at, length]) => all.fill(1, at, at + length), new Uint8Array(300));
    const { gaps, warnings } = read(['start_sample,length_samples', ...listed].join('\n'));
    expect(gaps).toEqual(runsOf(mask));
    expect(warnings).toHaveLength(gaps.length < listed.length ? 1 : 0);
  });
  fc.assert(property);
});

it('names the file whatever the damage', () => {
  fc.assert(
    fc.property(damaged(Buffer.from(CLEAN)), (bytes) => failsClearly(() => read(bytes), 'g.csv')),
    { numRuns: 500 },
  );
});
