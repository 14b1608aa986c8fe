// The WAV container, through wavefile. That library is silent about damaged files and slow with samples, so this file
// checks what it reports, and pcm.ts converts the samples.
import wavefile from 'wavefile';
import { type Bytes, bytesOfFile } from '../io/bytes.ts';
import { InputError } from '../io/errors.ts';
import { MEGABYTE } from '../io/files.ts';
import { type Audio, type BitDepth, checkRate, checkSize, lengthOf, type Recording } from './audio.ts';
import { bytesPerSample, decodePcm, encodePcm, isBitDepth } from './pcm.ts';

const MOST_CHANNELS = 64;
const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
/** A program that streams a file puts 0, or about 2 or 4 GB, where the size would go. */
const LOWEST_PLACEHOLDER_SIZE = 0x7fff0000;
const LONGEST_HEADER = 16 * MEGABYTE;
const MOST_CHUNKS = 1000;
const CONVERT = 'Convert it to PCM WAV or FLAC, for example with sox or ffmpeg.';

const OTHER_FORMATS: [RegExp, string][] = [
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

/**
 * Where the samples start, and the chunks that wavefile needs. It is shown no more, since it would take a stream's
 * samples for chunks, and trusts the counts in others, such as cue points.
 */
function essentialChunks(bytes: Bytes): { chunks: Buffer; start: number } {
  const bigEndian = bytes.read(0, 4).toString('latin1') === 'RIFX';
  const kept = [{ at: 0, length: 12 }];
  for (let at = 12, count = 0; at + 8 <= Math.min(bytes.size, LONGEST_HEADER) && count < MOST_CHUNKS; count++) {
    const head = bytes.read(at, 8);
    const name = head.toString('latin1', 0, 4);
    if (name === 'data')
      return { chunks: Buffer.concat([...kept.map((own) => bytes.read(own.at, own.length)), head]), start: at + 8 };
    const size = bigEndian ? head.readUInt32BE(4) : head.readUInt32LE(4);
    const length = 8 + size + (size % 2);
    if (name === 'fmt ' || name === 'ds64') kept.push({ at, length });
    at += length;
  }
  throw new Error('No data chunk');
}

function readHeader(bytes: Bytes, where: string): { header: Header; start: number } {
  const magic = bytes.read(0, 12).toString('latin1');
  if (!/^(RIFF|RIFX|RF64)....WAVE/s.test(magic)) {
    const format = OTHER_FORMATS.find(([mark]) => mark.test(magic))?.[1];
    if (bytes.size === 0) throw new InputError(where, 'the file is empty.', 'Export or copy it again.');
    throw new InputError(
      where,
      format ? `this is ${format} audio.` : 'this is neither a WAV nor a FLAC file.',
      CONVERT,
    );
  }
  try {
    const wav = new wavefile.WaveFile();
    const { chunks, start } = essentialChunks(bytes);
    wav.fromBuffer(chunks, false);
    return { header: wav as unknown as Header, start };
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

/** How many bytes of samples there are from `start` on. */
function dataSize(bytes: Bytes, start: number, header: Header, where: string): number {
  const rest = bytes.size - start;
  const isRf64 = header.container === 'RF64';
  // wavefile has the names of the two halves the wrong way round.
  const stated = isRf64 ? header.ds64.dataSizeLow * 2 ** 32 + header.ds64.dataSizeHigh : header.data.chunkSize;
  const tagsFollow = /^(LIST|id3 )/i.test(bytes.read(start, 4).toString('latin1'));
  const isStreamed =
    stated === 0
      ? !tagsFollow
      : !isRf64 && stated >= LOWEST_PLACEHOLDER_SIZE && (stated > rest || stated === 2 ** 32 - 1);
  if (rest < stated && !isStreamed) {
    throw new InputError(
      where,
      `the file is truncated: it has ${rest} of its ${stated} bytes of audio.`,
      'Export or copy it again.',
    );
  }
  const size = isStreamed ? rest : stated;
  if (size < header.fmt.blockAlign) throw new InputError(where, 'the file holds no audio.', 'Export it again.');
  return size;
}

type WavRecording = Omit<Recording, 'decode'> & { decode(from?: number, to?: number): Audio };

export function parseWav(bytes: Bytes, where: string): WavRecording {
  const { header, start } = readHeader(bytes, where);
  const { sampleRate, numChannels: channelCount, blockAlign } = header.fmt;
  const bitDepth = bitDepthOf(header, where);
  checkRate(sampleRate, where);
  const lengthSamples = Math.floor(dataSize(bytes, start, header, where) / blockAlign);
  return {
    sampleRate,
    channelCount,
    lengthSamples,
    decode(from = 0, to = lengthSamples) {
      checkSize((to - from) * channelCount, where);
      const data = bytes.read(start + from * blockAlign, (to - from) * blockAlign);
      return { sampleRate, bitDepth, channels: decodePcm(data, channelCount, bitDepth, header.container !== 'RIFX') };
    },
  };
}

export function openWav(path: string): WavRecording {
  return parseWav(bytesOfFile(path), path);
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
