import { InputError } from '../io/errors.ts';
import { aspain } from './aspain.ts';
import { aspainMod } from './aspain-mod.ts';
import { etter } from './etter.ts';
import { etterPlc } from './etter-plc.ts';
import { extrapolation } from './extrapolation.ts';
import { janssen, janssenHann, janssenRect } from './janssen.ts';
import type { Method, Settings } from './method.ts';
import { BASE_FRAME_SAMPLES, frameSamplesAt } from './scene.ts';

export const METHODS: readonly Method[] = [
  etter,
  etterPlc,
  extrapolation,
  janssen,
  janssenHann,
  janssenRect,
  aspain,
  aspainMod,
];

export const METHOD_NAMES = METHODS.map((method) => method.name);

export function methodNamed(name: string): Method {
  const method = METHODS.find((candidate) => candidate.name === name);
  if (!method) throw new Error(`No method is named ${name}`);
  return method;
}

/** Completes valid options with the defaults for a sample rate. An order that the user gave is never scaled. */
export function resolveSettings(method: Method, given: Partial<Settings>, sampleRate: number, where: string): Settings {
  const settings = method.options.parse(given) as Settings;
  const frameSamples = frameSamplesAt(sampleRate);
  if (typeof settings.order !== 'number') return settings;
  if (given.order === undefined) return { ...settings, order: (settings.order * frameSamples) / BASE_FRAME_SAMPLES };
  if (settings.order >= frameSamples) {
    throw new InputError(
      where,
      `order ${settings.order} is too high for the ${frameSamples} samples of context at ${sampleRate} Hz.`,
      `Use an order of at most ${frameSamples - 1}.`,
    );
  }
  return settings;
}
