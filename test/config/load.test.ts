import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { METHOD_NAMES } from '../../src/inpaint/methods.ts';
import { packagePath } from '../../src/io/files.ts';
import { damaged, failsClearly } from '../support/damage.ts';
import { workspace } from '../support/workspace.ts';

const FULL = `title: Žofie’s test
excerpts:
  - audio/My Violin.wav
  - { id: piano, file: recital.wav, startSec: 62, durationSec: 7 }
gaps: { lengthsMs: [20, 50], count: 10 }
methods:
  - etter
  - { id: janssen-20, method: janssen, iterations: 20 }
screening: { rule: itu, minShare: 80% }
`;
const load = (content) => loadConfig(workspace().write('t.yaml', content)).config;

it('needs only excerpts', () => {
  const config = load('excerpts: [audio/My Violin.wav]');
  expect(config).toMatchObject({ id: 't', seed: 1, anchors: ['gapped'], screening: { rule: '7of9', minScore: 90 } });
  expect(config.excerpts[0].id).toBe('My-Violin');
  expect(config.methods.map(({ id }) => id)).toEqual(METHOD_NAMES);
});

it('ships the paper’s design', () => {
  const { excerpts, gaps, methods } = loadConfig(packagePath('tests-config', 'paper.yaml')).config;
  expect(excerpts.map(({ id }) => id)).toEqual(['violin', 'clarinet', 'piano']);
  expect(gaps).toEqual({ lengthsMs: [20, 50, 80], count: 10 });
  expect(methods.map(({ id }) => id)).toEqual(['etter', 'extrapolation', 'janssen', 'janssen-rect', 'aspain-mod']);
});

it.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('reads a file saved on Windows as %s', (encoding) => {
  expect(load(iconv.encode(FULL.replaceAll('\n', '\r\n'), encoding, { addBOM: true }))).toEqual(load(FULL));
});

it.each([
  ['methods: [jansen]', /:2:11: .*Did you mean "janssen"/],
  ['methods: [{ method: etter, iterations: 3 }]', /:2:28: unknown key "iterations"/],
  ['methods: [{ method: etter, order: 0.5 }]', /"order" cannot take 0.5/],
  ['methods: [etter, etter]', /"etter" appears twice/],
  ['methods: [{ id: Reference, method: etter }]', /is reserved/],
  ['methods: [{ id: constructor, method: etter }]', /is reserved/],
  ['methods: [{ id: a&b, method: etter }]', /letters, digits/],
  ['gaps: { lengthsMs: 20 }', /a list such as/],
  ['gaps: { count: 3, file: g.csv }', /cannot go with/],
  ['seed: 1\nseed: 2', /:3:1: .*Keep only one/],
  ['sede: 1\ntitel: x', /"seed".*\n.*"title"/],
  [`title: ${'['.repeat(5000)}`, /nested more than 50/],
])('explains fault %#', (line, message) => {
  expect(() => load(`excerpts: [a.wav]\n${line}`)).toThrow(message);
});

it('names the file whatever the damage', () => {
  const space = workspace();
  const property = fc.property(damaged(Buffer.from(FULL)), (bytes) =>
    failsClearly(() => loadConfig(space.write('t.yaml', bytes)), 't.yaml'),
  );
  fc.assert(property, { numRuns: 500 });
});
