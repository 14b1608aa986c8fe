// The WAV container, through wavefile. That library is silent about damaged files and slow with samples, so this file
// checks what it reports, and pcm.ts converts the samples.
import wavefile from 'wavefile';
import { InputError } from '../io/errors.ts';
import { MEGABYTE, readBytes } from '../io/files.ts';
import { type Audio, type BitDepth, lengthOf } from './audio.ts';
import { bytesPerSample, decodePcm, encodePcm, isBitDepth } from './pcm.ts';

const LARGEST_FILE = 2000 * MEGABYTE;
const [LOWEST_RATE, HIGHEST_RATE] = [8000, 192_000];
const MOST_CHANNELS = 64;
const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
/** A program that streams a file puts 0, or about 2 or 4 GB, where the size would go. */
const LOWEST_PLACEHOLDER_SIZE = 0x7fff0000;
const LONGEST_HEADER = 16 * MEGABYTE;
const CONVERT = 'Convert it to an uncompressed WAV file, for example with sox or ffmpeg.';

const OTHER_FORMATS: [RegExp, string][] = [
  [/^fLaC/, 'FLAC'],
  [/^(ID3|\xff[\xe0-\xff])/, 'MP3 or AAC'],
  [/^OggS/, 'Ogg'],
  [/^FORM/, 'AIFF'],
  [/^....ftyp/s, 'MP4'],
];

/** The parts of a WaveFile that its own typings leave vague. */
interface Header {
  container: string;
  fmt: {
    audioFormat: number;
    numChannels: number;
    sampleRate: number;
    bitsPerSample: number;
    blockAlign: number;
    subformat: number[];
  };
  ds64: { dataSizeLow: number; dataSizeHigh: number };
  data: { chunkSize: number };
}

/** All that precedes the samples. wavefile is shown no more, since it would take a stream's samples for chunks. */
function headerBytes(bytes: Buffer): Buffer {
  const bigEndian = bytes.toString('latin1', 0, 4) === 'RIFX';
  let at = 12;
  while (at + 8 <= Math.min(bytes.length, LONGEST_HEADER)) {
    const id = bytes.toString('latin1', at, at + 4);
    if (id === 'data') return bytes.subarray(0, at + 8);
    const size = bigEndian ? bytes.readUInt32BE(at + 4) : bytes.readUInt32LE(at + 4);
    at += 8 + size + (size % 2);
  }
  return bytes.subarray(0, 0);
}

function readHeader(bytes: Buffer, where: string): Header {
  const magic = bytes.toString('latin1', 0, 12);
  if (!/^(RIFF|RIFX|RF64)....WAVE/s.test(magic)) {
    const format = OTHER_FORMATS.find(([mark]) => mark.test(magic))?.[1];
    if (bytes.length === 0) throw new InputError(where, 'the file is empty.', 'Export or copy it again.');
    throw new InputError(where, format ? `this is ${format} audio, not WAV.` : 'this is not a WAV file.', CONVERT);
  }
  try {
    const wav = new wavefile.WaveFile();
    wav.fromBuffer(headerBytes(bytes), false);
    return wav as unknown as Header;
  } catch {
    throw new InputError(where, 'the WAV header is damaged or cut short.', 'Export or copy the file again.');
  }
}

function bitDepthOf({ fmt, container }: Header, where: string): BitDepth {
  // The subformat opens with a 16-bit code, which a big-endian read of 32 bits may leave in the upper half.
  const subformat = container === 'RIFX' ? fmt.subformat[0] >>> 16 || fmt.subformat[0] : fmt.subformat[0];
  const format = fmt.audioFormat === EXTENSIBLE ? subformat : fmt.audioFormat;
  const code = `${Math.ceil(fmt.bitsPerSample / 8) * 8}${format === FLOAT ? 'f' : ''}`;
  if ((format !== PCM && format !== FLOAT) || !isBitDepth(code)) {
    throw new InputError(
      where,
      `the samples are neither PCM nor float (format ${format}, ${fmt.bitsPerSample} bits).`,
      CONVERT,
    );
  }
  if (
    fmt.numChannels < 1 ||
    fmt.numChannels > MOST_CHANNELS ||
    fmt.blockAlign !== fmt.numChannels * bytesPerSample(code)
  ) {
    const problem = `the header's ${fmt.numChannels} channels of ${fmt.bitsPerSample} bits in ${fmt.blockAlign} bytes cannot be read.`;
    throw new InputError(where, problem, `Export the file again, with at most ${MOST_CHANNELS} channels.`);
  }
  return code;
}

function sampleBytes(bytes: Buffer, header: Header, where: string): Buffer {
  const rest = bytes.subarray(headerBytes(bytes).length);
  const isRf64 = header.container === 'RF64';
  // wavefile has the names of the two halves the wrong way round.
  const size = isRf64 ? header.ds64.dataSizeLow * 2 ** 32 + header.ds64.dataSizeHigh : header.data.chunkSize;
  const tagsFollow = /^(LIST|id3 )/i.test(rest.toString('latin1', 0, 4));
  const isStreamed = size === 0 ? !tagsFollow : !isRf64 && size >= LOWEST_PLACEHOLDER_SIZE;
  const samples = isStreamed ? rest : rest.subarray(0, size);
  if (samples.length < size && !isStreamed) {
    const problem = `the file is truncated: it has ${samples.length} of its ${size} bytes of audio.`;
    throw new InputError(where, problem, 'Export or copy it again.');
  }
  if (samples.length < header.fmt.blockAlign)
    throw new InputError(where, 'the file holds no audio.', 'Export it again.');
  return samples;
}

/** A WAV file whose samples are decoded on demand, so that an excerpt costs only its own length. */
export interface Recording {
  sampleRate: number;
  lengthSamples: number;
  decode(from?: number, to?: number): Audio;
}

export function parseWav(bytes: Buffer, where: string): Recording {
  const header = readHeader(bytes, where);
  const { sampleRate, numChannels, blockAlign } = header.fmt;
  const bitDepth = bitDepthOf(header, where);
  if (sampleRate < LOWEST_RATE || sampleRate > HIGHEST_RATE) {
    throw new InputError(
      where,
      `the sample rate is ${sampleRate} Hz.`,
      `Resample it to between ${LOWEST_RATE} and ${HIGHEST_RATE} Hz.`,
    );
  }
  const data = sampleBytes(bytes, header, where);
  const lengthSamples = Math.floor(data.length / blockAlign);
  return {
    sampleRate,
    lengthSamples,
    decode: (from = 0, to = lengthSamples) => ({
      sampleRate,
      bitDepth,
      channels: decodePcm(
        data.subarray(from * blockAlign, to * blockAlign),
        numChannels,
        bitDepth,
        header.container !== 'RIFX',
      ),
    }),
  };
}

export function openWav(path: string, citedAt?: string): Recording {
  return parseWav(readBytes(path, LARGEST_FILE, citedAt), path);
}

export function encodeWav(audio: Audio): Uint8Array {
  const wav = new wavefile.WaveFile();
  wav.fromScratch(audio.channels.length, audio.sampleRate, audio.bitDepth === '64f' ? '64' : audio.bitDepth, []);
  const header = wav.toBuffer();
  const size = lengthOf(audio) * audio.channels.length * bytesPerSample(audio.bitDepth);
  const file = Buffer.alloc(header.length + size + (size % 2));
  file.set(header);
  file.writeUInt32LE(file.length - 8, 4);
  file.writeUInt32LE(size, header.length - 4);
  encodePcm(audio.channels, audio.bitDepth, file.subarray(header.length));
  return file;
}
