import { dirname, isAbsolute, join, parse } from 'node:path';
import { InputError, Problems } from '../io/errors.ts';
import { MEGABYTE, readBytes } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import { findConflicts } from './conflicts.ts';
import { type AnchorName, idFromName } from './ids.ts';
import { type Fault, type Path, validate } from './issues.ts';
import { expandMethods, type MethodConfig, MOST_VARIANTS, methodFaults } from './methods.ts';
import { configSchema, type RawConfig } from './schema.ts';
import { parseYaml } from './yaml-source.ts';

export type ExcerptConfig = RawConfig['excerpts'][number] & { id: string };

/** Without `gaps`, it is an ordinary MUSHRA test of finished files. */
export interface TestConfig extends Omit<RawConfig, 'id' | 'excerpts' | 'methods' | 'anchors' | 'consent'> {
  id: string;
  excerpts: ExcerptConfig[];
  methods: MethodConfig[];
  anchors: AnchorName[];
  consent: boolean;
}

export interface LoadedConfig {
  config: TestConfig;
  warnings: string[];
  /** file:line:column of a key, for errors that show only later. */
  locate(...path: Path): string;
  /** A path from the config as one that can be opened. */
  resolve(path: string): string;
}

const withSlashes = (path: string): string => path.replaceAll('\\', '/');

function withDefaults(raw: RawConfig, file: string): TestConfig {
  const methods = expandMethods(raw.methods);
  const needsGaps = methods.some((method) => !('files' in method) || method.files.includes('{gapMs}'));
  const gaps = raw.gaps ?? (needsGaps ? {} : undefined);
  return {
    ...raw,
    id: raw.id ?? (idFromName(parse(file).name) || 'test'),
    excerpts: raw.excerpts.map((excerpt, i) => ({
      ...excerpt,
      id: excerpt.id ?? excerpt.synth ?? (idFromName(parse(withSlashes(excerpt.file ?? '')).name) || `excerpt${i + 1}`),
    })),
    gaps,
    methods,
    anchors: raw.anchors ?? (gaps ? ['gapped'] : ['lowpass3500', 'lowpass7000']),
    consent: raw.consent ?? raw.templates.consent !== undefined,
  };
}

function check(value: unknown): { data?: RawConfig; faults: Fault[] } {
  const { data, faults } = validate(configSchema, value);
  return { data, faults: [...faults, ...methodFaults((value as { methods?: unknown }).methods)] };
}

function removeKey(root: unknown, path: Path): void {
  const parent = path.slice(0, -1).reduce((node, key) => (node as Record<PropertyKey, unknown>)[key], root);
  Reflect.deleteProperty(parent as object, path[path.length - 1]);
}

/** With `gathered`, faults that leave the rest readable go there, so that the caller can look for more. */
export function loadConfig(file: string, gathered?: Problems): LoadedConfig {
  const { text, guessedEncoding } = decodeText(readBytes(file, MEGABYTE), file);
  const { value: parsed, locate } = parseYaml(text, file);
  const value = parsed ?? {};
  const problems = gathered ?? new Problems();
  const report = (faults: Fault[]): void => {
    for (const { path, problem, advice } of faults) problems.add(new InputError(locate(path), problem, advice));
  };

  const { faults } = check(value);
  report(faults);
  if (faults.some((fault) => !fault.isUnknownKey)) problems.throwAny();
  for (const { path } of faults) removeKey(value, path);
  const { data } = check(value);
  if (!data) problems.throwAny();
  const config = withDefaults(data as RawConfig, file);
  report(findConflicts(config));
  if (!gathered || config.methods.length > MOST_VARIANTS) problems.throwAny();
  return {
    config,
    warnings: guessedEncoding
      ? [`${file} is not UTF-8 and was read as ${guessedEncoding}; save it as UTF-8 if letters look wrong.`]
      : [],
    locate: (...path) => locate(path),
    resolve: (path) => (isAbsolute(path) ? path : join(dirname(file), withSlashes(path))),
  };
}
