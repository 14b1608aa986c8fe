import type { z } from 'zod';
import { InputError, newerFormat } from '../io/errors.ts';
import { MEGABYTE, readBytes } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import { MANIFEST_VERSION, type Manifest, manifestSchema } from './manifest.ts';
import { upgradeVersion1, version1Schema } from './version-1.ts';

/** An earlier version is upgraded in memory, and its file stays as it is. */
export function readManifestFile(file: string): Manifest {
  const { text } = decodeText(readBytes(file, 200 * MEGABYTE), file);
  const damaged = (detail: string): InputError =>
    new InputError(
      file,
      `this is not a mushrakit manifest, or it is damaged (${detail}).`,
      'Restore it, or build into another folder.',
    );
  const checked = <Schema extends z.ZodType>(schema: Schema, content: unknown): z.output<Schema> => {
    const result = schema.safeParse(content);
    if (!result.success) throw damaged(`at ${result.error.issues[0].path.join('.') || 'the top'}`);
    return result.data;
  };
  let value: { formatVersion?: unknown } | null;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw damaged((error as Error).message.replace(/\s+/g, ' '));
  }
  if (typeof value?.formatVersion === 'number' && value.formatVersion > MANIFEST_VERSION) {
    throw newerFormat(file, value.formatVersion);
  }
  return checked(manifestSchema, value?.formatVersion === 1 ? upgradeVersion1(checked(version1Schema, value)) : value);
}
