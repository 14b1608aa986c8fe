// A command replaces only what an earlier run wrote, in this release or an earlier one.
import { cpSync, existsSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { simulateRatings } from '../../src/analysis/simulate.ts';
import { writeStarter } from '../../src/author/init.ts';
import { packagePath } from '../../src/io/files.ts';
import { publish } from '../../src/io/publish.ts';
import { playerFiles } from '../../src/site/test-files.ts';
import { CONFIG, RECEIVER, withReleased } from './outputs.ts';

// Waiting for the disk would take most of these tests' time.
vi.mock('node:fs', async (original) => ({ ...(await original()), fsyncSync: () => {} }));
vi.mock('piscina', () => import('./no-threads.ts'));

const NOT_FOR_WEBMUSHRA = `${CONFIG}comments: true\n`;
const editedIn = (space) => space.list().filter((name) => name.includes('.edited'));

describe('a build', () => {
  it.each(['this release', '4cae267'])('leaves a hand-written config beside a bundle of %s', async (release) => {
    const space = withReleased();
    await space.build(NOT_FOR_WEBMUSHRA);
    if (release === '4cae267') rmSync(space.path('bundle/.mushrakit-build.json'));
    const lost = space.plant('bundle/configs/t.yaml', 'bundle/preview/notes.html');
    await space.build(NOT_FOR_WEBMUSHRA);
    await expect(space.build()).rejects.toThrow(/configs.t\.yaml: this file is in the way.*Move it/);
    expect(lost()).toEqual([]);
    renameSync(space.path('bundle/configs/t.yaml'), space.path('bundle/configs/mine.yaml'));
    await space.build();
  });

  it.each(['4cae267', '0943e12'])('replaces a bundle of %s whole, without a word', async (release) => {
    const space = withReleased(release === '4cae267' ? 'bundle' : '');
    if (release === '0943e12')
      cpSync(packagePath('test', 'fixtures', 'release-0943e12', 'bundle'), space.path('bundle'), { recursive: true });
    for (const name of ['results', 'simulated']) rmSync(space.path(`bundle/${name}`), { recursive: true, force: true });
    const changed = NOT_FOR_WEBMUSHRA.replace('[10]', '[30]');
    const [rebuilt, fresh] = [await space.build(changed), await space.build(changed, 'fresh')];
    expect(rebuilt.warnings).toEqual(fresh.warnings);
    expect(space.contents('bundle')).toEqual({
      ...space.contents('fresh'),
      '.mushrakit-build.json': expect.any(String),
    });
  });

  it('keeps each edited version of a file once, and repairs a stimulus without a copy', async () => {
    const space = withReleased('bundle');
    await space.build();
    const built = space.contents('bundle');
    for (const edit of ['# one', '# one', '# two']) {
      space.write('bundle/configs/t.yaml', space.read('bundle/configs/t.yaml') + edit);
      space.write('bundle/configs/resources/audio/t/a_10.etter.wav', 'damaged');
      expect((await space.build()).warnings[0]).toMatch(/t\.yaml had been edited.*t\.edited(-2)?\.yaml/);
    }
    expect(space.contents('bundle')).toMatchObject(built);
    expect(editedIn(space).map((name) => space.read(name).slice(-5))).toEqual(['# two', '# one']);
  });

  it('keeps an edited config when the manifest was edited too', async () => {
    const space = withReleased('bundle');
    await space.build();
    for (const name of ['bundle/manifest.json', 'bundle/configs/t.yaml'])
      space.write(name, space.read(name).replace('Listening test', 'My words'));
    await space.build();
    expect(editedIn(space)).toEqual(['bundle/configs/t.edited.yaml']);
    expect(space.read('bundle/configs/t.edited.yaml')).toContain('My words');
  });

  it('keeps a config that was written over that of an earlier release', async () => {
    const space = withReleased('bundle');
    space.write('bundle/configs/t.yaml', 'mine');
    await space.build();
    expect(space.read('bundle/configs/t.edited.yaml')).toBe('mine');
  });

  it('does not take its record for a manifest, which guards what was rated', async () => {
    const space = withReleased('bundle');
    await space.build();
    rmSync(space.path('bundle/manifest.json'));
    await expect(space.build(`${CONFIG}seed: 2`)).rejects.toThrow('in the way');
  });
});

describe('a report', () => {
  it.each([
    ['report.html', '<h1>Mine</h1>', ['analyze', 'bundle']],
    ['report.json', '{ "files": ["figures/mine.svg"] }', ['evaluate', 't.yaml']],
  ])("refuses the user's %s before the slow work", (name, content, command) => {
    const space = withReleased('bundle');
    space.write(`paper/${name}`, content);
    space.write('paper/figures/mine.svg', 'mine');
    const before = space.hashes('paper');
    const { status, stderr } = space.run(...command, '--out', 'paper');
    expect([status, space.hashes('paper')]).toEqual([1, before]);
    expect(stderr).toContain(`${name}: this file is in the way`);
  });

  it.each(['report', 'sweep'])('replaces the %s of 4cae267, and leaves the files beside it', async (folder) => {
    const space = withReleased(folder);
    const lost = space.plant(`${folder}/figures/mine.svg`, `${folder}/paper.tex`);
    expect((await space.report(folder)).folderWarnings).toEqual([]);
    expect(lost()).toEqual([]);
    expect(Object.keys(space.hashes(folder))).toEqual([
      '.mushrakit-report.json',
      'figures/mine.svg',
      'figures/overall.svg',
      'paper.tex',
      'report.html',
      'report.json',
    ]);
    await expect(space.report(folder, ['figures/mine.svg'])).rejects.toThrow('in the way');
  });

  it('replaces one that an earlier release wrote over its own', async () => {
    const [space, released] = [withReleased(), withReleased('report')];
    await space.report('report', ['figures/overall.svg', 'figures/other.svg']);
    cpSync(released.path('report'), space.path('report'), { recursive: true });
    expect((await space.report('report', ['tables/pairs.csv'])).folderWarnings).toEqual([]);
  });

  it('keeps every file in which a word was replaced', async () => {
    const space = withReleased();
    const figures = ['figures/a.svg', 'figures/a.pdf'];
    await space.report('paper', figures, 'etter');
    for (const name of ['paper/report.html', 'paper/report.json', 'paper/figures/a.svg'])
      space.write(name, space.read(name).replace('etter', 'Etter'));
    await space.report('paper', figures, 'etter');
    expect(editedIn(space).map(space.read)).toEqual(Array(3).fill(expect.stringContaining('Etter')));
  });

  it('keeps an edited figure that no longer applies, and a page that was written over its own', async () => {
    const space = withReleased();
    await space.report('paper', ['figures/a.svg', 'figures/b.svg']);
    space.write('paper/figures/b.svg', 'my colours');
    space.write('paper/report.html', 'mine');
    expect((await space.report('paper', ['figures/a.svg'])).folderWarnings).toHaveLength(2);
    expect(editedIn(space).map(space.read)).toEqual(['my colours', 'mine']);
    expect((await space.report('paper', ['figures/b.svg'])).folderWarnings).toEqual([]);
  });
});

describe('a static test', () => {
  it.each(['this release', '4cae267'])(
    "is written over its own site of %s, beside the user's files",
    async (release) => {
      const space = withReleased('bundle', release === '4cae267' ? 'site' : '');
      if (release !== '4cae267') await space.site();
      const [oldPack] = space.list('site/audio');
      const lost = space.plant(
        ...['player/mine.js', 'orders/300.json', 'audio/intro.bin', `audio/${'0'.repeat(24)}.bin`].map(
          (name) => `site/${name}`,
        ),
        'site/configs/resources/media/t/logo.png',
      );
      // New stimuli after a pilot, a new title and a receiver, from a bundle that has moved.
      rmSync(space.path('bundle/results'), { recursive: true });
      await space.build(`${CONFIG}seed: 2\ntitle: Better`);
      renameSync(space.path('bundle'), space.path('moved'));
      const { warnings } = await space.site('moved', RECEIVER);
      expect([warnings, lost(), space.list('site/audio').includes(oldPack)]).toEqual([[], [], false]);
      expect(space.read('site/test.json')).toContain('Better');
    },
  );

  it('is written over a site of 4cae267 with a new title, and from a fresh build', async () => {
    for (const [config, bundle] of [
      [`${CONFIG}title: Better`, 'bundle'],
      [CONFIG, 'fresh'],
    ]) {
      const space = withReleased('bundle', 'site');
      await space.build(config, bundle);
      expect((await space.site(bundle, RECEIVER)).warnings).toEqual([]);
    }
  });

  it.each([
    ['this release', 'id: other'],
    ['this release', 'question: How natural is it?'],
    ['4cae267', 'question: How natural is it?'],
    ['4cae267', 'id: other\ntitle: Other'],
    ['4cae267', 'id: other\nseed: 2'],
  ])('refuses a site of %s to a test with %j, until it is given up', async (release, difference) => {
    const space = withReleased('bundle', 'site');
    if (release !== '4cae267') await space.site();
    await space.build(CONFIG + difference, 'other');
    const before = space.hashes('site');
    await expect(space.site('other')).rejects.toThrow(/site of another test.*delete its test\.json/);
    expect([space.hashes('site'), existsSync(space.path('other/results'))]).toEqual([before, false]);
    rmSync(space.path('site/test.json'));
    await space.site('other');
    expect([space.list('site/audio').length, editedIn(space)]).toEqual([1, []]);
  });

  it('records no name and no path, the same each time, and forgets a site that was emptied', async () => {
    const space = withReleased();
    await space.build(`${CONFIG}id: etter-study`);
    await space.site();
    await space.site('bundle', { out: 'again' });
    const record = space.read('site/.mushrakit-test.json');
    expect(record).toBe(space.read('again/.mushrakit-test.json'));
    expect(record).not.toMatch(/etter|extrapolation|reference|a_10|bundle|mushrakit test/);
    space.write('emptied/.mushrakit-test.json', record);
    const lost = space.plant('emptied/player.css');
    await expect(space.site('bundle', { out: 'emptied' })).rejects.toThrow('player.css: this file is in the way');
    expect(lost()).toEqual([]);
    rmSync(space.path('again/.mushrakit-test.json'));
    await space.site('bundle', { out: 'again' });
  });

  it('puts one version on every address of a script or a style', () => {
    const texts = playerFiles().map(([, text]) => text);
    const addresses = texts.flatMap(
      (text) => text.match(/(?<=(src=|href=|from |import ?\(?)")[^"]*\.(js|css)\b[^"]*/g) ?? [],
    );
    expect(addresses.length).toBeGreaterThan(30);
    expect([...new Set(addresses.map((address) => address.split('?')[1]))]).toEqual([
      expect.stringMatching(/^v=\w{12}$/),
    ]);
  });
});

describe('a companion page', () => {
  it.each(['this release', '4cae267'])("replaces its own of %s, and not another test's", async (release) => {
    const space = withReleased('companion');
    await space.build(`${CONFIG}title: For the paper`);
    if (release !== '4cae267') await space.companion();
    const lost = space.plant('companion/audio/mine.wav');
    for (const other of [`${CONFIG}question: How natural?`, `${CONFIG.replace('[10]', '[30]')}id: other`]) {
      rmSync(space.path('other'), { recursive: true, force: true });
      await space.build(other, 'other');
      await expect(space.companion('other')).rejects.toThrow(/site of another test.*delete its index\.html/);
    }
    await space.companion();
    rmSync(space.path('companion/index.html'));
    await space.companion('other');
    expect([lost(), editedIn(space)]).toEqual([[], []]);
    expect(space.list('companion').filter((name) => /a_10|\.svg/.test(name))).toEqual([]);
  });

  it('names the hidden file that a copy of it has lost', async () => {
    const space = withReleased('bundle', 'companion');
    rmSync(space.path('companion/.mushrakit-results.json'));
    const before = space.hashes('companion');
    await expect(space.companion()).rejects.toThrow('lacks the hidden file .mushrakit-results.json');
    expect(space.hashes('companion')).toEqual(before);
  });

  it('and a static test do not replace each other, whatever was there before', async () => {
    const space = withReleased('site', 'companion');
    await space.build();
    await expect(space.companion('bundle', 'site')).rejects.toThrow('index.html: this file is in the way');
    await expect(space.site('bundle', { out: 'companion' })).rejects.toThrow('index.html: this file is in the way');
    await space.site();
    rmSync(space.path('site/index.html'));
    await space.companion('bundle', 'site');
    await expect(space.site()).rejects.toThrow('index.html: this file is in the way');
    rmSync(space.path('site/index.html'));
    await space.site();
    await expect(space.companion('bundle', 'site')).rejects.toThrow('index.html: this file is in the way');
  });
});

it.each(['this release', '4cae267'])(
  'replaces the sites of a pilot of %s once its question is reworded',
  async (release) => {
    const space = release === '4cae267' ? withReleased('bundle', 'site', 'companion') : withReleased();
    if (release !== '4cae267') {
      await space.build();
      await space.site();
      await space.companion();
    }
    for (const name of ['results', 'simulated']) rmSync(space.path(`bundle/${name}`), { recursive: true, force: true });
    for (const question of ['How naturel?', 'How natural?']) await space.build(`${CONFIG}question: ${question}`);
    await space.site();
    await space.companion();
    for (const name of ['site/orders/0.json', 'companion/index.html'])
      expect(space.read(name)).toContain('How natural?');
    expect(editedIn(space)).toEqual([]);
  },
);

it('simulates over simulated ratings only', async () => {
  const space = withReleased('bundle');
  const simulate = () => simulateRatings(space.path('bundle'), { raters: 2, seed: 2 });
  await simulate();
  space.write('bundle/simulated/mushra.csv', `${space.read('bundle/simulated/mushra.csv')}t,ann,a_10,etter,50,1,\n`);
  await expect(simulate()).rejects.toThrow(/in the way.*Real ratings belong in/);
});

it("starts a config beside an earlier release's schema, and not over another file of that name", async () => {
  const space = withReleased('starter');
  const init = (config) => writeStarter(space.path(config), [space.path('a.wav')], {});
  space.write('starter/mushrakit.schema.json', ` ${space.read('starter/mushrakit.schema.json')}`);
  await init('starter/t.yaml');
  const lost = space.plant('mine/mushrakit.schema.json');
  await expect(init('mine/t.yaml')).rejects.toThrow('in the way');
  expect(lost()).toEqual([]);
});

it('inpaints over the file that was named', () => {
  const space = withReleased();
  space.write('gaps.csv', 'start_sample,length_samples\n4000,20');
  space.write('out.wav', 'anything');
  space.succeed('inpaint', 'a.wav', 'out.wav', '--gaps', 'gaps.csv', '--method', 'etter', '--jobs', '1');
  expect(space.read('out.wav')).toMatch(/^RIFF/);
});

describe('the rule', () => {
  it.each(['this release', '4cae267'])('takes CRLF line ends in output of %s for no edit', async (release) => {
    const space = withReleased('bundle', 'site');
    const writeAll = async () => [
      ...(await space.build()).warnings,
      ...(await space.site('bundle', RECEIVER)).warnings,
    ];
    if (release !== '4cae267') await writeAll();
    for (const name of space.list().filter((name) => /\.(html|css|js|json|yaml|csv)$/.test(name)))
      if (space.read(name).includes('\n')) space.write(name, space.read(name).replaceAll('\n', '\r\n'));
    expect((await writeAll()).filter((warning) => warning.includes('edited'))).toEqual([]);
    expect(editedIn(space)).toEqual([]);
  });

  it('follows no recorded path out of the folder, and refuses a record that is newer', async () => {
    const space = withReleased();
    const lost = space.plant('outside/a.txt');
    await space.report('out');
    symlinkSync(space.path('outside'), space.path('out/link'), 'junction');
    const record = space.json('out/.mushrakit-report.json');
    record.files.push('../outside/a.txt', 'figures/../../outside/a.txt', space.path('outside/a.txt'), 'link/a.txt');
    space.write('out/.mushrakit-report.json', JSON.stringify(record));
    await space.report('out');
    expect(lost()).toEqual([]);
    space.write('out/.mushrakit-report.json', JSON.stringify({ ...record, formatVersion: 2 }));
    await expect(space.report('out')).rejects.toThrow('format 2 is newer');
  });

  it('replaces a broken link where it wrote a file, and no other', async () => {
    const space = withReleased();
    await space.report('out', ['figures/a.svg']);
    rmSync(space.path('out/figures/a.svg'));
    for (const name of ['a', 'mine'])
      symlinkSync(space.path('absent'), space.path(`out/figures/${name}.svg`), 'junction');
    await expect(space.report('out', ['figures/mine.svg'])).rejects.toThrow('in the way');
    expect((await space.report('out', ['figures/a.svg'])).folderWarnings).toEqual([]);
    expect([space.read('out/figures/a.svg'), existsSync(space.path('absent'))]).toEqual(['new', false]);
  });

  it('sees a file that came while the output was being made', async () => {
    const space = withReleased();
    const output = { folder: space.path('out'), findEarlier: () => [], refusal: { problem: 'taken', advice: '' } };
    const published = publish({ ...output, record: { kind: 'any' } }, (stage) => {
      stage('a.txt', 'new');
      space.write('out/a.txt', 'mine');
    });
    await expect(published).rejects.toThrow('taken');
    expect([space.list('out'), space.read('out/a.txt')]).toEqual([['a.txt'], 'mine']);
  });
});
