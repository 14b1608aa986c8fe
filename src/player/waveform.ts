// The reference's waveform, on which a click seeks, and a loop is set by dragging, or with two sliders.

import type { Texts } from '../study/languages/en.ts';
import type { Deck, PageAudio } from './deck.ts';
import { button, eachFrame, element } from './dom.ts';
import type { RatingPage } from './messages.ts';
import { SHORTEST_LOOP_SEC } from './voices.ts';

const [WIDTH, HEIGHT] = [1800, 160];
const STEP_SEC = 0.05;
const SEEK_SEC = 0.5;
/** A shorter drag, in pixels, is a click. */
const LEAST_DRAG = 8;

export interface Waveform {
  view: HTMLElement;
  /** Absent where signals do not loop. */
  loopControls?: HTMLElement;
}

function drawn({ signals: [signal], length }: PageAudio, label: string): HTMLCanvasElement {
  const canvas = element('canvas', { width: WIDTH, height: HEIGHT, role: 'img', 'aria-label': label });
  const channels = Array.from({ length: signal.numberOfChannels }, (_, channel) => signal.getChannelData(channel));
  const peakIn = (samples: Float32Array, x: number): number => {
    let peak = 0;
    for (let i = Math.floor((x * length) / WIDTH); i < ((x + 1) * length) / WIDTH; i++)
      peak = Math.max(peak, Math.abs(samples[i]));
    return peak;
  };
  const peaks = Array.from({ length: WIDTH }, (_, x) => Math.max(...channels.map((samples) => peakIn(samples, x))));
  const scale = (0.95 * HEIGHT) / (Math.max(...peaks) || 1);
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.fillStyle = '#4477aa';
  for (const [x, peak] of peaks.entries()) pen.fillRect(x, (HEIGHT - scale * peak) / 2, 1, Math.max(1, scale * peak));
  return canvas;
}

/** Lets the keyboard move the cursor. */
function makeSeekable(cursor: HTMLElement, deck: Deck, label: string): void {
  const { length, signals } = deck.audio;
  const { sampleRate } = signals[0];
  const show = (): void => cursor.setAttribute('aria-valuenow', (deck.position / sampleRate).toFixed(1));
  const attributes = { role: 'slider', tabindex: 0, 'aria-label': label, 'aria-valuemax': length / sampleRate };
  for (const [name, value] of Object.entries(attributes)) cursor.setAttribute(name, String(value));
  cursor.onfocus = show;
  cursor.onkeydown = (event) => {
    const leap = SEEK_SEC * sampleRate;
    const target = { ArrowLeft: deck.position - leap, ArrowRight: deck.position + leap, Home: 0 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    deck.seek(target);
    show();
  };
  show();
}

/** Without a waveform it is a plain bar. Where each signal is to be heard from its start, it does not seek. */
export function waveform(
  deck: Deck,
  { waveform: isWanted, looping, openReference, restartOnSwitch }: RatingPage['controls'],
  texts: Texts,
): Waveform {
  const isDrawn = isWanted && openReference;
  const { length, signals } = deck.audio;
  const { sampleRate } = signals[0];
  const duration = length / sampleRate;
  const shortest = Math.min(length, Math.ceil(SHORTEST_LOOP_SEC * sampleRate));
  const [before, after, cursor] = ['outside', 'outside', 'cursor'].map((className) => element('div', { className }));
  const view = element(
    'div',
    { className: `waveform${isDrawn ? '' : ' plain'}` },
    isDrawn && drawn(deck.audio, texts.waveform),
    before,
    after,
    cursor,
  );
  const max = String(Math.ceil(duration / STEP_SEC) * STEP_SEC + STEP_SEC / 2);
  const [start, end] = [0, 1].map(() => element('input', { type: 'range', min: '0', max, step: String(STEP_SEC) }));
  const times = [start, end].map(() => element('span', { 'aria-hidden': 'true' }));
  const percent = (frames: number): string => `${(100 * frames) / length}%`;

  eachFrame(view, () => {
    cursor.style.left = percent(deck.position);
  });
  const frameAt = ({ clientX }: MouseEvent): number =>
    (length * (clientX - view.getBoundingClientRect().left)) / view.clientWidth;
  let isDrag = false;
  if (!restartOnSwitch) {
    view.onclick = (click) => (isDrag ? undefined : deck.seek(frameAt(click)));
    makeSeekable(cursor, deck, texts.position);
  }
  if (!looping) return { view };

  let loop = deck.loop;
  /** The end that was not moved gives way, to keep the loop long enough. */
  const show = (from: number, to: number, moved: 'from' | 'to' = 'from'): void => {
    const first = Math.round(Math.max(0, Math.min(from, (moved === 'to' ? to : length) - shortest, length - shortest)));
    loop = { from: first, to: Math.round(Math.min(length, Math.max(to, first + shortest))) };
    Object.assign(before.style, { left: '0', width: percent(loop.from) });
    Object.assign(after.style, { right: '0', width: percent(length - loop.to) });
    for (const [i, frames] of [loop.from, loop.to].entries()) {
      [start, end][i].value = frames === length ? max : String(frames / sampleRate);
      times[i].textContent = `${(frames / sampleRate).toFixed(2)} s`;
      [start, end][i].setAttribute('aria-valuetext', times[i].textContent);
    }
  };
  const apply = (): void => deck.setLoop(loop);
  start.oninput = () => show(start.valueAsNumber * sampleRate, loop.to);
  end.oninput = () => show(loop.from, end.valueAsNumber * sampleRate, 'to');
  start.onchange = end.onchange = apply;

  view.onpointerdown = (down) => {
    view.setPointerCapture(down.pointerId);
    isDrag = false;
    view.onpointermove = (move) => {
      const [from, to] = [frameAt(down), frameAt(move)].sort((a, b) => a - b);
      isDrag ||= Math.abs(move.clientX - down.clientX) > LEAST_DRAG;
      if (isDrag) show(from, to);
    };
  };
  view.onpointerup = view.onlostpointercapture = () => {
    view.onpointermove = null;
    if (loop !== deck.loop) apply();
  };

  show(0, length);
  apply();
  const reset = button(texts.loopAll, () => {
    show(0, length);
    apply();
  });
  const controls = [
    element('label', {}, texts.loopStart, start, times[0]),
    element('label', {}, texts.loopEnd, end, times[1]),
    reset,
  ];
  return { view, loopControls: element('div', { className: 'loop' }, ...controls) };
}
