import { extname } from 'node:path';
import { type BitDepth, countClipped } from '../audio/audio.ts';
import { openAudio } from '../audio/open.ts';
import { encodeWav } from '../audio/wav.ts';
import { type GapInput, gapsFrom } from '../gaps/file-gaps.ts';
import { InputError, plural } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { publishNamedFile } from '../io/publish.ts';
import { type InpaintRequest, inpaintSignal } from '../jobs/inpaint-signal.ts';

export interface InpaintFileOptions extends InpaintRequest {
  input: string;
  output: string;
  gapInput: GapInput;
  bitDepth?: BitDepth;
}

function checkOutput(output: string, input: string): void {
  if (extname(output).toLowerCase() !== '.wav')
    throw new InputError(output, 'the output is always WAV.', 'End its name with .wav.');
  const [target, source] = [statusOf(output), statusOf(input)];
  if (target && target.ino === source?.ino && target.dev === source.dev) {
    throw new InputError(output, 'this is the input file, which would be lost.', 'Write to another file.');
  }
}

/** Restores one file, and keeps its rate, its channels and by default its depth. */
export async function inpaintFile(request: InpaintFileOptions): Promise<{ gapCount: number; warnings: string[] }> {
  const { input, output } = request;
  checkOutput(output, input);
  const recording = await openAudio(input);
  const { gaps, warnings } = gapsFrom(request.gapInput, { ...recording, name: input });
  const audio = await recording.decode();
  const { channels } = audio;
  const bitDepth = request.bitDepth ?? audio.bitDepth;
  await publishNamedFile(output, async () => {
    warnings.push(...(await inpaintSignal(audio, gaps, request, input)));
    const clipped = channels.reduce((sum, channel) => sum + countClipped(channel, bitDepth), 0);
    if (clipped > 0)
      warnings.push(
        `${output}: ${plural(clipped, 'sample')} clipped at full scale. Use --bit-depth 32f to avoid that.`,
      );
    return encodeWav({ ...audio, channels, bitDepth });
  });
  return { gapCount: gaps.length, warnings };
}
