// A listener who knows each stimulus by its samples. Their scores are named by what was playing, so no order, pack or
// store is taken on trust.

const digestOf = (samples) => samples.reduce((sum, value, i) => sum + value * i, 0);

/** Runs in the page. A source with a shorter loop, or none, is a fade. */
export function overhear() {
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function (...args) {
    if (this.loopEnd > 0.5)
      globalThis.heard = this.buffer.getChannelData(0).reduce((sum, value, i) => sum + value * i, 0);
    return start.apply(this, args);
  };
}

/** For a bundle in which no two stimuli are alike. `prepare` is for `listenerAt`. */
export function earFor(space, bundle) {
  const names = new Map(
    space
      .json(`${bundle}/manifest.json`)
      .trials.flatMap(({ id, stimuli }) =>
        stimuli.map(({ condition, file }) => [
          digestOf(space.readWav(`${bundle}/${file}`).channels[0]),
          `${id} ${condition}`,
        ]),
      ),
  );
  return {
    prepare: (context) => context.addInitScript(overhear),
    /** Plays a signal, and gives its trial and condition, as in "q1 oak". */
    async identify(listener, letter) {
      await listener.page.evaluate(() => delete globalThis.heard);
      await listener.play(letter);
      const heard = await listener.page.waitForFunction(() => globalThis.heard);
      return names.get(await heard.jsonValue());
    },
  };
}
