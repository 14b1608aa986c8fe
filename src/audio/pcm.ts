// Interleaved sample bytes to and from channels. Integers scale by 2^(bits-1) both ways, so a round trip is exact.
import { type BitDepth, fullScaleOf } from './audio.ts';

interface Codec {
  read(view: DataView, at: number, littleEndian: boolean): number;
  write(view: DataView, at: number, value: number): void;
}

const CODECS: Record<BitDepth, Codec> = {
  '8': { read: (view, at) => view.getUint8(at) - 128, write: (view, at, value) => view.setUint8(at, value + 128) },
  '16': { read: (view, at, le) => view.getInt16(at, le), write: (view, at, value) => view.setInt16(at, value, true) },
  '24': {
    read: (view, at, le) =>
      le ? view.getInt16(at + 1, true) * 256 + view.getUint8(at) : view.getInt16(at) * 256 + view.getUint8(at + 2),
    write(view, at, value) {
      view.setUint8(at, value & 255);
      view.setInt16(at + 1, value >> 8, true);
    },
  },
  '32': { read: (view, at, le) => view.getInt32(at, le), write: (view, at, value) => view.setInt32(at, value, true) },
  '32f': {
    read: (view, at, le) => view.getFloat32(at, le),
    write: (view, at, value) => view.setFloat32(at, value, true),
  },
  '64f': {
    read: (view, at, le) => view.getFloat64(at, le),
    write: (view, at, value) => view.setFloat64(at, value, true),
  },
};

export function isBitDepth(code: string): code is BitDepth {
  return Object.hasOwn(CODECS, code);
}

export function bytesPerSample(bitDepth: BitDepth): number {
  return Number.parseInt(bitDepth, 10) / 8;
}

function toInteger(value: number, scale: number): number {
  return Math.max(-scale, Math.min(scale - 1, Math.floor(value * scale + 0.5)));
}

/** The values that the samples have once stored at that depth. */
export function quantize(samples: Float64Array, bitDepth: BitDepth): Float64Array {
  const scale = fullScaleOf(bitDepth);
  if (!scale) return bitDepth === '32f' ? new Float64Array(new Float32Array(samples)) : samples;
  const stored = new Float64Array(samples.length);
  for (let i = 0; i < samples.length; i++) stored[i] = toInteger(samples[i], scale) / scale;
  return stored;
}

export function decodePcm(
  bytes: Uint8Array,
  channelCount: number,
  bitDepth: BitDepth,
  littleEndian: boolean,
): Float64Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { read } = CODECS[bitDepth];
  const width = bytesPerSample(bitDepth);
  const scale = fullScaleOf(bitDepth) ?? 1;
  return Array.from({ length: channelCount }, (_, channel) => {
    const samples = new Float64Array(Math.floor(bytes.length / width / channelCount));
    for (let i = 0; i < samples.length; i++)
      samples[i] = read(view, (i * channelCount + channel) * width, littleEndian) / scale;
    return samples;
  });
}

/** Writes little-endian samples into `bytes`. Integers are rounded, and held to their range. */
export function encodePcm(channels: Float64Array[], bitDepth: BitDepth, bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { write } = CODECS[bitDepth];
  const width = bytesPerSample(bitDepth);
  const stride = width * channels.length;
  const scale = fullScaleOf(bitDepth);
  for (const [channel, samples] of channels.entries()) {
    for (let i = 0, at = channel * width; i < samples.length; i++, at += stride) {
      write(view, at, scale ? toInteger(samples[i], scale) : samples[i]);
    }
  }
}
