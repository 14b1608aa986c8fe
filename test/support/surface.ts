// What a program can rely on, as sorted lines. A later release may add lines, and may lose none.

/** Each flag with whether it takes a value, each choice of that value, and the arguments, from a command's --help. */
export function flagsIn(command, help) {
  const [, usage] = new RegExp(`^Usage: mushrakit ${command} (?:\\[options\\])?(.*)$`, 'm').exec(help);
  const entries = help.split(/\n(?= {2}-)/).slice(1);
  return [
    `${command} takes ${usage.trim().replace(/\w+/g, 'X') || 'nothing'}`,
    ...entries.flatMap((entry) => {
      const [, flag, value] = /(--[\w-]+)( <)?/.exec(entry);
      const choices = /\(choices:([^)]*?)(default:|\))/.exec(entry)?.[1].match(/"[^"]+"/g) ?? [];
      return [`${command} ${flag}${value ? ' VALUE' : ''}`, ...choices.map((choice) => `${command} ${flag} ${choice}`)];
    }),
  ];
}

/** The commands, such as "build" and "site test", that lines from `flagsIn` are about. */
export const commandsIn = (flags) => flags.flatMap((line) => /^(.+) takes /.exec(line)?.[1] ?? []);

/** Every key of a JSON Schema with each type and each fixed value that it takes. */
export function keysIn(schema, path = '') {
  return [
    ...(path ? [schema.type ?? []].flat().map((type) => `${path}: ${type}`) : []),
    ...(schema.enum ?? [schema.const ?? []].flat()).map((value) => `${path} = ${value}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => keysIn(inner, `${path}.${key}`)),
    ...(schema.items ? keysIn(schema.items, `${path}[]`) : []),
    ...(schema.anyOf ?? []).flatMap((inner) => keysIn(inner, path)),
  ];
}

/** Every field of a JSON value with its type. */
export function fieldsIn(value, path = '') {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => fieldsIn(item, `${path}[]`))];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsIn(inner, `${path}.${key}`));
}

/** A static test's files. Only its own page asks for the hashed and numbered names, and for the modules that main.js imports. */
export function siteFilesIn(names) {
  return names
    .filter((name) => !name.startsWith('player/') || name === 'player/main.js')
    .map((name) => name.replace(/^audio\/\w+/, 'audio/ID').replace(/^orders\/\d+/, 'orders/N'));
}

export const sortedOnce = (lines) => [...new Set(lines)].sort();
