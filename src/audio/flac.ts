// FLAC, through libFLAC compiled to WebAssembly. That decoder skips damaged frames and stops early without a word, so
// the whole file is decoded each time, and its length checked. Only the part that is asked for is kept.
import { FLACDecoder } from '@wasm-audio-decoders/flac';
import type { Bytes } from '../io/bytes.ts';
import { InputError } from '../io/errors.ts';
import { checkRate, checkSize, type Recording } from './audio.ts';

const CHUNK_BYTES = 2 ** 16;
const STREAM_INFO_END = 42;

async function* blocksOf(bytes: Bytes, start: number, damaged: InputError): AsyncGenerator<Float32Array[]> {
  const decoder = new FLACDecoder();
  await decoder.ready;
  try {
    for (let at = start; at < bytes.size + CHUNK_BYTES; at += CHUNK_BYTES) {
      const block = at < bytes.size ? decoder.decode(bytes.read(at, CHUNK_BYTES)) : decoder.flush();
      const { channelData, samplesDecoded, errors } = await block.catch(() => Promise.reject(damaged));
      if (errors.length > 0) throw damaged;
      if (samplesDecoded > 0) yield channelData;
    }
  } finally {
    decoder.free();
  }
}

/** `start` is where the mark "fLaC" stands. */
export async function parseFlac(bytes: Bytes, start: number, where: string): Promise<Recording> {
  const damaged = new InputError(where, 'the FLAC file is truncated or damaged.', 'Export or copy it again.');
  const head = bytes.read(start, STREAM_INFO_END);
  if (head.length < STREAM_INFO_END) throw damaged;
  // 20 bits of rate, 3 of channels, 5 of depth and 36 of length.
  const packed = head.readUInt32BE(18);
  const [sampleRate, channelCount, bits] = [packed >>> 12, ((packed >> 9) & 7) + 1, ((packed >> 4) & 31) + 1];
  checkRate(sampleRate, where);
  if (bits > 24)
    throw new InputError(where, `the FLAC file has ${bits} bits a sample.`, 'Convert it to WAV, or to 24 bits.');
  let lengthSamples = (packed & 15) * 2 ** 32 + head.readUInt32BE(22);
  // An encoder that writes to a pipe cannot fill in the length.
  if (lengthSamples === 0) for await (const block of blocksOf(bytes, start, damaged)) lengthSamples += block[0].length;
  if (lengthSamples === 0) throw damaged;

  const scale = 2 ** (bits - 1);
  return {
    sampleRate,
    channelCount,
    lengthSamples,
    async decode(from = 0, to = lengthSamples) {
      checkSize((to - from) * channelCount, where);
      const channels = Array.from({ length: channelCount }, () => new Float64Array(to - from));
      let at = 0;
      for await (const block of blocksOf(bytes, start, damaged)) {
        if (block.length !== channelCount) throw damaged;
        for (const [channel, samples] of block.entries()) {
          for (let i = Math.max(from, at); i < Math.min(to, at + samples.length); i++) {
            // The decoder divides by one less than full scale.
            channels[channel][i - from] = Math.round(samples[i - at] * (scale - 1)) / scale;
          }
        }
        at += block[0].length;
      }
      if (at !== lengthSamples) throw damaged;
      return { sampleRate, channels, bitDepth: bits > 16 ? '24' : '16' };
    },
  };
}
