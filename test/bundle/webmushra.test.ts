// yamljs reads YAML as webMUSHRA's own parser does, faults included.
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import yamljs from 'yamljs';
import { toPlainYaml } from '../../src/bundle/plain-yaml.ts';
import { project, SMALL_TEST } from '../support/workspace.ts';

it('writes any text so that both parsers read it back', () => {
  const tricky = fc.constantFrom(...'"\'\\#:,-[]{}&*!|>%@` \n\t\r', '1,5', 'null', ' #', ': ', 'é', '🎻', '\\n');
  const text = fc.oneof(fc.string({ unit: tricky }), fc.string({ unit: 'grapheme' }));
  const property = fc.property(text, text, (a, b) => {
    const document = { name: a, pages: [{ id: b, stimuli: { '007': a, no: b } }, ['random', { id: a, n: 0.5 }]] };
    const yaml = toPlainYaml(document);
    expect(yamljs.parse(yaml)).toEqual(document);
    expect(parse(yaml)).toEqual(document);
  });
  fc.assert(property, { numRuns: 500 });
});

function built(extra) {
  const space = project(SMALL_TEST + extra);
  space.write('own.hbs', '<h1>Versuch</h1>\r\n<p>{{title}}: {{gapMs}} ms</p>');
  space.succeed('build', 't.yaml');
  const yaml = space.read('output/t/configs/t.yaml');
  return { space, yaml, config: yamljs.parse(yaml) };
}

it('writes the pages in order, with shuffled trials whose files exist', () => {
  const { space, yaml, config } = built(`title: "<B&O> 1,5"
consent: true
templates: { trial: own.hbs }
questionnaire: [{ name: phones, label: "<i>Phones</i>" }]`);
  expect(config).toEqual(parse(yaml));
  expect(config.pages.map((page) => page.type ?? page[0])).toEqual([
    'generic',
    'consent',
    'volume',
    'mushra',
    'random',
    'finish',
  ]);
  const trials = config.pages[4].slice(1);
  expect(trials.map(({ id }) => id)).toEqual(['a_10', 'a_20']);
  expect(trials[0]).toMatchObject({ name: 'Versuch', content: '<p>&lt;B&amp;O&gt; 1,5: 10 ms</p>' });
  for (const page of [config.pages[3], ...trials]) {
    expect(page).toMatchObject({
      randomize: true,
      showConditionNames: false,
      createAnchor35: false,
      createAnchor70: false,
    });
    expect(Object.keys(page.stimuli)).toEqual(['etter', 'extrapolation', 'anchor']);
    expect(space.list('output/t')).toEqual(expect.arrayContaining([page.reference, ...Object.values(page.stimuli)]));
  }
  expect(config.pages[5]).toMatchObject({ showErrors: true, questionnaire: [{ label: '&lt;i&gt;Phones&lt;/i&gt;' }] });
});

it('mends webMUSHRA’s request on the finish page, and changes no answer', () => {
  const [, script] = /<script[^>]*>(.*)<\/script>/.exec(built('').config.pages.at(-1).content);
  const XMLHttpRequest = { prototype: { send: (body) => body } };
  runInNewContext(script, { XMLHttpRequest });
  const session = { participant: { response: ['B&O + 100%'] }, trials: [{ responses: [{ score: 71 }] }] };
  const body = XMLHttpRequest.prototype.send(`sessionJSON=${JSON.stringify(session)}`);
  expect(JSON.parse(new URLSearchParams(body).get('sessionJSON'))).toEqual({
    ...session,
    trials: [{ responses: [{ score: 71, stimulusRating: [] }] }],
  });
  expect(XMLHttpRequest.prototype.send('other')).toBe('other');
});
