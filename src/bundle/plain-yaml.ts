// YAML in the narrow dialect that webMUSHRA's old parser reads correctly. It misreads "- - a", folded lines, bare
// strings such as 1,5 and CRLF, all of which general-purpose writers produce.

export type YamlValue = string | number | boolean | YamlValue[] | YamlMap;
export interface YamlMap {
  [key: string]: YamlValue | undefined;
}

/** Besides what YAML needs, "#" is escaped, which that parser takes for a comment in some places even within quotes. */
function quoted(text: string): string {
  const escaped = text.replace(/[\\"#\p{Cc}\p{Zl}\p{Zp}\ufeff\ufffe\uffff]/gu, (character) => {
    const code = character.charCodeAt(0);
    return character === '\n' ? '\\n' : `\\u${code.toString(16).padStart(4, '0')}`;
  });
  return `"${escaped}"`;
}

/** Keys that would read as a number, a date or a truth value need quotes too. */
function key(name: string): string {
  return /^[a-z]\w*$/i.test(name) && !/^(true|false|null|yes|no|on|off|y|n)$/i.test(name) ? name : quoted(name);
}

const indent = (line: string): string => `  ${line}`;

function lines(value: YamlValue): string[] {
  if (typeof value !== 'object') return [typeof value === 'string' ? quoted(value) : String(value)];
  if (Array.isArray(value)) {
    return value.flatMap((item) => {
      const [first, ...rest] = lines(item);
      return Array.isArray(item) ? ['-', ...[first, ...rest].map(indent)] : [`- ${first}`, ...rest.map(indent)];
    });
  }
  return Object.entries(value).flatMap(([name, item]) => {
    if (item === undefined) return [];
    return typeof item === 'object'
      ? [`${key(name)}:`, ...lines(item).map(indent)]
      : [`${key(name)}: ${lines(item)[0]}`];
  });
}

/** Lists and maps must not be empty. */
export function toPlainYaml(document: YamlMap): string {
  return `${lines(document).join('\n')}\n`;
}
