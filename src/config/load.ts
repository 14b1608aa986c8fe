import { dirname, isAbsolute, join, parse } from 'node:path';
import type { Settings } from '../inpaint/method.ts';
import { InputError, throwAll } from '../io/errors.ts';
import { MEGABYTE, readBytes } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import { findConflicts } from './conflicts.ts';
import { idFromName } from './ids.ts';
import { type Fault, type Path, validate } from './issues.ts';
import { configSchema, methodEntrySchema, type RawConfig } from './schema.ts';
import { parseYaml } from './yaml-source.ts';

export type ExcerptConfig = RawConfig['excerpts'][number] & { id: string };

export interface MethodConfig {
  id: string;
  method: string;
  /** Only those that the config gives, since defaults depend on the excerpt's sample rate. */
  options: Settings;
}

export interface TestConfig extends Omit<RawConfig, 'id' | 'excerpts' | 'methods' | 'consent'> {
  id: string;
  excerpts: ExcerptConfig[];
  methods: MethodConfig[];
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
  return {
    ...raw,
    id: raw.id ?? (idFromName(parse(file).name) || 'test'),
    excerpts: raw.excerpts.map((excerpt, i) => ({
      ...excerpt,
      id: excerpt.id ?? excerpt.synth ?? (idFromName(parse(withSlashes(excerpt.file ?? '')).name) || `excerpt${i + 1}`),
    })),
    methods: raw.methods.map(({ id, method, ...options }) => ({
      id: id ?? method,
      method,
      options: options as Settings,
    })),
    consent: raw.consent ?? raw.templates.consent !== undefined,
  };
}

/** Faults in the methods' own options. They are sought in the unchecked input, so that all faults show in one run. */
function methodFaults(value: unknown): Fault[] {
  const { methods } = (value ?? {}) as { methods?: unknown };
  if (!Array.isArray(methods)) return [];
  return methods.flatMap((entry: { method?: unknown } | null, i) =>
    validate(methodEntrySchema(String(entry?.method)), entry)
      .faults.filter(({ path }) => path.length > 0 && path[0] !== 'method' && path[0] !== 'id')
      .map((fault) => ({ ...fault, path: ['methods', i, ...fault.path] })),
  );
}

export function loadConfig(file: string): LoadedConfig {
  const { text, guessedEncoding } = decodeText(readBytes(file, MEGABYTE), file);
  const { value, locate } = parseYaml(text, file);
  const refuse = (faults: Fault[]): never =>
    throwAll(faults.map(({ path, problem, advice }) => new InputError(locate(path), problem, advice)));

  const { data, faults } = validate(configSchema, value ?? {});
  faults.push(...methodFaults(value));
  if (!data || faults.length > 0) return refuse(faults);
  const config = withDefaults(data, file);
  const conflicts = findConflicts(config);
  if (conflicts.length > 0) refuse(conflicts);
  return {
    config,
    warnings: guessedEncoding
      ? [`${file} is not UTF-8 and was read as ${guessedEncoding}; save it as UTF-8 if letters look wrong.`]
      : [],
    locate: (...path) => locate(path),
    resolve: (path) => (isAbsolute(path) ? path : join(dirname(file), withSlashes(path))),
  };
}
