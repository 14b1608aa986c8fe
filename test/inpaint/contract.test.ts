// What every method promises. Most cases run at 8 kHz, where frames are short and the suite stays quick.
import { describe, expect, it } from 'vitest';
import { peak } from '../../src/dsp/vector.ts';
import { METHOD_NAMES, methodNamed, resolveSettings } from '../../src/inpaint/methods.ts';
import { agreementDb, chord, cut, gap, inpaint } from '../support/signals.ts';

const RATE = 8000;
const LENGTH = 6000;
const music = chord(LENGTH, RATE);
const waveform = (value) => new Float64Array(LENGTH).map((_, i) => value(i));
const withGaps = (signal, gaps, value) =>
  gaps.reduce(
    (copy, { startSample, lengthSamples }) => copy.fill(value, startSample, startSample + lengthSamples),
    signal.slice(),
  );

const CASES = {
  'a gap in the middle': { gaps: [gap(3000, 100)], sdrDb: 15 },
  'gaps at both ends': { gaps: [gap(0, 80), gap(LENGTH - 80, 80)] },
  'gaps near both ends': { gaps: [gap(3, 40), gap(LENGTH - 45, 40)] },
  'gaps close together': { gaps: [gap(2000, 60), gap(2061, 60), gap(2200, 60), gap(2600, 30)], sdrDb: 5 },
  'a gap of one sample': { gaps: [gap(3010, 1)], sdrDb: 15 },
  'a gap longer than a frame': { gaps: [gap(2000, 1500)] },
  'a gap that is the whole file': { channels: [music.slice(0, 50)], gaps: [gap(0, 50)] },
  'a file of three samples': { channels: [music.slice(5, 8)], gaps: [gap(1, 1)] },
  'digital silence': { channels: [waveform(() => 0)] },
  DC: { channels: [waveform(() => 0.5)] },
  'a pure tone': { channels: [waveform((i) => 0.9 * Math.sin(i / 5))], sdrDb: 15 },
  'a square wave': { channels: [waveform((i) => (i % 40 < 20 ? 0.9 : -0.9))] },
  'a lone click': { channels: [waveform((i) => Number(i === 2999))] },
  stereo: { channels: [music, chord(LENGTH, RATE, 331)], sdrDb: 15 },
  '48 kHz': { channels: [chord(12_000, 48_000)], rate: 48_000, gaps: [gap(6000, 480)], sdrDb: 15 },
};

describe.each(METHOD_NAMES)('%s', (method) => {
  it.each(Object.keys(CASES))('keeps the contract on %s', async (name) => {
    const { channels = [music], gaps = [gap(3000, 100)], rate = RATE, sdrDb } = CASES[name];
    const run = async (inGaps) => {
      const input = channels.map((channel) => withGaps(channel, gaps, inGaps));
      return (await inpaint(input, rate, gaps, method)).channels;
    };
    const restored = await run(0);
    // Equal bits from other gap contents: blind, and deterministic.
    expect(await run(Number.NaN)).toEqual(restored);
    for (const [i, channel] of channels.entries()) {
      expect(withGaps(restored[i], gaps, 0)).toEqual(withGaps(channel, gaps, 0));
      expect(peak(restored[i])).toBeLessThanOrEqual(4 * peak(channel));
      const inside = (signal) => gaps.flatMap((place) => [...cut(signal, place)]);
      if (sdrDb) expect(agreementDb(inside(channel), inside(restored[i]))).toBeGreaterThan(sdrDb);
    }
  });

  it('restores each channel by itself', async () => {
    const gaps = [gap(3000, 100)];
    const stereo = await inpaint([chord(LENGTH, RATE, 331), music], RATE, gaps, method);
    expect(stereo.channels[1]).toEqual((await inpaint([music], RATE, gaps, method)).channels[0]);
  });
});

describe.each(['etter', 'extrapolation', 'janssen', 'janssen-hann', 'janssen-rect'])('%s at an end', (method) => {
  it.each([gap(0, 80), gap(LENGTH - 80, 80)])('predicts from the other side, and says so', async (place) => {
    const { channels, warnings } = await inpaint([music], RATE, [place], method);
    expect(agreementDb(cut(music, place), cut(channels[0], place))).toBeGreaterThan(20);
    expect(warnings.join()).toContain('only the other side');
  });
});

describe('etter-plc', () => {
  const place = gap(3000, 100);

  it('reads nothing after the gap', async () => {
    const fill = async (signal) => cut((await inpaint([signal], RATE, [place], 'etter-plc')).channels[0], place);
    expect(await fill(music.slice().fill(0.9, 3100))).toEqual(await fill(music));
  });

  it('fades into the received audio over crossfadeMs, and no further', async () => {
    const jump = music.map((value, i) => (i < 3100 ? value : value + 0.5));
    const [restored] = (await inpaint([jump], RATE, [place], 'etter-plc', { crossfadeMs: 5 })).channels;
    expect(restored[3100]).toBeCloseTo(music[3100], 2);
    expect(restored[3120]).toBeCloseTo(music[3120] + 0.25, 1);
    expect(restored.slice(3140)).toEqual(jump.slice(3140));
  });
});

it('warns when a frame has no known sample', async () => {
  const { warnings } = await inpaint([music], RATE, [gap(2000, 1500)], 'janssen-rect');
  expect(warnings.join()).toContain('no intact sample');
});

it('scales default orders with the sample rate, and leaves a given one', () => {
  const orderAt = (rate, given = {}) => resolveSettings(methodNamed('etter'), given, rate, 'here').order;
  expect([8000, 22_050, 44_100, 48_000, 96_000].map((rate) => orderAt(rate))).toEqual([512, 1024, 2048, 2048, 4096]);
  expect(orderAt(96_000, { order: 100 })).toBe(100);
  expect(() => orderAt(8000, { order: 1024 })).toThrow(/here: order 1024 is too high.*at most 1023/);
});
