// Values from independent implementations of the two models, and those that the authors published.
import { describe, expect, it } from 'vitest';
import { openWav } from '../../src/audio/wav.ts';
import { peaqAgainst } from '../../src/metrics/peaq.ts';
import { pemoqAgainst } from '../../src/metrics/pemoq.ts';
import { sum } from '../support/dense.ts';
import { describeShared, sharedPath, sharedTable } from '../support/shared.ts';

const RATE = 44_100;
const sine = (hertz, t) => Math.sin((2 * Math.PI * hertz * t) / RATE);
const tone = new Float64Array(88_200).map(
  (_, t) => Math.min(1, t / 4410) * (1 + 0.5 * sine(3, t)) * sum(30, (h) => (0.2 / (h + 1)) * sine(440 * (h + 1), t)),
);
const dipped = tone.map((value, t) =>
  [30_000, 50_000, 70_000].some((at) => t >= at && t < at + 2205) ? value / 2 : value,
);
const within = (actual, expected, tolerance) => expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance);

function expectPemoq(reference, test, mode, expected) {
  const { psm, psmt, odg } = pemoqAgainst(reference, RATE, mode)(test);
  for (const [i, value] of [psm, psmt, odg].entries()) within(value, expected[i], 1e-5);
}

describe('a synthetic pair', () => {
  it('gives PEAQ’s variables and grade', () => {
    const { odg, variables } = peaqAgainst([tone], RATE)([dipped]);
    within(odg, -3.845275, 1e-4);
    const expected = {
      BandwidthRef: 660.2688,
      BandwidthTest: 660.2688,
      TotalNMR: -3.163423,
      WinModDiff1: 57.87982,
      ADB: 2.305838,
      EHS: 2.108102,
      AvgModDiff1: 39.10036,
      AvgModDiff2: 142.4115,
      RmsNoiseLoud: 3.314899,
      MFPD: 0.6532883,
      RelDistFrames: 0.1290323,
    };
    for (const [name, value] of Object.entries(expected)) within(variables[name] / value, 1, 1e-5);
  });

  it('gives PEMO-Q’s measures in both modes', () => {
    expectPemoq([tone], [dipped], 'lowpass', [0.988007, 0.395803, -3.750362]);
    expectPemoq([tone], [dipped], 'filterbank', [0.958852, 0.002848, -3.901803]);
  });

  it('combines stereo channels as documented', () => {
    const peaq = peaqAgainst([tone, tone], RATE);
    const [both, one, neither] = [
      [dipped, dipped],
      [tone, dipped],
      [tone, tone],
    ].map((test) => peaq(test).variables);
    expect(both).toEqual(peaqAgainst([tone], RATE)([dipped]).variables);
    within(one.TotalNMR, (both.TotalNMR + neither.TotalNMR) / 2, 1e-9);
    expect([one.ADB, one.MFPD]).toEqual([both.ADB, both.MFPD]);
    within(pemoqAgainst([tone, tone], RATE, 'lowpass')([tone, dipped]).odg, -3.750362 / 2, 1e-5);
    const silence = new Float64Array(tone.length);
    within(pemoqAgainst([silence, tone], RATE, 'lowpass')([silence, dipped]).odg, -3.750362, 1e-5);
  });
});

describeShared('recorded pairs', () => {
  const read = (name) => openWav(sharedPath(`sqam/${name}.wav`)).decode().channels;

  it('give PEAQ’s check values', () => {
    const [violin] = read('violin');
    const gaps = sharedTable('sqam/gaps/violin_80.csv');
    const gapped = gaps.reduce(
      (x, gap) => x.fill(0, gap.start_sample, gap.start_sample + gap.length_samples),
      violin.slice(),
    );
    const peaq = peaqAgainst([violin], RATE);
    within(peaq(read('published/violin_20_extrapolation')).odg, -0.397355, 1e-4);
    within(peaq([gapped]).odg, -1.367274, 1e-4);
    within(peaq([violin]).odg, 0.213661, 1e-4);
    within(peaqAgainst(read('piano'), RATE)(read('published/piano_80_aspain-mod')).odg, -2.022539, 1e-4);
  });

  it.each([
    ['violin_20_extrapolation', 'lowpass', [0.997738, 0.991585, -0.13801]],
    ['violin_20_extrapolation', 'filterbank', [0.989821, 0.90871, -1.497158]],
    ['piano_80_aspain-mod', 'lowpass', [0.977191, 0.826336, -2.695248]],
    ['piano_80_aspain-mod', 'filterbank', [0.970553, 0.73939, -3.212605]],
  ])('give PEMO-Q’s check values: %s, %s', (name, mode, expected) => {
    expectPemoq(read(name.split('_')[0]), read(`published/${name}`), mode, expected);
  });

  it.each(['violin', 'piano'])('are within 0.07 of the published grades for the %s', (excerpt) => {
    const [peaq, pemoq] = [peaqAgainst(read(excerpt), RATE), pemoqAgainst(read(excerpt), RATE)];
    const rows = sharedTable('sqam/published.csv').filter((row) => row.excerpt === excerpt);
    expect(rows).toHaveLength(18);
    for (const row of rows) {
      const test = read(`published/${excerpt}_${row.gap_ms}_${row.method}`);
      within(peaq(test).odg, row.peaq_odg, 0.07);
      within(pemoq(test).odg, row.pemoq_odg, 0.07);
    }
  });
});
