// Which of a bundle's stimuli go into which pack, under a name and in an order that give nothing away.
import { join } from 'node:path';
import { openWav } from '../../audio/wav.ts';
import { stimulusOf } from '../../bundle/layout.ts';
import { fingerprintOf, type Manifest, type ManifestTrial } from '../../bundle/manifest.ts';
import { sha256 } from '../../io/files.ts';
import { REFERENCE_ID } from '../../study/ids.ts';
import { ratingPagesOf } from '../../study/model.ts';
import { PACK_MARK } from '../pack-format.ts';
import { pack } from './pack.ts';

export interface TrialPack {
  /** From the listener's page. The content at a path never changes. */
  path: string;
  /** The condition of each track. The first comes again among the rest, so its place there is as blind as any. */
  tracks: string[];
  write(folder: string): Promise<Buffer>;
}

/**
 * A training page mostly plays the pack of the trial that it repeats. But one that names its signals, or has them in a
 * known order, would then tell which track is which in that trial.
 */
function needsPack({ repeats, controls }: ManifestTrial): boolean {
  return repeats === undefined || controls.showNames || controls.signalOrder === 'fixed';
}

/** One for each page, whether it needs one or not. */
export const everyPack = (manifest: Manifest): TrialPack[] => [...trialPacks(manifest, () => true).values()];

/** By the id of the page. One that is not here plays the pack of the trial that it repeats. */
export function trialPacks(manifest: Manifest, isWanted = needsPack): Map<string, TrialPack> {
  const fingerprint = fingerprintOf(manifest);
  return new Map(
    ratingPagesOf(manifest)
      .filter(isWanted)
      .map((page) => {
        const { id, stimuli, sampleRate, lengthSamples: length, channels, bitDepth } = page;
        const blinded = (name: string): string => sha256(`${PACK_MARK} ${fingerprint} ${id} ${name}`);
        const mixed = stimuli.map(({ condition }) => condition).sort((a, b) => (blinded(a) < blinded(b) ? -1 : 1));
        const tracks = [mixed.includes(REFERENCE_ID) ? REFERENCE_ID : mixed[0], ...mixed];
        const write = (folder: string): Promise<Buffer> =>
          pack(
            tracks.map((condition) => {
              const recording = openWav(join(folder, stimulusOf(manifest, page, condition)));
              return (from, to) => recording.decode(from, to).channels;
            }),
            { sampleRate, length, channels, bitDepth },
          );
        return [id, { path: `audio/${blinded('').slice(0, 24)}.bin`, tracks, write }];
      }),
  );
}
