import { pause } from './dom.ts';
import { type Loop, type Playback, Voices } from './voices.ts';

/** The audio clock has this long to move, or nothing is being played. */
const WATCH_MS = 3000;
/** Long enough for the last fade to be rendered. */
const CLOSING_MS = 100;
/** A signal counts as heard after this long. */
export const HEARD_MS = 500;

export interface PageAudio {
  /** The open reference, and then the signals in the order shown. Without the first, the second stands in for it. */
  signals: AudioBuffer[];
  /** In frames. The buffers may be longer. */
  length: number;
}

export class NoSound extends Error {}

function openContext(sampleRate: number): AudioContext {
  // Otherwise an iPhone's silent switch mutes the page.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession) audioSession.type = 'playback';
  try {
    return new AudioContext({ sampleRate });
  } catch {
    throw new NoSound();
  }
}

/** One page's signals on an audio context at their own rate, with a count of how each was listened to. */
export class Deck {
  playing?: number;
  /** The signal that plays, or that has just played to its end, which leaves time to rate it. */
  current?: number;
  loop: Loop;
  onChange = (): void => {};
  /** Told whether sound is being played, from time to time while it should be. */
  onSound = (_isHeard: boolean): void => {};
  private readonly context: AudioContext;
  private readonly level: GainNode;
  private readonly voices: Voices;
  private since = 0;
  private lastPlayed?: number;
  private watch?: ReturnType<typeof setInterval>;

  constructor(
    readonly audio: PageAudio,
    volume: number,
    private readonly playback?: Playback,
    private readonly usage = audio.signals.map(() => ({ plays: 0, listenMs: 0 })),
  ) {
    this.context = openContext(audio.signals[0].sampleRate);
    this.level = new GainNode(this.context, { gain: volume });
    this.level.connect(this.context.destination);
    this.voices = new Voices(this.context, this.level, playback);
    this.voices.onEnd = () => this.select(undefined, this.playing);
    this.loop = { from: 0, to: audio.length };
    this.voices.prepare(this.loop);
  }

  get position(): number {
    return this.voices.positionAt();
  }

  setVolume(volume: number): void {
    this.level.gain.setTargetAtTime(volume, this.context.currentTime, 0.02);
  }

  /** Plays a signal, or stops without one. */
  select(index?: number, current = index): void {
    if (index === this.playing) return;
    this.tally();
    if (index === undefined || this.playing === undefined) this.watchClock(index !== undefined);
    this.playing = index;
    this.current = current;
    if (index !== undefined) this.usage[index].plays++;
    // Firefox hands changes to its audio thread only when this task ends. So they come last, and the clock is read first.
    this.voices.now();
    this.onChange();
    if (index === undefined) this.voices.stop();
    else {
      this.context.resume().catch(() => this.onSound(false));
      const position = this.wouldSkipUnheard(index) ? this.loop.from : undefined;
      this.voices.play(this.audio.signals[index], this.loop, position);
      this.lastPlayed = index;
    }
  }

  toggle(index: number): void {
    this.select(index === this.playing ? undefined : index);
  }

  setLoop(loop: Loop): void {
    this.loop = loop;
    this.voices.prepare(loop);
    if (this.playing !== undefined) this.voices.play(this.audio.signals[this.playing], loop);
  }

  seek(frame: number): void {
    const position = Math.round(Math.max(this.loop.from, Math.min(this.loop.to - 1, frame)));
    this.tally();
    if (this.playing === undefined) this.voices.rest(position);
    else if (this.canSeekIn(this.playing)) this.voices.play(this.audio.signals[this.playing], this.loop, position);
  }

  /** Brings the listening time up to date. It goes by the audio clock, so it counts only what was really played. */
  tally(): void {
    const now = Math.round(1000 * this.context.currentTime);
    if (this.playing !== undefined) this.usage[this.playing].listenMs += now - this.since;
    this.since = now;
  }

  /** Settles once its signals no longer sound. */
  async close(): Promise<void> {
    this.onChange = () => {};
    this.select(undefined);
    await pause(CLOSING_MS);
    this.context.close().catch(() => {});
  }

  private get playsOnce(): boolean {
    return this.playback?.looping === false;
  }

  /** A signal that plays once cannot be left for a later place before it counts as heard. */
  private canSeekIn(index: number): boolean {
    return !this.playsOnce || this.usage[index].listenMs >= HEARD_MS;
  }

  /**
   * Without a loop, the part before a switch never comes round. So a signal takes over the position only if it has
   * been listened to for as long as it takes to get there. One that was only stopped takes over from no other.
   */
  private wouldSkipUnheard(index: number): boolean {
    if (index === this.lastPlayed && this.canSeekIn(index)) return false;
    const positionMs = (1000 * this.position) / this.context.sampleRate;
    return this.playsOnce && this.usage[index].listenMs < positionMs;
  }

  private watchClock(isPlaying: boolean): void {
    clearInterval(this.watch);
    if (!isPlaying) return;
    let last = this.context.currentTime;
    this.watch = setInterval(() => {
      const isHeard = this.context.currentTime > last;
      last = this.context.currentTime;
      if (!isHeard) this.select(undefined);
      this.onSound(isHeard);
    }, WATCH_MS);
  }
}
