// Hohmann's gammatone filterbank (2002), and the hair cell and adaptation loops of Dau, Püschel and Kohlrausch (1996).
import { kernels, scratch } from '../../dsp/wasm.ts';

const [LOWEST_HZ, HIGHEST_HZ] = [235, 14_500];
const [ERB_AT_0_HZ, EAR_Q] = [24.7, 9.265];
const HAIR_CELL_HZ = 1000;
const LOOP_SECONDS = [0.005, 0.05, 0.129, 0.253, 0.5];
/** 0 dB SPL, as an amplitude of 1 stands for 100 dB. */
const FLOOR = 1e-5;

/** One ERB apart, with 1000 Hz among them. */
export function centreFrequencies(sampleRate: number): number[] {
  const corner = ERB_AT_0_HZ * EAR_Q;
  return Array.from({ length: 60 }, (_, i) => (1000 + corner) * Math.exp((i - 20) / EAR_Q) - corner).filter(
    (hertz) => hertz >= LOWEST_HZ && hertz <= Math.min(HIGHEST_HZ, sampleRate / 2),
  );
}

/** In the order that the kernel reads them. */
function constantsFor(centreHz: number, sampleRate: number, lowpassHz: number): number[] {
  const poleAt = (hertz: number): number => Math.exp((-2 * Math.PI * hertz) / sampleRate);
  const radius = poleAt((ERB_AT_0_HZ + centreHz / EAR_Q) / ((5 * Math.PI) / 16));
  const angle = (2 * Math.PI * centreHz) / sampleRate;
  const loops = LOOP_SECONDS.flatMap((seconds, k) => {
    const threshold = FLOOR ** (1 / 2 ** (k + 1));
    return [Math.exp(-1 / (sampleRate * seconds)), threshold, threshold];
  });
  return [
    2 * (1 - radius) ** 4,
    radius * Math.cos(angle),
    radius * Math.sin(angle),
    poleAt(HAIR_CELL_HZ),
    poleAt(lowpassHz),
    FLOOR,
    ...loops,
  ];
}

/** Each channel's output in model units, through a first-order lowpass unless `lowpassHz` is infinite. */
export function* adaptedChannels(
  x: Float64Array,
  sampleRate: number,
  centresHz: number[],
  lowpassHz: number,
): Generator<Float64Array> {
  for (let channel = 0; channel < centresHz.length; channel += 2) {
    const pair = centresHz.slice(channel, channel + 2);
    const [left, right = left] = pair.map((hertz) => constantsFor(hertz, sampleRate, lowpassHz));
    const [input, table, ...outputs] = scratch(x.length, 2 * left.length, x.length, x.length);
    input.set(x);
    table.set(left.flatMap((value, i) => [value, right[i]]));
    kernels.auditoryPair(input.byteOffset, x.length, table.byteOffset, outputs[0].byteOffset, outputs[1].byteOffset);
    yield* pair.map((_, i) => outputs[i].slice());
  }
}
