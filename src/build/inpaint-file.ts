import { basename, dirname, extname } from 'node:path';
import { type BitDepth, checkSamples, countClipped } from '../audio/audio.ts';
import { encodeWav, openWav } from '../audio/wav.ts';
import { fitGaps, readGapFile } from '../config/gap-file.ts';
import type { Settings } from '../inpaint/method.ts';
import { methodNamed, resolveSettings } from '../inpaint/methods.ts';
import { InputError, plural } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { publish } from '../io/publish.ts';
import { FillPool, type PoolOptions } from '../jobs/pool.ts';
import { applyPatches, restore } from '../jobs/restore.ts';

export interface InpaintFileOptions extends PoolOptions {
  input: string;
  output: string;
  gapFile: string;
  method: string;
  options: Settings;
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

/** Restores one WAV file, and keeps its rate, its channels and by default its depth. */
export async function inpaintFile(request: InpaintFileOptions): Promise<{ gapCount: number; warnings: string[] }> {
  const { input, output, method } = request;
  checkOutput(output, input);
  const recording = openWav(input);
  const rows = readGapFile(request.gapFile);
  const other = rows.find(
    ({ excerpt, gapMs }) => excerpt !== rows[0].excerpt || (excerpt !== undefined && gapMs !== rows[0].gapMs),
  );
  if (other)
    throw new InputError(other.where, 'the file lists the gaps of more than one trial.', "Keep only one trial's rows.");
  const { gaps, warnings } = fitGaps(rows, { ...recording, name: input });
  const settings = resolveSettings(methodNamed(method), request.options, recording.sampleRate, '--order');
  const audio = recording.decode();
  checkSamples(audio, input, gaps);

  const bitDepth = request.bitDepth ?? audio.bitDepth;
  await publish(dirname(output), async (stage) => {
    const totalFills = gaps.length * audio.channels.length;
    const [restoration] = await FillPool.use(request, totalFills, (pool) =>
      restore(audio, gaps, [{ method, settings }], pool),
    );
    warnings.push(...restoration.warnings.map((warning) => `${method}: ${warning}.`));
    const channels = applyPatches(audio.channels, restoration.patches);
    const clipped = channels.reduce((sum, channel) => sum + countClipped(channel, bitDepth), 0);
    if (clipped > 0)
      warnings.push(
        `${output}: ${plural(clipped, 'sample')} clipped at full scale. Use --bit-depth 32f to avoid that.`,
      );
    stage(basename(output), encodeWav({ ...audio, channels, bitDepth }));
  });
  return { gapCount: gaps.length, warnings };
}
