// Writing a definition that people will read and edit.

import { basename, dirname, join, relative, sep } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { jsonSchema, SCHEMA_FILE } from '../config/json-schema.ts';
import { InputError } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { jsonOf } from '../io/output/disk.ts';
import type { Output } from '../io/output/rule.ts';
import { checkOutput, publish } from '../io/publish.ts';

/** A list or map of plain values stands on one line if it is at most this long. */
const LONGEST_INLINE = 70;

/** A top-level key. One without a value is left out. */
export interface Entry {
  key: string;
  value: unknown;
  comment?: string;
}

/** Users' text cannot end a comment early. */
export const commentLine = (text: string): string => `# ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')}`.trimEnd();

function entryText({ key, value, comment }: Entry): string {
  const document = new Document({ [key]: value }, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node) {
      const isPlain = node.items.every((item) => isScalar(item) || isScalar((item as { value?: unknown }).value));
      if (node !== document.contents && isPlain) node.flow = JSON.stringify(node).length <= LONGEST_INLINE;
    },
  });
  const lines = document.toString({ lineWidth: 0 }).replace(/^(\s*[\w-]+: )\[ (.*) \]$/gm, '$1[$2]');
  return (comment ? `${comment.split('\n').map(commentLine).join('\n')}\n` : '') + lines;
}

export function definitionText(heading: string[], entries: Entry[]): string {
  const top = [
    `yaml-language-server: $schema=./${SCHEMA_FILE}`,
    'Paths are relative to this file. Check it with: mushrakit build FILE --dry-run',
    ...heading,
  ];
  return [
    `${top.map(commentLine).join('\n')}\n`,
    ...entries.filter(({ value }) => value !== undefined).map(entryText),
  ].join('');
}

/** As a config in that file has to name it. */
export function pathFrom(configFile: string, file: string): string {
  return relative(dirname(configFile), file).replaceAll(sep, '/');
}

/** That of any release. It follows from the release alone, so there is nothing in it to keep. */
function isConfigSchema(path: string): boolean {
  const { properties } = (jsonOf(path) ?? {}) as { properties?: object };
  return ['excerpts', 'gaps', 'methods', 'screening'].every((key) => Object.hasOwn(properties ?? {}, key));
}

/** A config and its page texts are the user's once they are written, so only the schema is ever replaced. */
function definitionOutput(configFile: string): Output {
  const folder = dirname(configFile);
  return {
    folder,
    findEarlier: () => (isConfigSchema(join(folder, SCHEMA_FILE)) ? [{ name: SCHEMA_FILE }] : []),
    refusal: { problem: 'this file is in the way.', advice: 'Move it, or write the config into another folder.' },
  };
}

export function checkNewConfig(configFile: string, advice: string): void {
  // First, as this takes back a config that a killed run wrote without its page texts.
  checkOutput(definitionOutput(configFile), [SCHEMA_FILE]);
  if (statusOf(configFile) || !/\.ya?ml$/i.test(configFile))
    throw new InputError(configFile, 'the config has to be a new file that ends in .yaml.', advice);
}

/** Writes the config, the JSON Schema beside it and any page texts, all or none. */
export async function writeDefinition(
  configFile: string,
  text: string,
  pages: ReadonlyMap<string, string> = new Map(),
): Promise<void> {
  await publish(definitionOutput(configFile), (stage) => {
    stage(basename(configFile), text);
    stage(SCHEMA_FILE, jsonSchema());
    for (const [name, content] of pages) stage(name, content);
  });
}
