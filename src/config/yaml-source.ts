import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError } from '../io/errors.ts';
import type { Path } from './issues.ts';

/** A real config nests four deep. The parser recurses, so deeper text is refused before it gets there. */
const DEEPEST_NESTING = 50;

export interface YamlSource {
  value: unknown;
  /** file:line:column of the key or item at `path`, or of the nearest thing around it. */
  locate(path: Path): string;
}

function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = isNode(node) ? node.range?.[0] : 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    const marker: unknown = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0];
    node = pair ? pair.value : marker;
  }
  return offset ?? 0;
}

const ADVICE: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Keep only one of them.',
  BAD_DQ_ESCAPE: 'Write paths with "/", or in single quotes.',
  MULTIPLE_DOCS: 'Keep one test in a file.',
};

export function parseYaml(text: string, file: string): YamlSource {
  if (new RegExp(`([[{] ?|[-?] ){${DEEPEST_NESTING}}`).test(text)) {
    throw new InputError(
      file,
      `lists or keys are nested more than ${DEEPEST_NESTING} deep.`,
      'Check that it is the right file.',
    );
  }
  const lineCounter = new LineCounter();
  // Text pasted from a web page or a word processor often has no-break spaces.
  const plain = text.replace(/^[ \u00a0]+|(?<=[:-])\u00a0/gm, (spaces) => ' '.repeat(spaces.length));
  const document = parseDocument(plain, { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' });
  const placeOf = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}`;
  };
  const [error] = document.errors;
  if (error) {
    const advice =
      ADVICE[error.code] ?? 'Check the indentation and brackets, and put quotes around text with ":" or "#".';
    throw new InputError(placeOf(error.pos[0]), `this is not valid YAML (${error.message.split(/[;\n]/)[0]}).`, advice);
  }
  try {
    return { value: document.toJS(), locate: (path) => placeOf(offsetOf(document, path)) };
  } catch (cause) {
    throw new InputError(file, `an alias cannot be expanded (${(cause as Error).message}).`, 'Write the values out.');
  }
}
