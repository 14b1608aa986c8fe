// Each trial's pack, written when it is first asked for. It is the same for every listener, and needs no session.
import { Router } from 'express';
import { MEGABYTE } from '../io/files.ts';
import { type TrialPack, trialPacks } from '../player/host/trial-packs.ts';
import { following, type Hosted } from './hosted.ts';
import { found } from './refusal.ts';

/** Beyond this, the pack that was asked for longest ago makes room. */
const MOST_HELD = 512 * MEGABYTE;

export function audioRoute(hosted: Hosted): Router {
  const packs = following(
    hosted,
    (manifest) => new Map([...trialPacks(manifest).values()].map((pack) => [`/${pack.path}`, pack])),
  );
  // By their paths, whose content never changes.
  const held = new Map<string, Promise<Buffer>>();
  const sizes = new Map<string, number>();

  const write = async (pack: TrialPack): Promise<Buffer> => {
    const bytes = await pack.write(hosted.folder);
    // A rebuild meanwhile would have mixed two sets of stimuli.
    await hosted.refresh();
    sizes.set(pack.path, bytes.length);
    let total = [...held.keys()].reduce((sum, path) => sum + (sizes.get(path) ?? 0), 0);
    for (const oldest of held.keys()) {
      if (total <= MOST_HELD) break;
      total -= sizes.get(oldest) ?? 0;
      held.delete(oldest);
    }
    return bytes;
  };
  const bytesOf = (pack: TrialPack): Promise<Buffer> => {
    const bytes = held.get(pack.path) ?? write(pack);
    held.delete(pack.path);
    held.set(pack.path, bytes);
    bytes.catch(() => held.delete(pack.path));
    return bytes;
  };

  return Router().get('/audio/:name', async (request, response) => {
    const bytes = await bytesOf(found(packs().get(request.path), 'audio'));
    const ranges = request.range(bytes.length);
    response.type('bin').set({ 'Cache-Control': 'private, max-age=604800, immutable', 'Accept-Ranges': 'bytes' });
    if (!Array.isArray(ranges) || ranges.length !== 1) return response.send(bytes);
    const [{ start, end }] = ranges;
    response.status(206).set('Content-Range', `bytes ${start}-${end}/${bytes.length}`);
    return response.send(bytes.subarray(start, end + 1));
  });
}
