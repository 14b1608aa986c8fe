// A picture in a page's text takes its room only when it arrives, and would then push the board down.
import { pause } from './dom.ts';

const LONGEST_WAIT_MS = 1500;

type Picture = HTMLImageElement | HTMLVideoElement;

function lacksSize(media: Picture): boolean {
  if (media.hasAttribute('width') && media.hasAttribute('height')) return false;
  return media instanceof HTMLImageElement ? !media.complete : media.readyState === media.HAVE_NOTHING;
}

function untilArrived(media: HTMLElement): Promise<unknown> {
  return new Promise((resolve) => {
    for (const type of ['load', 'loadedmetadata', 'error']) media.addEventListener(type, resolve);
  });
}

/** Waits a little for pictures and videos. One that is later still gets a frame of fixed size, into which it is fitted. */
export async function settlePictures(text: HTMLElement): Promise<void> {
  const awaited = Array.from(text.querySelectorAll<Picture>('img, video')).filter(lacksSize);
  await Promise.race([Promise.all(awaited.map(untilArrived)), pause(LONGEST_WAIT_MS)]);
  for (const media of awaited.filter(lacksSize)) media.classList.add('late');
}
